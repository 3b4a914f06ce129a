"""Numbers of fish at age, from any of the forms in which a catch curve accepts them."""

import re
from typing import Any

import pandas as pd

from lhwidgets.core.diagnostics import Diagnostic, codes, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.checks import check_fish
from lhwidgets.data.tables.counts import count_columns, whole_ages
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.data.text.numbers import possible_numbers

_RATE_HEADING = re.compile(r"cpue|cpe\b|\brate\b|_rate", re.IGNORECASE)
_OLDEST = 5000  # ages may be counted in days


def counts_at_age(source: Any) -> tuple[pd.Series, list[Diagnostic]]:
    """The catch at each listed age, youngest first, and the findings about `source`."""
    if not isinstance(source, pd.Series | pd.DataFrame):
        if not isinstance(getattr(source, "counts", None), pd.Series):
            raise InputError(
                "A catch curve needs a Series of counts by age, a table with 'age' and 'catch', "
                f"a table of aged fish or an age–length key, not a {type(source).__name__}."
            )
        source = source.counts
    is_table = isinstance(source, pd.DataFrame)
    given, found = _from_table(source) if is_table else (source, data_diagnostics(source))
    ages = possible_numbers(given.index.to_series(), "age", lambda age: age >= 0)
    catch = possible_numbers(given, "catch", lambda catch: catch >= 0)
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
    return mark(counts, like=source), found


def _from_table(table: pd.DataFrame) -> tuple[pd.Series, list[Diagnostic]]:
    """From a catch at age, with `catch`, or from fish, with a row each or a `count`."""
    named = {str(name).casefold(): name for name in table}
    if "catch" not in named or "count" in named or "length" in named:
        return _from_fish(table, counted="count" in named)
    if "age" not in named and table.index.name != "age":
        raise InputError("A catch at age needs a column 'age'.")
    ages = table.set_index(named["age"]) if "age" in named else table
    return ages[named["catch"]], data_diagnostics(table)


def _from_fish(table: pd.DataFrame, counted: bool) -> tuple[pd.Series, list[Diagnostic]]:
    fish = check_fish(table, "age")
    if not counted:
        _refuse_unused_counts(fish)
    found = data_diagnostics(fish)
    ages, rounded = whole_ages(fish["age"].dropna())
    if unaged := len(fish) - len(ages):
        text = (
            f"{unaged:,} unaged fish were left out. Unless the aged fish were picked at random, "
            "build an age–length key and use its counts."
        )
        found.append(warning("unaged_fish", text))
    return ages.value_counts(), found + rounded


def _refuse_unused_counts(fish: pd.DataFrame) -> None:
    """Refuse a table with no `count` whose rows seem not to be single fish."""
    rename = "Name the column of fish 'catch' if it has a row for each age, or else 'count'."
    if "counts_unused" in codes(about(fish).diagnostics):
        raise InputError(f"The rows seem to be counts, and not single fish. {rename}")
    if named := [name for name in count_columns(fish) if name not in about(fish).fates]:
        raise InputError(f"Column {named[0]!r} may hold numbers of fish. {rename} If not, drop it.")
    others = fish.columns.drop("age")
    if "length" not in fish and others.size:
        if rates := [name for name in others if _RATE_HEADING.search(str(name))]:
            raise InputError(
                f"Column {rates[0]!r} seems to hold catch rates. Give the numbers of fish in a "
                "column 'catch' or, for the regression alone, give the rates that heading."
            )
        if fish["age"].is_unique:
            raise InputError(f"Each age appears once, so the rows seem to be counts. {rename}")
    for name in others if others.size > 1 else ():
        # Single fish would repeat an age within a year, a place or a length class.
        if 1 < fish[name].nunique() <= len(fish) / 3 and not fish.duplicated(["age", name]).any():
            raise InputError(
                f"Each age appears once for each {name!r}, so the rows seem to be counts. {rename} "
                "If they are single fish, give each a 'count' of 1."
            )
