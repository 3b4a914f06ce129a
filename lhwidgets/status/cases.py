"""What the user has not stated is unknown, so the stock is fitted under each plausible case."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import scipy

from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.phrases import joined
from lhwidgets.core.replicates import run_tasks
from lhwidgets.status.joint.estimates import Estimates
from lhwidgets.status.joint.inputs import Inputs
from lhwidgets.status.joint.likelihood import Posterior
from lhwidgets.status.joint.model import Model
from lhwidgets.status.joint.search import Optimum, best_optimum, find_optimum
from lhwidgets.status.past import SHORT_RECORD, SKETCHES
from lhwidgets.status.verdict import SURE, level_of

HEADLINE = "The headline"
_VAGUE = 0.35  # an error in the log of a catch that could hide a doubling


class Alternative(NamedTuple):
    """One way in which the stock may differ from the headline's, and the input that settles it."""

    label: str
    unless: str
    remedy: str
    lowers_spr: bool
    changes: dict[str, Any]


def fitted(inputs: Inputs, near: Optimum | None = None) -> Estimates:
    """The fit to some inputs. One that is `near` gives its start and its weights."""
    posterior = Posterior.of(Model.of(inputs))
    return Estimates(best_optimum(posterior) if near is None else find_optimum(posterior, near))


def all_but_the_longest(model: Model) -> tuple[str, ...]:
    """The fleets with a gear of their own, but for the one whose fish are longest."""
    measured, own = model.inputs.samples.measured, {fleet for fleet, _ in model.gears.names}

    def long_fish(fleet: str) -> float:
        fish = measured.counts[measured.fleet == fleet].sum(axis=0)
        return float(np.average(measured.edges[:-1] ** 6, weights=fish))

    return tuple(sorted(sorted(own), key=long_fish)[:-1])


def _open_past(model: Model, year: int) -> tuple[int, str] | None:
    """The year up to which the fishing is unknown, and words for a span that ends then."""
    inputs, record, errors = model.inputs, model.inputs.past.recorded, model.fishing.catch_sd
    vague = errors is not None and errors[year - model.fishing.years[0]] > _VAGUE
    if not inputs.past.stated or (record.size and record[-1] < year) or vague:
        return year, "the last {} years"
    if record.size and inputs.fleets.start is None and year - record[0] + 1 < SHORT_RECORD:
        return min(year, int(record[0])), "the {} years before its record"
    return None


def unknowns_of(model: Model, year: int) -> Iterator[Alternative]:
    """The alternatives that the inputs leave open, for the status of a year."""
    inputs = model.inputs
    if unknown := _open_past(model, year):
        now, span = unknown
        rising, falling = (
            {"past": inputs.past._replace(sketch=SKETCHES[name], now=now)}
            for name in ("rising", "falling")
        )
        risen, fallen = (
            f"fishing has {way}{{}} in {span.format(years)}"
            for way, years in (("risen", "five"), ("fallen", "eight"))
        )
        yield Alternative("fishing has doubled", risen, "history", True, rising)
        yield Alternative("fishing has halved", fallen, "history", False, falling)
    if inputs.mortality_exponent is None:
        unless = "small fish die faster than large ones"
        yield Alternative(
            "M falls with length", unless, "mortality_exponent", True, {"mortality_exponent": 1}
        )
    if inputs.sex_change is not None and inputs.sex_change.kind == "protogyny":
        unless = "the stock is short of males, which are its largest fish"
        yield Alternative("males count as spawners", unless, "", True, {"both_sexes": True})
    if not inputs.fleets.domed and (domed := all_but_the_longest(model)):
        unless = "the fleets with shorter fish miss the largest"
        changes = {"fleets": replace(inputs.fleets, domed=domed)}
        yield Alternative("fleets with shorter fish are domed", unless, "domed", False, changes)


@dataclass(frozen=True, eq=False)
class Cases:
    """The `headline`, each alternative alone, and all those together that move SPR one way."""

    headline: Estimates
    year: int

    def in_year(self, year: int) -> "Cases":
        """The cases for another year's status. They are the same, unless its past is open."""
        model = self.headline.model
        same = _open_past(model, year) == _open_past(model, self.year)
        return self if same else replace(self, year=year)

    @cached_property
    def alternatives(self) -> list[tuple[Alternative, ...]]:
        """What each case changes, beginning with nothing."""
        singles = list(unknowns_of(self.headline.model, self.year))
        sides = [
            tuple(each for each in singles if each.lowers_spr == side) for side in (True, False)
        ]
        return [(), *((each,) for each in singles), *(side for side in sides if len(side) > 1)]

    @cached_property
    def labels(self) -> list[str]:
        """Each case, in words."""
        words = (joined(each.label for each in case) or HEADLINE for case in self.alternatives)
        return [each[0].upper() + each[1:] for each in words]

    @cached_property
    def fits(self) -> list[Estimates]:
        """The fit of each case."""
        inputs, near = self.headline.model.inputs, self.headline.optimum
        changes = [
            {k: v for each in case for k, v in each.changes.items()}
            for case in self.alternatives[1:]
        ]
        tasks = [partial(fitted, replace(inputs, **each), near) for each in changes]
        return [self.headline, *(run_tasks(tasks) if tasks else [])]

    def unless(self, chances: Floats) -> list[Diagnostic]:
        """What would settle a level that the headline has, and that another case has not.

        `chances` are each case's of being below the limit and below the target.
        """
        level = level_of(*chances[0])
        sure = {
            "above target": 1 - chances[:, 1],
            "below target": chances[:, 1],
            "below limit": chances[:, 0],
        }
        if level not in sure or not (failing := np.flatnonzero(sure[level] < SURE)).size:
            return []
        alone = [i for i in failing if len(self.alternatives[i]) == 1]
        z, ways = scipy.special.ndtri(sure[level].clip(1e-9, 1 - 1e-9)), []
        for i in alone or failing:
            # The chance is taken to move evenly, on its normal scale, with the log of the change.
            share = (z[0] - scipy.special.ndtri(SURE)) / (z[0] - z[i])
            case = self.alternatives[i]
            percent = 100 * abs(2 ** (share * (1 if case[0].lowers_spr else -1)) - 1)
            by = f" by more than {5 * round(percent / 5)}\u00a0%" if alone and percent > 5 else ""
            ways.append(" and ".join(each.unless.format(by) for each in case))
        text = f"It is {level.replace(' ', ' the ')}, unless {', or '.join(ways)}."
        remedy = dict.fromkeys(
            each.remedy for i in alone or failing for each in self.alternatives[i]
        )
        remedy.pop("", None)
        return [warning("cases_disagree", text, *remedy)]
