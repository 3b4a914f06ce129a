"""Find the table in a sheet: its headings, and the rows that are not titles, totals or notes."""

import re
from collections import Counter
from itertools import islice

import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.data.columns import is_unit, is_usual_name, split_heading
from lhwidgets.data.dates import is_date, year_named
from lhwidgets.data.length_classes import CLASS
from lhwidgets.data.numbers import MISSING, NUMBER
from lhwidgets.data.remarks import Remarks
from lhwidgets.data.sheets import Sheet
from lhwidgets.data.source import check_extent

_SUMMARY = re.compile(
    r"((grand |sub-?)?totals?|totaux|sum|suma|somme|mean|average|avg|promedio|moyenne|median"
    r"|min(imum)?|max(imum)?|count|sd|stdev)( (fish|general|général))?\s*(\(.*\))?\s*[.:]?",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"[*#†].*|[^\W\d]+:.*|[^\W\d]\S* \S+ .*", re.DOTALL)
_ROW_NUMBERS = re.compile(r"\W*(fish|sample|row|obs)?\W*(id|no?|num(ber)?|#)?\W*", re.IGNORECASE)


def find_grid(sheet: Sheet, remarks: Remarks) -> pd.DataFrame:
    """The cells from the headings down, by the file's row numbers, less any empty columns."""
    numbers, rows = list(sheet.rows), list(sheet.rows.values())
    start = _header_position(rows[:200])
    remarks.leave_out("as a title or notes", pd.Index(numbers[:start]), fish=False)
    numbers, rows = numbers[start:], rows[start:]
    if _has_row_names(rows):
        rows[0] = ["", *rows[0]]
        remarks.note("The first column has no heading, and was read as row numbers, as R saves.")
    check_extent(len(rows), width := max(map(len, rows)))
    padded = [row if len(row) == width else row + [""] * (width - len(row)) for row in rows]
    grid = pd.DataFrame(padded, numbers, _distinct([""] * width), dtype=object)
    filled = grid != ""
    overflowing = filled.iloc[:, len(rows[0]) :].any(axis=1)
    grid = grid.loc[:, filled.any()]
    grid.attrs["overflowing"] = int(overflowing.idxmax()) if overflowing.any() else None
    return grid


def with_headings(grid: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """`grid`, with its first row as the headings. A row of units below them joins them."""
    if (row := grid.attrs["overflowing"]) is not None:
        raise InputError(
            f"Row {row} has more cells than there are headings. Give every column a heading, and "
            "put quotes around any value that holds the separator."
        )
    header, body = grid.iloc[0].tolist(), grid.iloc[1:]
    again = body.index[body.iloc[:, -1] == header[-1]]
    again = again[(body.loc[again] == header).all(axis=1) & any(map(is_usual_name, header))]
    remarks.leave_out("as the headings again", again, fish=False)
    if len(body) and all(is_unit(cell) for cell in body.iloc[0] if cell):
        units, body = body.iloc[0].str.strip("()[]"), body.iloc[1:]
        header = [
            h if not unit or split_heading(h)[1] else f"{h} ({unit})"
            for h, unit in zip(header, units, strict=True)
        ]
    return body.drop(again).set_axis(_distinct(header), axis=1)


def without_summaries(cells: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """`cells`, less the totals and notes at their foot, and any subtotals."""
    end = len(cells)
    while end > max(1, len(cells) - 50):
        filled = cells.iloc[end - 1] != ""
        column = cells.iloc[:, filled.argmax()]
        label = column.iloc[end - 1]
        is_note = filled.sum() == 1 and _FOOTNOTE.fullmatch(label)
        # A word that recurs is data, such as "total" for the kind of length.
        if not (is_note or _SUMMARY.fullmatch(label)) or (column == label).sum() > 1:
            break
        end -= 1
    first = cells.iloc[:, 0]
    subtotals = [label for label in first.unique() if label[:3] in ("Sub", "sub", "SUB")]
    inner = cells.index[first.isin([label for label in subtotals if _SUMMARY.match(label)])]
    remarks.leave_out("as a total or a note", rows := cells.index[end:].union(inner), fish=False)
    return cells.drop(rows)


def find_table(sheet: Sheet, remarks: Remarks) -> pd.DataFrame:
    """The rows of data in `sheet`, as text, under their headings."""
    return without_summaries(with_headings(find_grid(sheet, remarks), remarks), remarks)


def top_rows(sheet: Sheet, count: int) -> dict[int, list[str]]:
    """The first rows of the table in `sheet`, from its headings down, for a preview."""
    top = Sheet(dict(islice(sheet.rows.items(), 200)))
    return dict(find_grid(top, Remarks()).iloc[:count].T.to_dict("list"))


def _is_value(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or CLASS.match(cell)) or cell.casefold() in MISSING


def _header_position(rows: list[list[str]]) -> int:
    """The row that is most like headings. Titles and notes are shorter, or have no usual names."""
    filled = [[cell for cell in row if cell] for row in rows]
    with_values = Counter(len(row) for row in filled if any(map(_is_value, row)))
    usual = (with_values or Counter(map(len, filled))).most_common(1)[0][0]
    likeness: dict[int, tuple[int, int]] = {}
    first = None
    for position, row in enumerate(filled):
        # R leaves its column of row numbers unnamed, so headings may be one short.
        beside_row_numbers = rows[position] == ["", row[0]] or is_usual_name(row[0])
        if len(row) < max(usual - 1, min(1 if beside_row_numbers else 2, usual)):
            continue
        first = position if first is None else first
        values = [cell for cell in row if _is_value(cell)]
        if could_head := all(map(year_named, values)) and not row[0].endswith(":"):
            named = sum(is_usual_name(cell) for cell in row)
            periods = sum(bool(year_named(cell)) or is_date(cell) for cell in row)
            likeness[position] = (2 * named + min(periods, 1), len(row))
        if len(values) == len(row) or (
            not could_head and max(likeness.values(), default=(0,))[0] > 3
        ):
            break  # the data have begun
    return max(likeness, key=likeness.__getitem__, default=first or 0)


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
