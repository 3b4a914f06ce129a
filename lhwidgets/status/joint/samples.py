"""A stock's tables as the counts that the joint likelihood reads."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from lhwidgets.ageing.error import ageing_cv_of
from lhwidgets.ageing.plus_group import likely_plus_group
from lhwidgets.core.arrays import Flags, Floats, Ints
from lhwidgets.core.bins import quantile
from lhwidgets.core.checks import check_number
from lhwidgets.core.diagnostics import Diagnostic, note, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import first_few
from lhwidgets.data.tables.checks import TAG_COLUMNS
from lhwidgets.data.tables.sexes import FEWEST_OF_A_SEX, sexes_of
from lhwidgets.data.text.columns import require_column, usual_columns
from lhwidgets.status.adequacy import usable_years
from lhwidgets.status.choices import AgedSample, KnownGrowth
from lhwidgets.status.joint.grids import Classes, age_classes, length_edges
from lhwidgets.status.past import ALL

FEWEST_FISH = 10
_FEWEST_BINS, _FEWEST_IN_A_FLEET, _OLDEST_FISH, _LONGEST_SPAN = 3, 30, 500, 1000
_READER = re.compile(r"read(er|ing)|read\W?\d|lect(or|eur|ura)|ager\W?[a-z]?\d", re.IGNORECASE)
_DISCARDS = re.compile(r"discard|descarte|rejet", re.IGNORECASE)


class Tables(NamedTuple):
    """A stock's checked tables, in one unit."""

    ages: pd.DataFrame | None
    lengths: pd.DataFrame
    tags: pd.DataFrame | None


class Measured(NamedTuple):
    """A row for each year and fleet, in order of year."""

    edges: Floats
    counts: Floats
    year: Ints
    fleet: np.ndarray
    sexes: Flags  # whether the row may hold females, and males
    effective: Floats  # the stated effective sample size, or NaN


class Aged(NamedTuple):
    """A row for each year, sex and length bin that has aged fish, with their recorded classes."""

    edges: Floats
    counts: Floats
    year: Ints
    bin: Ints
    sexes: Flags
    undated: Flags  # these are put in one year, with year classes of their own


Rows = TypeVar("Rows", Measured, Aged)


def only(rows: Rows, kept: Flags) -> Rows:
    """Some of the rows."""
    return rows._replace(**{name: getattr(rows, name)[kept] for name in rows._fields[1:]})


@dataclass(frozen=True, eq=False)
class Samples:
    """Counts of fish, and rough values to start a search from.

    Attributes
    ----------
    fish : DataFrame
        The `age`, `length` and `sex` of each aged fish.
    rough : dict
        `linf`, `k` and `z`, and the `plain_linf` and `plain_k` of a curve through 0.
    labels : dict
        The user's label of any year that is not a year of the calendar.
    by_sex : bool
        Whether enough of each sex were aged for a curve of its own.
    """

    measured: Measured
    aged: Aged | None
    classes: Classes
    tags: pd.DataFrame | None
    fish: pd.DataFrame
    rough: dict[str, float]
    labels: dict[int, Hashable]
    by_sex: bool
    plus_group: float | None
    ageing_cv: float
    diagnostics: list[Diagnostic]

    @property
    def years(self) -> Ints:
        """The years that have lengths or ages."""
        return np.union1d(self.measured.year, self.aged.year if self.aged else []).astype(np.int64)

    def labelled(self, years: Ints) -> pd.Index:
        """Years as the user labelled them."""
        return pd.Index([self.labels.get(year, year) for year in years.tolist()])

    def until(self, year: int) -> "Samples":
        """Without the samples of any later year."""
        aged = None if self.aged is None else only(self.aged, self.aged.year <= year)
        measured = only(self.measured, self.measured.year <= year)
        return replace(self, measured=measured, aged=aged if aged and aged.year.size else None)


