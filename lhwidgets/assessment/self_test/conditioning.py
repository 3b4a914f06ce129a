"""Condition an operating model on a stock's estimates."""

from dataclasses import replace

from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.growth import Growth
from lhwidgets.assessment.self_test.operating_model import OperatingModel
from lhwidgets.assessment.self_test.survey import Survey
from lhwidgets.core.bins import quantile
from lhwidgets.core.diagnostics import warning
from lhwidgets.data.tables.counts import counts_of
from lhwidgets.lbspr.fit import LbsprFit
from lhwidgets.population.biology import Biology
from lhwidgets.status.diagnostics import LEAST_FM, MOST_FM
from lhwidgets.status.result import StockFit


def condition(
    data: StockData,
    survey: Survey,
    growth: Growth | None,
    m: float,
    fit: StockFit | LbsprFit | None,
    weight_exponent: float,
    seed: int,
) -> OperatingModel:
    """The stock whose true values are these estimates. A joint `fit` overrules `growth` and `m`."""
    if isinstance(fit, StockFit):
        values = {**fit.params[["linf", "k", "t0", "m", "cv_linf"]], **fit.maturity}
    else:
        assert growth is not None
        # A fish of whole age 3 is on average three and a half.
        t0 = growth.params["t0"] + 0.5 * survey.whole_ages if "t0" in growth.params else 0.0
        values = {**growth.params[["linf", "k"]], "t0": t0, "m": m}
        values |= {n: getattr(fit.stock, n) for n in ("l50", "l95", "cv_linf")} if fit else {}
    biology = Biology(**values, weight_exponent=weight_exponent, fecundity_exponent=weight_exponent)
    if fit is None:
        fm, sl50 = 1.0, _small_length(data, biology.linf)
        sl95 = sl50 + 0.1 * biology.linf
        text = "With no status, the operating model has F = M, on all but your smallest fish."
    else:
        fitted, sl50, sl95 = fit.params[["fm", "sl50", "sl95"]]
        fm = min(max(fitted, LEAST_FM), MOST_FM)
        text = "" if fm == fitted else f"The operating model has F/M = {fm:g}, not {fitted:.2g}."
    model = OperatingModel.of(biology, fm * biology.m, sl50, sl95, seed)
    return replace(model, diagnostics=[warning("assumed_fishing", text)] if text else [])


def _small_length(data: StockData, linf: float) -> float:
    for table in (data.lengths, data.ages, data.tags):
        if table is not None:
            name = "release_length" if table is data.tags else "length"
            fish = table.dropna(subset=name)
            return min(quantile(fish[name].to_numpy(), counts_of(fish), 0.05), 0.7 * linf)
    return 0.4 * linf
