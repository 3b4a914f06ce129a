"""Put a length sample into even bins, a column a year.

The bins depend only on the lengths that hold fish, so single fish and their tally bin alike.
"""

import math
from typing import Literal

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import bin_index, measurement_step, midpoints
from lhwidgets.core.checks import check_choice
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import about
from lhwidgets.data.units import shared_unit
from lhwidgets.lbspr.inputs import LbsprStock
from lhwidgets.lbspr.simulation import even_edges

Closed = Literal["left", "right", "split"]

_TOLERANCE = 1e-6
_FINEST_KEPT = 1 / 150  # of L∞. Finer classes slow the fit and add nothing to it.


def bin_lengths(
    lengths: pd.DataFrame, stock: LbsprStock, width: float | None, closed: Closed | None
) -> tuple[pd.DataFrame, Floats, list[Diagnostic]]:
    """From a checked table: counts by midpoint and year, the bins' edges, and diagnostics."""
    check_choice("The closed edge of a bin", closed, (None, "left", "right", "split"))
    shared_unit({"the lengths": about(lengths).unit, "L∞": stock.unit})
    length, count = lengths["length"].to_numpy(), lengths["count"].to_numpy()
    _check_size(length, count, stock)
    first, width = _grid(length, count, stock, width, closed is not None)
    place = np.maximum(length - first, 0)
    left = bin_index(place, width)
    on_edge = (np.abs(place / width - left) < _TOLERANCE) & (left > 0)
    share_down = on_edge * {"right": 1, "split": 0.5}.get(closed or "left", 0)
    years = lengths["year"].to_numpy() if "year" in lengths else np.full(length.size, "all")
    column, labels = pd.factorize(years, sort=True)
    if column.min() < 0:
        raise InputError("Some lengths have no year. Give them one, or leave them out.")
    bins = max(left.max() + 1, math.ceil((stock.top_edge - first) / width - _TOLERANCE))
    counts = np.zeros((bins, labels.size))
    np.add.at(counts, (left, column), count * (1 - share_down))
    np.add.at(counts, (left - on_edge, column), count * share_down)
    edges = first + width * np.arange(bins + 1.0)
    axes = pd.Index(midpoints(edges), name="length"), pd.Index(labels, name="year")

    found = []
    if closed != "split" and (share := count @ on_edge / count.sum()) > 0.05:
        text = (
            f"{100 * share:.0f} % of the lengths lie exactly on the edge of a bin, and went to the "
            f"bin {'below' if closed == 'right' else 'above'}. That can move SPR by a few points. "
            "If they were rounded to the nearest whole number, split them between the two bins."
        )
        found.append(warning("lengths_on_edges", text, "closed='split'"))
    if beyond := counts[edges[:-1] >= stock.longest * (1 - _TOLERANCE)].sum():
        text = (
            f"{beyond:,.0f} fish are longer than the model allows ({stock.longest:.4g}), and do "
            "not affect the fit. L∞ or its CV may be too low, which would make SPR too high."
        )
        found.append(warning("longer_than_model", text, "linf", "cv_linf"))
    if width > stock.linf / 8 * (1 + _TOLERANCE):
        text = "The bins are wide beside L∞, so selectivity is poorly known. Use narrower ones."
        found.append(warning("wide_bins", text, "bin_width"))
    return pd.DataFrame(counts, *axes), edges, found


def _grid(
    length: Floats, count: Floats, stock: LbsprStock, given: float | None, from_zero: bool
) -> tuple[float, float]:
    """The first edge and the width of the bins.

    Each bin holds the same number of recorded values, and edges lie midway between values. With
    `from_zero`, rounded lengths are merged into bins that start at 0, and so may lie on edges.
    """
    values, which = np.unique(length, return_inverse=True)
    fish = np.bincount(which, count).astype(float)
    step, width = measurement_step(values, fish), float(even_edges(stock, given)[1])
    if step is None:
        return 0.0, width
    steps = max(round(width / step + _TOLERANCE), 1)
    if given is not None and abs(width / step - steps) > _TOLERANCE:
        if width > 10 * step * (1 + _TOLERANCE):  # each bin holds nearly as many values
            return 0.0, width
        raise InputError(
            f"The lengths come in steps of {step:g}, so `bin_width` must be a multiple of that, "
            f"not {width:g}."
        )
    offset = round(values[fish.argmax()] / step - 0.5, 5) % 1  # of the lowest edge, in steps
    from_zero &= offset == 0.5 and steps > 1
    span = max(stock.linf, values[-1] / 4)  # so that one mistyped length adds few bins
    if given is None and not from_zero and step > (_FINEST_KEPT - 1e-12) * span:
        steps = 1
    return 0.0 if from_zero else offset * step, steps * step


def _check_size(length: Floats, count: Floats, stock: LbsprStock) -> None:
    mean = length @ count / count.sum()
    if mean > stock.longest or length.max() < 0.16 * stock.linf:
        guess = "mm and L∞ in cm" if mean > stock.linf else "cm and L∞ in mm"
        raise InputError(
            f"The fish average {mean:.3g} long, which cannot be with an L∞ of {stock.linf:g}. "
            f"Are the lengths in {guess}? Give both in one unit."
        )
