"""A change of sex with size: stated, or noticed in the sexed fish."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import quantile
from lhwidgets.core.checks import check_number
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import significant
from lhwidgets.data.tables.counts import counts_of
from lhwidgets.data.tables.sexes import sexes_of
from lhwidgets.data.text.columns import usual_columns
from lhwidgets.maturity.fit import USUAL_L95
from lhwidgets.maturity.likelihood import solve_ogive
from lhwidgets.maturity.ogive import LOG_19, ogive
from lhwidgets.status.choices import Spawning

_WORDS = {"protandry": ("males", "females"), "protogyny": ("females", "males")}
_FEWEST, _RARE, _RISE = 60, 0.15, 0.3


class SexChange(NamedTuple):
    """The `lengths` at which 50 % and 95 % have changed, with a covariance as in `Maturity`."""

    kind: str
    lengths: Floats
    covariance: Floats


def sex_change_of(
    tables: list[pd.DataFrame | None], choices: Spawning, found: list[Diagnostic]
) -> SexChange | None:
    """The stated change, or else any shown by the first of the tables with enough sexed fish.

    What was inferred, or suspected, is added to `found`.
    """
    kind, l50 = choices.sex_change, choices.change_l50
    if kind not in _WORDS and (l50 or choices.change_l95):
        raise InputError("A length at the change of sex needs its direction (`sex_change`).")
    if kind == "none":
        return None
    if kind and l50:
        l95 = check_number(
            "The length at 95 % changed", choices.change_l95 or USUAL_L95 * l50, above=l50
        )
        return SexChange(kind, np.array([l50, l95]), np.full((2, 2), choices.maturity_error**2))
    for table in tables:
        if table is None or not usual_columns(list(table), "sex"):
            continue
        sex = sexes_of(table).to_numpy()
        sexed = np.isin(sex, ["F", "M"]) & np.isfinite(table["length"].to_numpy())
        if (count := counts_of(table)[sexed]).sum() >= _FEWEST:
            sizes = [
                table[name].to_numpy(float)[sexed] for name in ("length", "age") if name in table
            ]
            return _fitted(sizes, sex[sexed] == "F", count, kind, found)
    if kind:
        raise InputError(
            f"A change of sex needs {_FEWEST} sexed fish, or the length at which half have changed "
            "(`change_l50`)."
        )
    return None


def _fitted(
    sizes: list[Floats],
    female: np.ndarray,
    count: Floats,
    kind: str | None,
    found: list[Diagnostic],
) -> SexChange | None:
    """The ogive of the change, from each fish's length and any age.

    Where one sex only grows larger, the small fish are still of both sexes, and the old are too.
    """
    ends = np.array([_end_shares(size, female, count) for size in sizes if np.isfinite(size).any()])
    shown = {"protandry": ends, "protogyny": 1 - ends}
    rising = [k for k, e in shown.items() if (e[:, 1] - e[:, 0] > _RISE).all()]
    seen = [k for k in rising if shown[k][0, 0] < _RARE]
    if not (stated := kind) and not seen:
        for way in (k for k in rising if shown[k][0, 0] < 2 * _RARE):
            text = (
                f"{_shares(way, shown[way][0])} They are taken only to outgrow or outlive the "
                f"{_WORDS[way][0]}. If the fish change sex, say so, since SPR would differ much."
            )
            found.append(warning("sex_change_possible", text, "sex_change"))
        return None
    kind, length = stated or seen[0], sizes[0]
    changed, (first, second) = 1.0 * (female == (kind == "protandry")), _WORDS[kind]
    lengths = solve_ogive(length, changed, count)
    if np.isnan(lengths[0]) and kind in seen:  # the sexes do not overlap in length
        middle = (length[changed == 1].min() + length[changed == 0].max()) / 2
        lengths = middle * np.array([1, 1.05])
    if not lengths[0] > 0:
        raise InputError(
            f"The share of {second} does not rise with length, so the fish show no such change of "
            "sex. Check its direction (`sex_change`), or give its length (`change_l50`)."
        )
    share, width = ogive(length, *lengths), lengths[1] - lengths[0]
    slopes = LOG_19 / width * np.array([np.full(length.size, lengths[0]), length - lengths[0]])
    information = (slopes * count * share * (1 - share)) @ slopes.T + np.diag([25, 1])
    if not stated:
        text = (
            f"{_shares(kind, shown[kind][0])} So {first} are taken to become {second}, half of "
            f"them by a length of {significant(lengths[0], 3)}. If they do not, say so."
        )
        found.append(warning("sex_change_inferred", text, "sex_change='none'"))
    return SexChange(kind, lengths, np.linalg.inv(information))


def _shares(kind: str, ends: Floats) -> str:
    return (
        f"{_WORDS[kind][1].capitalize()} are {100 * ends[0]:.0f}\u00a0% of the smallest quarter of "
        f"the sexed fish and {100 * ends[1]:.0f}\u00a0% of the largest."
    )


def _end_shares(size: Floats, female: np.ndarray, count: Floats) -> list[float]:
    """The share of females in the lowest and in the highest quarter of the fish by `size`."""
    known = np.isfinite(size)
    size, female, count = size[known], female[known], count[known]
    low, high = (quantile(size, count, share) for share in (0.25, 0.75))
    return [
        float(np.average(female[end], weights=count[end])) for end in (size <= low, size >= high)
    ]
