"""Length samples: read one in any of the usual layouts, or check one that a caller made."""

import re
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_type
from lhwidgets.core.errors import InputError
from lhwidgets.data.cells import Source, read_cells, summary_rows, with_headings
from lhwidgets.data.columns import find_column, optional_column, split_heading
from lhwidgets.data.dates import is_date, parse_dates
from lhwidgets.data.length_classes import bin_width_of, is_class, parse_lengths
from lhwidgets.data.numbers import is_missing, list_rows, parse_numbers

_YEAR = re.compile(r"(?:x|y|yr|year)?[ _.]?((?:19|20)\d\d)(?:\.0)?", re.IGNORECASE)
_NUMBER = re.compile(r"[-−]?[\d.,]+")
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
) -> pd.DataFrame:
    """Read a length sample.

    The file may have a row for each fish; a row for each length or class, with one column of
    counts or one for each year or date; or a column of fish for each year.

    Parameters
    ----------
    source : path or open file
    length, count, year : str, optional
        The headings to use. By default they are found by their usual names. `year` may hold dates.
    header : bool, optional
        Whether the first row holds headings. By default this is worked out.
    date_order : {"dmy", "mdy", "ymd"}, optional
        For dates that could be read in more than one way.

    Returns
    -------
    DataFrame
        `length` (a fish, or a bin's midpoint) and `count`, with `year` and `date` if there are any.
        Columns with no heading are years 1, 2 and so on. ``attrs["bin_width"]`` is None unless the
        lengths are in even bins. The other `attrs` are those of `read_ages`.
    """
    grid = read_cells(source, header=False)
    delimiter, headed = grid.attrs["delimiter"], _is_headed(grid) if header is None else header
    cells = with_headings(grid) if headed else grid
    footer = summary_rows(cells)
    cells, notes = cells.drop(footer), []
    if footer.size:
        notes.append(f"Left out as a total or other summary: {list_rows(footer)}.")
    headings = list(cells.columns)
    periods = [name for name in headings if not headed or _YEAR.fullmatch(name) or is_date(name)]
    length = optional_column(headings, "length", length)
    if length is None and len(headings) > 1 and _are_bins(cells[headings[0]], delimiter):
        length = headings[0] if not headed or headings[0] not in periods else None
    periods = [name for name in periods if name != length]

    if length is None and periods != headings:
        find_column(headings, "length")
    if length is None:
        columns = [_rows(parse_numbers(cells[name], delimiter).dropna(), 1.0) for name in periods]
        table = _by_period(columns, periods, headed, date_order, notes)
    else:
        lengths = parse_lengths(cells[length], delimiter, notes)
        count = optional_column([name for name in headings if name != length], "count", count)
        if count is None and periods:
            columns = [_rows(lengths, _counts(cells[name], delimiter)) for name in periods]
            table = _by_period(columns, periods, headed, date_order, notes)
        else:
            table = _rows(lengths, 1.0 if count is None else _counts(cells[count], delimiter))
            year = optional_column(headings, "year", year) or optional_column(headings, "date")
            if year is not None:
                table = table.assign(**_years(cells[year], date_order, notes))
            if count is None and len(headings) > 1 and _are_bins(cells[length], delimiter):
                raise InputError(
                    f"The lengths in {length!r} rise in even steps, like the bins of a frequency "
                    "table, but no column is named as their counts. Say which one holds them."
                )
    binned = length is not None and bool(count or periods or is_class(cells[length]).any())
    table = _measured(table, notes)
    table.attrs = {
        "unit": split_heading(length or "")[1],
        "bin_width": bin_width_of(table["length"]) if binned else None,
        "notes": notes,
        "columns": (length, count, year),
    }
    return table


def check_lengths(lengths: pd.DataFrame) -> pd.DataFrame:
    """A copy of `lengths` with a usable `length` and `count` in every row."""
    check_type("The table of lengths", lengths, pd.DataFrame)
    if "length" not in lengths:
        raise InputError(
            f"The table has no 'length' column. Its columns are "
            f"{', '.join(map(repr, lengths.columns))}. Rename one, or use read_lengths."
        )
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
    if all(_YEAR.fullmatch(cell) for cell in first) and all(map(_NUMBER.fullmatch, first)):
        below = pd.to_numeric(grid.iloc[1:, -1], errors="coerce")
        in_turn = first.size > 1 and (first.astype(float).diff().dropna() == 1).all()
        if below.max() > _LONG_ENOUGH_FOR_A_YEAR and not in_turn:
            raise InputError(
                f"The first row holds {first.iloc[0]}, which could be a year or a fish. Write a "
                f"year as “year {first.iloc[0]}”, or head a column of fish “length”."
            )
        return True
    return not all(
        _NUMBER.fullmatch(cell) or labelled
        for cell, labelled in zip(first, is_class(first), strict=True)
    )


def _are_bins(cells: pd.Series, delimiter: str) -> bool:
    """Whether a column rises in even steps, as the first column of a frequency table does."""
    try:
        steps = parse_lengths(cells, delimiter, []).diff().iloc[1:]
    except InputError:
        return False
    even = np.isclose(steps, steps.min(), rtol=1e-6)
    return len(cells) >= _FEWEST_BINS and bool((steps > 0).all() and even.mean() > 0.6)


def _counts(cells: pd.Series, delimiter: str) -> pd.Series:
    counts = parse_numbers(cells, delimiter).fillna(0)
    if (bad := counts[counts < 0]).size:
        raise InputError(
            f"Row {bad.index[0]} of {cells.name!r} holds a negative count. Correct it."
        )
    return counts


def _rows(lengths: pd.Series, counts: Any) -> pd.DataFrame:
    return pd.DataFrame({"length": lengths, "count": counts})


def _by_period(
    columns: list[pd.DataFrame], names: list[str], headed: bool, order: str | None, notes: list[str]
) -> pd.DataFrame:
    if not headed and len(columns) == 1:
        return columns[0]
    numbers = pd.RangeIndex(1, len(names) + 1)
    headings = pd.Series(names, numbers, name="the headings")
    when = pd.DataFrame(_years(headings, order, notes) if headed else {"year": numbers})
    periods = when.to_dict("records")
    return pd.concat([rows.assign(**period) for rows, period in zip(columns, periods, strict=True)])


def _years(cells: pd.Series, order: str | None, notes: list[str]) -> dict[str, pd.Series]:
    """A `year` for each cell and, where the cells are dates beyond doubt, a `date`."""
    distinct = cells[~is_missing(cells)].unique()
    found = {cell: _YEAR.fullmatch(cell) or re.fullmatch(r"(\d{1,2})", cell) for cell in distinct}
    if all(found.values()):
        return {"year": cells.map({cell: int(match[1]) for cell, match in found.items() if match})}
    try:
        dates, told = parse_dates(cells, order)
    except InputError:  # the year may be plain even where the day and month are not
        return {"year": parse_dates(cells, order, "year")[0].dt.year}
    notes += told
    return {"year": dates.dt.year, "date": dates}


def _measured(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Leave out, with a note, the rows that have fish but no usable length or year."""
    for name in table.columns.intersection(["length", "year"]):
        if (lost := ~(table[name] > 0) & (table["count"] > 0)).any():
            rows = list_rows(table.index[lost].unique())
            notes.append(f"Left out for want of a {name} above 0: {rows}.")
        table = table[table[name] > 0]
    if not table["count"].any():
        raise InputError("The file holds no fish with a length.")
    return table.astype({"year": int} if "year" in table else {}).reset_index(drop=True)
