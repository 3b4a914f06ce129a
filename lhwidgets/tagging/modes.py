"""The modes of monthly length samples, as mean lengths at age."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import bin_index
from lhwidgets.core.checks import check_number, check_type, check_whole
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.results import Result
from lhwidgets.core.streams import Stream
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.checks import check_lengths
from lhwidgets.data.tables.months import pool_by_month
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.data.text.dates import parse_dates
from lhwidgets.tagging.cohorts import OVERLAPPING, Month, Split, choose_splits, youngest_ages
from lhwidgets.tagging.mode_kernels import Mixtures, decompose, resample_fish

MOST_COHORTS = 6
_FEWEST_FISH = 5
_MOST_CLASSES = 60


@dataclass(frozen=True, repr=False, eq=False)
class LengthModes(Result):
    """The cohorts in monthly samples of lengths.

    Attributes
    ----------
    table : DataFrame
        A row a mode: `date`, `cohort` (year of birth), `age`, `mean`, its error `se`, the `sd` of
        its fish and their number `n`. It has the `attrs` of the lengths.
    lengths : DataFrame
        The `count` of each `length` that was used, under the `date` of its month's sample.
    diagnostics : list of Diagnostic
    """

    table: pd.DataFrame
    lengths: pd.DataFrame
    diagnostics: list[Diagnostic]
    _mixtures: Mixtures

    def resample(self, stream: Stream, replicate: int) -> tuple[Floats, Floats]:
        """Each row's `mean` and `se` after resampling the fish within each month.

        Ages and numbers of cohorts stay as they are. A cohort that loses all its fish gets a very
        large standard error, so it has almost no weight in a fit.
        """
        months = self._mixtures
        fish = resample_fish(stream, replicate, months.fish, months.class_starts)
        return decompose(months, fish, 1e-5, 200)[:2]

    def _describe(self) -> tuple[str, pd.DataFrame]:
        table = self.table
        headline = f"{len(table)} length modes in {table['date'].nunique()} monthly samples"
        if about(table).simulated:
            headline += " (simulated)"
        return headline, table


def length_modes(
    lengths: pd.DataFrame,
    spawning_month: int = 7,
    cohorts: int | Mapping[Any, int] | None = None,
    *,
    means: Mapping[Any, Sequence[float]] | None = None,
    youngest_age: int = 0,
) -> LengthModes:
    """Split each month's lengths into cohorts, and give each cohort an age.

    A month is a mixture Σ pⱼ Normal(mⱼ, s²), fitted by EM. The error of mⱼ is s / √(n pⱼ), and s is
    at least half a length class. Dates within a calendar month are pooled at their mean.

    **How many.** The mixture with the best BIC (allowing each mode an SD of its own) whose modes
    are over 2 s apart, and at least half as far apart as other months' are at such lengths. The
    samples just before and after, if within 100 days, then settle two ambiguous cases. A weaker
    mode is added if one of them shows that cohort at about that length. A small mode that overlaps
    the upper tail is merged, with a warning, if neither shows its cohort.

    **How old.** Fish are born on the first of `spawning_month`, once a year, and the modes of a
    month are a year apart. Each month's whole years are those that bring all the modes closest to
    one rising curve. Lengths cannot tell how old the youngest mode of all is: see `youngest_age`.

    Parameters
    ----------
    lengths : DataFrame
        `date`, `length` and `count`, as from `read_lengths`, in any unit. A month with under five
        fish is left out.
    spawning_month : int, default 7
        From 1 to 12. The default is July.
    cohorts : int or mapping, optional
        The most cohorts in a month (6 by default) or, by date, the number in each.
    means : mapping, optional
        By date, mean lengths to hold fixed, as the paper did. Each then has an SD of its own, and
        the error of a month's only mode is s / n, as in the authors' code. By default all are
        estimated.
    youngest_age : int, default 0
        The whole years of age of the youngest mode in all the samples.

    Returns
    -------
    LengthModes
        `table` has a row a mode: `date`, `cohort` (year of birth), `age` in years, `mean` length,
        its `se`, the `sd` of its fish and their number `n`. `diagnostics` name uncertain months.

    See Also
    --------
    fit_integrated : Fit growth to the modes, with any tags and ages.
    read_lengths : Read dated lengths from a file.

    References
    ----------
    Scherrer et al. (2021), Fish. Res., doi:10.1016/j.fishres.2020.105753.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> from lhwidgets.papers.scherrer2021 import opakapaka
    >>> lengths = opakapaka.data(real=False).lengths  # simulated
    >>> modes = lh.length_modes(lengths, spawning_month=7)
    >>> modes.table[["cohort", "age", "mean"]].head(4).round(1)
       cohort  age  mean
    0    1989  0.3   8.0
    1    1988  1.3  20.3
    2    1989  0.3   9.5
    3    1988  1.3  21.6
    """
    spawning_month = check_whole("The spawning month", spawning_month, at_most=12)
    youngest_age = check_whole("The youngest cohort's age", youngest_age, at_least=0, at_most=500)
    fish, months, found = _monthly(lengths, spawning_month)
    most, numbers = MOST_COHORTS, {}
    if isinstance(cohorts, Mapping):
        numbers = _by_month("cohorts", cohorts, months)
    elif cohorts is not None:
        most = check_whole("The number of cohorts", cohorts, at_most=2 * MOST_COHORTS)
    held = {} if means is None else _by_month("means", means, months)
    given = [_given(month, numbers.get(month), held.get(month)) for month in months]
    splits, merged = choose_splits(months, given, most)
    years, gaps = youngest_ages(months, splits)

    mean, sd, n = (np.concatenate([split[part] for split in splits]) for part in range(3))
    mixtures = Mixtures(
        np.concatenate([month.length for month in months]),
        np.concatenate([month.fish for month in months]),
        np.cumsum([0, *(month.length.size for month in months)]),
        *(mean, sd, n),
        np.cumsum([0, *(split.mean.size for split in splits)]),
        np.array([month in held for month in months]),
        np.array([month.least_sd for month in months]),
    )
    rows = [
        (month.date, month.born - age, month.season + age)
        for month, split, first in zip(months, splits, years + youngest_age, strict=True)
        for age in range(first, first + split.mean.size)
    ]
    table = pd.DataFrame(rows, columns=["date", "cohort", "age"])
    table[["mean", "se", "sd", "n"]] = np.array(decompose(mixtures, mixtures.fish, 1e-10, 5000)).T
    mark(table, like=fish)
    crowded = [m.date for m, s in zip(months, splits, strict=True) if s.separation < OVERLAPPING]
    found += merged + _diagnose(table, gaps, crowded, youngest_age)
    return LengthModes(table, fish, found, mixtures)


def _monthly(
    lengths: pd.DataFrame, spawning: int
) -> tuple[pd.DataFrame, list[Month], list[Diagnostic]]:
    table = check_lengths(lengths)
    dates, left_out = pool_by_month(table, _FEWEST_FISH, "Length modes need")
    if not (steps := np.diff(np.unique(table["length"].round(9)))).size:
        raise InputError("Length modes need fish that are not all one length.")
    used = table.assign(date=dates)[["date", "length", "count"]].dropna()
    used = mark(used.sort_values("date", kind="stable", ignore_index=True), like=table)
    months = []
    for date in used["date"].unique():
        rows = used[used["date"] == date]
        born = date.year - (date.month < spawning)
        season = (date - pd.Timestamp(born, spawning, 1)).days / 365
        length, classes = np.unique(rows["length"], return_inverse=True)
        width = steps.min()
        if length.size > _MOST_CLASSES:  # narrow classes cost no accuracy, and bound the work
            width = max(width, np.ptp(length) / _MOST_CLASSES)
            bins = bin_index(rows["length"] - length[0], width)
            classes = np.unique(bins, return_inverse=True)[1]
        fish = np.bincount(classes, rows["count"]).astype(float)
        centres = np.bincount(classes, rows["count"] * rows["length"]) / fish
        months.append(Month(date, born, season, centres, fish, float(width / 2)))
    found = data_diagnostics(table) + left_out
    if (used["count"] % 1).any():
        text = "Some counts are not whole. The errors hold only for numbers of fish."
        found.append(warning("counts_not_whole", text))
    return used, months, found


def _by_month(name: str, values: Mapping[Any, Any], months: list[Month]) -> dict[Month, Any]:
    check_type(f"The {name} by date", values, Mapping)
    known = {f"{month.date:%Y-%m}": month for month in months}
    keys = pd.Series(list(values), range(1, len(values) + 1), name=name, dtype=object)
    wanted = parse_dates(keys, to_the="month")[0].dt.strftime("%Y-%m")
    if unknown := [key for key in wanted if key not in known]:
        raise InputError(
            f"There are {name} for {unknown[0]}, which has no sample. Use {', '.join(known)}."
        )
    return {known[key]: value for key, value in zip(wanted, values.values(), strict=True)}


def _given(month: Month, number: int | None, means: Any) -> Split | None:
    """The month's mixture, if the caller has set its means or its size."""
    when = f"{month.date:%B %Y}"
    if means is not None:
        values = [check_number(f"A mean for {when}", m) for m in np.atleast_1d(means).tolist()]
        low, high = month.length[[0, -1]]
        inside = {value for value in values if low / 2 < value < 2 * high}
        if not values or len(inside) < len(values) or number not in (None, len(values)):
            raise InputError(
                f"The means for {when} must be one for each cohort, all different, and near its "
                f"lengths of {low:.3g} to {high:.3g}."
            )
        return month.split_from(np.array(values), fixed=True)
    if number is None:
        return None
    limit = min(month.length.size, 2 * MOST_COHORTS)
    return month.splits(check_whole(f"The number of cohorts in {when}", number, at_most=limit))[-1]


