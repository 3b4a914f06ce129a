"""Find values that look like slips of the pen: a lost decimal point, or mm among cm."""

import math

import numpy as np

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bins import quantile

_FEWEST_FISH = 5
_GAP, _OFF_FOR_AGE = 2.5, 4.0
_ENDS = np.full(3, np.nan)


def by_value(values: Floats, counts: Floats | None = None) -> tuple[Floats, Floats]:
    """The distinct values above 0 that some fish has, in order, and the number of fish at each."""
    if counts is None:  # a plain sort, which is several times quicker
        ordered, fish = np.unique(values[values > 0], return_counts=True)
        return ordered, fish.astype(float)
    held = (values > 0) & (counts > 0)
    ordered, place = np.unique(values[held], return_inverse=True)
    return ordered, np.bincount(place, counts[held]).astype(float)


def far_above_the_rest(values: Floats) -> float:
    """The least value in the upper half that lies beyond a wide gap, or infinity if none does."""
    return first_beyond_gap(*by_value(values))


def first_beyond_gap(ordered: Floats, fish: Floats) -> float:
    """`far_above_the_rest`, for the result of `by_value`."""
    if (total := fish.sum()) < _FEWEST_FISH:
        return math.inf
    upper = ordered[fish.cumsum() > total // 2]
    return float(upper[1:][upper[1:] > _GAP * upper[:-1]].min(initial=math.inf))


def in_two_units(ordered: Floats, fish: Floats) -> float | None:
    """A length that parts two groups about ten times apart, given the result of `by_value`."""
    if fish.sum() < _FEWEST_FISH or ordered.size < 2:
        return None
    cut = int((ordered[1:] / ordered[:-1]).argmax()) + 1
    gap = 1.6 if fish[:cut].sum() > 1 else 3.0  # one small fish may well be a recruit
    if ordered[cut] <= gap * ordered[cut - 1] or fish[cut:].sum() <= 1:
        return None
    small, large = (quantile(ordered[s], fish[s], 0.5) for s in (slice(cut), slice(cut, None)))
    return math.sqrt(ordered[cut] * ordered[cut - 1]) if 6.5 < large / small < 15 else None


def age_explains(split: float, ages: Floats, lengths: Floats) -> bool:
    """Whether the fish below a `split` are under a year old, and younger than all those above."""
    young, old = (ages[own & np.isfinite(ages)] for own in (lengths < split, lengths > split))
    return bool(young.size and old.size and young.max() < min(old.min(), 1))


def odd_for_their_age(ages: Floats, lengths: Floats) -> Ints:
    """The places of lengths that are several times, or a small part of, those of like age."""
    # Fish under a year old run from larvae to juveniles, so any length may be right.
    grown = np.flatnonzero((ages >= 1) & (lengths > 0))
    if grown.size < _FEWEST_FISH or lengths[grown].max() < _OFF_FOR_AGE * lengths[grown].min():
        return grown[:0]
    tenths = (10 * ages[grown]).clip(0, 30_000).astype(np.int16)  # sorts in linear time
    order = grown[np.argsort(tenths, kind="stable")]
    by_age = lengths[order]
    # Only a fish within three of a big jump can be far from the median of seven.
    near = np.abs(np.diff(np.log(by_age))) < np.log(_OFF_FOR_AGE) / 3
    if near.all():
        return grown[:0]
    places = np.flatnonzero(np.convolve(~near, np.ones(6), "full")[2 : 2 + by_age.size] > 0)
    around = np.concatenate([_ENDS, by_age, _ENDS])[places[:, None] + np.arange(7)]
    usual = np.sort(around, axis=1)[np.arange(places.size), np.isfinite(around).sum(axis=1) // 2]
    return order[places[np.abs(np.log(by_age[places] / usual)) > np.log(_OFF_FOR_AGE)]]
