"""The smoother that the R package LBSPR applies to yearly estimates."""

import numpy as np
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats

_NOISE, _DRIFT, _PRIOR = 1.0, 0.1, 100.0


def smooth(values: ArrayLike) -> Floats:
    """A random-walk Kalman filter and its backward pass (Rauch, Tung and Striebel 1965).

    The variances are the package's: 1 for an estimate, 0.1 for a year's step, and 100 about 0 for
    the first year. That start pulls the values down by up to 1 %. A NaN is a year with no estimate.
    """
    means, variances, mean, variance = [], [], 0.0, _PRIOR
    for value in np.asarray(values, float):
        if not np.isnan(value):
            gain = variance / (variance + _NOISE)
            mean, variance = mean + gain * (value - mean), (1 - gain) * variance
        means.append(mean)
        variances.append(variance)
        variance += _DRIFT
    for year in reversed(range(len(means) - 1)):
        gain = variances[year] / (variances[year] + _DRIFT)
        means[year] += gain * (means[year + 1] - means[year])
    return np.array(means)
