"""Find values that look like slips of the pen: a lost decimal point, or mm among cm."""

import numpy as np
import pandas as pd

_FEWEST_FISH = 5
_GAP, _OFF_FOR_AGE = 2.5, 4.0


def far_above_the_rest(values: pd.Series) -> pd.Index:
    """The rows in the upper half that lie beyond a wide gap in the sorted values."""
    ordered = values[values > 0].sort_values()
    if len(ordered) < _FEWEST_FISH:
        return values.index[:0]
    upper = ordered.iloc[len(ordered) // 2 :]
    beyond = np.r_[False, upper.to_numpy()[1:] > _GAP * upper.to_numpy()[:-1]].cumsum() > 0
    return upper.index[beyond].unique().sort_values()


def odd_for_their_age(ages: pd.Series, lengths: pd.Series) -> pd.Index:
    """The rows whose length is several times, or a small part of, that of fish of like age."""
    # Fish under a year old run from larvae to juveniles, so any length may be right.
    by_age = lengths.loc[ages[ages >= 1].sort_values(kind="stable").index]
    if len(by_age) < _FEWEST_FISH:
        return ages.index[:0]
    ratio = by_age / by_age.rolling(7, center=True, min_periods=1).median()
    return ratio.index[(ratio > _OFF_FOR_AGE) | (ratio < 1 / _OFF_FOR_AGE)].sort_values()
