"""Find the table in a sheet: its headings, and the rows that are not titles, totals or notes."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import compress, islice

import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.data.files.delimited import TOP, LongText
from lhwidgets.data.files.headings import header_position, joined_header
from lhwidgets.data.files.sheets import Sheet
from lhwidgets.data.files.source import MAX_COLUMNS, check_extent
from lhwidgets.data.files.summaries import without_summaries
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.columns import is_usual_name
from lhwidgets.data.text.distinct import as_cells, distinct
from lhwidgets.data.text.numbers import SHEET_ERRORS

_ROW_NUMBERS = re.compile(r"\W*(fish|sample|row|obs)?\W*(id|no?|num(ber)?|#)?\W*", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Grid:
    """A sheet from its headings down, by the file's row numbers, less any empty columns."""

    cells: pd.DataFrame
    #: The headings that the first rows would make, and how many rows they would take.
    header: list[str]
    header_rows: int
    #: The rows that have more cells than there are headings.
    overflowing: pd.Index


def top_of(sheet: Sheet) -> dict[int, list[str]]:
    """The first rows of `sheet`."""
    rows = sheet.rows
    return rows.top if isinstance(rows, LongText) else dict(islice(rows.items(), TOP))


def find_grid(sheet: Sheet, log: ReadLog) -> Grid:
    """The part of `sheet` that lies below any titles."""
    numbers, top = map(list, zip(*top_of(sheet).items(), strict=True))
    start = header_position(top)
    log.leave_out("as a title or notes", pd.Index(numbers[:start]), fish=False)
    top = top[start:]
    if _has_row_names(top):
        top[0] = ["", *top[0]]
        log.note(
            "row_names", "The first column has no heading, and was read as row numbers, as R saves."
        )
    cells = _padded_cells(sheet, numbers[start])
    header, taken = joined_header(top)
    filled = cells != ""
    overflowing = cells.index[filled.iloc[:, len(header) :].any(axis=1)]
    header = (header + [""] * cells.shape[1])[: cells.shape[1]]
    used = filled.any().to_numpy()
    cells = cells.set_axis(_distinct([""] * len(header)), axis=1).loc[:, used]
    return Grid(cells, list(compress(header, used)), taken, overflowing)


def _padded_cells(sheet: Sheet, first: int) -> pd.DataFrame:
    if isinstance(sheet.rows, LongText) and (grid := sheet.rows.grid) is not None:
        return grid.loc[first:]
    rows = {number: row for number, row in sheet.rows.items() if number >= first}
    check_extent(len(rows), width := max(map(len, rows.values())))
    if width > MAX_COLUMNS:
        width = max(place for row in rows.values() for place, cell in enumerate(row, 1) if cell)
    padded = [row[:width] + [""] * (width - len(row)) for row in rows.values()]
    grid = pd.DataFrame(padded, list(rows), dtype=object)
    return pd.DataFrame({place: as_cells(cells) for place, cells in grid.items()})


def with_headings(grid: Grid, log: ReadLog) -> pd.DataFrame:
    """The cells of `grid`, under the headings in its first rows."""
    if grid.overflowing.size:
        raise InputError(
            f"Row {grid.overflowing[0]} has more cells than there are headings. Give every column "
            "a heading, and put quotes around any value that holds the separator."
        )
    first = grid.cells.iloc[0].tolist()
    body = grid.cells.iloc[grid.header_rows :].set_axis(_distinct(grid.header), axis=1)
    if grid.header_rows > 1:
        log.note("headings_joined", f"The {grid.header_rows} rows of headings were joined.")
    again = body[body.iloc[:, -1] == first[-1]] if any(map(is_usual_name, first)) else body[:0]
    again = again.index[(again.to_numpy(object) == first).all(axis=1)]
    log.leave_out("as the headings again", again, fish=False)
    for name, cells in body.items():
        values = distinct(cells).tolist()
        if "#" not in "".join(values):  # the quick way, for nearly every column
            continue
        if errors := [cell for cell in values if cell.casefold() in SHEET_ERRORS]:
            log.note(
                "spreadsheet_errors",
                f"In {name!r}, a spreadsheet's error such as {errors[0]} was read as a blank.",
            )
    return body.drop(again) if again.size else body


def find_table(sheet: Sheet, log: ReadLog) -> pd.DataFrame:
    """The rows of data in `sheet`, as text, under their headings."""
    cells = with_headings(find_grid(sheet, log), log)
    return without_summaries(cells, log, sheet.separator)


def top_rows(sheet: Sheet, count: int) -> dict[int, list[str]]:
    """The first rows of the table in `sheet`, from its headings down, for a preview."""
    grid = find_grid(Sheet(top_of(sheet)), ReadLog())
    rows = grid.cells.iloc[grid.header_rows - 1 :].iloc[:count]
    found = dict(zip(rows.index, rows.to_numpy(object).tolist(), strict=True))
    return found | {rows.index[0]: grid.header}


def _has_row_names(rows: list[list[str]]) -> bool:
    """Whether every row begins with a number of its own that the headings lack."""
    header, body = rows[0], rows[1:]
    if not body or not header[0] or any(len(row) != len(header) + 1 for row in body):
        return False
    numbers = [int(row[0]) if row[0].isdecimal() and len(row[0]) < 10 else 0 for row in body]
    if min(numbers) < 1 or len(set(numbers)) < len(body) or not any(row[-1] for row in body):
        return False
    # Under a heading such as "id" the numbers may be in place, and the last column the unnamed one.
    if _ROW_NUMBERS.fullmatch(header[0]):
        return len({row[1] for row in body}) == len(body) and all(r[0] == r[1] for r in body)
    return numbers == list(range(1, len(body) + 1)) or len(body) >= 20


def _distinct(headings: list[str]) -> list[str]:
    names: dict[str, None] = {}
    seen: Counter[str] = Counter()
    for position, heading in enumerate(headings, start=1):
        name = first = " ".join(heading.split()) or f"column {position}"
        while name in names:
            seen[first] += 1
            name = f"{first} {seen[first] + 1}"
        names[name] = None
    return list(names)
