"""Step 6: search sampling designs, and write the field sheet of the best."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from lhwidgets.assessment.choices import AIMS, SeasonChoices
from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.project import Project
from lhwidgets.assessment.self_test.field_sheet import Bins
from lhwidgets.assessment.self_test.operating_model import OperatingModel
from lhwidgets.assessment.self_test.survey import MOST_FISH, Survey
from lhwidgets.assessment.self_test.trial import ERRORS, Plan, trial
from lhwidgets.core.diagnostics import Diagnosed, Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.progress import part
from lhwidgets.core.replicates import run_replicates
from lhwidgets.sampling.ranking import MOST_FAILURES
from lhwidgets.status.planning import Planner
from lhwidgets.status.result import StockFit

_APPROACHES = (("POS", None), ("FOS", None), ("FOS", "reweighted"))
_JOINT = (("POS", "joint"), ("FOS", "joint"))
_SMALL_SHARE = 0.1
_MEASURED_PER_AGED = (2, 6, 20)
_MANY_RATIOS = (2, 3, 4, 6, 10, 20, 40)  # where a design costs little to score
_FEWEST_AGED, _MOST_AGED = 30, 3000
_LADDER = (50, 100, 150, 200, 300, 450, 700, 1000, 1500, 2200, _MOST_AGED)


@dataclass(frozen=True, eq=False)
class Season(Diagnosed):
    """The designs that were tried, and the one to use.

    Attributes
    ----------
    designs : DataFrame
        A row a design: its `strategy`, `correction`, fish `measured` and `aged`, the `small` ones
        among those, and `cost`; the root mean square error of each estimate, in % of the truth;
        and the share that `failed`. The correction "joint" is the joint fit, whose errors are
        worked out from its expected information. Others are simulated.
    best : Series
        The recommended row.
    aim : str
        The estimate whose error decided.
    field_sheet : DataFrame
        By length bin: the otoliths `wanted`, those `in_hand`, and those still `to_collect`.
        A bin may hold more than are wanted, and those do not make up for another bin.
    diagnostics : list of Diagnostic
    """

    designs: pd.DataFrame
    best: pd.Series
    aim: str
    field_sheet: pd.DataFrame
    diagnostics: list[Diagnostic]

    @property
    def candidates(self) -> pd.DataFrame:
        """The designs that could have been recommended: the sound ones that seldom fail."""
        sound = _sound(self.designs)
        return sound[(sound["failed"] <= MOST_FAILURES) | (sound.index == self.best.name)]


def plan_season(
    project: Project,
    data: StockData,
    model: OperatingModel,
    survey: Survey,
    t0: float | None,
    executor: Executor | None,
    joint: StockFit | None = None,
) -> Season:
    """Find the least error for the budget or, with a target, the cheapest design that meets it."""
    choices = project.season
    aim = choices.aim or ("k" if joint is None else "spr")
    if aim == "spr" and joint is None:
        raise InputError("There is no status, so the plan cannot aim at SPR. Aim at K or L∞.")
    usual = max(_cost(choices, 2000, 400), 1.25 * _cost(choices, survey.measured, survey.aged))
    budget = choices.budget or usual
    small_fish = choices.small_fish and model.small.size > 0
    if not (plans := _affordable(choices, budget, small_fish, joint is not None)):
        least = _cost(choices, _MEASURED_PER_AGED[0] * _FEWEST_AGED, _FEWEST_AGED)
        raise InputError(f"The budget is too small to fit growth. It must be {least:g} or more.")

    bins = Bins.of(project, data, model, survey.bin_width)
    planner = None if joint is None else Planner(joint, bins.width, bins.catch.size)

    def tried(plans: list[Plan]) -> pd.DataFrame:
        if planner is not None:
            errors = [planner.errors(plan.measured, bins.wanted(plan)) for plan in plans]
            return pd.DataFrame(map(partial(_row, choices), plans, errors)).assign(failed=0.0)
        settings = model, survey, t0, project.twin.recruitment_sd, project.seed
        jobs = [partial(trial, plan, *settings) for plan in plans]
        results = run_replicates(jobs, project.twin.samples, executor, 25)
        rows = [_scored(plan, errors, choices) for plan, errors in zip(plans, results, strict=True)]
        return pd.DataFrame(rows)

    found = []
    with part(0, 1 if choices.precision is None else 0.5):
        designs = tried(plans)
    best = _least_error(designs, aim)
    if choices.precision is not None:
        ladder = _ladder(best, choices)
        with part(0.5, 1):
            designs = pd.concat([designs, tried(ladder)], ignore_index=True)
        met = _sound(designs)
        met = met[(met[aim] <= 100 * choices.precision) & (met["failed"] <= MOST_FAILURES)]
        best = met.loc[met["cost"].idxmin()] if len(met) else _least_error(designs, aim)
        if met.empty:
            text = (
                f"No design that was tried brings the error in {AIMS[aim]} down to "
                f"{100 * choices.precision:g} %, so this is the closest. What remains comes from "
                "uneven year classes and bias, or needs a larger budget."
            )
            found.append(warning("precision_not_met", text, "budget"))
    if best["failed"]:
        text = f"{best['failed']:.0%} of this design's samples gave no estimate."
        found.append(warning("failed_samples", text))
    if best["aged"] == _MOST_AGED:
        text = f"No design ages more than {_MOST_AGED:,} fish, so money may be left."
        found.append(warning("budget_not_spent", text))
    sheet = bins.sheet(Plan(*best[list(Plan._fields)]))
    return Season(designs, best, aim, sheet, found)


def _cost(choices: SeasonChoices, measured: float, aged: float) -> float:
    return choices.measuring_cost * measured + choices.ageing_cost * aged


def _affordable(choices: SeasonChoices, budget: float, small_fish: bool, joint: bool) -> list[Plan]:
    plans = []
    approaches, ratios = (_JOINT, _MANY_RATIOS) if joint else (_APPROACHES, _MEASURED_PER_AGED)
    shares = (0, _SMALL_SHARE) if small_fish else (0,)
    for approach, share, ratio in product(approaches, shares, ratios):
        aged = min(int(budget / _cost(choices, ratio, 1)), _MOST_AGED)
        if aged >= _FEWEST_AGED:
            plans.append(Plan(*approach, min(ratio * aged, MOST_FISH), aged, round(share * aged)))
    return list(dict.fromkeys(plans))


def _ladder(best: pd.Series, choices: SeasonChoices) -> list[Plan]:
    """The `best` design at a range of sizes, within any budget."""
    ratio = best["measured"] / best["aged"]
    approach = best["strategy"], best["correction"] or None
    share = _SMALL_SHARE if best["small"] else 0
    sizes = [(min(round(ratio * aged), MOST_FISH), aged) for aged in (_FEWEST_AGED, *_LADDER)]
    within = [size for size in sizes if _cost(choices, *size) <= (choices.budget or math.inf)]
    return [Plan(*approach, measured, aged, round(share * aged)) for measured, aged in within]


def _scored(plan: Plan, errors: np.ndarray, choices: SeasonChoices) -> dict[str, object]:
    table = pd.DataFrame(errors, columns=ERRORS)
    failed = table.isna().any(axis=1)
    return {**_row(choices, plan, 100 * np.sqrt((table**2).mean())), "failed": failed.mean()}


def _row(choices: SeasonChoices, plan: Plan, errors: pd.Series) -> dict[str, object]:
    cost = _cost(choices, plan.measured, plan.aged)
    return {**plan._asdict(), "correction": plan.correction or "", "cost": cost, **errors}


def _sound(designs: pd.DataFrame) -> pd.DataFrame:
    """All but uncorrected FOS. It is there to compare: it wins only when two biases cancel."""
    return designs[(designs["strategy"] != "FOS") | (designs["correction"] != "")]


def _least_error(designs: pd.DataFrame, aim: str) -> pd.Series:
    if _sound(designs)[aim].isna().all():
        raise InputError("No design gave estimates in simulation. Check the growth curve.")
    usable = _sound(designs).dropna(subset=aim)
    # A design that often fails ranks last, since its error hides the failures.
    ranked = usable.assign(fails=usable["failed"] > MOST_FAILURES).sort_values(["fails", aim])
    return designs.loc[ranked.index[0]]
