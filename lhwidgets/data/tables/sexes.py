"""Give each sex one spelling."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_type
from lhwidgets.core.diagnostics import Diagnostic
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import first_few
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.columns import usual_columns
from lhwidgets.data.text.distinct import as_text, distinct, rewritten
from lhwidgets.data.text.numbers import MISSING
from lhwidgets.data.text.periods import SEXES
from lhwidgets.data.text.vocabulary import means, mentions

#: The fish that each sex needs for a curve of its own.
FEWEST_OF_A_SEX = 20
_FEWEST_MALES, _LEAST_SEXED = 10, 0.2
_NOT_YET_ADULT = ("juvenile", "juvenil", "immature", "inmaduro", "imaturo", "juv", "imm", "i", "j")


def sex_named(word: str) -> str:
    """F, M or U (unknown) for a word that is known, and otherwise ""."""
    if word.casefold() in MISSING:
        return "U"
    return next((code for code, meaning in SEXES.items() if means(word, meaning)), "")


def parse_sexes(
    cells: pd.Series, log: ReadLog, codes: Mapping[Any, str] | None = None
) -> pd.Series:
    """Each fish as F, M or U (unknown). Any other word, such as "juvenile", is kept.

    `codes` gives the sex that each of the file's own codes stands for.
    """
    check_type("The codes of sex", {} if codes is None else codes, Mapping)
    spellings, heading = distinct(cells).tolist(), str(cells.name).casefold()
    lowered, levels = {word.casefold() for word in spellings}, {}
    # H is for hembra in Spanish, but beside an F it is more likely for hermaphrodite.
    if "sexo" in heading and "f" not in lowered:
        levels["h"] = "F"
    if mentions(heading, "sex") and {"j", "b"} <= lowered and not {"m", "f"} & lowered:
        levels |= {"j": "M", "b": "F"}  # jantan and betina
    for code, sex in (codes or {}).items():
        if not (level := sex_named(str(sex))):
            raise InputError(f"The code {code!r} must stand for F, M or U, not {sex!r}.")
        levels[str(code).casefold().removesuffix(".0")] = level
    read = {
        word: levels.setdefault(word.casefold().removesuffix(".0"), sex_named(word) or word)
        for word in spellings
    }
    changed = [f"{word!r} as {level}" for word, level in read.items() if word not in ("", level)]
    if changed:
        log.note(
            "sexes_renamed",
            f"In {cells.name!r}, each sex was given one name: {', '.join(changed[:8])}.",
        )
    unknown = [
        word for word in spellings if not sex_named(word) and word.casefold() not in _NOT_YET_ADULT
    ]
    log.sex_codes += unknown[:12]
    if unknown := [word for word in unknown if read[word] not in SEXES]:
        log.warn(
            "unknown_sex_codes",
            f"The codes of sex in {cells.name!r} are not known "
            f"({first_few(map(repr, unknown), 6)}), so those fish count as neither males nor "
            "females. Say which sex each stands for.",
            "sexes",
        )
    return rewritten(cells, read.__getitem__)


def named_sexes(fish: pd.DataFrame) -> tuple[pd.Series, list[Diagnostic]]:
    """`parse_sexes` of a table's column of sex, and its findings. With none, every fish is U."""
    if not (names := usual_columns(list(fish.columns), "sex")):
        return pd.Series("U", fish.index, dtype=object), []
    log = ReadLog()
    return parse_sexes(as_text(fish[names[0]]), log).astype(object), log.diagnostics


def sexes_of(fish: pd.DataFrame) -> pd.Series:
    """`named_sexes`, without the findings."""
    return named_sexes(fish)[0]


def mostly_males(sex: pd.Series, fish: Floats) -> bool:
    """Whether rows of these sexes, with these numbers of `fish`, hold too few females to matter."""
    males, females = (fish[(sex == code).to_numpy()].sum() for code in "MF")
    # A few males among many unsexed fish say nothing of the rest.
    enough = males >= max(min(_FEWEST_MALES, fish.sum() / 2), _LEAST_SEXED * fish.sum())
    return bool(enough and females < np.clip(FEWEST_OF_A_SEX, males / 20, males / 4))
