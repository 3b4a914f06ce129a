"""Choose among growth curves, and see what a fixed t0 does."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.core.progress import stages
from lhwidgets.core.results import Result
from lhwidgets.growth.criteria import criteria_table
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
    warnings : list of str
    """

    fits: Mapping[str, GrowthFit]
    table: pd.DataFrame
    warnings: list[str]

    def best(self, criterion: str = "aicc") -> GrowthFit:
        """The fit with the lowest "aicc" or "bic"."""
        if self.table[criterion].isna().all():
            raise InputError(f"No curve can be ranked. {' '.join(self.warnings[:1])}")
        return self.fits[self.table[criterion].idxmin()]

    def _describe(self) -> tuple[str, pd.DataFrame]:
        return "Growth curves compared", self.table


def compare_curves(
    ages: pd.DataFrame,
    models: Iterable[str] = ("von_bertalanffy", "gompertz", "logistic", "schnute"),
    *,
    error: Error = "constant",
) -> CurveRanking:
    """Fit each of `models`, and weigh them by AICc and BIC.

    Ricker's curve is the Gompertz curve rewritten, so the two share one row and one weight.
    """
    fits, warnings = {}, []
    wanted = list(dict.fromkeys(models))
    for model in stages(wanted):
        try:
            fits[model] = fit_growth(ages, model, error=error)
        except InputError as problem:
            if model != "schnute" or not fits:  # only it can lack ages where the others do not
                raise
            warnings.append(f"Schnute: {problem}")
        else:
            warnings += [f"{MODELS[model].words}: {text}" for text in fits[model].warnings]
    if not fits:
        raise InputError("There is no curve to fit. Choose at least one.")
    distinct = {m: fit for m, fit in fits.items() if m != "ricker" or "gompertz" not in fits}
    if len(distinct) < len(fits):
        warnings.append("Ricker's curve is the Gompertz curve rewritten, so it is counted once.")
    loglik = pd.Series({model: fit.loglik for model, fit in distinct.items()})
    counts = [fit.parameter_count for fit in distinct.values()]
    table = criteria_table(loglik, counts, next(iter(fits.values())).n)
    table.insert(0, "rss", [fit.rss if fit.identified else np.nan for fit in distinct.values()])
    return CurveRanking(fits, table.rename_axis("model"), warnings)


def profile_t0(ages: pd.DataFrame, t0: Iterable[float]) -> pd.DataFrame:
    """The von Bertalanffy `linf`, `k` and `rss` with t0 fixed at each value in turn."""
    fits = {value: fit_growth(ages, t0=value) for value in t0}
    rows = [(fit.params["linf"], fit.params["k"], fit.rss) for fit in fits.values()]
    return pd.DataFrame(rows, pd.Index(fits, name="t0"), ["linf", "k", "rss"])


def misfit(ages: pd.DataFrame, linf: float, k: float, t0: float) -> float:
    """The residual sum of squares about a von Bertalanffy curve of your choosing."""
    fish = ages.dropna(subset=["age", "length"])
    with np.errstate(over="ignore"):
        return float(np.sum((fish["length"] - von_bertalanffy(fish["age"], linf, k, t0)) ** 2))