def _diagnose(
    table: pd.DataFrame, gaps: Floats, crowded: list[Any], youngest_age: int
) -> list[Diagnostic]:
    dates, yearly = table["date"], table.groupby("date")["mean"].diff().dropna()
    thin, astray = dates[table["n"] < _FEWEST_FISH], dates[np.abs(gaps) > OVERLAPPING]
    by_month = [
        ("thin_mode", f"A mode rests on under {_FEWEST_FISH} fish", thin),
        ("modes_overlap", "The modes overlap too much to be told apart well", crowded),
        ("mode_off_curve", "A mode is far from the others' curve, so its age is uncertain", astray),
    ]
    found = [warning(code, f"{text}: {_named(at)}.") for code, text, at in by_month if len(at)]
    if yearly.empty:
        text = (
            "No month shows two cohorts, so nothing confirms the ages. They hold only if the "
            f"youngest fish are of age {youngest_age} and each mode is one year class."
        )
        found.append(warning("ages_unconfirmed", text))
    elif table["mean"].min() > (youngest_age + 2.5) * yearly.quantile(0.75):
        text = (
            f"The youngest mode was given age {youngest_age}, but it is large beside a year's "
            "growth. If younger fish escape the gear, raise the age of the youngest cohort."
        )
        found.append(warning("youngest_mode_large", text, "youngest_age"))
    return found


def _named(dates: Any) -> str:
    return ", ".join(dict.fromkeys(f"{date:%B %Y}" for date in dates))
