"""Step 4: maturity, and SPR with the doubt of every earlier step carried into it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.assessment.choices import StatusChoices
from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.draws import Drawing, with_intervals
from lhwidgets.assessment.growth import Growth
from lhwidgets.assessment.mortality import Mortality
from lhwidgets.core.errors import InputError
from lhwidgets.lbspr.estimation import Method
from lhwidgets.lbspr.fit import LbsprFit, fit_stock
from lhwidgets.lbspr.inputs import LbsprStock
from lhwidgets.lbspr.maturity import MaturityFit, fit_maturity
from lhwidgets.lbspr.uncertainty import SprUncertainty, spr_uncertainty

USUAL_L95 = 1.15


@dataclass(frozen=True, eq=False)
class Maturity:
    """The lengths at maturity, `l50` and `l95`. `fit` is None if they were assumed."""

    params: pd.Series
    fit: MaturityFit | None
    warnings: list[str]
    draws: pd.DataFrame

    def intervals(self) -> pd.DataFrame:
        """Each estimate, with its 95 % interval and its source."""
        source = "assumed" if self.fit is None else f"fit to {len(self.fit.fish):,} staged fish"
        return with_intervals(self.params, self.draws, source)


@dataclass(frozen=True, eq=False)
class Status:
    """The LB-SPR `fit` at the best estimates, and its `risk` over the joint draws."""

    fit: LbsprFit
    risk: SprUncertainty

    @property
    def warnings(self) -> list[str]:
        """Those of the fit and of the draws."""
        return self.fit.warnings + self.risk.warnings

    def intervals(self) -> pd.DataFrame:
        """SPR, F/M and selectivity, each with its 95 % interval and its source."""
        fish, year = self.fit.counts[self.fit.year].sum(), self.fit.year
        source = f"LB-SPR on {fish:,.0f} lengths"
        if year != "all":
            source += f" of {year}"
        return with_intervals(self.fit.params, self.risk.estimates, source)


def estimate_maturity(data: StockData, choices: StatusChoices, drawing: Drawing | None) -> Maturity:
    """The typed lengths if there are any, and else the ogive of the table of ages."""
    draws = pd.DataFrame()
    if choices.l50 is not None:
        params = pd.Series({"l50": choices.l50, "l95": choices.l95 or USUAL_L95 * choices.l50})
        if params["l95"] <= params["l50"]:
            raise InputError("The length 95 % mature must be above the length 50 % mature.")
        if drawing is not None:
            logs = drawing.random("maturity").normal(0, choices.maturity_error, drawing.replicates)
            draws = pd.DataFrame(np.outer(np.exp(logs), params), columns=params.index)
        return Maturity(params.astype(float), None, [], draws)
    if data.ages is None or not data.staged:
        raise InputError("Type in the length at maturity, or add a column “maturity” to the ages.")
    fit = fit_maturity(data.ages)
    if drawing is None:
        return Maturity(fit.params, fit, fit.warnings, draws)
    resamples = fit.bootstrap(*drawing)
    return Maturity(fit.params, fit, fit.warnings + resamples.warnings, resamples.estimates)


def fit_status(
    lengths: pd.DataFrame, growth: Growth, m: float, maturity: Maturity, choices: StatusChoices
) -> LbsprFit:
    """LB-SPR at the best estimate of each input."""
    linf, k = growth.params[["linf", "k"]]
    l50, l95 = maturity.params
    stock = LbsprStock(linf, m / k, l50, l95, choices.cv_linf)
    # Single fish are mostly rounded, so one on an edge is as likely from either side.
    fit = fit_stock(lengths, stock, Method(), closed="split")
    return fit if choices.year is None else fit.in_year(choices.year)


def estimate_status(
    lengths: pd.DataFrame,
    growth: Growth,
    mortality: Mortality,
    maturity: Maturity,
    choices: StatusChoices,
    drawing: Drawing,
) -> Status:
    """Fit LB-SPR, then refit it to resampled lengths under each joint draw of its inputs."""
    fit = fit_status(lengths, growth, mortality.m, maturity, choices)
    draws = maturity.draws.assign(
        linf=growth.draws["linf"], mk=mortality.draws["m"] / growth.draws["k"]
    )
    risk = spr_uncertainty(fit, seed=drawing.seed, executor=drawing.executor, draws=draws)
    return Status(fit, risk)
