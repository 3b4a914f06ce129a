"""A stock's tables as the counts that the joint likelihood reads, a year at a time."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from lhwidgets.ageing.error import ageing_cv_of
from lhwidgets.ageing.plus_group import likely_plus_group
from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import quantile
from lhwidgets.core.checks import check_number
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import first_few
from lhwidgets.data.tables.checks import TAG_COLUMNS
from lhwidgets.data.tables.sexes import FEWEST_OF_A_SEX, sexes_of
from lhwidgets.data.text.columns import require_column, usual_columns
from lhwidgets.status.adequacy import usable_years
from lhwidgets.status.choices import AgedSample
from lhwidgets.status.joint.grids import Classes, age_classes, length_edges

#: The label of lengths that have no year, and that of otoliths from no year of the lengths.
ALL, UNDATED = "all", "otoliths"
_FEWEST_FISH, _FEWEST_BINS, _OLDEST_FISH = 10, 3, 500


_READER = re.compile(r"read(er|ing)|read\W?\d|lect(or|eur|ura)|ager\W?[a-z]?\d", re.IGNORECASE)


class TooFewAgesError(InputError):
    """The aged fish cannot support a joint fit."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Counts of fish, and rough values to start a search from.

    Attributes
    ----------
    measured : dict
        By year, the fish in each bin of `edges`.
    aged : dict
        By year, the fish of each sex, bin of `aged_edges` and recorded class. The sexes are
        female, male and unknown, or else one that holds every fish.
    fish : DataFrame
        The `age`, `length` and `sex` of each aged fish.
    rough : dict
        `linf`, `k`, `z` and `sl50`, and the `plain_linf` and `plain_k` of a curve through 0.
    years_apart : float
        How far any `UNDATED` otoliths are known to lie from the years of the lengths.
    """

    edges: Floats
    measured: dict[Hashable, Floats]
    aged_edges: Floats
    aged: dict[Hashable, Floats]
    classes: Classes
    tags: pd.DataFrame | None
    fish: pd.DataFrame
    rough: dict[str, float]
    plus_group: float | None
    ageing_cv: float
    years_apart: float
    diagnostics: list[Diagnostic]

    @property
    def years(self) -> list[Hashable]:
        """The years of the lengths, then `UNDATED` if there are such otoliths."""
        return list(self.measured | self.aged)

    @property
    def two_sexes(self) -> bool:
        """Whether each sex has a curve of its own."""
        return len(next(iter(self.aged.values()))) > 1


class Tables(NamedTuple):
    """A stock's checked tables, in one unit."""

    ages: pd.DataFrame
    lengths: pd.DataFrame
    tags: pd.DataFrame | None


def count_fish(tables: Tables, choices: AgedSample) -> Samples:
    """Count the fish of each year into bins of length and classes of age."""
    ages, lengths, tags = tables
    aged = ages[np.isfinite(ages["age"].to_numpy() + ages["length"].to_numpy())]
    age, size = aged["age"].to_numpy(), aged["length"].to_numpy()
    check_number("The oldest age, in years,", age.max(), at_most=_OLDEST_FISH)
    ageing_cv, plus = _ageing_cv(ages, choices), choices.plus_group or likely_plus_group(age)
    oldest = min(age.max() + 1, np.inf if plus is None else plus)
    length, count = lengths["length"].to_numpy(), lengths["count"].to_numpy()
    whole = not (age % 1).any()
    rough = _rough(age + 0.5 * whole, size, length, count)
    classes = age_classes(oldest, rough["k"], rough["plain_k"], whole, ageing_cv)
    if age.size < _FEWEST_FISH or not np.ptp(classes.recorded(age)):
        raise TooFewAgesError(
            f"One fit to ages and lengths needs {_FEWEST_FISH} aged fish or more, of at least two "
            f"ages. There are {age.size:,}, aged {age.min():g} to {min(oldest, age.max()):g}."
        )
    edges, aged_edges = length_edges(length, count), length_edges(size, np.ones(size.size))
    measured, found = _by_year(lengths, edges)

    sex = sexes_of(aged).to_numpy()
    rarer = min((sex == "F").sum(), (sex == "M").sum())
    two = choices.by_sex and rarer >= FEWEST_OF_A_SEX
    group = np.select([sex == "F", sex == "M"], [0, 1], 2) * two
    cells = group, _bin(size, aged_edges), classes.recorded(age)
    shape = 3 if two else 1, aged_edges.size - 1, classes.read_as.shape[1]
    cell = np.ravel_multi_index(cells, shape)
    when, apart = _years_of(aged, measured, found)
    if choices.by_sex and not two and np.isin(sex, ["F", "M"]).sum() >= FEWEST_OF_A_SEX:
        text = (
            f"One sex has {rarer} aged fish, which is too few for a curve of its own. So the sexes "
            "are taken to grow alike. If they do not, SPR may be well out."
        )
        found += [] if choices.sexes_alike else [warning("sexes_pooled", text)]
    counted: dict[Hashable, np.ndarray] = {
        year: np.bincount(cell[when == place], minlength=np.prod(shape)).reshape(shape) * 1.0
        for place, year in [*enumerate(measured), (-1, UNDATED)]
        if (when == place).any()
    }
    fish = pd.DataFrame({"age": age, "length": size, "sex": sex})
    if plus is not None and choices.plus_group is None:
        text = f"Age {plus:g} is taken to mean {plus:g} or older, since fish pile up there."
        found.insert(0, warning("plus_group_inferred", text, "plus_group"))
    if tags is not None:
        tags = tags[TAG_COLUMNS]
    counts = edges, measured, aged_edges, counted, classes
    return Samples(*counts, tags, fish, rough, plus, ageing_cv, apart, found)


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