def can_be_fitted(ages: pd.DataFrame | None) -> bool:
    """Whether there are enough aged fish, of two ages or more, to take a part in the fit."""
    if ages is None:
        return False
    age = ages["age"].to_numpy()[np.isfinite(ages["age"].to_numpy() + ages["length"].to_numpy())]
    return bool(age.size >= FEWEST_FISH and np.ptp(age))


def count_fish(
    tables: Tables, choices: AgedSample, known: KnownGrowth, m: float, last_year: int | None
) -> Samples:
    """Count the fish into bins and classes. Lengths with no year are of any `last_year`."""
    ages, lengths, tags = tables
    tags = None if tags is None else tags[TAG_COLUMNS]
    measured, labels, found = _measured(lengths, last_year)
    if ages is None:
        assert known.linf is not None
        assert known.k is not None
        rough = {"linf": known.linf, "plain_linf": known.linf, "z": 2 * m}
        rough |= dict.fromkeys(("k", "plain_k"), known.k)
        classes = age_classes(0, _rates(known, rough), m, True, 0.0)
        fish = pd.DataFrame({"age": [], "length": [], "sex": []})
        return Samples(measured, None, classes, tags, fish, rough, labels, False, None, 0.0, found)

    aged = ages[np.isfinite(ages["age"].to_numpy() + ages["length"].to_numpy())]
    age, size = aged["age"].to_numpy(), aged["length"].to_numpy()
    check_number("The oldest age, in years,", age.max(), at_most=_OLDEST_FISH)
    ageing_cv, plus = _ageing_cv(ages, choices), choices.plus_group or likely_plus_group(age)
    if plus is not None and choices.plus_group is None:
        text = f"Age {plus:g} is taken to mean {plus:g} or older, since fish pile up there."
        found.insert(0, warning("plus_group_inferred", text, "plus_group"))
    oldest = min(age.max() + 1, np.inf if plus is None else plus)
    whole = not (age % 1).any()
    long = quantile(lengths["length"].to_numpy(), lengths["count"].to_numpy(), 0.99)
    rough = _rough(age + 0.5 * whole, size, long)
    classes = age_classes(oldest, _rates(known, rough), m, whole, ageing_cv)
    if not np.ptp(recorded := classes.recorded(age)):
        raise InputError("The aged fish must be of two ages or more, below any plus group.")

    sex = sexes_of(aged).to_numpy()
    female, male = sex == "F", sex == "M"
    rarer = min(female.sum(), male.sum())
    by_sex = bool(choices.by_sex and rarer >= FEWEST_OF_A_SEX)
    pooled = choices.by_sex and not (by_sex or choices.sexes_alike or known.male_linf)
    if pooled and (female | male).sum() >= FEWEST_OF_A_SEX:
        text = (
            f"One sex has {rarer} aged fish, which is too few for a curve of its own. So the sexes "
            "are taken to grow alike. If they do not, SPR may be well out."
        )
        found.append(warning("sexes_pooled", text))
    edges = length_edges(size, np.ones(size.size))
    year, undated = _years_of(aged, measured, labels, found)
    kind = (1 * female + 2 * male) * (by_sex or (choices.by_sex and known.male_linf is not None))
    keys = np.array([year - year.min(), undated, kind, _bin(size, edges)])
    _, first, row = np.unique(
        np.ravel_multi_index(tuple(keys), keys.max(axis=1) + 1), True, return_inverse=True
    )
    counts = np.zeros((first.size, classes.read_as.shape[1]))
    np.add.at(counts, (row, recorded), 1)
    sexes = np.c_[kind[first] != 2, kind[first] != 1]
    rows = Aged(edges, counts, year[first], keys[3, first], sexes, undated[first])
    fish = pd.DataFrame({"age": age, "length": size, "sex": sex})
    samples = Samples(
        measured, rows, classes, tags, fish, rough, labels, by_sex, plus, ageing_cv, found
    )
    _check_span(samples.years)
    return samples


def _rates(known: KnownGrowth, rough: dict[str, float]) -> tuple[float, float]:
    """The least and the greatest K that the grid of ages must suit."""
    rates = [rough["k"], rough["plain_k"], known.male_k or rough["k"]]
    return min(rates), max(rates)


