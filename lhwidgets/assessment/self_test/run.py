"""The self-test: repeat the analysis on samples of the operating model, and measure its errors."""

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
from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.diagnostics import Diagnosed, Diagnostic, note, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import joined
from lhwidgets.core.replicates import run_replicates
from lhwidgets.status.joint.estimates import QUANTITIES, Estimates, moved
from lhwidgets.status.joint.search import find_optimum
from lhwidgets.status.joint.simulation import simulated
from lhwidgets.status.result import StockFit

# A fit larger than this, in cells of data and parameters, gets fewer samples in proportion.
_USUAL_SIZE, _FEWEST_SAMPLES = 6000, 10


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


def self_test_of_fit(
    project: Project,
    model: OperatingModel,
    survey: Survey,
    fit: StockFit,
    executor: Executor | None,
) -> SelfTest:
    """Simulate the fitted model's data again with new year classes, and refit each set."""
    best, choices = fit._best, project.twin
    cells = sum(term.rows.counts.size for term in best.optimum.posterior.compositions)
    size = cells + 60 * best.optimum.stock.x.size
    count = min(choices.samples, max(choices.samples * _USUAL_SIZE // size, _FEWEST_SAMPLES))
    job = partial(_refits, best, fit._place(best), choices.recruitment_sd, project.seed)
    (rows,) = run_replicates([job], count, executor, 5)
    text = "The self-test takes M, maturity, the past and any typed growth as true."
    found = [note("inputs_taken_as_true", text)]
    if count < choices.samples:
        text = (
            f"Each refit of this stock is slow, so the self-test has {count} samples. Ask for "
            "more in proportion."
        )
        found.append(note("fewer_samples", text, "samples"))
    return _self_test(model, survey, pd.DataFrame(rows, columns=ESTIMATES), found)


def self_test_of_growth(
    project: Project,
    data: StockData,
    model: OperatingModel,
    survey: Survey,
    t0: float | None,
    executor: Executor | None,
) -> SelfTest:
    """With no status: sample `model` by `survey`, and fit growth and M as to the real data."""
    proposed = proposed_correction(data, project.growth.sampling)[0] or "none"
    growth = replace(project.growth, correction=project.growth.correction or proposed)
    if growth.correction == "reweighted" and not survey.measured and data.ages is not None:
        survey = replace(survey, measured=len(data.ages))
    found = list(model.diagnostics)
    features = {"plus group": growth.plus_group, "otoliths from another gear": growth.survey}
    if lacks := joined(words for words, has in features.items() if has):
        text = f"The operating model lacks your {lacks}, so the self-test shows no error from that."
        found.append(warning("not_simulated", text))
    if growth.linf or project.mortality.m or project.mortality.max_age:
        text = "The self-test takes the values that you typed as true, so they add no error."
        found.append(warning("inputs_taken_as_true", text))
    growth = replace(growth, plus_group=None, survey=False, bin_width=survey.bin_width, t0=t0)
    choices = Project(
        unit=data.unit,
        seed=project.seed,
        growth=growth,
        mortality=project.mortality,
        twin=project.twin,
    )
    (rows,) = run_replicates(
        [partial(_curves, choices, model, survey)], project.twin.samples, executor, 10
    )
    return _self_test(model, survey, pd.DataFrame(rows, columns=ESTIMATES[:3]), found)


def _self_test(
    model: OperatingModel, survey: Survey, estimates: pd.DataFrame, found: list[Diagnostic]
) -> SelfTest:
    if estimates["linf"].isna().all():
        raise InputError("No simulated sample gave an estimate, so the real one is unreliable.")
    if failed := estimates.isna().any(axis=1).sum():
        text = f"{failed} of {len(estimates)} samples gave no estimate, and are left out."
        found.append(warning("failed_samples", text))
    return SelfTest(model, survey, estimates, found)


def _refits(
    fit: Estimates, year: Ints, recruitment_sd: float, seed: int, start: int, stop: int
) -> Floats:
    rows = np.full((stop - start, len(ESTIMATES)), np.nan)
    for number, row in enumerate(rows, start):
        truth = simulated(fit, np.random.default_rng([seed, 5, number]), recruitment_sd)
        if (found := find_optimum(truth.posterior, truth)).converged:
            row[:] = moved(Estimates(found).linked(year))[
                0, [QUANTITIES.index(n) for n in ESTIMATES]
            ]
    return rows


def _curves(
    project: Project, model: OperatingModel, survey: Survey, start: int, stop: int
) -> Floats:
    rows = np.full((stop - start, 3), np.nan)
    for number, row in enumerate(rows, start):
        rng = np.random.default_rng([project.seed, 5, number])
        data = survey.sample(model, rng, project.twin.recruitment_sd, project.unit)
        try:
            growth = estimate_growth(data, project.growth, None)
            row[:2] = growth.params[["linf", "k"]]
            row[2] = estimate_mortality(data, growth, None, project.mortality, None).m
        except InputError:  # the row keeps its NaN, and is counted
            continue
    return rows
