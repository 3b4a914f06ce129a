"""Step 5: run the same chain on samples of the twin, and see how far it lands from the truth."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from lhwidgets.assessment.choices import GrowthChoices, MortalityChoices
from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.growth import estimate_growth, proposed_correction
from lhwidgets.assessment.mortality import estimate_mortality
from lhwidgets.assessment.project import Project
from lhwidgets.assessment.status import fit_joint, fit_status
from lhwidgets.assessment.twin.imitation import Survey
from lhwidgets.assessment.twin.stock import ESTIMATES, Life, Twin
from lhwidgets.core.arrays import Floats
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import joined
from lhwidgets.core.replicates import run_replicates
from lhwidgets.mortality.m_formulas import m_estimators
from lhwidgets.status.maturity import estimate_maturity
from lhwidgets.status.result import StockFit


@dataclass(frozen=True, eq=False)
class Trust:
    """The chain's estimates from many samples of a twin.

    Attributes
    ----------
    twin : Twin
    survey : Survey
    estimates : DataFrame
        A row a sample: `linf`, `k`, `m` and, if there is a status, `spr`. A sample that the chain
        could not finish has NaN from that step on.
    """

    twin: Twin
    survey: Survey
    estimates: pd.DataFrame
    _notes: list[str]

    @property
    def errors(self) -> pd.DataFrame:
        """Each estimate's error, as a percentage of the truth."""
        return 100 * (self.estimates / self.twin.truth[self.estimates.columns] - 1)

    @property
    def summary(self) -> pd.DataFrame:
        """The `true` value, the `median` estimate, and its % error: `bias`, `lower`, `upper`."""
        errors = self.errors.quantile([0.5, 0.025, 0.975]).set_axis(["bias", "lower", "upper"]).T
        values = {"true": self.twin.truth[errors.index], "median": self.estimates.median()}
        return pd.DataFrame({**values, **errors, "failed": self.estimates.isna().sum()})

    @property
    def warnings(self) -> list[str]:
        """What the twin assumes beyond the estimates, and how many samples failed."""
        failed = self.estimates.isna().any(axis=1).sum()
        text = f"{failed} of {len(self.estimates)} samples gave no estimate, and are left out."
        return [*self._notes, text] if failed else list(self._notes)


def check_on_twin(
    project: Project,
    data: StockData,
    twin: Twin,
    survey: Survey,
    notes: list[str],
    t0: float | None,
    executor: Executor | None,
    joint: StockFit | None = None,
) -> Trust:
    """Sample `twin` by `survey`, and analyse each sample as the stock was, `joint` fit and all."""
    proposed = proposed_correction(data, project.growth.sampling)[0] or "none"
    growth = replace(project.growth, correction=project.growth.correction or proposed)
    if growth.correction == "reweighted" and not survey.measured and data.ages is not None:
        survey = replace(survey, measured=len(data.ages))
    growth = replace(growth, plus_group=None, ageing_cv=None, readers=(), survey=False)
    mortality = replace(project.mortality, mortality_exponent=0)
    if joint is not None:
        growth, mortality, t0 = *_true_of(twin.life, growth, mortality), project.growth.t0
    if lacks := _lacks(project, joint):
        notes = [*notes, f"The twin lacks your {lacks}, so it shows no error from that."]
    status = replace(project.status, year=None, weight_exponent=twin.life.weight_exponent)
    status = replace(status, mature=(), immature=(), asymptote=False)  # its fish are staged truly
    if survey.staged and data.staged_fish is not data.ages:
        status = replace(status, l50=twin.life.l50, l95=twin.life.l95)
        notes = [*notes, "Maturity is known for the twin, so it shows no error from that."]
    choices = replace(
        project,
        mortality=mortality,
        ages=None,
        lengths=None,
        tags=None,
        fish=None,
        unit=data.unit,
        growth=replace(growth, bin_width=survey.bin_width, t0=t0),
        status=status,
    )
    job = partial(_samples, choices, twin, survey, joint is not None)
    (rows,) = run_replicates([job], project.twin.samples, executor, 10)
    estimates = pd.DataFrame(rows, columns=ESTIMATES)
    if estimates["linf"].isna().all():
        raise InputError("No sample of the twin gave a growth curve, so trust this one little.")
    if project.growth.linf or project.mortality.m or project.mortality.max_age:
        notes = [*notes, "What you typed in is true of the twin, so it shows no error."]
    return Trust(twin, survey, estimates[ESTIMATES[: 3 if math.isnan(twin.spr) else 4]], notes)


def _true_of(
    life: Life, growth: GrowthChoices, mortality: MortalityChoices
) -> tuple[GrowthChoices, MortalityChoices]:
    """The choices with what was typed made true, since the joint fit has moved those values."""
    growth = replace(growth, linf=growth.linf and life.linf, k=growth.k and life.k)
    return growth, replace(mortality, m=life.m) if mortality.m or mortality.max_age else mortality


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
    project: Project, twin: Twin, survey: Survey, joint: bool, start: int, stop: int
) -> Floats:
    rows = np.full((stop - start, len(ESTIMATES)), np.nan)
    for number, row in enumerate(rows, start):
        rng = np.random.default_rng([project.seed, 5, number])
        data = survey.of_twin(twin, rng, project.twin.recruitment_sd, project.unit)
        try:
            if joint:
                row[:] = _jointly(data, project)
                continue
            growth = estimate_growth(data, project.growth, None)
            row[:2] = growth.params[["linf", "k"]]
            row[2] = estimate_mortality(data, growth, None, project.mortality, None).m
            if not math.isnan(twin.spr):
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
