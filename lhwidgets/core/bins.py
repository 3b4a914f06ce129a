"""The one binning rule: bins start at zero and include their lower edge."""

import numpy as np
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.checks import check_number
from lhwidgets.core.errors import InputError

MAX_BINS = 2000
# 0.3 / 0.1 falls a hair short of 3 in floating point, yet 0.3 is on an edge.
_EDGE_SLACK = 1e-9


def bin_index(lengths: ArrayLike, width: float) -> Ints:
    """The number of the bin that holds each length: bin i is [i·width, (i + 1)·width)."""
    check_number("The bin width", width, above=0)
    position = np.asarray(lengths, dtype=float) / width + _EDGE_SLACK
    if position.max(initial=0) >= MAX_BINS:
        raise InputError(
            f"A bin width of {width:g} makes more than {MAX_BINS} bins for fish up to "
            f"{np.max(lengths):.4g} long. Use wider bins, in the same unit as the lengths."
        )
    return np.floor(position).astype(np.int64)


def bin_counts(width: float, *samples: ArrayLike) -> Ints:
    """Fish in each bin, with a row for each sample of lengths and the same bins in every row."""
    indices = [bin_index(lengths, width) for lengths in samples]
    bins = max(index.max(initial=0) for index in indices) + 1
    return np.array([np.bincount(index, minlength=bins) for index in indices])


def usual_bin_width(linf: float) -> float:
    """A twentieth of the asymptotic length, to one significant figure."""
    return float(f"{linf / 20:.1g}")


def midpoints(edges: Floats) -> Floats:
    """The middle of each bin."""
    return (edges[1:] + edges[:-1]) / 2


def bin_width_of(middles: ArrayLike) -> float | None:
    """The width of the even bins that have these midpoints, some bins perhaps missing, or None.

    For single fish it is the precision to which they were measured.
    """
    values = np.unique(np.asarray(middles, float))
    steps = np.diff(values)
    if not (steps := steps[steps > 1e-9 * values[-1:].sum()]).size:
        return None
    multiples = steps / steps.min()
    even = np.allclose(multiples, multiples.round(), atol=1e-6, rtol=0)
    return float(f"{steps.min():.9g}") if even else None


def measurement_step(length: ArrayLike, count: ArrayLike) -> float | None:
    """The step in which lengths were recorded. Up to a tenth of the fish may lie between steps."""
    values, which = np.unique(np.asarray(length, float), return_inverse=True)
    fish = np.bincount(which, np.asarray(count, float))
    order = np.argsort(-fish, kind="stable")
    common = order[: np.searchsorted(fish[order].cumsum(), 0.9 * fish.sum()) + 1]
    return (bin_width_of(values[common]) if common.size > 4 else None) or bin_width_of(values)


def quantile(length: Floats, count: Floats, share: float) -> float:
    """The length below which a `share` of the fish lie."""
    order = np.argsort(length)
    below = np.cumsum(count[order])
    return float(length[order[np.searchsorted(below, share * below[-1] * (1 - 1e-12))]])
