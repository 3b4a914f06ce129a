"""Step 5: run the same chain on samples of the twin, and see how far it lands from the truth."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.growth import estimate_growth, proposed_correction
from lhwidgets.assessment.imitation import Survey
from lhwidgets.assessment.mortality import estimate_mortality
from lhwidgets.assessment.project import Project
from lhwidgets.assessment.status import estimate_maturity, fit_status
from lhwidgets.assessment.twin import ESTIMATES, Twin
from lhwidgets.core.arrays import Floats
from lhwidgets.core.errors import InputError
from lhwidgets.core.replicates import run_replicates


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
) -> Trust:
    """Sample `twin` by `survey`, and analyse each sample with the project's own choices."""
    proposed = proposed_correction(data, project.growth.sampling)[0] or "none"
    growth = replace(project.growth, correction=project.growth.correction or proposed)
    if growth.correction == "reweighted" and not survey.measured and data.ages is not None:
        survey = replace(survey, measured=len(data.ages))
    choices = replace(
        project,
        ages=None,
        lengths=None,
        tags=None,
        unit=data.unit,
        growth=replace(growth, bin_width=survey.bin_width, t0=t0),
        status=replace(project.status, year=None),
    )
    job = partial(_samples, choices, twin, survey)
    (rows,) = run_replicates([job], project.twin.samples, executor, 10)
    estimates = pd.DataFrame(rows, columns=ESTIMATES)
    if estimates["linf"].isna().all():
        raise InputError("No sample of the twin gave a growth curve, so trust this one little.")
    if project.growth.linf or project.mortality.m or project.mortality.max_age:
        notes = [*notes, "What you typed in is true of the twin, so it shows no error."]
    return Trust(twin, survey, estimates[ESTIMATES[: 3 if math.isnan(twin.spr) else 4]], notes)


def _samples(project: Project, twin: Twin, survey: Survey, start: int, stop: int) -> Floats:
    rows = np.full((stop - start, len(ESTIMATES)), np.nan)
    for number, row in enumerate(rows, start):
        rng = np.random.default_rng([project.seed, 5, number])
        data = survey.of_twin(twin, rng, project.twin.recruitment_sd, project.unit)
        try:
            growth = estimate_growth(data, project.growth, None)
            row[:2] = growth.params[["linf", "k"]]
            row[2] = estimate_mortality(data, growth, None, project.mortality, None).m
            if not math.isnan(twin.spr):
                maturity = estimate_maturity(data, project.status, None)
                fit = fit_status(data.lengths, growth, row[2], maturity, project.status)
                row[3] = fit.params["spr"]
        except InputError:  # the row keeps its NaN, and is counted
            continue
    return rows
