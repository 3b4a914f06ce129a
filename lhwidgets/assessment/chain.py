"""The whole chain for one project. Each step is worked out when it is first asked for."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import pandas as pd

from lhwidgets.assessment.data import StockData, gather
from lhwidgets.assessment.draws import Drawing
from lhwidgets.assessment.flags import flags
from lhwidgets.assessment.growth import Growth, estimate_growth
from lhwidgets.assessment.imitation import Survey, life_of, survey_of
from lhwidgets.assessment.mortality import Mortality, estimate_mortality
from lhwidgets.assessment.project import CHOICES, Project
from lhwidgets.assessment.season import Season, plan_season
from lhwidgets.assessment.status import Maturity, Status, estimate_maturity, estimate_status
from lhwidgets.assessment.trust import Trust, check_on_twin
from lhwidgets.assessment.twin import Twin
from lhwidgets.core.checks import check_choice, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.core.results import Result
from lhwidgets.growth.fit import GrowthFit

# How many of the groups of choices, from the first, each step depends on.
_DEPTH = {
    "growth": 1,
    "mortality": 2,
    "maturity": 3,
    "status": 3,
    "twin": 3,
    "trust": 4,
    "season": 5,
}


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
        # The latest outcome of each step, with the choices that it was for.
        self._outcomes: dict[str, tuple[tuple[Any, ...], Any]] = {}

    @property
    def growth(self) -> Growth | None:
        """The growth curve."""
        return self._or_none("growth")

    @property
    def mortality(self) -> Mortality | None:
        """Natural and total mortality."""
        return self._or_none("mortality")

    @property
    def maturity(self) -> Maturity | None:
        """The lengths at maturity."""
        return self._or_none("maturity")

    @property
    def status(self) -> Status | None:
        """SPR, and the chance that it is too low."""
        return self._or_none("status")

    @property
    def twin(self) -> Twin | None:
        """A simulated stock whose truth is these estimates."""
        return None if self.why_not("twin") else self._twin()[0]

    @property
    def trust(self) -> Trust | None:
        """The chain's bias on a simulated twin. It takes some seconds."""
        return self._or_none("trust")

    @property
    def season(self) -> Season | None:
        """Next season's sampling plan. It takes some seconds."""
        return self._or_none("season")

    @property
    def estimates(self) -> pd.DataFrame:
        """Every `estimate`, with the `lower` and `upper` end of its 95 % interval, and `source`."""
        empty = pd.DataFrame(columns=["estimate", "lower", "upper", "source"])
        tables = [step.intervals() for step in self._estimated()]
        return pd.concat(tables or [empty]).rename_axis("parameter")

    @property
    def params(self) -> pd.Series:
        """The estimates alone."""
        return self.estimates["estimate"]

    @property
    def warnings(self) -> list[str]:
        """Those of the data and of every estimate."""
        found = [warning for step in self._estimated() for warning in step.warnings]
        return list(dict.fromkeys(flags(self.data, self.project.growth.sampling) + found))

    def why_not(self, step: str) -> str:
        """What a step lacks, or "" if it could be done."""
        check_choice("The step", step, _DEPTH)
        return str(outcome) if isinstance(outcome := self._outcome(step), InputError) else ""

    def changed(self, **choices: Any) -> "Assessment":
        """The assessment under other groups of choices. The steps before them are not redone."""
        for name in choices:
            check_choice("A group of choices", name, CHOICES)
        other = object.__new__(Assessment)
        vars(other).update(vars(self), project=replace(self.project, **choices))
        return other

    def _estimated(self) -> list[Any]:
        steps = self.growth, self.mortality, self.maturity, self.status
        return [step for step in steps if step is not None]

    def _or_none(self, step: str) -> Any:
        return None if isinstance(outcome := self._outcome(step), InputError) else outcome

    def _outcome(self, step: str) -> Any:
        key = tuple(getattr(self.project, name) for name in list(CHOICES)[: _DEPTH[step]])
        if (known := self._outcomes.get(step)) is None or known[0] != key:
            work: Callable[[], Any] = getattr(self, f"_work_out_{step}")
            try:
                known = key, work()
            except InputError as error:  # it is the step's outcome, and `why_not` gives it
                known = key, error
            self._outcomes[step] = known
        return known[1]

    @property
    def _drawing(self) -> Drawing:
        return Drawing(self.project.draws, self.project.seed, self._executor)

    def _work_out_growth(self) -> Growth:
        return estimate_growth(self.data, self.project.growth, self._drawing)

    def _work_out_mortality(self) -> Mortality:
        sampling, choices = self.project.growth.sampling, self.project.mortality
        return estimate_mortality(self.data, self.growth, sampling, choices, self._drawing)

    def _work_out_maturity(self) -> Maturity:
        return estimate_maturity(self.data, self.project.status, self._drawing)

    def _work_out_status(self) -> Status:
        lengths = self.data.measured(self.project.growth.sampling)
        growth, mortality, maturity = self.growth, self.mortality, self.maturity
        if lengths is None or growth is None or mortality is None or maturity is None:
            needs = {
                "a sample of lengths from the catch": lengths,
                "a growth curve": growth,
                "natural mortality": mortality,
                "the length at maturity, typed in or from a column “maturity”": maturity,
            }
            missing = ", and ".join(words for words, have in needs.items() if have is None)
            message = f"There is no status. It needs {missing}."
            if lengths is None and self.data.ages is not None and not self.project.growth.sampling:
                message += " The aged fish can serve as the sample, if they were taken at random."
            raise InputError(message)
        choices = self.project.status
        return estimate_status(lengths, growth, mortality, maturity, choices, self._drawing)

    def _work_out_twin(self) -> tuple[Twin, Survey, list[str]]:
        if (growth := self.growth) is None or (mortality := self.mortality) is None:
            raise InputError("A twin of the stock needs a growth curve and natural mortality.")
        ogive = self.maturity.fit if self.maturity and self.status else None
        choices, staged = self.project.growth, 0 if ogive is None else len(ogive.fish)
        survey = survey_of(
            self.data, growth, self.status, staged, choices.sampling, choices.bin_width
        )
        life, notes = life_of(self.data, survey, growth, mortality.m, self.status)
        return Twin.of(life, self.project.seed), survey, notes

    def _twin(self) -> tuple[Twin, Survey, list[str]]:
        if isinstance(outcome := self._outcome("twin"), InputError):
            raise outcome
        return outcome

    @property
    def _fixed_t0(self) -> float | None:
        """The t0 of the real fit, if it was fixed, so that the twin's fits fix it too."""
        fit = self.growth.fit if self.growth else None
        if isinstance(fit, GrowthFit) and fit.t0_fixed:
            return float(fit.params["t0"])
        return self.project.growth.t0

    def _work_out_trust(self) -> Trust:
        return check_on_twin(self.project, self.data, *self._twin(), self._fixed_t0, self._executor)

    def _work_out_season(self) -> Season:
        return plan_season(
            self.project, self.data, *self._twin()[:2], self._fixed_t0, self._executor
        )

    def _describe(self) -> tuple[str, pd.DataFrame]:
        name = self.project.name or "The stock"
        label = " (simulated)" if self.data.simulated else ""
        return f"{name}{label}, with 95 % intervals", self.estimates


def assess(project: Project, executor: Executor | None = None) -> Assessment:
    """Go from a stock's data to its growth, mortality and status, as far as the data allow.

    Parameters
    ----------
    project : Project
    executor : concurrent.futures.Executor, optional
        As in `evaluate`.

    Examples
    --------
    >>> project = lh.Project(lh.read_ages("fish.csv"), status=lh.StatusChoices(l50=25))
    >>> lh.assess(project).estimates
    """
    return Assessment(project, executor)
