"""The self-test: repeat the analysis on samples of the operating model, and measure its errors."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.growth import estimate_growth, proposed_correction
from lhwidgets.assessment.mortality import estimate_mortality
from lhwidgets.assessment.project import Project
from lhwidgets.assessment.self_test.operating_model import ESTIMATES, OperatingModel
from lhwidgets.assessment.self_test.survey import Survey
from lhwidgets.assessment.status import fit_joint, fit_status
from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnosed, Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import joined
from lhwidgets.core.replicates import run_replicates
from lhwidgets.mortality.m_formulas import m_estimators
from lhwidgets.status.maturity import estimate_maturity
from lhwidgets.status.result import StockFit


@dataclass(frozen=True, eq=False)
class SelfTest(Diagnosed):
    """The estimates from many samples of an operating model.

    Attributes
    ----------
    model : OperatingModel
    survey : Survey
    estimates : DataFrame
        A row a sample: `linf`, `k`, `m` and, if there is a status, `spr`. A sample that the chain
        could not finish has NaN from that step on.
    diagnostics : list of Diagnostic
        How the operating model differs from the real stock, and how many samples failed.
    """

    model: OperatingModel
    survey: Survey
    estimates: pd.DataFrame
    diagnostics: list[Diagnostic]

    @property
    def errors(self) -> pd.DataFrame:
        """Each estimate's error, as a percentage of the truth."""
        return 100 * (self.estimates / self.model.truth[self.estimates.columns] - 1)

    @property
    def summary(self) -> pd.DataFrame:
        """The `true` value, the `median` estimate, and its % error: `bias`, `lower`, `upper`."""
        errors = self.errors.quantile([0.5, 0.025, 0.975]).set_axis(["bias", "lower", "upper"]).T
        values = {"true": self.model.truth[errors.index], "median": self.estimates.median()}
        return pd.DataFrame({**values, **errors, "failed": self.estimates.isna().sum()})


def run_self_test(
    project: Project,
    data: StockData,
    model: OperatingModel,
    survey: Survey,
    t0: float | None,
    executor: Executor | None,
    joint: StockFit | None = None,
) -> SelfTest:
    """Sample `model` by `survey`, and analyse each sample as the real data were analysed."""
    proposed = proposed_correction(data, project.growth.sampling)[0] or "none"
    growth = replace(project.growth, correction=project.growth.correction or proposed)
    if growth.correction == "reweighted" and not survey.measured and data.ages is not None:
        survey = replace(survey, measured=len(data.ages))
    growth = replace(growth, plus_group=None, ageing_cv=None, readers=(), survey=False)
    mortality = replace(project.mortality, mortality_exponent=0)
    if joint is not None:  # it has moved the values that were typed, so they are made true again
        true, t0 = model.biology, project.growth.t0
        growth = replace(growth, linf=growth.linf and true.linf, k=growth.k and true.k)
        if mortality.m or mortality.max_age:
            mortality = replace(mortality, m=true.m)
    found = list(model.diagnostics)
    if lacks := _lacks(project, joint):
        text = f"The operating model lacks your {lacks}, so the self-test shows no error from that."
        found.append(warning("not_simulated", text))
    status = replace(project.status, year=None, weight_exponent=model.biology.weight_exponent)
    status = replace(status, mature=(), immature=(), asymptote=False)  # staging has no error here
    if survey.staged and data.staged_fish is not data.ages:
        status = replace(status, l50=model.biology.l50, l95=model.biology.l95)
        text = "The self-test takes maturity as known, so it shows no error from that."
        found.append(warning("maturity_taken_as_true", text))
    growth = replace(growth, bin_width=survey.bin_width, t0=t0)
    choices = replace(project, ages=None, lengths=None, tags=None, fish=None, unit=data.unit)
    choices = replace(choices, growth=growth, mortality=mortality, status=status)
    job = partial(_samples, choices, model, survey, joint is not None)
    (rows,) = run_replicates([job], project.twin.samples, executor, 10)
    estimates = pd.DataFrame(rows, columns=ESTIMATES).iloc[:, : 3 if math.isnan(model.spr) else 4]
    if estimates["linf"].isna().all():
        raise InputError("No simulated sample gave a growth curve, so the real one is unreliable.")
    if project.growth.linf or project.mortality.m or project.mortality.max_age:
        text = "The self-test takes the values that you typed as true, so they add no error."
        found.append(warning("inputs_taken_as_true", text))
    if failed := estimates.isna().any(axis=1).sum():
        text = f"{failed} of {len(estimates)} samples gave no estimate, and are left out."
        found.append(warning("failed_samples", text))
    return SelfTest(model, survey, estimates, found)


def _lacks(project: Project, joint: StockFit | None) -> str:
    settings = {} if joint is None else joint.settings
    features = {
        "plus group": project.growth.plus_group or settings.get("plus_group"),
        "ageing error": settings.get("ageing_cv"),
        "otoliths from another gear": project.growth.survey,
        "fall of M with length": project.mortality.mortality_exponent,
        "difference between the sexes": joint is not None and joint.males is not None,
        "resting fish": project.status.asymptote,
        "further years": joint is not None and joint.counts.shape[1] > 1,
    }
    return joined(words for words, has in features.items() if has)


def _samples(
    project: Project, model: OperatingModel, survey: Survey, joint: bool, start: int, stop: int
) -> Floats:
    rows = np.full((stop - start, len(ESTIMATES)), np.nan)
    for number, row in enumerate(rows, start):
        rng = np.random.default_rng([project.seed, 5, number])
        data = survey.sample(model, rng, project.twin.recruitment_sd, project.unit)
        try:
            if joint:
                row[:] = _jointly(data, project)
                continue
            growth = estimate_growth(data, project.growth, None)
            row[:2] = growth.params[["linf", "k"]]
            row[2] = estimate_mortality(data, growth, None, project.mortality, None).m
            if not math.isnan(model.spr):
                maturity = estimate_maturity(data.staged_fish, project.status, None)
                fit = fit_status(data.lengths, growth, row[2], maturity, project.status)
                row[3] = fit.params["spr"]
        except InputError:  # the row keeps its NaN, and is counted
            continue
    return rows


def _jointly(data: StockData, project: Project) -> pd.Series:
    choices = project.mortality
    needs_k = choices.m is None and any("k" in m_estimators[n].needs for n in choices.estimators)
    growth = estimate_growth(data, project.growth, None) if needs_k else None
    mortality = estimate_mortality(data, growth, None, choices, None)
    maturity = estimate_maturity(data.staged_fish, project.status, None)
    return fit_joint(data, data.lengths, mortality, maturity, project).params[ESTIMATES]
