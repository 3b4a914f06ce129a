"""Fit a growth curve to ages and lengths."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice, check_number
from lhwidgets.core.errors import InputError
from lhwidgets.core.results import Result, significant
from lhwidgets.data.ages import check_ages
from lhwidgets.growth import profile
from lhwidgets.growth.curves import von_bertalanffy

_NO_OPTIMUM = {
    profile.K_TO_ZERO: (
        "The lengths do not level off with age, so a straight line fits best and the data fix "
        "neither L∞ nor K. Fix t0, or add older fish."
    ),
    profile.K_TO_INFINITY: (
        "The lengths have already levelled off by the second age, so the data do not fix K. "
        "Fix t0, or add younger fish."
    ),
    profile.SHRINKING: (
        "The lengths do not rise with age, so no growth curve fits. Check the columns, or fix t0."
    ),
}


@dataclass(frozen=True, repr=False, eq=False)
class GrowthFit(Result):
    """A fitted growth curve.

    Attributes
    ----------
    params : Series
        linf, k and t0. NaN where the data fix no finite optimum.
    data : DataFrame
        The table that was given, unaged fish included.
    rss : float
        The residual sum of squares. With no finite optimum, that of a straight line.
    identified : bool
        Whether the data fix a finite optimum.
    warnings : list of str
        Reasons to distrust the fit, and what to do about them.
    """

    params: pd.Series
    data: pd.DataFrame
    t0_fixed: bool
    rss: float
    identified: bool
    warnings: list[str]

    @property
    def aged(self) -> pd.DataFrame:
        """The fish that were fitted."""
        return self.data.dropna(subset=["age", "length"])

    @property
    def n(self) -> int:
        """The number of fish that were fitted."""
        return len(self.aged)

    @property
    def aicc(self) -> float:
        """Akaike's criterion for small samples. The variance counts as a parameter."""
        n, k = self.n, 3 if self.t0_fixed else 4
        if n <= k + 1 or self.rss == 0:
            return math.nan
        return n * (math.log(2 * math.pi * self.rss / n) + 1) + 2 * k * n / (n - k - 1)

    def predict(self, age: ArrayLike) -> Floats:
        """Mean length at each age."""
        return von_bertalanffy(age, *self.params)

    def _describe(self) -> tuple[str, pd.DataFrame]:
        return f"Von Bertalanffy fit to {self.n:,} fish", self.params.to_frame("estimate")


def fit_growth(
    ages: pd.DataFrame,
    model: str = "von_bertalanffy",
    t0: float | None = None,
    correction: str | None = None,
) -> GrowthFit:
    """Fit L = L∞ (1 − exp(−K (age − t0))) by least squares. No starting values are needed.

    Parameters
    ----------
    ages : DataFrame
        Columns `age` (whole or decimal) and `length` (any unit). Unaged fish are left out.
    model : {"von_bertalanffy"}
    t0 : float, optional
        Fix the age at zero length. By default it is estimated.
    correction : None
        The fit is plain least squares.
    """
    check_choice("The growth model", model, ("von_bertalanffy",))
    check_choice("The correction", correction, (None,))
    data = check_ages(ages)
    age, length = data.dropna(subset=["age", "length"])[["age", "length"]].to_numpy().T
    fixed = np.nan if t0 is None else check_number("The fixed t0", t0)
    distinct, group = np.unique(age, return_inverse=True)
    counts, sums = np.bincount(group).astype(float), np.bincount(group, length).astype(float)
    status, *params = profile.fit_profile(
        distinct, counts, sums, fixed, *profile.scan_table(distinct, fixed)
    )
    if status == profile.TOO_FEW_AGES:
        raise InputError(
            f"A growth curve needs fish of at least three different ages, or two if t0 is fixed. "
            f"These have {distinct.size}."
        )
    if status == profile.FITTED:
        predicted = von_bertalanffy(age, *params)
        warnings = _doubts(params[0], length.max())
    else:
        line = np.column_stack([np.ones_like(age), age] if t0 is None else [age - t0])
        predicted = line @ np.linalg.lstsq(line, length)[0]
        warnings = [_NO_OPTIMUM[status]]
    rss = float(np.sum((length - predicted) ** 2))
    named = pd.Series(params, ["linf", "k", "t0"])
    return GrowthFit(named, data, t0 is not None, rss, status == profile.FITTED, warnings)


def _doubts(linf: float, largest: float) -> list[str]:
    if linf > 1.5 * largest:
        return [
            f"L∞ ({significant(linf)}) lies far beyond the largest fish ({significant(largest)}), "
            "so L∞ and K are poorly known. Fix t0, or add older fish."
        ]
    return []
