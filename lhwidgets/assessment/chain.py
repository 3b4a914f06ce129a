"""The whole chain for one project. Each step is worked out when it is first asked for."""

from collections.abc import Callable
from concurrent.futures import Executor
from copy import copy
from dataclasses import replace
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

import pandas as pd

from lhwidgets.assessment.bias import bias_diagnostics
from lhwidgets.assessment.coverage import coverage_diagnostics
from lhwidgets.assessment.cross_check import CrossCheck, cross_check_of, fit_first_curve
from lhwidgets.assessment.data import StockData, gather
from lhwidgets.assessment.growth import (
    Growth,
    estimate_growth,
    follow_modes,
    growth_of_modes,
    rests_on_modes,
)
from lhwidgets.assessment.mortality import Mortality, estimate_mortality, every_estimate
from lhwidgets.assessment.project import CHOICES, Project
from lhwidgets.assessment.review import Review, review_of
from lhwidgets.assessment.self_test.conditioning import of_fit, of_growth
from lhwidgets.assessment.self_test.operating_model import OperatingModel
from lhwidgets.assessment.self_test.run import SelfTest, self_test_of_fit, self_test_of_growth
from lhwidgets.assessment.self_test.season import Season, plan_season
from lhwidgets.assessment.self_test.survey import Survey, survey_of
from lhwidgets.assessment.status import Status, fit_joint, status_of
from lhwidgets.core.checks import check_choice, check_type
from lhwidgets.core.diagnostics import Diagnostic, by_severity, from_error, warnings_of
from lhwidgets.core.errors import InputError
from lhwidgets.core.groups import of_part
from lhwidgets.core.results import Result
from lhwidgets.core.table_info import about
from lhwidgets.growth.fit import GrowthFit
from lhwidgets.lbspr.fit import LbsprFit
from lhwidgets.lengths.elefan import ElefanFit
from lhwidgets.status.advice import Advice
from lhwidgets.status.break_even import SprByM
from lhwidgets.status.draws import Drawing
from lhwidgets.status.maturity import Maturity, estimate_maturity
from lhwidgets.status.result import StockFit
from lhwidgets.status.verdict import Verdict
from lhwidgets.status.weight import Weight, estimate_weight

T = TypeVar("T")
_STATUS = ("growth", "mortality", "history", "fleets", "status")
_ORDER = [
    *("linf", "k", "t0", "cv_linf", "weight_exponent", "m", "z", "l50", "l95", "asymptote"),
    *("spr", "depletion", "f", "fm", "sl50", "sl95"),
]

#: By step, the groups of choices that it depends on, and its work.
_STEPS: dict[str, tuple[tuple[str, ...], Callable[["Assessment"], Any]]] = {}


def _step(*groups: str) -> Callable[[Callable[["Assessment"], T]], Callable[["Assessment"], T]]:
    """Do a step once for these `groups` of choices. If it raises `InputError`, it gives None."""

    def register(work: Callable[["Assessment"], T]) -> Callable[["Assessment"], T]:
        _STEPS[name := work.__name__.lstrip("_")] = groups, work

        @wraps(work)
        def result(found: "Assessment") -> Any:
            return None if isinstance(outcome := found._outcome(name), InputError) else outcome

        return result

    return register


def _comparable(value: Any) -> Any:
    """A choice as it is, or a table as something that `==` compares whole."""
    return (value.to_csv(), about(value)) if isinstance(value, pd.DataFrame) else value


