"""Find values that look like slips of the pen: a lost decimal point, or mm among cm."""

import numpy as np
import pandas as pd

_FEWEST_FISH = 5
_GAP, _OFF_FOR_AGE = 2.5, 4.0


def far_above_the_rest(values: pd.Series) -> pd.Index:
    """The rows in the upper half that lie beyond a wide gap in the sorted values."""
    ordered = np.sort(values.to_numpy()[values.to_numpy() > 0])
    upper = ordered[ordered.size // 2 :]
    gaps = upper[1:] > _GAP * upper[:-1]
    if ordered.size < _FEWEST_FISH or not gaps.any():
        return values.index[:0]
    return values.index[values >= upper[gaps.argmax() + 1]].unique().sort_values()


def in_two_units(values: pd.Series) -> float | None:
    """A length that parts two groups of fish about ten times apart, if there are such groups."""
    ordered = np.sort(values.to_numpy()[values.to_numpy() > 0])
    if ordered.size < _FEWEST_FISH:
        return None
    cut = int((ordered[1:] / ordered[:-1]).argmax()) + 1
    small, large = ordered[:cut], ordered[cut:]
    gap = 1.6 if small.size > 1 else 3.0  # one small fish may well be a recruit
    apart = large[0] > gap * small[-1] and 6.5 < np.median(large) / np.median(small) < 15
    return float(np.sqrt(large[0] * small[-1])) if apart and large.size > 1 else None


def odd_for_their_age(ages: pd.Series, lengths: pd.Series) -> pd.Index:
    """The rows whose length is several times, or a small part of, that of fish of like age."""
    # Fish under a year old run from larvae to juveniles, so any length may be right.
    grown = np.flatnonzero(ages.to_numpy() >= 1)
    if grown.size < _FEWEST_FISH:
        return ages.index[:0]
    tenths = (10 * ages.to_numpy()[grown]).clip(0, 30_000).astype(np.int16)  # sorts in linear time
    order = grown[np.argsort(tenths, kind="stable")]
    by_age = lengths.to_numpy()[order]
    # Only a fish within three of a big jump can be far from the median of seven.
    near = np.abs(np.diff(np.log(by_age))) < np.log(_OFF_FOR_AGE) / 3
    places = np.flatnonzero(np.convolve(~near, np.ones(6), "full")[2 : 2 + by_age.size] > 0)
    around = np.pad(by_age, 3, constant_values=np.nan)[places[:, None] + np.arange(7)]
    ratio = (
        by_age[places]
        / np.sort(around, axis=1)[np.arange(places.size), np.isfinite(around).sum(axis=1) // 2]
    )
    return ages.index[
        order[places[(ratio > _OFF_FOR_AGE) | (ratio < 1 / _OFF_FOR_AGE)]]
    ].sort_values()
