"""Checks of an ogive: lengths that look like slips of the pen, and adults staged as immature."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import scipy

from lhwidgets.core.arrays import Flags, Floats
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.phrases import first_few, list_rows, significant
from lhwidgets.data.tables.outliers import far_above_the_rest, odd_for_their_age
from lhwidgets.data.text.numbers import as_floats
from lhwidgets.maturity.likelihood import Levelled
from lhwidgets.maturity.ogive import LOG_19

#: The word for a large fish, by what maturity is fitted against.
LARGE = {"length": "long", "age": "old"}
FEW_FISH = 10
# An asymptote is worth a warning if it is clear (one-sided, at 2.5 %), and is low or moves L50.
_CLEAR_GAIN, _LOW_TOP, _MOVED = 1.92, 0.95, 0.03
# More than this share of far lengths is a second group of fish, and not slips of the pen.
_MOST_SLIPS = 0.05


def far_lengths(fish: pd.DataFrame) -> Flags:
    """Which lengths lie beyond a wide gap at either end, or are far from those of like age."""
    length = fish["length"].to_numpy()
    far = np.zeros(length.size, bool)
    for values in (length, 1 / length):
        beyond = values >= far_above_the_rest(values)
        far |= beyond & (beyond.sum() <= max(1, _MOST_SLIPS * length.size))
    if "age" in fish:
        far[odd_for_their_age(as_floats(fish["age"]), length)] = True
    return far


def influential_slips(table: pd.DataFrame, solve: Callable[..., Floats]) -> Diagnostic | None:
    """The finding that the `far` fish must be left out, if they move L50 or L95."""
    if not (far := table["far"].to_numpy()).any():
        return None
    fish = table[["length", "mature"]].to_numpy(float)
    kept, without = (solve(*own.T, np.ones(len(own)))[:2] for own in (fish, fish[~far]))
    if np.isnan(without[0]) or np.allclose(kept, without, _MOVED, 0):
        return None
    pair = "L50 is {:.3g} and L95 is {:.3g}".format
    lengths = first_few((f"{each:g}" for each in fish[far, 0]), 8)
    return warning(
        "far_lengths_left_out",
        f"Left out of the ogive, as the length is far from those of other fish: "
        f"{list_rows(table.index[far])} ({lengths}). So {pair(*without)}. Otherwise "
        f"{'no ogive fits' if np.isnan(kept[0]) else pair(*kept)}. Check for a slip of the pen.",
    )


def asymptote_diagnostics(
    size: Floats, mature: Floats, params: pd.Series, by: str
) -> list[Diagnostic]:
    """Whether an asymptote below 1 is needed or, if one was fitted, is poorly determined."""
    levelled, (x50, x95), found = Levelled(size, mature, np.ones(size.size)), params.iloc[:2], []
    if "asymptote" in params:
        if levelled.is_step:
            text = (
                "Too few fish lie on the rise to say how steep it is, so the ogive is a step and "
                "its intervals may be too narrow."
            )
            found.append(warning("ogive_is_step", text))
        if (size > x95).sum() < FEW_FISH:
            text = "Too few fish lie beyond the rise to show where the ogive levels off."
            found.append(warning("few_beyond_rise", text))
        return found
    logits = (2 * mature - 1) * LOG_19 * (size - x50) / (x95 - x50)
    gain, (half, _, top) = -scipy.special.log_expit(logits).sum() - levelled.nll, levelled.estimates
    if gain > _CLEAR_GAIN and (top < _LOW_TOP or abs(half / x50 - 1) > _MOVED):
        name = params.index[0].upper()
        text = (
            f"Maturity levels off near {100 * top:.0f}\u00a0%: some {LARGE[by]} fish are staged "
            f"as immature, as resting adults often are. Allowing for that, {name} "
            f"is {significant(half, 3)} and not {significant(x50, 3)}. Check the stages, keep to "
            "the spawning season, or fit an asymptote below 1."
        )
        found.append(warning("resting_fish", text, "asymptote=True"))
    return found
