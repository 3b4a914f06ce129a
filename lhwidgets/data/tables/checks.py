"""The one way in for a table. Every fit starts here, so each sees the same fish in the same form.

A table may have a row for each fish or a `count` in each row, and any index. Aged, staged and
tagged fish come out with a row each, and lengths come out as a sorted tally. The `diagnostics` of
the table that comes out are those of its file, and those of its values as they now stand.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import bin_width_of
from lhwidgets.core.checks import check_type
from lhwidgets.core.diagnostics import codes
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import list_rows
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.counts import counts_of, single_fish, tally
from lhwidgets.data.tables.review import LENGTH_COLUMNS, review
from lhwidgets.data.tables.sexes import sexes_of
from lhwidgets.data.text.columns import require_column, usual_columns
from lhwidgets.data.text.dates import parse_dates
from lhwidgets.data.text.numbers import possible_numbers

#: The columns that divide a table of lengths into samples.
SAMPLE_COLUMNS = ("fleet", "sex", "date", "year")
#: The columns that every table of tags has.
TAG_COLUMNS = ["release_length", "recapture_length", "years_at_liberty"]
# Far beyond any fish, in any unit of length and with ages in days, but safe to compute with.
_POSSIBLE: dict[str, Callable[[Floats], Any]] = {
    **dict.fromkeys(LENGTH_COLUMNS, lambda x: (x > 0) & (x < 1e9)),
    "effective_n": lambda x: x > 0,
    "age": lambda x: (x > -1) & (x < 1e6),
    "years_at_liberty": lambda x: np.abs(x) < 1e6,
}


def check_ages(ages: pd.DataFrame) -> pd.DataFrame:
    """A row for each fish, whose `age` and `length` are floats, each either usable or NaN."""
    table = _with_numbers(ages, "ages", ["age", "length"], blanks=True)
    if np.isnan(table["age"].to_numpy() + table["length"].to_numpy()).all():
        raise InputError("No fish in the table has both an age and a length.")
    return _reviewed(table, ages)


def check_fish(fish: pd.DataFrame, size: str = "length") -> pd.DataFrame:
    """A row for each fish, whose `size`, its length or its age, is usable or NaN."""
    table = _with_numbers(fish, "fish", [size], blanks=True)
    if table[size].isna().all():
        raise InputError(f"The table has no {size} for any fish.")
    return _reviewed(table, fish)


def check_tags(tags: pd.DataFrame) -> pd.DataFrame:
    """A row for each fish, with two usable lengths and a time at liberty, as floats."""
    table = _with_numbers(tags, "tags", TAG_COLUMNS, blanks=False)
    refuse_reversed(table.index[table["years_at_liberty"].to_numpy() < 0])
    if table.empty:
        raise InputError("The table of tags holds no fish.")
    return _reviewed(table, tags)


def check_lengths(lengths: pd.DataFrame) -> pd.DataFrame:
    """The `count` of each `length` in each sample, in order, and with no row that holds no fish.

    Beside those two it keeps only the `SAMPLE_COLUMNS`, and `effective_n`: the stated effective
    size of the row's sample, or NaN. A `fleet` is text, and "" where it is blank.
    """
    table = plain_table(lengths, "lengths", ["length"], ["count", "fleet", "effective_n"])
    if not (fish := counts_of(table)).any():
        raise InputError("The table of lengths holds no fish.")
    if not fish.all():
        table, fish = table[fish > 0], fish[fish > 0]
    columns: dict[str, Any] = {"length": _numbers(table["length"], blanks=False)}
    if "effective_n" in table:
        columns["effective_n"] = _numbers(table["effective_n"], blanks=True)
    columns |= {name: table[name].to_numpy() for name in SAMPLE_COLUMNS if name in table}
    if "fleet" in table:
        columns["fleet"] = fleet_names(table["fleet"])
    if "sex" not in columns and usual_columns(list(table), "sex"):
        columns = {"length": columns["length"], "sex": sexes_of(table).to_numpy()} | columns
    return _reviewed(tally(columns, fish), lengths, rows=table)


def sample_dates(fish: pd.DataFrame, needs: str) -> pd.Series:
    """The date of every row. `needs` starts the refusal, as in "ELEFAN needs"."""
    if "date" not in fish:
        raise InputError(
            f"{needs} the date of each sample. Add a 'date' column with dates such as "
            "2021-06-30, or say which of day and month comes first in those that it has."
        )
    dates = fish["date"]
    if not pd.api.types.is_datetime64_dtype(dates):
        dates = parse_dates(dates)[0]
    if dates.isna().any():
        undated = counts_of(fish)[dates.isna()].sum()
        raise InputError(f"There is no date for {undated:,.0f} fish. Add one, or leave them out.")
    return dates


def refuse_reversed(rows: pd.Index) -> None:
    """Refuse any `rows`, as recaptures that come before their release."""
    if rows.size:
        raise InputError(
            f"The recapture comes before the release in {list_rows(rows)}. Correct the dates or "
            "the time at liberty, or leave the fish out."
        )


def first_with(roles: tuple[str, ...], *tables: pd.DataFrame | None) -> pd.DataFrame | None:
    """The first of the tables that has something in a column for one of these roles."""
    for table in (table for table in tables if table is not None):
        names = [name for role in roles for name in usual_columns(list(table), role)]
        if table[names].notna().any(axis=None):
            return table
    return None


def fleet_names(column: pd.Series) -> np.ndarray:
    """A caller's fleets as text, with "" for a blank. Fleets 2 and 2.0 are both "2"."""
    place, kinds = pd.factorize(column)
    names = [f"{k:.15g}" if isinstance(k, float) else str(k).strip() for k in kinds]
    return np.array([*names, ""], object)[place]  # a missing value is at −1


