"""What follows from a status by either method: its SPR at other values of M, and the advice."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lhwidgets.assessment.growth import Growth
from lhwidgets.assessment.mortality import Mortality
from lhwidgets.assessment.project import Project
from lhwidgets.assessment.status import Status
from lhwidgets.lbspr.estimation import Estimator
from lhwidgets.lbspr.fit import LbsprFit
from lhwidgets.status.advice import Advice, advise
from lhwidgets.status.break_even import SprByM, spr_by_m
from lhwidgets.status.result import StockFit

_LBSPR_REACH = 2  # its groups span this many SDs


def by_m(status: Status, m: float, include: pd.Series) -> SprByM:
    """The headline's SPR around its `m`, over a range that covers `include`."""
    if isinstance(fit := status.headline, StockFit):
        return fit.by_m(include)

    def refit(other: float, fit: LbsprFit) -> tuple[LbsprFit, pd.Series]:
        spr = margin = np.nan
        if 0.01 <= (mk := fit.stock.mk * other / m) <= 20:  # the range that LB-SPR allows
            estimator = Estimator(replace(fit.stock, mk=mk), fit.edges, fit.method)
            point, nll = estimator.solve(counts := fit.counts[fit.year].to_numpy())
            if np.isfinite(nll):
                spr = estimator.estimates(point)[0]
                margin = 1.96 * estimator.errors(counts, point)[0]
        ends = {"estimate": spr, "lower": spr - margin, "upper": spr + margin}
        return fit, pd.Series(ends).clip(0, 1)

    return spr_by_m(refit, fit, m, include)


def advice_on(
    status: Status, growth: Growth | None, mortality: Mortality, project: Project
) -> Advice:
    """The headline's advice."""
    aims = project.status.target, project.advice.discard_mortality
    if isinstance(fit := status.headline, StockFit):
        return fit.advice(*aims, project.draws, project.seed)
    assert growth is not None
    stock = fit.stock
    shared = {"t0": 0.0, "cv_linf": stock.cv_linf}
    own = {"linf": stock.linf, "l50": stock.l50, "l95": stock.l95, "k": growth.params["k"]}
    best = pd.Series({**fit.params, **shared, **own, "m": mortality.m})
    draws = status.risk.estimates.assign(**shared, k=growth.draws["k"], m=mortality.draws["m"])
    best["f"] = best["fm"] * stock.mk * best["k"]
    draws["f"] = draws["fm"] * draws["mk"] * draws["k"]
    exponent, power = stock.mortality_exponent, stock.fecundity_exponent
    return advise(best, draws, *aims, exponent, _LBSPR_REACH, fit.unit, project.simulated, power)
