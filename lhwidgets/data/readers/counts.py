"""Tell a column of numbers of fish by its heading and its contents."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import joined, list_rows
from lhwidgets.data.files.source import MAX_ROWS
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.counts import (
    ROWS_JUDGED,
    is_something_else,
    is_tabulated,
    numbers_run_on,
)
from lhwidgets.data.text.columns import find_column, usual_columns
from lhwidgets.data.text.numbers import numbers_if_any, parse_numbers
from lhwidgets.data.text.vocabulary import means, mentions

#: A heading, several whose counts are added up, "all" for every such column, or "" for none.
Count = str | Sequence[str] | None
_HINTS = ("count", "number", "catch", "sum", "fish")
# With more rows than this share that hold parts of a fish, the counts are raised numbers or shares.
_FEW_PARTS = 0.1


def parse_counts(cells: pd.Series, separator: str) -> pd.Series:
    """Numbers of fish. A blank is none."""
    counts = parse_numbers(cells, separator, counts=True).fillna(0)
    if (bad := counts[counts < 0]).size:
        raise InputError(
            f"Row {bad.index[0]} of {cells.name!r} holds a negative count. Correct it."
        )
    return counts


def find_counts(
    cells: pd.DataFrame,
    sizes: pd.Series,
    keys: Sequence[str],
    chosen: Count,
    separator: str,
    log: ReadLog,
    fewest: int = 4,
) -> list[str]:
    """The columns that hold numbers of fish, if the rows are not single fish.

    `sizes` are the rows' lengths, and `keys` the columns that a frequency table would be split by.
    It takes `fewest` rows to tell running numbers from counts.
    """
    free = [name for name in cells.columns if name not in log.fates and name not in keys]
    if chosen is not None and not (chosen == "all" and chosen not in free):
        names = [chosen] if isinstance(chosen, str) else chosen
        return [find_column(free, "count", name) for name in names if name]
    top, named = cells.iloc[:ROWS_JUDGED], usual_columns(free, "count")
    numbers = {
        name: values
        for name in free
        if (name in named or not is_something_else(name))
        and (values := _whole_numbers(top[name], separator)) is not None
    }
    tabulated = [
        name for name in numbers if is_tabulated(top, sizes.iloc[:ROWS_JUDGED], keys, name)
    ]
    for name, values in list(numbers.items()):
        plain = name in named and not means(name, "number")
        if not plain and _numbers_the_rows(values, fewest, name in tabulated):
            if name in named and not numbers_run_on(values, fewest):
                log.warn(
                    "number_taken_as_id",
                    f"{name!r} was read as a fish's own number. If it holds counts, say so.",
                    "count",
                )
            named = [each for each in named if each != name]
            tabulated = [each for each in tabulated if each != name]
            del numbers[name]

    found = named or tabulated
    if chosen == "all":
        found = list(numbers)
    if len(found) > 1:
        found = _without_totals({name: numbers.get(name, np.nan) for name in found})
    if len(found) > 1 and chosen != "all":
        raise InputError(
            f"More than one column could hold the counts: {joined(map(repr, found))}. "
            "Say which one to use, or “all” to add them up."
        )
    if found and not named and chosen is None:
        told = f"{found[0]!r} was read as the number of fish, as the rows form a frequency table."
        if mentions(found[0], *_HINTS):
            log.note("counts_by_contents", told)
        else:
            log.warn("counts_by_contents", f"{told} If it is not, choose no counts.", "count=''")
    if found:
        return found
    for name, values in numbers.items():
        # Counts of fish are mostly 1, with a long tail.
        most = values.max()
        skewed = values.mode()[0] == 1 and values.nunique() > 3 and most > 3 * values.median()
        if most > 1 and (skewed or mentions(name, *_HINTS)):
            log.warn(
                "possible_counts",
                f"Each row was read as one fish, whatever its {name!r}. If that holds counts, "
                "say so.",
                "count",
            )
    return []


def fish_in_each_row(
    cells: pd.DataFrame, counted: list[str], separator: str, log: ReadLog
) -> np.ndarray:
    """How many fish each row stands for, by the `counted` columns."""
    if not counted:
        return np.ones(len(cells), np.int64)
    fish = sum(parse_counts(cells[name], separator) for name in counted)
    if 0 < (parts := cells.index[fish % 1 != 0]).size <= _FEW_PARTS * len(cells):
        text = "A few counts are not whole, and were rounded up or down so as to keep their total"
        log.warn_of_rows("counts_rounded", text, parts)
        fish = fish // 1 + np.diff(np.floor(np.cumsum(fish % 1) + 0.5), prepend=0)
    if (parts := cells.index[fish % 1 != 0]).size or np.sum(fish) > MAX_ROWS:
        cause = (
            f"is not whole in {list_rows(parts)}" if parts.size else f"is over {MAX_ROWS:,} in all"
        )
        raise InputError(
            f"The number of fish in {counted[0]!r} {cause}. Give the numbers that were aged, not "
            "raised numbers or shares, or choose no counts."
        )
    for name in counted:
        log.use(name, "used as the number of fish, each of which has a row")
    log.note(
        "rows_are_counts", f"{len(cells):,} rows hold {np.sum(fish):,.0f} fish, by {counted[0]!r}."
    )
    log.leave_out("as holding no fish", cells.index[fish == 0], fish=False)
    return np.asarray(fish, np.int64)


def one_row_each(table: pd.DataFrame, fish: np.ndarray) -> pd.DataFrame:
    """`table` with a new index, and each row as many times as it has `fish`."""
    rows = table if (fish == 1).all() else table.take(np.repeat(np.arange(len(table)), fish))
    return rows.reset_index(drop=True)


def _whole_numbers(cells: pd.Series, separator: str) -> pd.Series | None:
    if (values := numbers_if_any(cells, separator, counts=True)) is None or (values < 0).any():
        return None
    values = values.fillna(0)
    years = values.between(1900, 2100).all()
    return None if years or (values % 1).any() or not values.any() else values


def _without_totals(counts: dict[str, Any]) -> list[str]:
    """The one column that is the sum of the others, or else those that are no running total."""
    sums = [name for name, own in counts.items() if np.allclose(2 * own, sum(counts.values()))]
    if sums and len(counts) > 2:
        return sums[-1:]
    return [
        name
        for name, own in counts.items()
        if not any(np.array_equal(own, np.cumsum(counts[n])) for n in counts if n != name)
    ]


def _numbers_the_rows(values: pd.Series, fewest: int, tabulated: bool) -> bool:
    if numbers_run_on(values, fewest) or tabulated:
        return numbers_run_on(values, fewest)
    rising = values.is_monotonic_increasing and values.nunique() > 2
    return len(values) >= fewest**2 - 2 and (values.is_unique or rising)
