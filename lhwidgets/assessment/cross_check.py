"""The cross-check of a status: LB-SPR on the first growth curve, which assumes a steady stock."""

from dataclasses import dataclass, replace

import pandas as pd

from lhwidgets.assessment.growth import Growth
from lhwidgets.assessment.mortality import Mortality
from lhwidgets.assessment.project import Project
from lhwidgets.core.diagnostics import Diagnosed, Diagnostic, warning
from lhwidgets.data.tables.review import own_diagnostics
from lhwidgets.lbspr.estimation import Method
from lhwidgets.lbspr.fit import LbsprFit, fit_lbspr_stock
from lhwidgets.lbspr.inputs import LbsprStock
from lhwidgets.lbspr.uncertainty import SprUncertainty, spr_uncertainty
from lhwidgets.population.biology import ADULT, Biology
from lhwidgets.status.adequacy import headline_year
from lhwidgets.status.diagnostics import lbspr_diagnostics
from lhwidgets.status.draws import Drawing, with_intervals
from lhwidgets.status.maturity import Maturity
from lhwidgets.status.past import ALL
from lhwidgets.status.result import StockFit
from lhwidgets.status.verdict import LEVELS, level_of


@dataclass(frozen=True, eq=False)
class CrossCheck(Diagnosed):
    """SPR by LB-SPR.

    Attributes
    ----------
    fit : LbsprFit
    risk : SprUncertainty
        Its refits to resampled lengths, under each joint draw of growth, M and maturity.
    diagnostics : list of Diagnostic
        Those of the fit and of the draws, and `cross_check_disagrees` if it contradicts the status.
    """

    fit: LbsprFit
    risk: SprUncertainty
    diagnostics: list[Diagnostic]

    def intervals(self) -> pd.DataFrame:
        """What it estimates, each with its 95 % interval and its source."""
        fit = self.fit
        when = "" if fit.year == ALL else f" of {fit.year}"
        source = f"LB-SPR on {fit.counts[fit.year].sum():,.0f} lengths{when}"
        return with_intervals(fit.params, self.risk.estimates, source)


def fit_first_curve(
    lengths: pd.DataFrame,
    joint: StockFit,
    growth: Growth,
    m: float,
    maturity: Maturity,
    project: Project,
) -> LbsprFit:
    """LB-SPR on the main fleet's lengths at the best estimate of each input."""
    settings, (linf, k), (l50, l95) = joint.settings, growth.params[["linf", "k"]], maturity.params
    biology = replace(
        Biology(linf, k, m, cv_linf=project.status.cv_linf, l50=l50, l95=l95),
        weight_exponent=joint.weight_exponent,
        fecundity_exponent=settings["fecundity_exponent"],
        mortality_exponent=settings["mortality_exponent"] or 0,
    )
    if "fleet" in lengths:
        lengths = lengths[lengths["fleet"] == settings["main_fleet"]]
    fit = fit_lbspr_stock(lengths, LbsprStock.of(biology), Method())
    fitted = fit.by_year.dropna(subset="spr").index
    latest = headline_year(fit.counts[fitted].sum().to_dict())
    return fit.in_year(joint.year if joint.year in fitted else latest)


def cross_check_of(
    fit: LbsprFit,
    joint: StockFit,
    lengths: pd.DataFrame,
    growth: Growth,
    mortality: Mortality,
    maturity: Maturity,
    project: Project,
    drawing: Drawing,
) -> CrossCheck:
    """Carry the uncertainty of every earlier step into LB-SPR, and compare it with the status."""
    mk = mortality.draws["m"] / growth.draws["k"] * ADULT**fit.stock.mortality_exponent
    draws = maturity.draws.filter(["l50", "l95"]).assign(linf=growth.draws["linf"], mk=mk)
    risk = spr_uncertainty(fit, seed=drawing.seed, executor=drawing.executor, draws=draws)
    found = [*lbspr_diagnostics(fit), *own_diagnostics(fit, lengths), *risk.diagnostics]
    ours, theirs, target = joint.intervals().loc["spr"], fit.params["spr"], project.status.target
    level = level_of(risk.chance_below(project.status.limit), risk.chance_below(target))
    opposite = level != LEVELS[3] and (level == LEVELS[2]) != (ours["estimate"] > target)
    if opposite or not ours["lower"] <= theirs <= ours["upper"]:
        text = (
            f"The cross-check disagrees: LB-SPR gives an SPR of {theirs:.2f}, against "
            f"{ours['estimate']:.2f}. It assumes a steady stock with even year classes, so find "
            "out which is to be believed before acting on either."
        )
        found.insert(0, warning("cross_check_disagrees", text))
    return CrossCheck(fit, risk, found)
