"""Total mortality Z from the fall in catch with age."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice, check_whole
from lhwidgets.core.diagnostics import Diagnostic, by_severity, from_error, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.groups import intervals_by
from lhwidgets.core.intervals import wald_intervals
from lhwidgets.core.phrases import first_few, labelled
from lhwidgets.core.results import Result
from lhwidgets.core.table_info import about, mark
from lhwidgets.mortality.age_counts import counts_at_age
from lhwidgets.mortality.z_formulas import chapman_robson, regression

#: The methods, and their names in words.
METHODS = {
    "regression": "Regression",
    "weighted_regression": "Weighted regression",
    "chapman_robson_plain": "Chapman–Robson, plain",
    "chapman_robson_bias_corrected": "Chapman–Robson, corrected",
    "chapman_robson_overdispersed": "Chapman–Robson, overdispersed",
}


@dataclass(frozen=True, repr=False, eq=False)
class CatchCurve(Result):
    """An estimate of total mortality, as returned by `catch_curve`.

    Attributes
    ----------
    params, se : Series
        `z`, per year, and its standard error.
    method : str
    survival : float
        The share that survives a year: Chapman and Robson's S, or exp(−Z) for a regression.
    table : DataFrame
        For each age used: the `catch`, the `fitted` catch and the age's `weight`.
    df : float
        The degrees of freedom of the interval. Infinite for Chapman–Robson, whose is normal.
    diagnostics : list of Diagnostic
    """

    params: pd.Series
    se: pd.Series
    method: str
    survival: float
    table: pd.DataFrame
    df: float
    diagnostics: list[Diagnostic]

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """The `estimate` of Z, its `se`, and the `lower` and `upper` ends of its interval."""
        return wald_intervals(self.params, self.se, level, self.df)

    def predict(self, age: ArrayLike) -> Floats:
        """The catch expected at each age in years, were it fully selected."""
        years = np.subtract(age, self.table.index[0])
        return np.asarray(self.table["fitted"].iloc[0] * np.exp(-self.params["z"] * years))

    def _describe(self) -> tuple[str, pd.DataFrame]:
        ages, words = self.table.index, labelled("ages", about(self.table).simulated)
        return f"{METHODS[self.method]}: {words} {ages[0]} to {ages[-1]}", self.intervals()


@dataclass(frozen=True, repr=False, eq=False)
class CatchCurves(Result):
    """Every method over the same ages, as returned by `compare_catch_curves`.

    Attributes
    ----------
    fits : dict of CatchCurve
        By method. One that the data cannot support is missing, and `diagnostics` says why.
    counts : Series
        The catch at every age, used or not.
    first_age, last_age : int
    diagnostics : list of Diagnostic
    """

    fits: dict[str, CatchCurve]
    counts: pd.Series
    first_age: int
    last_age: int
    diagnostics: list[Diagnostic]

    @property
    def table(self) -> pd.DataFrame:
        """By method: `z`, its `se`, and the `lower` and `upper` ends of its 95 % interval."""
        return self.intervals().rename(columns={"estimate": "z"})

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """By method: the `estimate` of Z, its `se`, and its `lower` and `upper` limits."""
        return intervals_by("method", self.fits, level).droplevel("parameter").reindex(METHODS)

    @property
    def params(self) -> pd.Series:
        """Z by method."""
        return self.table["z"]

    def _describe(self) -> tuple[str, pd.DataFrame]:
        ages = labelled("ages", about(self.counts).simulated)
        return f"Total mortality Z over {ages} {self.first_age} to {self.last_age}", self.table


def catch_curve(
    counts: Any,
    first_age: int | None = None,
    last_age: int | None = None,
    method: str = "chapman_robson_overdispersed",
) -> CatchCurve:
    """Estimate Z, if recruitment and mortality are steady and the ages used are equally catchable.

    A regression takes Z as minus the slope of ln(catch) on age, and the weighted one refits with
    the predicted ln(catch) as weights. Chapman–Robson takes Z = −ln S, with S = T / (n + T − 1)
    for n fish whose years past the first age add up to T.

    Parameters
    ----------
    counts : Series, DataFrame or AgeLengthKey
        Counts indexed by age, a table with `age` and `catch`, a table of fish with a row each or
        a `count`, or a key or its `counts`. Ages are whole years, and those of fish are rounded.
        A key applied to separate `lengths` is scaled to the number aged, since they may be raised.
    first_age, last_age : int, optional
        The ages to use, both included. By default the age with the largest catch, and the oldest
        age with fish.
    method : str, default "chapman_robson_overdispersed"
        "regression", "weighted_regression", "chapman_robson_plain",
        "chapman_robson_bias_corrected", or "chapman_robson_overdispersed", which is the corrected
        estimate with its standard error scaled to the scatter of the counts. Only "regression"
        accepts catch rates.

    Returns
    -------
    CatchCurve
        ``params["z"]`` is total mortality per year, with its `se` and `intervals()`. `survival` is
        the share that survives a year, and `table` has the observed and fitted catch by age.

    See Also
    --------
    compare_catch_curves : Every method over the same ages.
    age_length_key : Counts at age, where otoliths were chosen by length.
    estimate_m : The natural part of Z.

    References
    ----------
    Chapman and Robson (1960), Biometrics 16: 354–368.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> import pandas as pd
    >>> counts = pd.Series([40, 210, 130, 95, 51, 38, 19, 14, 9, 4, 3, 1], range(1, 13))  # made up
    >>> lh.catch_curve(counts).intervals().round(2)
               estimate    se  lower  upper
    parameter
    z              0.48  0.01   0.45   0.51
    """
    check_choice("The method", method, METHODS)
    every, found = counts_at_age(counts)
    return _fit(every, *age_range(every, first_age, last_age), method, found)


def compare_catch_curves(
    counts: Any, first_age: int | None = None, last_age: int | None = None
) -> CatchCurves:
    """Estimate Z by every method of `catch_curve`, over the same ages.

    Parameters
    ----------
    counts : Series, DataFrame or AgeLengthKey
        Counts indexed by age, a table with `age` and `catch`, a table of fish, or a key, as
        for `catch_curve`.
    first_age, last_age : int, optional
        As for `catch_curve`.

    Returns
    -------
    CatchCurves
        `table` is indexed by method, with `z` (per year), its `se`, and the `lower` and `upper`
        ends of its 95 % interval. `fits` has each `CatchCurve`. A method that the data cannot
        support has NaN, and `diagnostics` says why.

    See Also
    --------
    catch_curve : One method, with the formulas and what they assume.
    estimate_m : The natural part of Z.

    References
    ----------
    Chapman and Robson (1960), Biometrics 16: 354–368.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> import pandas as pd
    >>> counts = pd.Series([40, 210, 130, 95, 51, 38, 19, 14, 9, 4, 3, 1], range(1, 13))  # made up
    >>> lh.compare_catch_curves(counts).table[["z", "se"]].round(2)
                                      z    se
    method
    regression                     0.51  0.02
    weighted_regression            0.48  0.01
    chapman_robson_plain           0.48  0.02
    chapman_robson_bias_corrected  0.48  0.02
    chapman_robson_overdispersed   0.48  0.01
    """
    every, found = counts_at_age(counts)
    first, last = age_range(every, first_age, last_age)
    fits, refusals = {}, []
    for method in METHODS:
        try:
            fits[method] = _fit(every, first, last, method, found)
        except InputError as error:
            refusals.append(from_error("method_not_used", error))
    found = by_severity(refusals + [each for fit in fits.values() for each in fit.diagnostics])
    if not fits:
        raise InputError(" ".join(map(str, found)))
    return CatchCurves(fits, every, first, last, found)


def age_range(
    counts: pd.Series, first_age: int | None = None, last_age: int | None = None
) -> tuple[int, int]:
    """The first and last age to use. By default they are the peak and the oldest with fish."""
    first = counts.idxmax() if first_age is None else first_age
    last = counts[counts > 0].index[-1] if last_age is None else last_age
    return (
        check_whole("The first age", first, at_least=0),
        check_whole("The last age", last, at_least=0),
    )


def _fit(
    every: pd.Series, first: int, last: int, method: str, of_data: list[Diagnostic]
) -> CatchCurve:
    used, n_aged = every.loc[first:last], about(every).n_aged
    if (used > 0).sum() < 2:
        raise InputError(
            f"A catch curve needs fish of at least two ages, and ages {first} to {last} have "
            f"{(used > 0).sum()}. Choose an earlier first age or a later last age."
        )
    if method != "regression" and not n_aged and not np.allclose(used, used.round(), 0, 1e-9):
        raise InputError(
            "The catches are not whole numbers, so they seem to be rates or shares. Only the plain "
            "regression can use those. For the other methods give numbers of fish, or a key."
        )
    found, scale = of_data + _range_diagnostics(every, first, last), 1.0
    if n_aged and not math.isclose(n_aged, every.sum()):
        text = "Plain and corrected Chapman–Robson treat every fish as aged, so are too narrow."
        if about(every).may_be_raised:  # so their total is no sample size
            scale = n_aged / every.sum()
            text = f"The sample size is taken to be the {n_aged:,} fish that were aged."
        lead = "The counts are expected from a key, and no interval includes the key's own error."
        found.append(warning("counts_from_key", f"{lead} {text}"))
    if method.endswith("regression"):
        used = used[used > 0]
        z, se, df, fitted, weight = regression(scale * used, method == "weighted_regression")
        survival = math.exp(-z)
        if not weight.all():
            ages = first_few(used.index[weight == 0], 12)
            text = f"The weighted regression ignores age {ages}, where under one fish is predicted."
            found.append(warning("ages_without_weight", text))
    else:
        if not used.get(first, 0):
            raise InputError(
                f"Chapman–Robson needs fish at the first age, and age {first} has none. Start at "
                "an age that has some."
            )
        z, se, survival, fitted = chapman_robson(scale * used, method)
        df, weight = math.inf, np.ones(used.size)
        if every.loc[last + 1 :].any():
            text = (
                "Chapman–Robson expects every age from the first on. Leaving out the fish older "
                f"than {last} raises its Z."
            )
            found.append(warning("old_ages_left_out", text))
    if z <= 0:
        text = "The catch does not fall over these ages, so Z is not a death rate."
        found.append(warning("catch_does_not_fall", text))
    table = pd.DataFrame({"catch": used, "fitted": fitted / scale, "weight": weight})
    estimates = pd.Series({"z": z}), pd.Series({"z": se})
    return CatchCurve(*estimates, method, survival, mark(table, like=every), df, found)


def _range_diagnostics(every: pd.Series, first: int, last: int) -> list[Diagnostic]:
    found, used = [], every.loc[first:last]
    if (none := np.setdiff1d(np.arange(first, used.index[-1] + 1), used.index[used > 0])).size:
        text = (
            f"There are no fish of age {first_few(none, 12)}. A regression leaves such ages "
            "out, which tends to lower Z. Chapman–Robson counts them as zero, but its test of "
            "overdispersion sees only the ages that are listed."
        )
        found.append(warning("missing_ages", text))
    if first < every.idxmax():
        text = (
            f"The catch peaks at age {every.idxmax()}. Younger fish may not be fully caught, so "
            "starting earlier tends to lower Z."
        )
        found.append(warning("before_peak", text))
    return found