def _ageing_cv(ages: pd.DataFrame, choices: AgedSample) -> float:
    """The stated CV, or else that of any repeated readings. One alone is set against the age."""
    if choices.ageing_cv is not None:
        return choices.ageing_cv
    for name in choices.readers:
        require_column(ages, name)
    names = list(choices.readers) or [
        name
        for name in ages
        # A reader's code or a score of confidence has such a heading too, but does not follow age.
        if _READER.search(str(name)) and _follows(ages[name], ages["age"])
    ]
    if len(names) == 1:
        return ageing_cv_of(np.floor(ages[["age", *names]].apply(pd.to_numeric, errors="coerce")))
    return ageing_cv_of(ages[names]) if names else 0.0


def _follows(reading: pd.Series, age: pd.Series) -> bool:
    if not pd.api.types.is_numeric_dtype(reading):
        return False
    return bool((reading - age).abs().mean() < 0.25 * age[reading.notna()].mean())


def _bin(length: Floats, edges: Floats) -> Ints:
    return np.searchsorted(edges, length * (1 + 1e-9), side="right") - 1


def _check_span(years: Ints) -> None:
    if np.ptp(years) > _LONGEST_SPAN:
        raise InputError(f"The samples run from {years.min()} to {years.max()}. Check the years.")


def _numbered(lengths: pd.DataFrame, last_year: int | None) -> tuple[Ints, dict[int, Hashable]]:
    """The year of each row. Labels that are not whole numbers are taken as successive years."""
    if "year" not in lengths:
        return np.full(len(lengths), last_year or 0), {0: ALL} if last_year is None else {}
    place, labels = pd.factorize(lengths["year"], sort=True)
    if place.min() < 0:
        raise InputError("Some lengths have no year. Give them one, or leave them out.")
    numbers = np.asarray(pd.to_numeric(labels, errors="coerce"), float)
    if (numbers % 1 == 0).all():
        _check_span(numbers)
        return numbers.astype(np.int64)[place], {}
    if last_year is not None:
        odd = labels[numbers % 1 != 0][0]
        raise InputError(f"With a history, the lengths need years such as 2020, and not {odd!r}.")
    return place, dict(enumerate(labels.tolist()))


def _measured(
    lengths: pd.DataFrame, last_year: int | None
) -> tuple[Measured, dict[int, Hashable], list[Diagnostic]]:
    length, count, found = lengths["length"].to_numpy(), lengths["count"].to_numpy(), []
    year, labels = _numbered(lengths, last_year)
    if "year" not in lengths and last_year is not None:
        text = (
            f"The lengths have no year, so they are taken to be of the history's last, {last_year}."
        )
        found.append(warning("lengths_have_no_year", text))
    fleet, fleets = np.zeros(length.size, np.int64), np.array([ALL], object)
    if "fleet" in lengths:
        fleet, fleets = pd.factorize(lengths["fleet"].fillna("").to_numpy(object), sort=True)
    edges = length_edges(length, count)
    keys, row = np.unique((year - year.min()) * fleets.size + fleet, return_inverse=True)
    year, fleet = keys // fleets.size + year.min(), keys % fleets.size
    counts, effective = np.zeros((keys.size, edges.size - 1)), np.full(keys.size, np.nan)
    np.add.at(counts, (row, _bin(length, edges)), count)
    if "effective_n" in lengths:
        np.fmax.at(effective, row, lengths["effective_n"].to_numpy())
    fish, sexes = counts.sum(axis=1), np.full((keys.size, 2), True)
    if "sex" in lengths:  # where samples mix the sexes, small fish go unsexed, so they are pooled
        sex = sexes_of(lengths).to_numpy()
        sexes = np.transpose([np.bincount(row, count * (sex == s)) < 0.95 * fish for s in "MF"])
        sexes |= (fish < _FEWEST_IN_A_FLEET)[:, None] | (sexes.all(axis=1).mean() > 0.5)

    if not (kept := np.count_nonzero(counts, axis=1) >= _FEWEST_BINS).any():
        raise InputError(f"The measured fish fill under {_FEWEST_BINS} length bins. Measure more.")
    if (total := np.fmax(fish, effective)[kept].sum()) < FEWEST_FISH:
        raise InputError(
            f"The lengths add up to {total:.3g} fish. Give numbers of fish, not shares."
        )
    names = [
        f"year {labels.get(when, when)}" + f" of {fleets[whose]}" * (fleets.size > 1)
        for when, whose in zip(year[~kept].tolist(), fleet[~kept], strict=True)
    ]
    if names:
        text = f"Left out, since its fish fill under {_FEWEST_BINS} bins: {first_few(names, 8)}."
        found.append((note if keys.size > 20 else warning)("year_left_out", text))
    sizes = np.bincount(fleet, np.fmax(fish, effective) * kept, fleets.size)
    for why, unused in (
        (f"it has under {_FEWEST_IN_A_FLEET} fish", sizes < _FEWEST_IN_A_FLEET),
        ("discards do not show a gear's whole catch", np.vectorize(_DISCARDS.search)(fleets)),
    ):
        if (out := unused.astype(bool))[fleet[kept]].any() and not out[fleet[kept]].all():
            kept &= ~out[fleet]
            text = f"The lengths of {first_few(fleets[out], 8)} were left out, since {why}."
            found.append(warning("fleet_left_out", text))
    # Shares with a stated effective size stand for that many fish.
    counts *= np.fmax(effective / fish, 1)[:, None]
    return only(Measured(edges, counts, year, fleets[fleet], sexes, effective), kept), labels, found


