"""Ageing error: the chance that a fish of one age is read as another."""

from typing import Literal

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.checks import check_choice, check_number
from lhwidgets.core.errors import InputError

ErrorMethod = Literal["density", "interval"]
ERROR_METHODS = ("density", "interval")


def ageing_error_matrix(
    ages: ArrayLike, cv: float, method: ErrorMethod = "density"
) -> pd.DataFrame:
    """The chance of each read age (columns) given the true age (rows). Each row sums to 1.

    A reading is normal about the true age a, with SD = cv · a, and is confined to `ages`.

    Parameters
    ----------
    ages : array of whole numbers
        Consecutive ages in years, from the youngest to the oldest that can be read.
    cv : float
        The SD of a reading as a share of the age. Age 0, and any age at cv = 0, is read exactly.
    method : {"density", "interval"}
        Whether the chance of reading b is proportional to exp(−(b − a)² / (2 SD²)), or to the
        normal probability between b − ½ and b + ½. The second misreads young fish more often.

    References
    ----------
    Coggins, Gwinn & Allen (2013), after Richards et al. (1992).
    """
    years = _check_ages(ages)
    check_number("The CV of ageing, a share such as 0.1,", cv, at_least=0, at_most=1)
    check_choice("The method of ageing error", method, ERROR_METHODS)
    chances, sd = np.eye(years.size), cv * years[:, None]
    misread = sd[:, 0] > 1e-3  # below this every other age has a chance of exactly 0
    gap, sd = np.abs(years - years[misread, None]), sd[misread]
    if method == "density":
        chances[misread] = np.exp(-((gap / sd) ** 2) / 2)
    else:
        # The lower tail keeps its digits where the upper one would round to 1.
        below = scipy.special.ndtr
        chances[misread] = below((0.5 - gap) / sd) - below((-0.5 - gap) / sd)
    return pd.DataFrame(
        chances / chances.sum(axis=1, keepdims=True),
        pd.Index(years, name="true_age"),
        pd.Index(years, name="read_age"),
    )


def _check_ages(ages: ArrayLike) -> np.ndarray:
    years = np.asarray(ages)
    if years.ndim == 1 and years.size and years.dtype.kind in "iuf":
        first = float(years[0])
        if first >= 0 and first.is_integer() and (np.diff(years) == 1).all():
            return years.astype(np.int64)
    raise InputError(
        "The ages must be consecutive whole numbers from 0 or above, such as range(1, 41)."
    )
