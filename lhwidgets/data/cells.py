"""Read a delimited text file as cells of text, labelled by the file's own row numbers."""

import codecs
import csv
import io
import re
from collections import Counter
from os import PathLike
from pathlib import Path
from typing import IO, Any

import pandas as pd

from lhwidgets.core.errors import InputError

Source = str | PathLike[str] | IO[Any]

MAX_BYTES = 50 * 2**20
_MARKS = {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|count|sd|stdev)"
    r"\s*[.:]?",
    re.IGNORECASE,
)


def read_cells(source: Source, header: bool = True) -> pd.DataFrame:
    """The table in `source` as trimmed text, less its title, empty rows and empty columns."""
    text = _decode(_load(source))
    delimiter = max("\t;,|", key=lambda candidate: _evenness(text[:100_000], candidate))
    rows = _split(text, delimiter, whole=True)
    if not rows:
        raise InputError("The file is empty.")
    start = _header_position(list(rows.values()))
    numbers, body = list(rows)[start:], list(rows.values())[start:]
    width = max(map(len, body))
    padded = [row if len(row) == width else row + [""] * (width - len(row)) for row in body]
    grid = pd.DataFrame(padded, numbers, _distinct([""] * width), dtype=object)
    grid = grid.loc[:, (grid != "").any()]
    grid.attrs["delimiter"] = delimiter
    return with_headings(grid) if header else grid


def with_headings(grid: pd.DataFrame) -> pd.DataFrame:
    """`grid`, with its first row as the headings."""
    header = grid.iloc[0].tolist()
    named = max(i + 1 for i, name in enumerate(header) if name)
    if (beyond := (grid.iloc[:, named:] != "").any(axis=1)).any():
        raise InputError(
            f"Row {beyond.idxmax()} has more cells than there are headings. Give every column a "
            "heading, and put quotes around any value that holds the separator."
        )
    return grid.iloc[1:].set_axis(_distinct(header), axis=1)


def summary_rows(cells: pd.DataFrame) -> pd.Index:
    """The rows at the foot of `cells` that begin with a word such as "Total" or "Mean"."""
    end = len(cells)
    while end > 1:
        column = cells.iloc[:, (cells.iloc[end - 1] != "").argmax()]
        label = column.iloc[end - 1]
        # A word that recurs is data, such as "total" for the kind of length.
        if not _SUMMARY.fullmatch(label) or (column == label).sum() > 1:
            break
        end -= 1
    return cells.index[end:]


def _load(source: Source) -> bytes:
    try:
        if isinstance(source, str | PathLike):
            with Path(source).open("rb") as file:
                content = file.read(MAX_BYTES + 1)
        else:
            content = source.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot open {source}: {error.strerror}.") from error
    if len(content) > MAX_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_BYTES // 2**20} MB.")
    return content.encode() if isinstance(content, str) else content


def _decode(content: bytes) -> str:
    if content.startswith(_WORKBOOKS):
        raise InputError("This is a workbook or an archive. Save the sheet as CSV and use that.")
    try:
        text = content.decode(_MARKS.get(content[:2], "utf-8-sig"))
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("This is not a text table. Save it as CSV (UTF-8) and use that.")
    return text


def _split(text: str, delimiter: str, whole: bool = False) -> dict[int, list[str]]:
    # The added blank line comes back as an empty row, unless an open quote swallows it.
    lines = io.StringIO(text + "\r\n\r\n", newline="")
    rows = {}
    number, row = 0, list[str]()
    try:
        for number, row in enumerate(csv.reader(lines, delimiter=delimiter), start=1):
            if any(trimmed := [cell.strip() for cell in row]):
                rows[number] = trimmed
    except csv.Error as error:
        raise InputError(f"Row {number + 1} cannot be read ({error}). Check its quotes.") from error
    if whole and row:
        raise InputError(f"Row {number} opens a quote that is never closed. Close or remove it.")
    return rows


def _evenness(text: str, delimiter: str) -> int:
    """How many rows `delimiter` splits into the most usual number of cells, if that is above 1."""
    widths = Counter(len(row) for row in _split(text, delimiter).values())
    return max((count for width, count in widths.items() if width > 1), default=0)


def _header_position(rows: list[list[str]]) -> int:
    """The first row that is about as full as the table's rows. Titles and notes are shorter."""
    filled = [sum(map(bool, row)) for row in rows[:200]]
    usual = Counter(filled).most_common(1)[0][0]
    needed = max(usual - 1, min(2, max(filled)))  # R leaves its column of row numbers unnamed
    return next(position for position, count in enumerate(filled) if count >= needed)


def _distinct(headings: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    names = []
    for position, heading in enumerate(headings, start=1):
        name = heading or f"column {position}"
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} {seen[name]}")
    return names