def _bin(length: Floats, edges: Floats) -> np.ndarray:
    return np.searchsorted(edges, length * (1 + 1e-9), side="right") - 1


def _by_year(
    lengths: pd.DataFrame, edges: Floats
) -> tuple[dict[Hashable, Floats], list[Diagnostic]]:
    column, labels = np.zeros(len(lengths), np.int64), np.array([ALL])
    if "year" in lengths:
        column, labels = pd.factorize(lengths["year"], sort=True)
    if column.min() < 0:
        raise InputError("Some lengths have no year. Give them one, or leave them out.")
    counts = np.zeros((len(labels), edges.size - 1))
    bins = _bin(lengths["length"].to_numpy(), edges)
    np.add.at(counts, (column, bins), lengths["count"].to_numpy())
    every = dict(zip(labels.tolist(), counts, strict=True))
    kept = {year: fish for year, fish in every.items() if np.count_nonzero(fish) >= _FEWEST_BINS}
    if not kept:
        raise InputError(f"The measured fish fill under {_FEWEST_BINS} length bins. Measure more.")
    if (total := sum(fish.sum() for fish in kept.values())) < _FEWEST_FISH:
        raise InputError(
            f"The lengths add up to {total:.3g} fish. Give numbers of fish, not shares."
        )
    thin = first_few((year for year in every if year not in kept), 8)
    text = f"Left out, since its fish fill under {_FEWEST_BINS} bins: year {thin}."
    return kept, [warning("year_left_out", text)] if thin else []


def _years_of(
    aged: pd.DataFrame, measured: dict[Hashable, Floats], found: list[Diagnostic]
) -> tuple[np.ndarray, float]:
    """Each fish's place among `years` or −1, and how many years away those at −1 typically are.

    Where only one year has enough lengths, otoliths that have no year are taken to be of that one.
    """
    years, named = list(measured), usual_columns(list(aged.columns), "year")
    if named and years == [ALL]:
        text = (
            "The otoliths have years and the lengths have none, so both are taken to be from the "
            "same years. If they are not, give the lengths a column of years."
        )
        found.append(warning("lengths_have_no_year", text))
    if years == [ALL] or not named:
        only, *others = usable_years({year: fish.sum() for year, fish in measured.items()})
        return np.full(len(aged), -1 if others else years.index(only)), 0.0
    places = np.asarray(pd.Index(years).get_indexer(aged[named[0]]))
    rest, dated = (pd.to_numeric(y, errors="coerce") for y in (aged[named[0]][places < 0], years))
    gaps = pd.Series(np.abs(np.subtract.outer(rest.to_numpy(float), dated)).min(axis=1)).dropna()
    if (apart := float(gaps.median()) if len(gaps) else 0.0) > 1:
        text = (
            f"{len(gaps):,} otoliths are from about {apart:.0f} years away from any lengths. They "
            "are given their own fishing and year classes, but growth is taken not to have changed."
        )
        found.append(warning("otoliths_from_other_years", text))
    return places, apart


def _rough(age: Floats, size: Floats, length: Floats, count: Floats) -> dict[str, float]:
    linf = 1.05 * max(quantile(length, count, 0.99), np.quantile(size, 0.97))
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
        "sl50": quantile(length, count, 0.1),
    }
