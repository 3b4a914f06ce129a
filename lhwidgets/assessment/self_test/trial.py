"""Simulate one design for growth many times. It works on arrays and not tables, for speed."""

import math
from typing import NamedTuple

import numpy as np

from lhwidgets.assessment.self_test.operating_model import OperatingModel
from lhwidgets.assessment.self_test.survey import Survey
from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import bin_index
from lhwidgets.growth.corrections import Reweighted
from lhwidgets.growth.estimator import Estimator
from lhwidgets.growth.profile import FITTED

ERRORS = ["linf", "k"]


class Plan(NamedTuple):
    """Measure some fish, age some by a strategy, and fit with a correction.

    Of the `aged`, this many are `small` fish from outside the fishery.
    """

    strategy: str
    correction: str | None
    measured: int
    aged: int
    small: int


def trial(
    plan: Plan,
    model: OperatingModel,
    survey: Survey,
    t0: float | None,
    recruitment_sd: float,
    seed: int,
    start: int,
    stop: int,
) -> Floats:
    """The relative `ERRORS` of each sample, or NaN."""
    rows, width = np.full((stop - start, len(ERRORS)), np.nan), survey.bin_width
    for number, row in enumerate(rows, start):
        # Common random numbers: every design has the same year classes and first fish.
        rng = np.random.default_rng([seed, 6, number])
        seen = model.measure(rng, plan.measured, recruitment_sd)
        fish = seen[model.choose(seen, plan.aged - plan.small, plan.strategy, width)]
        small = rng.choice(model.small, plan.small, axis=1)
        age = survey.recorded(np.r_[model.age[fish], small[0]])
        length = np.r_[model.length[fish], small[1]]
        counts = np.bincount(bin_index(model.length[seen], width)).astype(float)
        estimator = Estimator("von_bertalanffy", math.nan if t0 is None else t0, False, age, length)
        if plan.correction == "reweighted":
            bins = bin_index(length, width)
            measured = np.maximum(counts, np.bincount(bins, minlength=counts.size))
            estimator = Reweighted(**vars(estimator), bins=bins, measured=measured)
        status, curve = estimator.solve()
        if status == FITTED:
            row[:] = curve[:2]
    return np.asarray(rows / model.truth[ERRORS].to_numpy() - 1)
