"""A history as the model reads it: its years, each gear's share of F, and what was recorded.

Each year has one log F. The fleets with catches share it as those catches imply. With no catches
it is that of the first fleet with effort. Any other fleet's F is its effort times a catchability.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Flags, Floats, Ints
from lhwidgets.core.diagnostics import Diagnostic, serious, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import first_few
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.history import catch_in_numbers
from lhwidgets.status.choices import FleetChoices
from lhwidgets.status.joint.fleets import Gears
from lhwidgets.status.joint.samples import Samples
from lhwidgets.status.past import SHORT_RECORD, WALK, Past

#: Stands for a share of no fishing, so that every year has a log F.
CLOSED = 1e-9
_EFFORT_ERROR, _INDEX_ERROR, _GAP_ERROR = 0.1, 0.2, 0.7
_LEAST_WALK, _SPIKE = 0.1, 8
_LATE = 2  # the years by which one fleet's report may lag the others'
_UNKNOWN_START = 1.5  # the SD of the log of the earlier F, about that of the first catches


class Series(NamedTuple):
    """One fleet's effort or index, less any creep. `at` are places among the model's years."""

    fleet: str
    at: Ints
    gear: Ints
    logs: Floats
    sd: Floats
    recorded: Floats


@dataclass(frozen=True, eq=False)
class Fishing:
    """Arrays by year, whose first stands for all the years before it too.

    Attributes
    ----------
    drift, walk : ndarray
        The mean and the SD of the prior on each change in log F.
    amounts : ndarray
        By year and gear, the catch. With no catches, it marks the gear that has the year's F.
    catch, catch_sd : ndarray or None
        The total catch, which is NaN in a gap, and the SD of its logarithm.
    others : dict
        For each fleet whose F follows its effort alone, that effort by year and gear.
    """

    years: Ints
    drift: Floats
    walk: Floats
    amounts: Floats
    catch: Floats | None = None
    catch_sd: Floats | None = None
    in_numbers: bool = False
    efforts: list[Series] = field(default_factory=list)
    indices: list[Series] = field(default_factory=list)
    others: dict[str, Floats] = field(default_factory=dict)
    diagnostics: list[Diagnostic] = field(default_factory=list)

    @property
    def fished(self) -> Flags:
        """The years in which any fleet fished."""
        return np.asarray(np.any([self.amounts, *self.others.values()], axis=(0, 2)))

    def shares(self, vulnerable: Floats | float = 1.0) -> Floats:
        """Each gear's share of a year's F, if these are the fish that it can catch."""
        rates = self.amounts / (vulnerable + 1e-200)
        total = rates.sum(axis=1, keepdims=True)
        return np.where(total > 0, rates / (total + 1e-300), CLOSED * self.amounts.any(axis=0))


def fishing_of(past: Past, samples: Samples, gears: Gears, choices: FleetChoices) -> Fishing:
    """The schedule of fishing for a past, whose table has a column of fleets."""
    if not past.recorded.size:
        return _sketched(past, samples, gears, choices)
    assert past.table is not None
    table, sampled = past.table, samples.years
    if sampled[-1] > (last := table["year"].max()):
        raise InputError(
            f"There are samples from {first_few(sampled[sampled > last], 5)}, but the last row of "
            f"the history is for {last}. Extend the history, or leave those samples out."
        )
    first, now = min(table["year"].min(), sampled[0]), last if past.now is None else past.now
    if choices.start is None:  # a short record must not pass for a steady past before it
        first = min(first, last - SHORT_RECORD, now + min(past.sketch or [0]))
    caught = table["catch"].gt(0).any()
    years = np.arange(first - (caught or choices.start == "unfished"), last + 1)
    catches, efforts = (_by_fleet(table, name, years) for name in ("catch", "effort"))
    creep = np.log1p(choices.creep) * (years - last)
    efforts = {fleet: effort * np.exp(creep) for fleet, effort in efforts.items()}
    found: list[Diagnostic] = []
    catch = catch_sd = None
    alone = {fleet: effort for fleet, effort in efforts.items() if fleet not in catches}
    whole = _completed(alone, "effort", np.isin(years, past.recorded), years, samples, found)
    if caught:
        some = np.asarray(np.isfinite(list(catches.values())).any(axis=0))
        leading = _completed(catches, "catch", some, years, samples, found)
        errors = _by_fleet(table, "catch_cv", years)
        catch, catch_sd = _total(catches, leading, errors, choices.catch_error)
        found += _spike(catch, years)
        seen = catch
    else:
        lead = min(efforts, key=lambda fleet: gears.lenders[fleet] != gears.main)
        leading, seen = {lead: whole.pop(lead)}, efforts[lead]
    if choices.start == "unfished":
        for each in leading.values():
            each[0] = 0
    amounts = sum(_on_gears(gears, fleet, years, each) for fleet, each in leading.items())
    assert isinstance(amounts, np.ndarray)

    walk = _walk(seen, _EFFORT_ERROR if catch_sd is None else float(np.median(catch_sd)))
    if catch is not None and catch_sd is not None:
        if steady := about(table).steady_catch:
            catch[0], catch_sd[0] = steady * (choices.start != "unfished"), choices.catch_error
        if choices.start != "fished" and np.isfinite(catch[1]):
            walk[0] = _UNKNOWN_START
    series = []
    for fleet in efforts.keys() & leading.keys():
        gear = gears.of(fleet, years)
        part = leading[fleet] / (amounts[np.arange(years.size), gear] + 1e-300)
        rows = table[(table["fleet"] == fleet) & table["index"].isna()]
        cv = rows.set_index("year")["cv"].reindex(years).fillna(_EFFORT_ERROR).to_numpy()
        if (at := np.flatnonzero((efforts[fleet] > 0) & (part > 0))).size > 1:
            logs = np.log(efforts[fleet][at] / part[at])
            recorded = (efforts[fleet] / np.exp(creep))[at]
            series.append(Series(fleet, at, gear[at], logs, cv[at], recorded))
    others = {fleet: _on_gears(gears, fleet, years, e / e.max()) for fleet, e in whole.items()}
    if others:
        text = (
            f"Only the lengths can say how hard {first_few(others, 5)} fished beside the other "
            "fleets, so the status is the less sure. Catches for every fleet would settle it."
        ) + " The advice on catch is for the fleets with catches alone." * bool(caught)
        found.append(warning("fleet_size_unknown", text))
    indices = _indices(table, years, gears, choices.creep, [*catches, *efforts])
    recorded = catch, catch_sd, catch_in_numbers(table), sorted(series, key=lambda s: s.fleet)
    drift = past.sketched(years, now)
    return Fishing(years, drift, walk, amounts, *recorded, indices, others, found)


def _sketched(past: Past, samples: Samples, gears: Gears, choices: FleetChoices) -> Fishing:
    assert past.sketch is not None
    known = np.union1d(samples.years, [] if past.table is None else past.table["year"])
    known, knots = known.astype(np.int64), np.array(list(past.sketch))
    if knots[0] > 0 and (samples.labels or known[-1] - knots[0] > 300):
        raise InputError(
            "The sketch has years of the calendar, and the samples do not. Give both such years, "
            "or count the sketch's years back from the last sample, as in {-10: 0.5, 0: 1}."
        )
    now = int(known[-1]) if past.now is None else past.now
    knots = knots + now * (knots[0] <= 0)
    years = np.arange(min(knots[0], known[0]), max(knots[-1], known[-1]) + 1)
    drift = past.sketched(years, now)
    drift += np.log1p(choices.creep) * past.stated
    walk = np.where(years[1:] <= known[0], *past.walks)
    amounts = _on_gears(gears, gears.main, years, np.ones(years.size))
    text = "The start was not used, since it applies only to a history of catches or effort."
    found = [warning("start_unused", text, "start")] * (choices.start is not None)
    if past.table is None:
        return Fishing(years, drift, walk, amounts, diagnostics=found)
    indices = _indices(past.table, years, gears, choices.creep, [gears.main])
    return Fishing(years, drift, walk, amounts, indices=indices, diagnostics=found)


def _walk(record: Floats, error: float) -> Floats:
    """The SD of each change in log F. It is as uneven as the record of catch or effort is.

    Where that is smooth, so was the fishing. A looser prior than that favours too large a stock.
    """
    logs = np.log(np.where(record > 0, record, np.nan))
    jumps, recorded = np.diff(_filled(logs)), np.isfinite(np.diff(logs))
    spread = 1.5 * np.median(np.abs(jumps[recorded])) if recorded.any() else WALK
    usual = max(spread**2 - 2 * error**2, _LEAST_WALK**2)
    return np.asarray(
        np.sqrt(np.where(recorded, usual, WALK**2) + (jumps**2 - 4 * (usual + error**2)).clip(0))
    )


def _by_fleet(table: pd.DataFrame, name: str, years: Ints) -> dict[str, Floats]:
    """For each fleet that has any value above 0, a column by year."""
    fleet, values, found = table["fleet"].to_numpy(object), table[name].to_numpy(), {}
    for each in dict.fromkeys(fleet[values > 0]):
        found[each] = np.full(years.size, np.nan)
        found[each][table["year"].to_numpy()[fleet == each] - years[0]] = values[fleet == each]
    return found


def _filled(values: Floats) -> Floats:
    """Gaps by a straight line, and either end by the nearest value."""
    known = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(values.size), known, values[known])


def _on_gears(gears: Gears, fleet: str, years: Ints, values: Floats) -> Floats:
    return np.asarray(values[:, None] * np.eye(len(gears.names))[gears.of(fleet, years)])


def _completed(
    records: dict[str, Floats],
    noun: str,
    some: Flags,
    years: Ints,
    samples: Samples,
    found: list[Diagnostic],
) -> dict[str, Floats]:
    """Each fleet's catch or effort in every year, where `some` years have a record by any fleet.

    In those, a fleet did not fish before its first sign of life or after its last. Its lengths
    are such a sign, and a record that ends just short of the others is taken to be late.
    """
    whole, measured = {}, samples.measured
    for fleet, record in records.items():
        alive = np.r_[years[np.isfinite(record)], measured.year[measured.fleet == fleet]]
        late = alive.max() >= years[some][-1] - _LATE
        outside = (years < alive.min()) | ((years > alive.max()) & ~late)
        whole[fleet] = _filled(np.where(some & outside, 0, record))
    total = sum(whole.values()) if noun == "catch" else 0  # efforts may differ in their units
    for fleet, record in records.items():
        if noun == "catch":  # a gap follows the other fleets, in so far as they are large
            trend = total - 0.75 * whole[fleet] + 1e-9 * np.max(total)
            known = np.where(whole[fleet] > 0, record, 0)
            whole[fleet] = np.where(np.isnan(known), _filled(known / trend) * trend, known)
        blank, large = some & np.isnan(record), whole[fleet] > 0.05 * total
        if (gaps := blank & large).any():
            text = (
                f"The {noun} of {fleet} is missing for {first_few(years[gaps], 5)}. It is taken to "
                "be like that of the nearest years. If it was 0, enter that."
            )
            found.append(warning("record_gap", text))
        ends = np.flatnonzero(large).tolist()
        for end, beyond, word in zip(
            ends[:1] + ends[-1:], (-1, 1), ("begins", "ends"), strict=False
        ):
            if 0 <= end + beyond < years.size and (blank & (whole[fleet] == 0))[end + beyond]:
                text = (
                    f"The {noun} of {fleet} {word} abruptly in {years[end]}, and is taken to be 0 "
                    "in the years beyond. If the fleet fished then, enter a rough figure."
                )
                found.append(warning(f"record_{word}", text))
    return whole


def _total(
    catches: dict[str, Floats], whole: dict[str, Floats], errors: dict[str, Floats], usual: float
) -> tuple[Floats, Floats]:
    """The total catch, which is NaN in a year with no record, and the SD of its logarithm."""
    known, filled = np.isfinite(list(catches.values())), np.array(list(whole.values()))
    stated = np.array([errors.get(fleet, np.nan * own) for fleet, own in whole.items()])
    cv = np.where(known, np.where(stated > 0, stated, usual), _GAP_ERROR)
    total = filled.sum(axis=0)
    # The fleets' errors are taken to move together, as those of one system of reporting would.
    sd = ((cv * filled).sum(axis=0) / (total + 1e-300)).clip(0.01)
    return np.where(known.any(axis=0), total, np.nan), sd


def _spike(catch: Floats, years: Ints) -> list[Diagnostic]:
    ordered = np.sort(catch[catch > 0])
    text = (
        f"The catch of {years[np.nanargmax(catch)]} is over {_SPIKE} times that of any other "
        "year, which only a vast stock could have given. Check it, and its unit."
    )
    spiked = ordered.size > 5 and ordered[-1] > _SPIKE * ordered[-2]
    return [serious("catch_spike", text)] if spiked else []


def _indices(
    table: pd.DataFrame, years: Ints, gears: Gears, creep: float, fishing: list[str]
) -> list[Series]:
    """Each index that has two years or more. One year says nothing, since its scale is free."""
    errors, found = _by_fleet(table, "cv", years), []
    for fleet, index in _by_fleet(table, "index", years).items():
        if (at := np.flatnonzero(index > 0)).size > 1:
            logs = np.log(index[at]) - np.log1p(creep) * at * (fleet in fishing)
            cv = errors[fleet][at] if fleet in errors else np.full(at.size, np.nan)
            sd = np.where(cv > 0, cv, _INDEX_ERROR)
            found.append(Series(fleet, at, gears.of(fleet, years[at]), logs, sd, index[at]))
    return found
