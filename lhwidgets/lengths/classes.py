"""Lengths in even classes, and what their upper tail shows."""

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bins import bin_index, bin_width_of, measurement_step, quantile
from lhwidgets.core.checks import check_number
from lhwidgets.core.errors import InputError


def top_length(table: pd.DataFrame) -> float:
    """The length that 99.5 % of the fish are within. No single stray fish can move it."""
    return quantile(table["length"].to_numpy(), table["count"].to_numpy(), 0.995)


def z_over_k(table: pd.DataFrame) -> float:
    """Beverton and Holt's Z/K for the longer half of the fish, were L∞ the top length over 0.95."""
    fish = table.groupby("length")["count"].sum()
    share = (fish.cumsum() - fish / 2) / fish.sum()
    longer = np.interp(np.linspace(0.5, 1, 200, endpoint=False), share, fish.index)
    return float((top_length(table) / 0.95 - longer.mean()) / max(longer.mean() - longer[0], 1e-9))


def classify(table: pd.DataFrame, width: float | None, classes: int) -> tuple[Ints, Floats]:
    """Each row's class, and the edges. By default about `classes` of them span 0 to the top length.

    `table` is from `check_lengths`. Classes span whole steps of measurement, or some would hold
    more possible values than others.
    """
    length = table["length"].round(9)
    step = measurement_step(length, table["count"])
    if 1 < length.nunique() < min(table["count"].sum() / 10, classes) and not bin_width_of(length):
        raise InputError(
            "The length classes are of uneven width, which would make false modes. Give single "
            "fish, or classes of one width."
        )
    if width is None:
        width = top_length(table) / classes
        width = step * max(round(width / step), 1) if step else float(f"{width:.2g}")
    width = check_number("The bin width", width, above=0)
    if step and (width < step / 2 or abs(width / step - round(width / step)) > 1e-6):
        raise InputError(
            f"The lengths come in steps of {step:g}, so the bin width must be a multiple of that, "
            f"not {width:g}."
        )
    start = length.min()
    if step:  # edges lie midway between the usual values, even if the least is not one of them
        usual = table["count"].groupby(length).sum().idxmax()
        start = round(usual - step * round((usual - start) / step), 9) - step / 2
    index = bin_index((length - start).clip(0), width)
    return index, start + width * np.arange(index.max() + 2)
