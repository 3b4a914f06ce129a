"""Put a length sample into even bins, a column a year, and say what looks wrong with it."""

import math
from typing import Literal

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import bin_index, bin_width_of
from lhwidgets.core.checks import check_choice, check_number
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import about
from lhwidgets.data.units import shared_unit
from lhwidgets.lbspr.inputs import LbsprStock
from lhwidgets.lbspr.simulation import even_edges

Closed = Literal["left", "right", "split"]

_TOLERANCE = 1e-6


def own_bin_width(lengths: pd.DataFrame) -> float | None:
    """The width of the bins that a checked table comes in, or None for single fish."""
    if "bin_width" in lengths.attrs:
        return lengths.attrs["bin_width"]
    return None if (lengths["count"].to_numpy() == 1).all() else bin_width_of(lengths["length"])


def bin_lengths(
    lengths: pd.DataFrame, stock: LbsprStock, width: float | None, closed: Closed
) -> tuple[pd.DataFrame, Floats, list[str]]:
    """From a checked table: counts by midpoint and year, the bins' edges, and warnings."""
    check_choice("The closed edge of a bin", closed, ("left", "right", "split"))
    shared_unit({"the lengths": about(lengths).unit, "L∞": stock.unit})
    length, count, warnings = lengths["length"].to_numpy(), lengths["count"].to_numpy(), []
    _check_size(length, count, stock)
    if (own := own_bin_width(lengths)) is None:
        edges = even_edges(stock, width)
        first, width, least_bins = 0.0, float(edges[1]), edges.size - 1
    else:
        width = own if width is None else check_number("The bin width", width, above=0)
        if width < own or abs(width / own - round(width / own)) > _TOLERANCE:
            raise InputError(
                f"The lengths come in bins of {own:g}, so the bin width must be a multiple of "
                f"that, not {width:g}."
            )
        first, least_bins = max(length.min() - own / 2, 0.0), 2
        if (top := length.max() + own / 2) < stock.linf:
            least_bins = math.ceil((stock.longest - first) / width)
            warnings.append(
                f"The bins end at {top:g}, below L∞, so the lengths above that are taken to hold "
                "no fish."
            )

    left = bin_index(length - first, width)
    on_edge = (np.abs((length - first) / width - left) < _TOLERANCE) & (left > 0)
    share_down = on_edge * {"left": 0, "right": 1, "split": 0.5}[closed]
    if closed != "split" and (share := count @ on_edge / count.sum()) > 0.05:
        warnings.append(
            f"{100 * share:.0f} % of the lengths lie exactly on the edge of a bin, and went to the "
            f"bin {'above' if closed == 'left' else 'below'}. That can move SPR by a few points. "
            "If they were rounded to the nearest whole number, split them between the two bins."
        )
    years = lengths["year"].to_numpy() if "year" in lengths else np.zeros(length.size, int)
    if pd.isna(years).any():
        raise InputError("Some lengths have no year. Give them one, or leave them out.")
    labels, column = np.unique(years, return_inverse=True)
    counts = np.zeros((max(left.max() + 1, least_bins), labels.size))
    np.add.at(counts, (left, column), count * (1 - share_down))
    np.add.at(counts, (left - on_edge, column), count * share_down)
    edges = first + width * np.arange(len(counts) + 1.0)
    midpoints = pd.Index((edges[1:] + edges[:-1]) / 2, name="length")
    table = pd.DataFrame(
        counts, midpoints, pd.Index(labels if "year" in lengths else ["all"], name="year")
    )
    return table, edges, warnings + _doubts(counts.sum(axis=1), edges, stock)


def _check_size(length: Floats, count: Floats, stock: LbsprStock) -> None:
    mean = length @ count / count.sum()
    if mean > stock.longest or length[count > 0].max() < 0.16 * stock.linf:
        guess = "mm and L∞ in cm" if mean > stock.linf else "cm and L∞ in mm"
        raise InputError(
            f"The fish average {mean:.3g} long, which cannot be with an L∞ of {stock.linf:g}. "
            f"Are the lengths in {guess}? Give both in one unit."
        )


def _doubts(counts: Floats, edges: Floats, stock: LbsprStock) -> list[str]:
    found = []
    if beyond := counts[edges[:-1] >= stock.longest * (1 - _TOLERANCE)].sum():
        found.append(
            f"{beyond:,.0f} fish are longer than the model allows ({stock.longest:.4g}), and have "
            "no say in the fit. L∞ or its CV may be too low, which would make SPR too high."
        )
    if edges[-1] > 2 * stock.longest:
        found.append(
            f"The bins run to {edges[-1]:g}, far above L∞. Those with no fish change nothing."
        )
    if edges[1] - edges[0] > stock.linf / 8:
        found.append(
            "The bins are wide beside L∞, so selectivity is poorly known. Use narrower ones."
        )
    return found