def plain_table(
    table: pd.DataFrame, kind: str, needed: list[str], optional: Sequence[str] = ("count",)
) -> pd.DataFrame:
    """`table` with these columns under our names, and a unique index that names nothing."""
    check_type(f"The table of {kind}", table, pd.DataFrame)
    if levels := [name for name in table.index.names if name is not None and name not in table]:
        table = table.reset_index(levels)
    if table.index.nlevels > 1 or not table.index.is_unique:
        table = table.reset_index(drop=True)
    elif table.index.name is not None:
        table = table.rename_axis(None)
    headings, ours = table.columns.tolist(), {*needed, *optional}
    lacking = ours.difference(headings)
    cased = [str(name).casefold() if str(name).casefold() in lacking else name for name in headings]
    if cased != headings:
        table = table.set_axis(cased, axis=1)
    if twice := [name for name in (*ours, *SAMPLE_COLUMNS) if cased.count(name) > 1]:
        raise InputError(f"The table has two columns named {min(twice)!r}. Drop or rename one.")
    for name in needed:
        require_column(table, name, f"read_{kind}")
    return table


def _with_numbers(table: pd.DataFrame, kind: str, needed: list[str], blanks: bool) -> pd.DataFrame:
    table = plain_table(table, kind, needed)
    # A row that holds no fish need not hold possible values.
    table = table[counts_of(table) > 0].copy() if "count" in table else table.copy()
    for name in needed:
        numbers = _numbers(column := table[name], blanks)
        if column.dtype != np.float64:  # a step of pandas takes as long as a step of a fit
            table[name] = numbers
    return single_fish(table)


def _numbers(column: pd.Series, blanks: bool) -> Floats:
    name = column.name
    if column.dtype.kind in "mM":
        raise InputError(f"Column {name!r} holds dates or durations. Give it plain numbers.")
    words = name if name in ("age", "length") else f"value of {name!r}"
    return possible_numbers(column, words, _POSSIBLE[name], blanks)


def _reviewed(
    table: pd.DataFrame, given: pd.DataFrame, rows: pd.DataFrame | None = None
) -> pd.DataFrame:
    """`table`, with what is known of the `given` one, so far as the values bear it out."""
    info = about(given)
    found = review(table if rows is None else rows, info, counted="count" in given)
    # The reader's wording is kept where it still holds, since it gives the file's row numbers.
    kept = [
        replace(each, severity=now.severity)
        for each in info.diagnostics
        if (now := found.get(each.code, each))
    ]
    kept += [each for each in found.values() if each and each.code not in codes(kept)]
    changes: dict[str, Any] = {"diagnostics": kept} if kept != list(info.diagnostics) else {}
    if found.get("rescaled"):
        changes |= {"unit": "", "length_range": None}
    if info.bin_width and "length" in table:
        step = bin_width_of(table["length"].dropna())
        if not step or not math.isclose(step, info.bin_width, rel_tol=1e-6):
            changes["bin_width"] = step
    return mark(table, like=given, **changes)
