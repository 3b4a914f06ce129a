"""Length samples: read one in any of the usual layouts, or check one that a caller made."""

import re
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_type
from lhwidgets.core.errors import InputError
from lhwidgets.data.cells import find_grid, with_headings, without_summaries
from lhwidgets.data.columns import (
    find_column,
    length_unit,
    measure_of,
    optional_column,
    require_column,
)
from lhwidgets.data.dates import is_date, parse_dates, year_named
from lhwidgets.data.length_classes import bin_width_of, is_class, parse_lengths
from lhwidgets.data.numbers import NUMBER, is_missing, parse_numbers
from lhwidgets.data.outliers import far_above_the_rest
from lhwidgets.data.remarks import Remarks, announced, list_rows
from lhwidgets.data.sheets import Sheet, open_sheets, parse_sheet
from lhwidgets.data.source import Source

_FEWEST_BINS = 4
# Where fish come near this length, a number such as 2015 may be one of them.
_LONG_ENOUGH_FOR_A_YEAR = 1300


def read_lengths(
    source: Source,
    length: str | None = None,
    count: str | None = None,
    year: str | None = None,
    *,
    header: bool | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a length sample.

    The file may have a row for each fish; a row for each length or class, with one column of
    counts or one for each year or date; or a column of fish for each year.

    Parameters
    ----------
    source : path, open file, bytes or pasted text
    length, count, year : str, optional
        The headings to use. By default they are found by their usual names. `year` may hold dates.
    header : bool, optional
        Whether the first row holds headings. By default this is worked out.
    date_order : {"dmy", "mdy", "ymd"}, optional
        For dates that could be read in more than one way.
    sheet : str, optional
        The sheet to use, where several hold lengths.

    Returns
    -------
    DataFrame
        `length` (a fish, or a bin's midpoint) and `count`, with `year` and `date` if there are any.
        Columns with no heading are years 1, 2 and so on. ``attrs["bin_width"]`` is None unless the
        lengths are in even bins. The other `attrs`, and the warnings, are those of `read_ages`.
    """
    columns: dict[str, Any] = {"length": length, "count": count, "year": year}
    parser = partial(parse_length_sample, **columns, header=header, date_order=date_order)
    return announced(parse_sheet(open_sheets(source), parser, sheet))


def parse_length_sample(
    sheet: Sheet,
    remarks: Remarks,
    length: str | None = None,
    count: str | None = None,
    year: str | None = None,
    header: bool | None = None,
    date_order: str | None = None,
) -> pd.DataFrame:
    """The table of `read_lengths`, from one sheet."""
    grid, separator = find_grid(sheet, remarks), sheet.separator
    headed = _is_headed(grid) if header is None else header
    cells = without_summaries(with_headings(grid, remarks) if headed else grid, remarks)
    headings = list(cells.columns)
    periods = [name for name in headings if not headed or year_named(name) or is_date(name)]
    length = optional_column(headings, "length", length)
    if length is None and len(headings) > 1:
        length = _column_of_bins(cells, periods if headed else [], separator)
    periods = [name for name in periods if name != length]

    if length is None:
        fish = _columns_of_fish(cells, periods, headed, separator)
        table = _by_period(fish, periods, headed, date_order, remarks)
    elif count is None and periods:
        lengths = parse_lengths(cells[length], separator, remarks)
        counted = [_rows(lengths, _counts(cells[name], separator)) for name in periods]
        table = _by_period(counted, periods, headed, date_order, remarks)
    else:
        count = optional_column([name for name in headings if name != length], "count", count)
        year = optional_column(headings, "year", year) or optional_column(headings, "date")
        if count is None and {*headings} - {length, year} and _are_bins(cells[length], separator):
            raise InputError(
                f"The lengths in {length!r} rise in even steps, like the bins of a frequency "
                "table, but no column is named as their counts. Say which one holds them."
            )
        lengths = parse_lengths(cells[length], separator, remarks)
        table = _rows(lengths, 1.0 if count is None else _counts(cells[count], separator))
        if year is not None:
            table = table.assign(**_years(cells[year], date_order, remarks))
    binned = length is not None and bool(count or periods or is_class(cells[length]).any())
    table = _measured(table, remarks)
    if count and (table["count"] == 1).all() and table.duplicated().any():
        binned = False  # a row for each fish, with a column of ones
    table.attrs = {
        "unit": length_unit(length or ""),
        "measure": measure_of(length or ""),
        "bin_width": bin_width_of(table["length"]) if binned else None,
        "columns": (length, count, year),
    }
    return table


def check_lengths(lengths: pd.DataFrame) -> pd.DataFrame:
    """A copy of `lengths` with a usable `length` and `count` in every row."""
    check_type("The table of lengths", lengths, pd.DataFrame)
    require_column(lengths, "length", "read_lengths")
    table = lengths.assign(count=lengths.get("count", 1.0))
    for name in ("count", "length"):
        numbers = pd.to_numeric(table[name], errors="coerce").to_numpy(float, na_value=np.nan)
        usable = np.isfinite(numbers) & (numbers > 0 if name == "length" else numbers >= 0)
        if (bad := table[name][~usable & (name == "count" or table["count"] > 0)]).size:
            raise InputError(
                f"{bad.iloc[0]} is not a possible {name} ({list_rows(bad.index)}). "
                "Correct the row, or leave it out."
            )
        table[name] = numbers
    if not table["count"].any():
        raise InputError("The table of lengths holds no fish.")
    return table[table["length"] > 0]


def _is_headed(grid: pd.DataFrame) -> bool:
    first = grid.iloc[0][~is_missing(grid.iloc[0])]
    if all(year_named(cell) for cell in first) and all(map(NUMBER.fullmatch, first)):
        below = pd.to_numeric(grid.iloc[1:, -1], errors="coerce")
        in_turn = first.size > 1 and (first.astype(float).diff().dropna() == 1).all()
        if below.max() > _LONG_ENOUGH_FOR_A_YEAR and not in_turn:
            raise InputError(
                f"The first row holds {first.iloc[0]}, which could be a year or a fish. Write a "
                f"year as “year {first.iloc[0]}”, or head a column of fish “length”."
            )
        return True
    return not all(
        NUMBER.fullmatch(cell) or labelled
        for cell, labelled in zip(first, is_class(first), strict=True)
    )


def _column_of_bins(cells: pd.DataFrame, periods: list[str], separator: str) -> str | None:
    """The first column, or the second if the first numbers the rows, where it holds bins."""
    first, second = cells.columns[:2]
    if _numbers_the_rows(cells[first]) and (periods or cells.shape[1] > 2):
        if second not in periods and _are_bins(cells[second], separator):
            return str(second)
        if periods and first == "column 1":
            raise InputError(
                "The first column has no heading and counts 1, 2, 3, so it could be row numbers "
                "or lengths. Delete it, or head it “length”."
            )
    return str(first) if first not in periods and _are_bins(cells[first], separator) else None


def _numbers_the_rows(cells: pd.Series) -> bool:
    return all(cell == str(number) for number, cell in enumerate(cells, start=1))


def _columns_of_fish(
    cells: pd.DataFrame, periods: list[str], headed: bool, separator: str
) -> list[pd.DataFrame]:
    if periods != list(cells.columns):
        find_column(list(cells.columns), "length")
    pair = not headed and separator == "," and len(periods) == 2
    if pair and cells[periods[1]].str.len().max() == 1:
        raise InputError(
            "The rows could be lengths with decimal commas, or lengths and their counts. Add a "
            "row of headings: “length”, or “length,count”."
        )
    return [_rows(parse_numbers(cells[name], separator).dropna(), 1.0) for name in periods]


def _are_bins(cells: pd.Series, separator: str) -> bool:
    """Whether a column rises in even steps, as the first column of a frequency table does."""
    try:
        steps = parse_lengths(cells, separator, Remarks()).diff().iloc[1:]
    except InputError:
        return False
    even = np.isclose(steps, steps.min(), rtol=1e-6)
    return len(cells) >= _FEWEST_BINS and bool((steps > 0).all() and even.mean() > 0.6)


def _counts(cells: pd.Series, separator: str) -> pd.Series:
    counts = parse_numbers(cells, separator, counts=True).fillna(0)
    if (bad := counts[counts < 0]).size:
        raise InputError(
            f"Row {bad.index[0]} of {cells.name!r} holds a negative count. Correct it."
        )
    return counts


def _rows(lengths: pd.Series, counts: Any) -> pd.DataFrame:
    return pd.DataFrame({"length": lengths, "count": counts})


def _by_period(
    columns: list[pd.DataFrame], names: list[str], headed: bool, order: str | None, remarks: Remarks
) -> pd.DataFrame:
    if not headed and len(columns) == 1:
        return columns[0]
    if not headed:
        remarks.note(f"With no headings, the columns were read as years 1 to {len(names)}.")
    numbers = pd.RangeIndex(1, len(names) + 1)
    headings = pd.Series(names, numbers, name="the headings")
    when = pd.DataFrame(_years(headings, order, remarks) if headed else {"year": numbers})
    periods = when.to_dict("records")
    return pd.concat([rows.assign(**period) for rows, period in zip(columns, periods, strict=True)])


def _years(cells: pd.Series, order: str | None, remarks: Remarks) -> dict[str, pd.Series]:
    """A `year` for each cell and, where the cells are dates beyond doubt, a `date`."""
    distinct = cells[~is_missing(cells)].unique()
    found = {c: int(c) if re.fullmatch(r"\d{1,2}", c) else year_named(c) for c in distinct}
    if None not in found.values():
        return {"year": cells.map(found)}
    try:
        dates, told = parse_dates(cells, order)
    except InputError:  # the year may be plain even where the day and month are not
        return {"year": parse_dates(cells, order, "year")[0].dt.year}
    remarks.note(*told)
    return {"year": dates.dt.year, "date": dates}


def _measured(table: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Leave out, with a note, the rows that have fish but no usable length or year."""
    for name in table.columns.intersection(["length", "year"]):
        lost = ~(table[name] > 0) & (table["count"] > 0)
        remarks.leave_out(f"for want of a {name} above 0", table.index[lost])
        table = table[table[name] > 0]
    if not table["count"].any():
        raise InputError("The file holds no fish with a length.")
    long = far_above_the_rest(table["length"][table["count"] > 0])
    remarks.flag("Kept, though the length is far above those of other fish. Check it", long)
    return table.astype({"year": int} if "year" in table else {}).reset_index(drop=True)