class Assessment(Result):
    """A project's results, as returned by `assess`.

    A step that the data do not allow is None, and `why_not` gives the reason.

    Attributes
    ----------
    project : Project
    data : StockData
    """

    def __init__(self, project: Project, executor: Executor | None = None) -> None:
        check_type("The project", project, Project)
        self.project, self._executor = project, executor
        self.data: StockData = gather(project)
        self._outcomes: dict[str, Any] = {}
        # Those that `changed` makes share only each step's latest outcome, which bounds the memory.
        self._latest: dict[str, tuple[tuple[Any, ...], Any]] = {}

    @property
    @_step("growth")
    def growth(self) -> Growth | None:
        """The growth curve."""
        if rests_on_modes(self.data, self.project.growth):
            return growth_of_modes(self._needed("modes"), self.data.lengths, self._drawing)
        return estimate_growth(self.data, self.project.growth, self._drawing)

    @property
    @_step("growth")
    def modes(self) -> ElefanFit | None:
        """ELEFAN's fit, identified or not, where dated lengths are all that could give growth."""
        return follow_modes(self.data, self.project.growth, self.project.seed)

    @property
    @_step("growth", "mortality")
    def mortality(self) -> Mortality | None:
        """Natural and total mortality."""
        growth, choices = self.project.growth, self.project.mortality
        given = self.data, self.growth, growth.sampling, choices, self._drawing
        return estimate_mortality(*given, growth.plus_group)

    @property
    @_step("status")
    def maturity(self) -> Maturity | None:
        """The lengths at maturity."""
        return estimate_maturity(self.data.staged_fish, self.project.status, self._drawing)

    @property
    @_step("status")
    def weight(self) -> Weight:
        """The power of length that eggs and yield follow, and any fit of weight at length."""
        return estimate_weight(self.data.weighed_fish, self.project.status)

    @property
    @_step(*_STATUS)
    def status(self) -> Status | None:
        """SPR and depletion, and the chance that each is too low."""
        lengths, mortality, maturity = self._status_inputs()
        given = self.growth, mortality, maturity, self.weight, self.project
        joint = fit_joint(self.data, lengths, *given)
        try:
            fit = self._lbspr(joint)
        except InputError:  # `why_not("cross_check")` gives the reason
            fit = None
        return status_of(joint, fit, self._drawing)

    @property
    def verdict(self) -> Verdict:
        """Whether fishing is too heavy, by SPR, or why that cannot be said."""
        if isinstance(status := self._outcome("status"), InputError):
            why = from_error("no_status", status, severity="serious")
            causes = [each for each in self.diagnostics if each.severity == "serious"]
            return Verdict("undetermined", [why, *causes], believable=False)
        choices = self.project.status
        return cast(Status, status).joint.verdict(choices.limit, choices.target, self.diagnostics)

    @property
    def depletion_verdict(self) -> Verdict:
        """Whether the stock is too small, by its depletion. That needs its past to be stated."""
        if self.status is None:
            return replace(self.verdict, quantity="depletion")
        points = self.project.status.depletion_limit, self.project.status.depletion_target
        return self.status.joint.depletion_verdict(*points, self.diagnostics)

    @property
    @_step(*_STATUS)
    def cross_check(self) -> CrossCheck | None:
        """SPR in two steps, growth and then LB-SPR, which assume a steady stock."""
        status, (lengths, mortality, maturity) = self._needed("status"), self._status_inputs()
        fit = status.fit or self._lbspr(status.joint)
        inputs = lengths, self._needed("growth"), mortality, maturity
        return cross_check_of(fit, status.joint, *inputs, self.project, self._drawing)

    @property
    @_step(*_STATUS)
    def by_m(self) -> SprByM | None:
        """SPR at other values of M, and the M at which it meets the target."""
        return cast(Status, self._needed("status")).joint.by_m(self.m_estimates["m"])

    @property
    @_step(*_STATUS)
    def review(self) -> Review | None:
        """The sensitivities, jittered starts, profiles and retrospective, in some seconds."""
        return review_of(self._needed("status").joint, self.project.seed)

    @property
    def m_estimates(self) -> pd.DataFrame:
        """M by every estimator that the data allow, as in `MortalityEstimates.table`."""
        curve = self.params.filter(["linf", "k"]).to_dict()
        return every_estimate(self.data, curve, self.project.mortality)

    @property
    @_step(*_STATUS, "advice")
    def advice(self) -> Advice | None:
        """The F, the minimum size and any limit on the catch that would meet the target."""
        status = self._needed("status")
        if not (verdict := self.verdict).believable:
            raise InputError(f"There is no advice, since there is no status. {verdict.reasons[0]}")
        project, points = self.project, self.project.status
        return cast(Status, status).joint.advice(
            points.target,
            project.advice.discard_mortality,
            project.draws,
            project.seed,
            risk=project.advice.risk,
            depletion_limit=points.depletion_limit,
            depletion_target=points.depletion_target,
        )

    @property
    def twin(self) -> OperatingModel | None:
        """The self-test's operating model: a simulated stock whose truth is these estimates."""
        return None if self._twin is None else self._twin[0]

    @property
    @_step(*_STATUS, "twin")
    def trust(self) -> SelfTest | None:
        """The self-test: this analysis on samples of `twin`. It takes some seconds."""
        (twin, survey), joint = self._needed("twin"), self._joint
        if self.modes is not None:
            raise InputError(
                "The simulated stock has no dated lengths, so it cannot test ELEFAN. The "
                "intervals of growth already include the error that ELEFAN showed on others."
            )
        if joint is None:
            how = self._fixed_t0, self._executor
            return self_test_of_growth(self.project, self.data, twin, survey, *how)
        trust = self_test_of_fit(self.project, twin, survey, joint, self._executor)
        sprs = twin.spr, trust.estimates["spr"]
        bias = bias_diagnostics(self.verdict.level, *sprs, joint.chances_below, self.project.status)
        return replace(trust, diagnostics=[*bias, *trust.diagnostics]) if bias else trust

    @property
    @_step(*_STATUS, "twin", "season")
    def season(self) -> Season | None:
        """Next season's sampling plan. It takes some seconds."""
        twin, survey = self._needed("twin")
        how = self._fixed_t0, self._executor, self._joint
        return plan_season(self.project, self.data, twin, survey, *how)

    @property
    def estimates(self) -> pd.DataFrame:
        """Every `estimate`, with the `lower` and `upper` end of its 95 % interval, and `source`."""
        empty = pd.DataFrame(columns=["estimate", "lower", "upper", "source"])
        parts = [step.intervals() for step in (*self._estimated(), self.weight)]
        table = pd.concat([part for part in parts if part is not None] or [empty])
        table = table[~table.index.duplicated(keep="last")]  # a joint fit overrules earlier steps
        if self.status and self.growth and not len(self.status.joint.fish):
            first = self.growth.intervals().loc[["linf", "k"], "source"]
            table.loc[first.index, "source"] = first + ", then updated by the joint fit"
        return table.loc[[name for name in _ORDER if name in table.index]].rename_axis("parameter")

    @property
    def params(self) -> pd.Series:
        """The estimates alone."""
        return self.estimates["estimate"]

    @property
    def input_diagnostics(self) -> list[Diagnostic]:
        """The findings about the project and its tables, before any estimate."""
        gaps = coverage_diagnostics(self.data, self.project.growth)
        return by_severity([*self.project.diagnostics, *gaps, *self.data.diagnostics])

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        """The findings about the data and every estimate, the most severe first.

        Those of the self-test and of the sampling plan are on `trust` and `season`.
        """
        steps, first_look = self._estimated(), []
        if self.growth is not None and self.status is not None and len(self.status.joint.fish):
            # The joint fit replaces this curve, so it bears on no verdict.
            steps.remove(self.growth)
            found = of_part("In the first look at growth", self.growth)
            first_look = [each for each in found if each.severity != "note"]
        estimates = [each for step in (*steps, self.weight) for each in step.diagnostics]
        return by_severity([*self.input_diagnostics, *estimates, *first_look])

    def why_not(self, step: str) -> str:
        """What a step lacks, or "" if it could be done."""
        check_choice("The step", step, _STEPS)
        return str(outcome) if isinstance(outcome := self._outcome(step), InputError) else ""

    def changed(self, **choices: Any) -> "Assessment":
        """The assessment under other choices or another `history`. Earlier steps are not redone."""
        for name in choices:
            check_choice("A group of choices", name, [*CHOICES, "history"])
        other = copy(self)
        vars(other).pop("diagnostics", None)
        other.project, other._outcomes = replace(self.project, **choices), {}
        return other

    def _estimated(self) -> list[Any]:
        steps = self.growth, self.mortality, self.maturity, self.status
        return [step for step in steps if step is not None]

    def _needed(self, step: str) -> Any:
        if isinstance(outcome := self._outcome(step), InputError):
            raise outcome
        return outcome

    def _key(self, step: str) -> tuple[Any, ...]:
        return tuple(_comparable(getattr(self.project, name)) for name in _STEPS[step][0])

    def _outcome(self, step: str) -> Any:
        if step not in self._outcomes:
            key = self._key(step)
            if (known := self._latest.get(step)) is None or known[0] != key:
                try:
                    known = key, _STEPS[step][1](self)
                except InputError as error:  # it is the step's outcome, and `why_not` gives it
                    known = key, error
                self._latest[step] = known
            self._outcomes[step] = known[1]
        return self._outcomes[step]

    @property
    def _drawing(self) -> Drawing:
        return Drawing(self.project.draws, self.project.seed, self._executor)

    def _lbspr(self, joint: StockFit) -> LbsprFit:
        lengths, mortality, maturity = self._status_inputs()
        return fit_first_curve(
            lengths, joint, self._needed("growth"), mortality.m, maturity, self.project
        )

    def _status_inputs(self) -> tuple[pd.DataFrame, Mortality, Maturity]:
        data, choices = self.data, self.project.growth
        lengths = data.lengths if choices.survey else data.measured(choices.sampling)
        mortality, maturity = self.mortality, self.maturity
        no_curve = data.ages is None and self.growth is None
        if not (lengths is None or no_curve or mortality is None or maturity is None):
            return lengths, mortality, maturity
        sample = "Add a file of lengths."
        if data.ages is not None and not (choices.sampling or choices.survey):
            sample += " Or, if the aged fish were taken at random, say so (`sampling`)."
        remedies = {
            "a sample of lengths from the catch": sample if lengths is None else "",
            "a growth curve": self.why_not("growth") if no_curve else "",
            "natural mortality": self.why_not("mortality"),
            "the length at maturity": self.why_not("maturity"),
        }
        missing = {need: remedy for need, remedy in remedies.items() if remedy}
        needs = ", and ".join(missing)
        raise InputError(f"There is no status. It needs {needs}. {' '.join(missing.values())}")

    @property
    def _joint(self) -> StockFit | None:
        """The joint fit, unless it is too implausible to simulate from."""
        return None if self.status is None or not self.verdict.believable else self.status.joint

    @property
    @_step(*_STATUS)
    def _twin(self) -> tuple[OperatingModel, Survey] | None:
        growth, mortality, joint = self.growth, self.mortality, self._joint
        if mortality is None or (growth is None and joint is None):
            raise InputError("A simulated stock needs a growth curve and natural mortality.")
        choices, seed = self.project.growth, self.project.seed
        survey = survey_of(self.data, growth, joint, choices.sampling, choices.bin_width)
        if joint is not None:
            return of_fit(joint, seed), survey
        assert growth is not None
        return of_growth(self.data, growth, mortality.m, survey.whole_ages, seed), survey

    @property
    def _fixed_t0(self) -> float | None:
        """The t0 of the real fit, if it was fixed, so that the self-test fixes it too."""
        fit = self.growth.fit if self.growth else None
        if isinstance(fit, GrowthFit) and fit.t0_fixed:
            return float(fit.params["t0"])
        return self.project.growth.t0

    def _describe(self) -> tuple[str, pd.DataFrame]:
        name = self.project.name or "The stock"
        label = " (simulated)" if self.data.simulated else ""
        verdict = "" if self.status is None else f". {self.verdict}"
        return f"{name}{label}, with 95 % intervals{verdict}", self.estimates

    def _findings(self) -> list[str]:
        said = self.verdict.diagnostics if self.status else []
        first, *others = warnings_of(d for d in self.diagnostics if d not in said) or [""]
        if len(others) > 1:
            return [f"Warning: {first}", f"{len(others)} more are in `.warnings` and the report."]
        return [f"Warning: {text}" for text in (first, *others) if text]


def assess(project: Project, executor: Executor | None = None) -> Assessment:
    """Go from a stock's data to its growth, mortality, status and advice, as far as the data allow.

    Each step is worked out when it is first asked for, and then kept.

    Parameters
    ----------
    project : Project
        The tables of data, the choices of each step, and the seed.
    executor : concurrent.futures.Executor, optional
        Where the work runs, by default on a thread for each core. The result does not depend on it.

    Returns
    -------
    Assessment
        `estimates` has every parameter with its 95 % interval and source. `verdict` says whether
        fishing is too heavy, `depletion_verdict` whether the stock is too small, `advice` what
        would bring it to the target, and `diagnostics` what is amiss.
        A step that the data do not allow is None, and `why_not(step)` gives the reason.

    See Also
    --------
    Project : Gather your own data and choices.
    report_html : Write up the result, with its methods and their sources.
    fit_stock : The joint fit behind the status.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> found = lh.assess(lh.example_project())  # simulated
    >>> found.estimates.drop(columns="source").loc["spr"].round(2).to_dict()
    {'estimate': 0.23, 'lower': 0.06, 'upper': 0.54}
    >>> found.verdict.level
    'below target'
    """
    return Assessment(project, executor)