def _years_of(
    aged: pd.DataFrame, measured: Measured, labels: dict[int, Hashable], found: list[Diagnostic]
) -> tuple[Ints, Flags]:
    """Each fish's year, and whether that is a guess among several years of lengths."""
    named, year = usual_columns(list(aged.columns), "year"), np.full(len(aged), np.nan)
    if named and ALL in labels.values():
        text = (
            "The otoliths have years and the lengths have none, so both are taken to be from the "
            "same years. If they are not, give the lengths a column of years."
        )
        found.append(warning("lengths_have_no_year", text))
    elif named:
        numbers = (
            aged[named[0]].map({v: k for k, v in labels.items()}) if labels else aged[named[0]]
        )
        year = np.floor(pd.to_numeric(numbers, errors="coerce").to_numpy(float, na_value=np.nan))
    years, row = np.unique(measured.year, return_inverse=True)
    usable = usable_years(dict(zip(years, np.bincount(row, measured.counts.sum(1)), strict=True)))
    if (dated := np.isfinite(year)).any():
        apart = np.abs(np.subtract.outer(np.unique(year[dated]), years)).min()
        if apart > 1:
            text = (
                f"The otoliths are from {apart:.0f} years or more away from any lengths. Growth is "
                "taken not to have changed."
            )
            found.append(warning("otoliths_from_other_years", text))
    guess: Any = usable[len(usable) // 2]
    return np.where(dated, year, guess).astype(np.int64), ~dated & (len(usable) > 1)


def _rough(age: Floats, size: Floats, long: float) -> dict[str, float]:
    linf = 1.05 * max(long, np.quantile(size, 0.97))
    rates = -np.log1p(-np.minimum(size / linf, 0.95)) / age.clip(0.02)
    older = age[age >= np.median(age)]
    # Where most fish have stopped growing, their median rate is far too low to start from.
    rate = float(np.median(rates).clip(0.02, 6))
    tries = rate * np.geomspace(1, 8, 13)
    grown = -np.expm1(-np.outer(tries, age.clip(0.02)))
    tops = (grown * size).sum(axis=1) / (grown**2).sum(axis=1)
    best = ((tops[:, None] * grown - size) ** 2).sum(axis=1).argmin()
    return {
        "plain_linf": float(tops[best] if best else linf),
        "plain_k": float(min(tries[best], 12)),
        "linf": float(linf),
        "k": rate,
        "z": float(np.log1p(1 / max(older.mean() - older.min(), 0.1))),
    }
