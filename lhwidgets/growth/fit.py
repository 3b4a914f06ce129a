"""Fit a growth curve to ages and lengths."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Flags, Floats
from lhwidgets.core.bootstrap import Bootstrap
from lhwidgets.core.checks import check_choice, check_number
from lhwidgets.core.diagnostics import Diagnostic
from lhwidgets.core.errors import InputError
from lhwidgets.core.intervals import reach, wald_intervals
from lhwidgets.core.limits import LIKELIHOOD_COST, check_replicates
from lhwidgets.core.phrases import labelled
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed, new_stream
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_ages
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.growth import criteria
from lhwidgets.growth.corrections import (
    APPLIES_TO,
    ASSUMPTIONS,
    WHOLE_AGES,
    AgeGivenLength,
    Correction,
    Reweighted,
    WholeAges,
)
from lhwidgets.growth.curves import MODELS
from lhwidgets.growth.diagnostics import curve_diagnostics, no_optimum, season_diagnostics
from lhwidgets.growth.estimator import Estimator
from lhwidgets.growth.profile import FITTED, TOO_FEW_AGES
from lhwidgets.growth.residuals import check_residuals
from lhwidgets.growth.seasonal import check_seasons

Error = Literal["constant", "proportional"]


@dataclass(frozen=True, repr=False, eq=False)
class GrowthFit(Result):
    """A fitted growth curve, as returned by `fit_growth`.

    Attributes
    ----------
    params : Series
        The curve's parameters, such as linf, k and t0. NaN where the data fix no finite optimum.
    data : DataFrame
        The table that was given, unaged fish included.
    model, error, correction : str
    identified : bool
        Whether the data fix a finite optimum.
    diagnostics : list of Diagnostic
        If the fit is not identified, the serious finding "not_identified" says why.
    """

    params: pd.Series
    data: pd.DataFrame
    model: str
    error: Error
    correction: Correction | None
    identified: bool
    diagnostics: list[Diagnostic]
    _estimator: Estimator

    @property
    def aged(self) -> pd.DataFrame:
        """The fish that were fitted."""
        return self.data.dropna(subset=["age", "length"])

    @property
    def n(self) -> int:
        """The number of fish that were fitted."""
        return self._estimator.age.size

    @property
    def extras(self) -> pd.Series:
        """What "age_given_length" estimates beside the curve.

        That is z, linf_sd, l0_sd, year_class_sd, and age_width: 1 if a whole age was taken as an
        interval, and otherwise 0.
        """
        return pd.Series(self._estimator.extras(), dtype=float)

    @property
    def t0_fixed(self) -> bool:
        """Whether t0 was given and not estimated."""
        return not math.isnan(self._estimator.t0)

    @property
    def parameter_count(self) -> int:
        """The parameters estimated, counting the variance."""
        return self._estimator.free_parameters + 1

    @cached_property
    def rss(self) -> float:
        """The residual sum of squares. With no finite optimum, that of a straight line."""
        age, length = self._estimator.age, self._estimator.length
        if self.identified:
            return float(np.sum((length - self.predict(age)) ** 2))
        line = np.column_stack([age - self._estimator.t0] if self.t0_fixed else [age**0, age])
        return float(np.sum((length - line @ np.linalg.lstsq(line, length)[0]) ** 2))

    @property
    def sigma(self) -> float:
        """The SD of length about the curve or, with proportional error, its CV."""
        return math.sqrt(self._scaled_rss / self._df) if self._df > 0 else math.nan

    @property
    def loglik(self) -> float:
        """The normal log-likelihood, which is comparable between curves and kinds of error.

        It is NaN for a corrected fit, as are AICc and BIC, since that has no such likelihood.
        """
        if self.correction is not None:
            return math.nan
        spreads = np.log(self._spread(self._estimator.age))
        return float(criteria.log_likelihood(self._scaled_rss, self.n) - spreads.sum())

    @property
    def aicc(self) -> float:
        """Akaike's criterion for small samples."""
        return float(criteria.aicc(self.loglik, self.parameter_count, self.n))

    @property
    def bic(self) -> float:
        """The Bayesian information criterion."""
        return float(criteria.bic(self.loglik, self.parameter_count, self.n))

    @cached_property
    def covariance(self) -> pd.DataFrame:
        """The estimates' covariance: with no correction, σ² (J'J)⁻¹ for the curve's Jacobian J."""
        age, names = self._estimator.age, self.params.index[self._free]
        if not self.identified:
            return pd.DataFrame(math.nan, names, names)
        jacobian = self._jacobian(age) / self._spread(age)[:, None]
        matrix = self._estimator.covariance(jacobian, self._scaled_residuals)
        return pd.DataFrame(matrix, names, names)

    @property
    def se(self) -> pd.Series:
        """The standard errors of `params`."""
        errors = pd.Series(np.sqrt(np.diag(self.covariance)), self.covariance.index)
        return errors.reindex(self.params.index)

    @property
    def residuals(self) -> pd.DataFrame:
        """Each fish's `fitted` length and its `residual`, also `standardised` by its SD."""
        fish = self.aged[["age", "length"]]
        fitted, sd = self.predict(fish["age"]), self._sd(fish["age"].to_numpy())
        residual = fish["length"] - fitted
        return fish.assign(fitted=fitted, residual=residual, standardised=residual / sd)

    def predict(self, age: ArrayLike) -> Floats:
        """Mean length at each age."""
        return self._curve(age, self.params.to_numpy())

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, its `se`, and its t interval. `bootstrap` assumes less."""
        return wald_intervals(self.params, self.se, level, self._df)

    def bands(self, age: ArrayLike, level: float = 0.95) -> pd.DataFrame:
        """The `mean` length at each age, with two intervals by the delta method.

        `lower` and `upper` bound the mean. `fish_lower` and `fish_upper` bound a single fish.
        """
        ages = np.atleast_1d(np.asarray(age, float))
        mean, jacobian, t = self.predict(ages), self._jacobian(ages), reach(level, self._df)
        variance = np.einsum("ij,jk,ik->i", jacobian, self.covariance, jacobian).clip(0)
        curve, fish = t * np.sqrt([variance, variance + self._sd(ages) ** 2])
        columns = {"mean": mean, "lower": mean - curve, "upper": mean + curve}
        columns |= {"fish_lower": mean - fish, "fish_upper": mean + fish}
        return pd.DataFrame(columns, pd.Index(ages, name="age"))

    def check_residuals(self) -> pd.DataFrame:
        """Tests of the curve's shape, the spread, normality and outliers, each with a remedy."""
        self._require_curve()
        if self.correction is not None:
            raise InputError("Fish that were chosen by length cannot test a curve's residuals.")
        return check_residuals(self.residuals, self._estimator.free_parameters)

    def bootstrap(
        self, replicates: int = 1000, seed: int | None = 1, executor: Executor | None = None
    ) -> Bootstrap:
        """Refit the curve to resamples of the fish. The arguments are those of `evaluate`."""
        self._require_curve()
        seed = check_seed(seed)
        job = partial(self._estimator.refit, new_stream(seed, "bootstrap"))
        cost = 1 if self._estimator.by_profile else LIKELIHOOD_COST
        check_replicates(replicates, work=self.n * cost)
        quick = self._estimator.by_profile and self.correction is None and self.n < 5000
        chunk = 1000 if quick else 100
        return Bootstrap.run(self.params, job, replicates, seed, executor, chunk, about(self.data))

    def _require_curve(self) -> None:
        if not self.identified:
            (reason,) = (each for each in self.diagnostics if each.code == "not_identified")
            raise InputError(f"There is no fitted curve. {reason}")

    def _curve(self, age: ArrayLike, params: Floats) -> Floats:
        ends = (self._estimator.age[0], self._estimator.age[-1]) if self.model == "schnute" else ()
        with np.errstate(over="ignore"):
            return MODELS[self.model].curve(np.asarray(age, float), *params, *ends)

    def _spread(self, age: ArrayLike) -> Floats:
        """The SD of length at each age, over `sigma`."""
        return self.predict(age) if self.error == "proportional" else np.ones(np.shape(age))

    def _sd(self, age: Floats) -> Floats:
        own = self._estimator.sd_at(age)
        return self.sigma * self._spread(age) if own is None else own

    @cached_property
    def _scaled_residuals(self) -> Floats:
        age, length = self._estimator.age, self._estimator.length
        return (length - self.predict(age)) / self._spread(age)

    @property
    def _scaled_rss(self) -> float:
        return float(self._estimator.weight @ self._scaled_residuals**2)

    def _jacobian(self, age: Floats) -> Floats:
        params = self.params.to_numpy()
        # Lengths are stepped in proportion, so that their unit cannot matter. The rest may be 0.
        least = [0 if name.startswith("l") else 1e-2 for name in self.params.index]
        steps = np.diag(1e-5 * np.maximum(np.abs(params), least))[self._free]
        columns = [
            (self._curve(age, params + step) - self._curve(age, params - step)) / (2 * step.sum())
            for step in steps
        ]
        return np.column_stack(columns)

    @property
    def _free(self) -> Flags:
        return np.asarray((self.params.index != "t0") | (not self.t0_fixed))

    @property
    def _df(self) -> int:
        return self.n - self._estimator.free_parameters

    def _describe(self) -> tuple[str, pd.DataFrame]:
        how = f", {self.correction.replace('_', ' ')}" if self.correction else ""
        fish = labelled("fish", about(self.data).simulated)
        return f"{MODELS[self.model].words} fit to {self.n:,} {fish}{how}", self.intervals()


