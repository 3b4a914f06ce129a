"""Choose among growth curves, and see what a fixed t0 does."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.core.diagnostics import Diagnostic, from_error, note
from lhwidgets.core.errors import InputError
from lhwidgets.core.groups import of_part
from lhwidgets.core.phrases import labelled
from lhwidgets.core.progress import stages
from lhwidgets.core.results import Result
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_ages
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.growth.criteria import best_model, criteria_table
from lhwidgets.growth.curves import MODELS, von_bertalanffy
from lhwidgets.growth.fit import Error, GrowthFit, fit_growth


@dataclass(frozen=True, repr=False, eq=False)
class CurveRanking(Result):
    """Several curves fitted to the same fish, as returned by `compare_curves`.

    Attributes
    ----------
    fits : mapping of model to GrowthFit
    table : DataFrame
        A row for each distinct curve: `rss`, `k` parameters, `loglik`, and AICc and BIC with their
        differences and weights. A curve with no finite optimum has NaN.
    diagnostics : list of Diagnostic
    """

    fits: Mapping[str, GrowthFit]
    table: pd.DataFrame
    diagnostics: list[Diagnostic]

    def best(self, criterion: str = "aicc") -> GrowthFit:
        """The fit with the lowest "aicc" or "bic"."""
        if not any(fit.identified for fit in self.fits.values()):
            reason = next(each for each in self.diagnostics if each.code == "not_identified")
            raise InputError(f"No curve can be ranked. {reason}")
        return self.fits[best_model(self.table, criterion)]

    def _describe(self) -> tuple[str, pd.DataFrame]:
        fit = next(iter(self.fits.values()))
        fish = labelled("fish", about(fit.data).simulated)
        return f"Growth curves compared on {fit.n:,} {fish}", self.table


def compare_curves(
    ages: pd.DataFrame,
    models: Iterable[str] = ("von_bertalanffy", "gompertz", "logistic", "schnute"),
    *,
    error: Error = "constant",
) -> CurveRanking:
    """Fit each of `models`, and weigh them by AICc and BIC.

    Ricker's curve is the Gompertz curve rewritten, so the two share one row and one weight.

    Parameters
    ----------
    ages : DataFrame
        Columns `age` (years) and `length` (any unit). Unaged fish are left out.
    models : iterable of str, optional
        Curves, named as in `fit_growth`. By default "von_bertalanffy", "gompertz", "logistic" and
        "schnute".
    error : {"constant", "proportional"}, default "constant"
        Whether the SD of length is the same at every age, or in proportion to the mean length.

    Returns
    -------
    CurveRanking
        `table` is indexed by model, with `rss`, the number of parameters `k`, `loglik`, `aicc`,
        `delta_aicc`, `aicc_weight`, and the same three for BIC. `fits` has each `GrowthFit`, and
        `best()` picks one.

    See Also
    --------
    fit_growth : Fit one curve.
    compare_groups : Ask whether groups of fish grow differently.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> ages = lh.example_ages(lh.stocks["coruscans"])  # simulated
    >>> lh.compare_curves(ages).table["aicc_weight"].round(2).to_dict()
    {'von_bertalanffy': 0.67, 'gompertz': 0.0, 'logistic': 0.0, 'schnute': 0.33}
    """
    fits, ages, models = {}, check_ages(ages), list(dict.fromkeys(models))
    found, of_data = [], data_diagnostics(ages)
    for model in stages(models):
        try:
            fits[model] = fit_growth(ages, model, error=error)
        except InputError as problem:
            if model != "schnute" or len(models) == 1:  # only it can lack ages where others do not
                raise
            found.append(from_error("curve_not_fitted", problem, "Schnute:"))
        else:
            found += of_part(MODELS[model].words, fits[model], of_data)
    if not fits:
        raise InputError("There is no curve to fit. Choose at least one.")
    distinct = {m: fit for m, fit in fits.items() if m != "ricker" or "gompertz" not in fits}
    if len(distinct) < len(fits):
        text = "Ricker's curve is the Gompertz curve rewritten, so it is counted once."
        found.append(note("same_curve", text))
    loglik = pd.Series({model: fit.loglik for model, fit in distinct.items()})
    counts = [fit.parameter_count for fit in distinct.values()]
    table = criteria_table(loglik, counts, next(iter(fits.values())).n)
    table.insert(0, "rss", [fit.rss if fit.identified else np.nan for fit in distinct.values()])
    return CurveRanking(fits, table.rename_axis("model"), found + of_data)


def profile_t0(ages: pd.DataFrame, t0: Iterable[float]) -> pd.DataFrame:
    """The von Bertalanffy `linf`, `k` and `rss` with t0 fixed at each value in turn.

    Parameters
    ----------
    ages : DataFrame
        Columns `age` (years) and `length` (any unit). Unaged fish are left out.
    t0 : iterable of float
        The ages at zero length to try, in years.

    Returns
    -------
    DataFrame
        Indexed by `t0`: `linf` in the unit of the lengths, `k` per year, and the residual sum of
        squares `rss`. With no finite optimum the first two are NaN, and `rss` is a straight line's.

    See Also
    --------
    fit_growth : The whole fit, with t0 fixed or free.
    compare_curves : Try other shapes of curve.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> ages = lh.example_ages(lh.stocks["coruscans"])  # simulated
    >>> lh.profile_t0(ages, [-2, -1, 0])[["linf", "k"]].round({"linf": 0, "k": 2})
         linf     k
    t0
    -2  120.0  0.08
    -1  102.0  0.13
     0   91.0  0.20
    """
    fits = {value: fit_growth(ages, t0=value) for value in t0}
    rows = [(fit.params["linf"], fit.params["k"], fit.rss) for fit in fits.values()]
    return pd.DataFrame(rows, pd.Index(fits, name="t0"), ["linf", "k", "rss"])


def rss_about(ages: pd.DataFrame, linf: float, k: float, t0: float) -> float:
    """The residual sum of squares about a von Bertalanffy curve of your choosing."""
    fish = check_ages(ages).dropna(subset=["age", "length"])
    with np.errstate(over="ignore"):
        return float(np.sum((fish["length"] - von_bertalanffy(fish["age"], linf, k, t0)) ** 2))
