"""Step 4: SPR, with the uncertainty of every earlier step carried into it."""

from dataclasses import dataclass, replace

import pandas as pd

from lhwidgets.assessment.choices import StatusChoices
from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.growth import Growth
from lhwidgets.assessment.mortality import Mortality
from lhwidgets.assessment.project import Project
from lhwidgets.core.diagnostics import Diagnosed, Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import mark
from lhwidgets.data.tables.checks import check_lengths
from lhwidgets.data.tables.review import own_diagnostics
from lhwidgets.lbspr.estimation import Method
from lhwidgets.lbspr.fit import LbsprFit, fit_lbspr_stock
from lhwidgets.lbspr.inputs import LbsprStock
from lhwidgets.lbspr.uncertainty import SprUncertainty, spr_uncertainty
from lhwidgets.population.biology import ADULT, Biology
from lhwidgets.status.adequacy import growth_diagnostics, headline_year, sex_diagnostics
from lhwidgets.status.diagnostics import lbspr_diagnostics
from lhwidgets.status.draws import Drawing, with_intervals
from lhwidgets.status.fit import fit_tables
from lhwidgets.status.joint.samples import Tables
from lhwidgets.status.maturity import Maturity
from lhwidgets.status.result import StockFit
from lhwidgets.status.weight import CUBE, Weight
from lhwidgets.tagging.fit import TagFit

_MOST_FAILED = 0.2
_FITTED_FIRST = warning(
    "growth_fitted_first",
    "Growth was fitted first and LB-SPR second, which errs toward a healthy stock. That can show a "
    "stock to be depleted, but never healthy. Use the joint fit.",
    "method='joint'",
)


@dataclass(frozen=True, eq=False)
class Status(Diagnosed):
    """A stock's SPR.

    Attributes
    ----------
    fit : LbsprFit
        LB-SPR on the fitted growth curve. It is None only where `joint` succeeds without it.
    risk : SprUncertainty
        The draws of whichever fit gives the `headline`.
    diagnostics : list of Diagnostic
        Those of that fit, of its inputs and of the draws.
    joint : StockFit or None
        The fit to ages and lengths together.
    """

    fit: LbsprFit | None
    risk: SprUncertainty
    diagnostics: list[Diagnostic]
    joint: StockFit | None = None

    @property
    def headline(self) -> StockFit | LbsprFit:
        """The fit that the status comes from."""
        fit = self.joint or self.fit
        assert fit is not None
        return fit

    def intervals(self) -> pd.DataFrame:
        """What that fit estimates, each with its 95 % interval and its source."""
        fit = self.headline
        when = "" if fit.year == "all" else f" of {fit.year}"
        lengths = f"{fit.counts[fit.year].sum():,.0f} lengths{when}"
        if isinstance(fit, LbsprFit):
            return with_intervals(fit.params, self.risk.estimates, f"LB-SPR on {lengths}")
        if fit.counts.shape[1] > 1:
            lengths = f"{fit.counts.shape[1]} years of lengths; status{when}"
        whose = "" if fit.males is None else ", for females"
        return fit.intervals().assign(
            source=f"joint fit to {len(fit.fish):,} ages and {lengths}{whose}"
        )


def fit_status(
    lengths: pd.DataFrame,
    growth: Growth,
    m: float,
    maturity: Maturity,
    choices: StatusChoices,
    mortality_exponent: float = 0.0,
) -> LbsprFit:
    """LB-SPR at the best estimate of each input."""
    linf, k = growth.params[["linf", "k"]]
    l50, l95 = maturity.params
    power = choices.weight_exponent or CUBE
    biology = Biology(linf, k, m, cv_linf=choices.cv_linf, l50=l50, l95=l95, weight_exponent=power)
    biology = replace(biology, fecundity_exponent=power, mortality_exponent=mortality_exponent)
    fit = fit_lbspr_stock(lengths, LbsprStock.of(biology), Method())
    fitted = fit.by_year.dropna(subset="spr").index
    latest = headline_year(fit.counts[fitted].sum().to_dict())
    return fit.in_year(latest if choices.year is None else choices.year)


def two_step_status(
    data: StockData,
    lengths: pd.DataFrame,
    growth: Growth,
    mortality: Mortality,
    maturity: Maturity,
    project: Project,
    drawing: Drawing,
) -> Status:
    """Fit LB-SPR, then refit it to resampled lengths under each joint draw of its inputs."""
    exponent = project.mortality.mortality_exponent
    fit = fit_status(lengths, growth, mortality.m, maturity, project.status, exponent)
    mk = mortality.draws["m"] / growth.draws["k"] * ADULT**exponent
    draws = maturity.draws.filter(["l50", "l95"]).assign(linf=growth.draws["linf"], mk=mk)
    risk = spr_uncertainty(fit, seed=drawing.seed, executor=drawing.executor, draws=draws)
    found = [*lbspr_diagnostics(fit), *own_diagnostics(fit, lengths), *risk.diagnostics]
    used = {"measured fish": data.ages if data.lengths is None else data.lengths}
    if isinstance(growth.fit, TagFit):
        used["tagged fish"] = data.tags
    if growth.fit is not None and (aged := data.aged) is not None:
        used["aged fish"] = aged
        found += [_FITTED_FIRST, *([] if "tagged fish" in used else growth_diagnostics(aged))]
    if not project.growth.sexes_alike:
        found += sex_diagnostics(used, maturity)
    if risk.failed > _MOST_FAILED * len(risk.estimates):
        text = (
            "Over a fifth of the draws gave no fit, so the chances are unreliable. Check that the "
            "length at maturity is well below L∞."
        )
        found.append(warning("many_failed_draws", text))
    return Status(fit, risk, found)


def fit_joint(
    data: StockData,
    lengths: pd.DataFrame,
    mortality: Mortality,
    maturity: Maturity,
    project: Project,
) -> StockFit:
    """`fit_stock`, under a project's choices."""
    if data.ages is None:
        raise InputError("The joint fit needs ages. Add some, or change the method (`method`).")
    growth, whole = project.growth, not (data.ages["age"] % 1).any()
    if growth.t0 is not None:
        growth = replace(growth, t0=growth.t0 + 0.5 * whole)
    lengths = check_lengths(lengths)
    if data.lengths is None:  # they are those of the table of ages, whose findings are told once
        mark(lengths, diagnostics=[])
    tables = Tables(data.ages, lengths, data.tags if growth.use_tags else None)
    known = replace(project.mortality, m=mortality.m, m_error=mortality.error)
    weight = Weight(project.status.weight_exponent or CUBE)
    fit = fit_tables(tables, growth, growth, known, maturity, weight)
    return fit if project.status.year is None else fit.in_year(project.status.year)


def joint_status(joint: StockFit, fit: LbsprFit | None, drawing: Drawing) -> Status:
    """The status that follows from a `joint` fit."""
    risk = SprUncertainty(joint, joint.draws(drawing.replicates, drawing.seed), joint.swings())
    found = [
        replace(each, remedy=("use_tags=False",)) if each.code == "tags_disagree" else each
        for each in joint.diagnostics
    ]
    return Status(fit, risk, found, joint)