def fit_growth(
    ages: pd.DataFrame,
    model: str = "von_bertalanffy",
    t0: float | None = None,
    correction: Correction | None = None,
    *,
    error: Error = "constant",
    lengths: pd.DataFrame | None = None,
    bin_width: float | None = None,
    whole_ages: WholeAges | None = None,
) -> GrowthFit:
    """Fit a growth curve, by default L = L∞ (1 − exp(−K (age − t0))). It needs no starting values.

    Parameters
    ----------
    ages : DataFrame
        Columns `age` (whole or decimal years) and `length` (any unit). Unaged fish are left out.
    model : {"von_bertalanffy", "gompertz", "ricker", "logistic", "schnute", "seasonal"}, optional
        The curve, by default the first. Schnute's `l1` and `l2` are the lengths at the youngest and
        the oldest age. "seasonal" is `somers`, and needs decimal ages.
    t0 : float, optional
        Fix the von Bertalanffy age at zero length, in years. By default it is estimated.
    correction : {None, "reweighted", "age_given_length"}, optional
        For fish that were chosen by length. "reweighted" weighs each by (fish measured) / (fish
        aged) in its bin, and so gives the curve of the catch. "age_given_length" maximises the
        likelihood of the ages given the lengths, which also undoes the gear's selection, but
        assumes one rate of mortality. Intervals respect the design under both. By
        default there is no correction.
    error : {"constant", "proportional"}, default "constant"
        Whether the SD of length is the same at every age, which gives least squares, or is in
        proportion to the mean length. Either fit is by maximum likelihood.
    lengths : DataFrame, optional
        For reweighting: all the measured fish, as from `read_lengths`. By default, those in `ages`.
    bin_width : float, optional
        For reweighting: that of the bins which the otoliths were chosen by, in the unit of length.
        By default, that of `lengths`, or about a twentieth of the largest fish.
    whole_ages : {None, "exact", "interval"}, optional
        For age given length: whether fish of one whole age are equally old, as when all were caught
        in a short season, or span a year, as when they were caught all year. By default, whichever
        the data make the likelier. Either way the curve is of length at the age as recorded.

    Returns
    -------
    GrowthFit
        `params` has the curve's parameters, with lengths in the data's unit and rates per year.
        They are NaN, and `identified` is False, if the data fix no finite optimum. It also has
        `intervals()`, `predict()`, `bootstrap()` and `diagnostics`.

    Raises
    ------
    InputError
        If `lengths`, `bin_width` or `whole_ages` is given without the correction that uses it.

    See Also
    --------
    compare_curves : Weigh several curves against each other.
    compare_groups : Ask whether sexes or places differ.
    fit_stock : Fit growth together with the gear's selection and the fishing.

    References
    ----------
    von Bertalanffy (1938), Hum. Biol. 10: 181–213.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> ages = lh.example_ages(lh.stocks["coruscans"])  # simulated, with L∞ = 100 and K = 0.14
    >>> fit = lh.fit_growth(ages)
    >>> round(float(fit.params["linf"]), 1), round(float(fit.params["k"]), 3)
    (99.7, 0.14)
    >>> fit.intervals().loc["k", ["lower", "upper"]].round(3).tolist()
    [0.137, 0.144]
    """
    check_choice("The growth model", model, MODELS)
    check_choice("The correction", correction, (None, *ASSUMPTIONS))
    if correction == "age_given_length" and (model, error) != ("von_bertalanffy", "constant"):
        raise InputError(
            "Age given length has its own error model, and fits only the von Bertalanffy curve."
        )
    check_choice("The meaning of a whole age", whole_ages, (None, *WHOLE_AGES))
    check_choice("The error", error, ("constant", "proportional"))
    given = {"lengths": lengths, "bin_width": bin_width, "whole_ages": whole_ages}
    for name, value in given.items():
        if value is not None and correction != (needs := APPLIES_TO[name]):
            raise InputError(f"`{name}` applies only with `correction={needs!r}`. Leave it out.")
    if t0 is not None and "t0" not in MODELS[model].parameters:
        raise InputError(f"The {MODELS[model].words} curve has no t0 to fix. Leave t0 free.")
    data, fixed = check_ages(ages), math.nan if t0 is None else check_number("The fixed t0", t0)
    both = np.array([data["age"], data["length"]])
    age, length = both[:, np.isfinite(both).all(axis=0)]
    if fixed >= age.max():
        raise InputError(f"The fixed t0 ({t0:g}) is above the age of every fish. Try one near 0.")
    if error == "proportional" and fixed >= age.min():
        raise InputError(
            f"Proportional error needs a length above 0 at every age, so t0 ({t0:g}) must be "
            f"below the youngest age ({age.min():g})."
        )
    if model == "seasonal":
        check_seasons(age)
    order = np.lexsort((length, age))  # so that even the resamples ignore the order of the rows
    estimator = Estimator(model, fixed, error == "proportional", age[order], length[order])
    found: list[Diagnostic] = []
    if correction == "reweighted":
        estimator, found = Reweighted.of(estimator, data, lengths, bin_width)
    elif correction == "age_given_length":
        estimator = AgeGivenLength(**vars(estimator), whole_ages=whole_ages)
    status, values = estimator.solve()
    if status == TOO_FEW_AGES:
        needed = {2: "two", 3: "three", 4: "four", 5: "five"}[estimator.free_parameters]
        raise InputError(
            f"This curve needs fish of at least {needed} different ages, and these have "
            f"{np.unique(age[age != fixed]).size}."
        )
    identified, can_fix_t0 = status == FITTED, "t0" in MODELS[model].parameters and t0 is None
    params = pd.Series(values if identified else math.nan, MODELS[model].parameters)
    if identified:
        if t0 is not None:
            params["t0"] = fixed  # the search gives it back with rounding
        found[:0] = curve_diagnostics(params, age, length, can_fix_t0) + estimator.diagnostics()
    else:
        found.insert(0, no_optimum(status, can_fix_t0))
    found += data_diagnostics(data)
    fit = GrowthFit(params, data, model, error, correction, identified, found, estimator)
    if model == "seasonal" and identified:
        found += season_diagnostics(params["c"], fit.se["c"])
    return fit
