"""The logistic curve of maturity, which also serves for selectivity."""

import math

import numpy as np
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.fast_exp import fast_exp
from lhwidgets.core.jit import kernel

#: The logit of 0.95.
LOG_19 = math.log(19)


def ogive(length: ArrayLike, l50: ArrayLike, l95: ArrayLike) -> Floats:
    """The logistic curve that is 0.5 at `l50` and 0.95 at `l95`. It falls if `l95` is the less."""
    steps = np.subtract(length, l50) / np.subtract(l95, l50)
    return np.asarray(1 / (1 + np.exp(np.minimum(-LOG_19 * steps, 600))))


@kernel
def expit(x: float) -> float:
    """1 / (1 + exp(−x)), for kernels. It vectorises in their inner loops."""
    tail = fast_exp(-abs(x))
    return (1.0 if x > 0 else tail) / (1 + tail)
