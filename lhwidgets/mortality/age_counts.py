"""Numbers of fish at age, from any of the forms in which a catch curve accepts them."""

import re
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.diagnostics import warnings_of
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import mark
from lhwidgets.data.readers.counts import ROWS_JUDGED, find_counts
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.counts import count_columns, whole_ages
from lhwidgets.data.text.columns import require_column
from lhwidgets.data.text.numbers import possible_numbers

_RATE_HEADING = re.compile(r"cpue|cpe\b|\brate\b|_rate", re.IGNORECASE)
_OLDEST = 5000  # ages may be counted in days


def counts_at_age(source: Any) -> tuple[pd.Series, list[str]]:
    """The catch at each listed age, youngest first, and notes of how `source` was read."""
    if not isinstance(source, pd.Series | pd.DataFrame):
        if not isinstance(getattr(source, "counts", None), pd.Series):
            raise InputError(
                "A catch curve needs a Series of counts by age, a table with 'age' and 'catch', "
                f"a table of aged fish or an age–length key, not a {type(source).__name__}."
            )
        source = source.counts
    given, notes = _from_table(source) if isinstance(source, pd.DataFrame) else (source, [])
    ages, catch = _numbers(given.index.to_series(), "age"), _numbers(given, "catch")
    if ages.max(initial=0) > _OLDEST:
        raise InputError(
            f"{ages.max():,.0f} is not a possible age. Give ages in years, or drop its row."
        )
    if (ages % 1).any():
        raise InputError(
            f"Counts need whole ages, and {ages[ages % 1 > 0][0]:g} is not one. Group the fish "
            "by year of age."
        )
    counts = pd.Series(catch, pd.Index(ages.astype(int), name="age"), name="catch").sort_index()
    if counts.index.has_duplicates:
        raise InputError(
            f"Age {counts.index[counts.index.duplicated()][0]} has more than one count. Choose "
            "one place or year, or add up the counts at each age."
        )
    if not counts.any():
        raise InputError("There are no fish at any age. Give counts above 0.")
    mark(counts, like=source)
    return counts, notes


def _from_table(table: pd.DataFrame) -> tuple[pd.Series, list[str]]:
    if "age" not in table and table.index.name == "age":
        table = table.reset_index()
    require_column(table, "age")
    named, log = count_columns(table), ReadLog()
    rates = [name for name in table if _RATE_HEADING.search(str(name))]
    if rates and not named and "length" not in table:
        raise InputError(
            f"Column {rates[0]!r} seems to hold catch rates. Give the numbers of fish in a "
            "column 'catch' or, for the regression alone, give the rates that heading."
        )
    if named := named or _counts_by_contents(table, log):
        column = "catch" if "catch" in named else named[0]
        note = f"Column {column!r} was read as the number of fish at each age."
        counts = table.set_index("age")[column]
        if "length" in table:  # a row for each age and length
            counts = pd.Series(_numbers(counts, "catch"), counts.index).groupby("age").sum()
        return counts, [] if column == "catch" else [note]
    if "length" not in table and table.shape[1] > 1 and table["age"].is_unique:
        raise InputError(
            "Each age appears once, so the rows seem to be counts and not fish. Name the "
            "column of counts 'catch'."
        )
    ages, notes = whole_ages(pd.Series(_numbers(table["age"].dropna(), "age", least=-1)))
    notes += warnings_of(log.diagnostics)
    if unaged := len(table) - len(ages):
        notes.append(
            f"{unaged:,} unaged fish were left out. Unless the aged fish were picked at random, "
            "build an age–length key and use its counts."
        )
    return ages.value_counts(), notes


def _counts_by_contents(table: pd.DataFrame, log: ReadLog) -> list[str]:
    """The column of counts that a reader would find, if the rows were a file's."""
    top, along = (
        table.iloc[:ROWS_JUDGED].reset_index(drop=True),
        "length" if "length" in table else "age",
    )
    cells = top.astype(object).where(top.notna(), "").map(str).rename(columns=str)
    log.use(along, "")
    values = pd.to_numeric(top[along], errors="coerce").astype(float)
    found = find_counts(cells, values, ["age"], None, "", log)
    return [name for name in table if str(name) in found]


def _numbers(given: pd.Series, name: str, least: float = 0) -> np.ndarray:
    return possible_numbers(given, name, lambda numbers: numbers >= least)
