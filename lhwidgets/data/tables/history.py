"""The one way in for a history: the catch, effort and abundance index of each year and fleet."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import first_few, list_rows
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.checks import fleet_names, plain_table
from lhwidgets.data.text.numbers import possible_numbers
from lhwidgets.data.text.vocabulary import mentions

#: The columns of values in a history. `cv` is of the index, or of the effort where there is none.
HISTORY_COLUMNS = ["catch", "effort", "index", "cv", "catch_cv"]
_SERIES = ["catch", "effort", "index"]
_LONGEST_SPAN = 1000


def check_history(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each `year` and any `fleet`, in order, with all `HISTORY_COLUMNS` as floats.

    Rows of one year and fleet that hold different things are merged. An absent value is NaN.
    """
    given = plain_table(table, "history", ["year"], ["fleet", *HISTORY_COLUMNS])
    merged, found = merged_history(given)
    changes = {"diagnostics": [*about(table).diagnostics, *found]} if found else {}
    return mark(merged, like=table, **changes)


def merged_history(given: pd.DataFrame) -> tuple[pd.DataFrame, list[Diagnostic]]:
    """The table of `check_history`, and its findings. Errors name rows by the `given` labels."""
    rows = pd.DataFrame(np.nan, given.index, HISTORY_COLUMNS)
    for name in given.columns.intersection(HISTORY_COLUMNS):
        rows[name] = _numbers(given[name], lambda x: x >= 0, blanks=True)
    filled = rows.notna().any(axis=1).to_numpy()
    rows, given = rows[filled].copy(), given[filled]
    years = _numbers(given["year"], lambda x: (x == np.floor(x)) & (np.abs(x) < 1e6), blanks=False)
    rows["year"], keys = years.astype(np.int64), ["year"]
    if "fleet" in given and (fleets := fleet_names(given["fleet"])).any():
        rows["fleet"], keys = fleets, ["year", "fleet"]
    found = _clear_unusable(rows, keys)
    _refuse_repeats(rows, keys)
    merged = rows.groupby(keys, as_index=False).first().dropna(subset=_SERIES, how="all")
    if merged.empty:
        raise InputError(
            "The history holds no values. Give it a column 'catch', 'effort' or 'index', with a "
            "number for at least one year."
        )
    if merged["catch"].max() == 0:
        raise InputError("Every catch in the history is 0. Correct them, or leave the column out.")
    if (first := merged["year"].min()) < (last := merged["year"].max()) - _LONGEST_SPAN:
        ends = pd.Index([rows["year"].idxmin(), rows["year"].idxmax()])
        raise InputError(
            f"The history runs from {first} to {last} ({list_rows(ends)}), which is over "
            f"{_LONGEST_SPAN:,} years. Correct the year, or leave the row out."
        )
    return merged.reset_index(drop=True), found


def catch_in_numbers(table: pd.DataFrame) -> bool:
    """Whether the `catch_unit` of a history says that its catches are fish, and not weights."""
    unit = about(table).catch_unit
    weighed = mentions(unit, "tonnes", "kg", "g", "lb", "weight")  # as in "tonnes of fish"
    return mentions(unit, "fish", "number", "count") and not weighed


def _numbers(column: pd.Series, allowed: Callable[[Floats], Any], blanks: bool) -> Floats:
    if column.dtype.kind in "mMb":
        raise InputError(f"Column {column.name!r} holds {column.dtype}. Give it plain numbers.")
    return possible_numbers(column, str(column.name), allowed, blanks)


def _clear_unusable(rows: pd.DataFrame, keys: list[str]) -> list[Diagnostic]:
    """Blank, in place, the values that a lognormal likelihood cannot use, and say which."""
    found = []

    def clear(code: str, text: str, which: pd.Series, *names: str) -> None:
        if which.any():
            years = first_few(np.unique(rows.loc[which, "year"]), 8)
            found.append(warning(code, f"{text}: {years}."))
            rows.loc[which, list(names)] = np.nan

    text = "An index of 0 has no logarithm, and was left out"
    clear("zero_index", text, rows["index"] == 0, "index", "cv")
    for name in ("cv", "catch_cv"):
        text = f"A {name!r} of 0 would make the value exact, so it was taken as not stated"
        clear("zero_cv", text, rows[name] == 0, name)
    # Once the rows are merged, the CV of a catch or of an effort would pass for that of the index.
    indexed = rows.groupby(keys)["index"].transform("count") > 0
    of_effort = rows["effort"].notna() & indexed
    of_catch = rows["catch"].notna() & rows["effort"].isna()
    text = "A 'cv' is that of the index, or else of the effort, so one without them was not used"
    stray = rows["cv"].notna() & rows["index"].isna() & (of_effort | of_catch)
    clear("cv_unused", text, stray, "cv")
    return found


def _refuse_repeats(rows: pd.DataFrame, keys: list[str]) -> None:
    for name in HISTORY_COLUMNS:
        held = rows.loc[rows[name].notna(), keys]
        if len(twice := held[held.duplicated(keep=False)]):
            first = twice.iloc[0]
            fleet = f" for fleet {first['fleet']!r}" if "fleet" in keys else ""
            same = twice.index[(twice == first).all(axis=1)]
            raise InputError(
                f"The {name} of {first['year']} is given more than once{fleet} "
                f"({list_rows(same)}). Give one value a year, or tell the rows apart by a fleet."
            )
