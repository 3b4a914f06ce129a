"""The logistic curve of maturity, which also serves for selectivity."""

import math

import numpy as np
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats

#: The logit of 0.95.
LOG_19 = math.log(19)


def ogive(length: ArrayLike, l50: ArrayLike, l95: ArrayLike) -> Floats:
    """The logistic curve that is 0.5 at `l50` and 0.95 at `l95`. It falls if `l95` is the less."""
    steps = np.subtract(length, l50) / np.subtract(l95, l50)
    return np.asarray(1 / (1 + np.exp(np.minimum(-LOG_19 * steps, 600))))
