"""Which fleets fish, and which selectivity each has in each year."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Ints
from lhwidgets.core.checks import check_choice
from lhwidgets.core.diagnostics import Diagnostic, note, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import first_few
from lhwidgets.status.choices import FleetChoices
from lhwidgets.status.joint.samples import Measured
from lhwidgets.status.past import ALL

MEASURES = ("biomass", "numbers", "spawners", "recruits")
#: States that no fleet is domed.
NONE = "none"
_RECENT = 10  # the years whose fishing decides which fleet is the main one


@dataclass(frozen=True, eq=False)
class Gears:
    """A gear is the selectivity of one fleet with lengths, from its first year or from a change.

    Attributes
    ----------
    names : list of (str, int)
        Each gear's fleet, and the year of its change, or 0 for a fleet's first gear.
    lenders : dict
        For every fleet, the one whose gears it has.
    main : str
        The fleet with lengths that does most of the fishing.
    measures : dict
        What a fleet's index measures, where that is stated.
    """

    names: list[tuple[str, int]]
    lenders: dict[str, str]
    main: str
    domed: frozenset[str]
    measures: dict[str, str]
    diagnostics: list[Diagnostic]

    def of(self, fleet: str, years: Ints) -> Ints:
        """The place among `names` of a fleet's gear in each year."""
        own = [place for place, (name, _) in enumerate(self.names) if name == self.lenders[fleet]]
        changes = [self.names[place][1] for place in own[1:]]
        return np.asarray(own[0] + np.searchsorted(changes, years, side="right"))

    def of_rows(self, measured: Measured) -> Ints:
        """The gear of each sample of lengths."""
        gear = np.empty(measured.year.size, np.int64)
        for fleet in set(measured.fleet):
            gear[measured.fleet == fleet] = self.of(fleet, measured.year[measured.fleet == fleet])
        return gear


def gears_of(measured: Measured, history: pd.DataFrame | None, choices: FleetChoices) -> Gears:
    """Match the fleets of the lengths to those of a `history`, which has a column of fleets."""
    fish, sampled = measured.counts.sum(axis=1), list(dict.fromkeys(measured.fleet))
    recent = fish * np.where(measured.year > measured.year.max() - _RECENT, 1, 1e-9)
    sampled.sort(key=lambda name: -recent[measured.fleet == name].sum())
    fishing, indexed = _roles(history)
    every = list(dict.fromkeys([*sampled, *fishing, *indexed]))
    borrows = dict(_pairs(choices.borrows, "borrows", every))
    for lender in borrows.values():
        check_choice(
            "A fleet that lends its gear", lender, [n for n in sampled if n not in borrows]
        )
    own = [name for name in sampled if name not in borrows]
    leading = [borrows.get(name, name) for name in fishing if borrows.get(name, name) in own]
    main = (leading or [name for name in own if name not in indexed] or own)[0]
    lenders = {name: name if name in own else borrows.get(name, main) for name in every}

    changes = {(name, 0) for name in own}
    for fleet, year in _pairs(choices.selectivity_changes, "selectivity_changes", own):
        years = measured.year[[lenders[name] == fleet for name in measured.fleet]]
        if not (year.isdigit() and years.min() < int(year) <= years.max()):
            raise InputError(
                f"A change in the gear of {fleet} needs a year with lengths both before it and "
                "from "
                f"it on, but {year!r} is not one. They run from {years.min()} to {years.max()}."
            )
        changes.add((fleet, int(year)))
    for name in choices.domed:
        check_choice("A fleet that is domed", name, dict.fromkeys([*every, ALL, NONE]))
    domed = (
        own if ALL in choices.domed else [lenders[name] for name in choices.domed if name != NONE]
    )
    measures = dict(_pairs(choices.measures, "measures", indexed))
    for measure in measures.values():
        check_choice("What an index measures", measure, MEASURES)
    found = list(_receipt(sampled, fishing, indexed, lenders, borrows, main))
    return Gears(sorted(changes), lenders, main, frozenset(domed), measures, found)


def _roles(history: pd.DataFrame | None) -> tuple[list[str], list[str]]:
    """The fleets that fish, those with the most recent catch first, and those with an index."""
    if history is None:
        return [], []
    fleet, year = history["fleet"].to_numpy(object), history["year"].to_numpy()
    recent = np.where(year > year.max() - _RECENT, 1, 1e-9)
    catch, effort = (np.nan_to_num(history[name].to_numpy()) for name in ("catch", "effort"))
    fishing = sorted(
        set(fleet[catch + effort > 0]),
        key=lambda n: (
            -(recent * catch)[fleet == n].sum(),
            -(recent * effort)[fleet == n].sum(),
            n,
        ),
    )
    return fishing, sorted(set(fleet[history["index"].notna()]))


def _pairs(given: Iterable[str], name: str, fleets: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each "fleet=value". The fleet may be left out where there is only one."""
    for each in given:
        fleet, _, value = (part.strip() for part in each.rpartition("="))
        fleet = next(iter(fleets)) if not fleet and len(fleets) == 1 else fleet
        check_choice(f"The fleet in {each!r} (`{name}`)", fleet, fleets)
        yield fleet, value


def _receipt(
    sampled: list[str],
    fishing: list[str],
    indexed: list[str],
    lenders: dict[str, str],
    borrows: dict[str, str],
    main: str,
) -> Iterator[Diagnostic]:
    """What was assumed of the fleets that one table has and the other lacks."""
    used = {lenders[name] for name in fishing} or {main}
    if idle := [name for name in sampled if lenders[name] not in used]:
        text = f"Fleets with lengths and no catch or effort take no catch: {first_few(idle, 8)}."
        if not set(fishing) & set(sampled):
            text = f"{main} is taken to be the fishery. {text}"
        unexplained = set(idle) - set(indexed)
        yield (warning if unexplained else note)("fleet_takes_no_catch", text)
    borrowing = [name for name in lenders if name not in (*sampled, *borrows, ALL)]
    if borrowing and main != ALL:
        text = f"Fleets with no lengths take the selectivity of {main}: {first_few(borrowing, 8)}."
        yield warning("selectivity_borrowed", text, "borrows")
