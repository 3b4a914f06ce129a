"""Step 4: the status, from one fit to the ages, the lengths and the history."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.growth import Growth
from lhwidgets.assessment.mortality import Mortality
from lhwidgets.assessment.project import Project
from lhwidgets.core.diagnostics import Diagnosed, Diagnostic
from lhwidgets.core.table_info import mark
from lhwidgets.data.tables.checks import check_lengths
from lhwidgets.lbspr.fit import LbsprFit
from lhwidgets.lbspr.uncertainty import SprUncertainty
from lhwidgets.status.adequacy import sex_diagnostics
from lhwidgets.status.draws import Drawing
from lhwidgets.status.fit import FitChoices, fit_tables
from lhwidgets.status.joint.samples import Tables, can_be_fitted
from lhwidgets.status.maturity import Maturity
from lhwidgets.status.past import ALL, past_of
from lhwidgets.status.result import StockFit
from lhwidgets.status.weight import Weight

_QUICK_SAMPLES = 5


@dataclass(frozen=True, eq=False)
class Status(Diagnosed):
    """A stock's SPR and depletion.

    Attributes
    ----------
    joint : StockFit
        The fit that the status comes from.
    fit : LbsprFit or None
        LB-SPR on the first growth curve, as a cross-check. It is None if there is no such curve.
    risk : SprUncertainty
        The draws of `joint`.
    diagnostics : list of Diagnostic
        Those of `joint` and of its inputs.
    """

    joint: StockFit
    fit: LbsprFit | None
    risk: SprUncertainty
    diagnostics: list[Diagnostic]

    @property
    def is_slow(self) -> bool:
        """Whether it has so many samples that a page should not wait for it at every M."""
        return len(self.joint._model.inputs.samples.measured.year) > _QUICK_SAMPLES

    def intervals(self) -> pd.DataFrame:
        """What the fit estimates, each with its 95 % interval and its source."""
        fit = self.joint
        when = "" if fit.year == ALL else f", {fit.year}"
        return fit.intervals().assign(
            source=f"joint fit{when}" + ", females" * (fit.males is not None)
        )


def fit_joint(
    data: StockData,
    lengths: pd.DataFrame,
    curve: Growth | None,
    mortality: Mortality,
    maturity: Maturity,
    weight: Weight,
    project: Project,
) -> StockFit:
    """`fit_stock`, under a project's choices. With too few ages, the first `curve` is its prior."""
    growth, tags, found = project.growth, data.tags if project.growth.use_tags else None, []
    if data.ages is not None and can_be_fitted(data.ages):
        half = 0.5 * (not (data.ages["age"] % 1).any())
        t0s = {
            name: t0 + half
            for name in ("t0", "male_t0")
            if (t0 := getattr(growth, name)) is not None
        }
        growth = replace(growth, **t0s)
    elif curve is not None and curve.fit is not None and (data.ages is None or tags is not None):
        (linf, k), errors = (
            curve.params[["linf", "k"]],
            np.log(curve.draws[["linf", "k"]]).std().clip(0.01, 2),
        )
        growth = replace(growth, linf=linf, k=k, linf_error=errors["linf"], k_error=errors["k"])
        found = [] if growth.sexes_alike else sex_diagnostics({"tagged fish": data.tags}, maturity)
        tags = None
    lengths = check_lengths(lengths)
    if data.lengths is None:  # they are those of the table of ages, whose findings are told once
        mark(lengths, diagnostics=[])
    known = replace(project.mortality, m=mortality.m, m_error=mortality.error)
    choices = FitChoices(growth, growth, known, project.status, project.fleets)
    given = Tables(data.ages, lengths, tags), past_of(project.history), choices
    fit = fit_tables(*given, maturity, replace(weight, diagnostics=found), data.fish)
    return fit if project.status.year is None else fit.in_year(project.status.year)


def status_of(joint: StockFit, fit: LbsprFit | None, drawing: Drawing) -> Status:
    """The status that follows from a `joint` fit."""
    risk = SprUncertainty(joint, joint.draws(drawing.replicates, drawing.seed), joint.swings())
    found = [
        replace(each, remedy=("use_tags=False",)) if each.code == "tags_disagree" else each
        for each in joint.diagnostics
    ]
    return Status(joint, fit, risk, found)
