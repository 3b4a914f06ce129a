"""The length bins of a key, and what becomes of those with no aged fish."""

from typing import Literal

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import bin_index
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError

EmptyBins = Literal["leave_out", "borrow"]

_MOST_NAMED = 20


def lower_edges(lengths: pd.Series, width: float) -> Floats:
    """The lower edge of each length's bin, without the rounding error of the product."""
    numbers, position = np.unique(bin_index(lengths, width), return_inverse=True)
    return np.array([float(f"{number * width:.12g}") for number in numbers])[position]


def find_lenders(
    bins: pd.DataFrame, choice: EmptyBins | None, width: float, unit: str
) -> tuple[pd.Series, list[Diagnostic]]:
    """The bin whose aged fish serve each bin, and what was done about the empty ones."""
    own, empty = bins.index.to_series(), bins["aged"] == 0
    if not empty.any():
        return own, []
    fish = bins.loc[empty, "measured"].sum()
    found = (
        f"No fish was aged at {name_bins(bins.index[empty], width, unit)}, where {fish:,.0f} of "
        f"the {bins['measured'].sum():,.0f} measured fish lie."
    )
    if choice is None:
        raise InputError(
            f"{found} Widen the bins, leave those fish out (`empty_bins='leave_out'`), or let "
            "them borrow ages from the nearest bin (`empty_bins='borrow'`)."
        )
    if choice == "leave_out":
        return own.mask(empty), [warning("unaged_bins", f"{found} Those fish were left out.")]
    numbers = bin_index(bins.index, width)
    nearest = np.abs(numbers[:, None] - numbers[~empty]).argmin(axis=1)
    lenders = pd.Series(bins.index[~empty][nearest], bins.index)
    text = f"{found} They borrow ages from the nearest bin with aged fish."
    return lenders, [warning("unaged_bins", text)]


def name_bins(edges: pd.Index, width: float, unit: str) -> str:
    """Bins as words: "20–22, 38–40 cm"."""
    names = ", ".join(f"{edge:g}–{edge + width:g}" for edge in edges[:_MOST_NAMED])
    more = f" and in {len(edges) - _MOST_NAMED} more bins" if len(edges) > _MOST_NAMED else ""
    return (f"{names} {unit}" if unit else f"lengths {names}") + more
