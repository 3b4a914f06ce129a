"""Ageing error: the chance that a fish of one age is read as another."""

from typing import Literal

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.checks import check_choice, check_number, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import joined
from lhwidgets.data.tables.counts import single_fish

ErrorMethod = Literal["density", "interval"]
ERROR_METHODS = ("density", "interval")
MOST_AGEING_CV, _OLDEST = 0.5, 500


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
        The SD of a reading as a share of the age, from 0 to 1. Age 0, and any age at cv = 0, is
        read exactly.
    method : {"density", "interval"}, default "density"
        Whether the chance of reading b is proportional to exp(−(b − a)² / (2 SD²)), or to the
        normal probability between b − ½ and b + ½. The second misreads young fish more often.

    Returns
    -------
    DataFrame
        Square, with the index `true_age` and the columns `read_age`.

    See Also
    --------
    compare_readers : Measure the precision of real readings.
    KeyDesign : Apply this error in a study of age–length keys.

    References
    ----------
    Coggins, Gwinn & Allen (2013), Transactions of the American Fisheries Society 142:832–840.

    After Richards et al. (1992), Canadian Journal of Fisheries and Aquatic Sciences 49:1801–1815.

    Examples
    --------
    The chances that a fish of 10 is read as 8, 9, 10, 11 or 12:

    >>> import lhwidgets as lh
    >>> chances = lh.ageing_error_matrix(range(1, 21), cv=0.1)
    >>> chances.loc[10, 8:12].round(2).tolist()
    [0.05, 0.24, 0.4, 0.24, 0.05]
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


def ageing_cv_of(readings: pd.DataFrame) -> float:
    """The CV at which readings by the "interval" method would disagree as much as these do.

    `readings` has a row for each fish and a column for each reading. The usual average CV is lower,
    since the SD of two readings understates that of one.
    """
    check_type("The table of readings", readings, pd.DataFrame)
    numbers = single_fish(readings).apply(pd.to_numeric, errors="coerce").astype(float)
    numbers = numbers[(numbers.count(axis=1) > 1) & (numbers.mean(axis=1) > 0.5)]
    if numbers.empty or not 0 <= numbers.min(axis=None) <= numbers.max(axis=None) <= _OLDEST:
        raise InputError(
            "Ageing error needs two or more columns of ages in years, for fish older than 0. Blank "
            "any codes for no age."
        )
    age = numbers.mean(axis=1).round().to_numpy(np.int64)
    seen, ages = numbers.var(axis=1) @ age**-2.0, np.arange(2 * age.max() + 3)

    def excess(cv: float) -> float:
        chances = ageing_error_matrix(ages, cv, "interval").to_numpy()
        return float((chances @ ages**2 - (chances @ ages) ** 2)[age] @ age**-2.0 - seen)

    if excess(MOST_AGEING_CV) < 0:
        raise InputError(
            f"The readings in {joined(map(repr, readings.columns))} disagree too much to be of the "
            "same fish. Check that each column holds ages."
        )
    return float(scipy.optimize.brentq(excess, 0, MOST_AGEING_CV, xtol=1e-4)) if seen else 0.0


def _check_ages(ages: ArrayLike) -> np.ndarray:
    years = np.asarray(ages)
    if years.ndim == 1 and years.size and years.dtype.kind in "iuf":
        first = float(years[0])
        if first >= 0 and first.is_integer() and (np.diff(years) == 1).all():
            return years.astype(np.int64)
    raise InputError(
        "The ages must be consecutive whole numbers from 0 or above, such as range(1, 41)."
    )
