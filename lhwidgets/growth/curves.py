"""Growth curves: mean length as a function of age."""

import numpy as np
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats


def von_bertalanffy(age: ArrayLike, linf: ArrayLike, k: ArrayLike, t0: ArrayLike) -> Floats:
    """Length at age, L = L∞ (1 − exp(−K (age − t0))). The arguments broadcast.

    References
    ----------
    Schemmel et al. (2022), equation 1.1.
    """
    return np.multiply(linf, -np.expm1(-np.multiply(k, np.subtract(age, t0))))
