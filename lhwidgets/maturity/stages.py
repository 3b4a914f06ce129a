"""Turn codes of stage into mature or immature. What a code means is never guessed."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import first_few
from lhwidgets.data.text.columns import find_column, usual_columns
from lhwidgets.data.text.numbers import MISSING, ROMAN

#: One code of stage, or several.
Stages = str | float | Iterable[str | float] | None
_PLAIN = {
    **dict.fromkeys(("1", "true", "y", "yes", "m", "mat", "mature", "maduro", "madura"), 1),
    **dict.fromkeys(("0", "false", "n", "no", "i", "imm", "immature", "juvenile"), 0),
    **dict.fromkeys(("inmaduro", "inmadura"), 0),
}


def stage_columns(fish: pd.DataFrame) -> list[str]:
    """The columns with a usual heading for maturity, and then for stages."""
    return [name for role in ("maturity", "stage") for name in usual_columns(list(fish), role)]


def stages_on_offer(fish: pd.DataFrame) -> list[str]:
    """The codes that need explaining, in order: those of any column that is not plain."""
    found = [_spellings(fish[name]) for name in stage_columns(fish)]
    return [code for codes in found if codes.keys() - _PLAIN for code in codes.values()]


def stage_names(stages: Stages) -> tuple[str, ...]:
    """Codes as text, so that 2, 2.0 and "2" are one stage."""
    if stages is None:
        return ()
    several = isinstance(stages, Iterable) and not isinstance(stages, str)
    listed: list[Any] = list(stages) if several else [stages]  # type: ignore[arg-type]
    if isinstance(stages, dict) or not all(map(np.isscalar, listed)):
        raise InputError(f"Stages must be a list of codes, such as ['II', 'III'], not {stages!r}.")
    return tuple(map(_text, listed))


def maturity_of(
    fish: pd.DataFrame, column: str | None, mature: Stages, immature: Stages
) -> tuple[Floats, str, list[Diagnostic]]:
    """1 for each mature fish, 0 for each immature one and else NaN; the key in words; findings."""
    grown, young = ({c.casefold(): c for c in stage_names(each)} for each in (mature, immature))
    if not grown and (young or mature is not None):
        raise InputError("Name at least one stage that is mature (`mature`).")
    if both := grown.keys() & young:
        raise InputError(f"Stage {grown[min(both)]!r} cannot be both mature and immature.")
    column = _column(fish, column, set(grown))
    held, codes = _spellings(fish[column]), _per_fish(fish[column])
    if not held:
        raise InputError(f"No fish has a stage in column {column!r}.")
    listed = first_few(map(repr, held.values()), 12)
    if not grown:
        if held.keys() - _PLAIN:
            raise InputError(
                f"Column {column!r} holds {listed}, and which of those are mature is not plain. "
                "Name the stages that are (`mature`)."
            )
        return codes.map(_PLAIN).to_numpy(float), "", []

    def counted(some: Iterable[str]) -> str:
        return first_few((f"{held[c]!r} ({(codes == c).sum():,} fish)" for c in some), 8)

    others = [code for code in held if code not in grown and code not in young]
    first = min((rank for code in grown if (rank := _rank(code)) >= 0), default=-1)
    unsure = [c for c in others if not (_rank(c) < first or (_PLAIN.get(c) == 0 and first < 0))]
    found = []
    if absent := [word for code, word in (grown | young).items() if code not in held]:
        told = (
            f"No fish has the stage {' or '.join(map(repr, absent))}. Column {column!r} holds "
            f"{listed}."
        )
        # A stage of the scale may be missing from a sample. Anything else is a slip of the pen.
        if unsure or not grown.keys() & held or any(math.isnan(_rank(word)) for word in absent):
            raise InputError(f"{told} Correct the list of stages.")
        found.append(warning("absent_stages", told))
    if young and others:
        text = f"Left out, as neither mature nor immature: {counted(others)}."
        found.append(warning("stages_left_out", text))
    elif unsure:
        text = (
            f"Counted as immature, though not plainly so: {counted(unsure)}. If that is wrong, add "
            "them to the mature stages, or leave them out by naming the immature ones."
        )
        found.append(warning("unclear_stages", text, "immature"))
    key = {code: int(code in grown) for code in held if not (young and code in others)}
    sides = (", ".join(held[code] for code in key if key[code] == side) for side in (1, 0))
    words = "{} as mature, and {} as immature".format(*sides)
    return codes.map(key).to_numpy(float), words, found


def _column(fish: pd.DataFrame, named: str | None, mature: set[str]) -> str:
    """The named column or, of those with a usual heading, the one that holds these codes."""
    headings, found = list(map(str, fish.columns)), stage_columns(fish)
    if named is not None or not found:
        return find_column(headings, "maturity", named)
    if mature:
        shared = {name: len(mature & _spellings(fish[name]).keys()) for name in found}
        found = [name for name in found if shared[name] == max(shared.values())]
        found = found if any(shared.values()) else found[-1:]
    else:
        found = usual_columns(headings, "maturity") or found
    if len(found) > 1:
        raise InputError(
            f"More than one column could hold the stages: {' and '.join(map(repr, found))}. "
            "Say which one to use (`column`), or rename the other."
        )
    return found[0]


def _text(cell: Any) -> str:
    text = "" if pd.isna(cell) else " ".join(unicodedata.normalize("NFKC", str(cell)).split())
    return re.sub(r"^(\d+)[.,]0+$|^(\w+)\.$", r"\1\2", text)


def _per_fish(column: pd.Series) -> pd.Series:
    which, cells = pd.factorize(column, use_na_sentinel=False)
    return pd.Series(np.array([_text(cell).casefold() for cell in cells], object)[which])


def _spellings(column: pd.Series) -> dict[str, str]:
    """Each code that some fish has, in order, with the way that it is first written."""
    found = {_text(cell).casefold(): _text(cell) for cell in column.unique()[::-1]}
    codes = found.keys() - MISSING - {"u"}
    return {c: found[c] for c in sorted(codes, key=lambda c: (np.nan_to_num(_rank(c), nan=1e9), c))}


def _rank(code: str) -> float:
    """The place on its scale of a code such as 3, III, 2b or F2, and otherwise NaN."""
    found = re.fullmatch(r"(?:stage |[FM])?(\d+|[IVX]+)[A-D]?", code.upper(), re.IGNORECASE)
    if not found:
        return math.nan
    return float(found[1]) if found[1].isdecimal() else ROMAN.get(found[1], math.nan)
