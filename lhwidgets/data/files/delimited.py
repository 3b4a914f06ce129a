"""Split text into rows of cells, at whichever separator it uses."""

import csv
import io
import re
from collections import Counter, UserDict
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import islice, zip_longest

import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.data.files.source import MARGIN_ROWS, MAX_COLUMNS, MAX_ROWS, check_extent
from lhwidgets.data.text.distinct import as_cells, rewritten

#: The trimmed cells of each row that is not blank, by the file's own row numbers.
Rows = Mapping[int, list[str]]
#: The rows that are searched for headings.
TOP = 200
_LONG = 30_000  # characters

_SEPARATORS = "\t;,| "
_NUMBER = re.compile(r"[-−]?\d+(?:[.,]\d+)*")
_SPLIT_BY_ANOTHER = re.compile(r"\d *[;\t]|[;\t] *\d")


def split_text(text: str) -> tuple[Rows, str]:
    """The rows of `text`, and its separator."""
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS + MARGIN_ROWS:
        check_extent(sum(1 for _ in islice(re.finditer(r"\w[^\r\n]*", text), 2 * MAX_ROWS)))
    if stated := re.match(r"\"?sep=(.)\"?(?=[\r\n])", text):  # a line that Excel understands
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = _find_separator(text[:100_000])
    long = len(text) > _LONG and separator != " " and separator.isascii()
    return (LongText(text, separator) if long else _split(text, separator)), separator


class LongText(UserDict[int, list[str]]):
    """The rows of a long file. They are split one by one only if `grid` cannot serve."""

    def __init__(self, text: str, separator: str) -> None:
        self._text, self._separator = text, separator

    @cached_property
    def data(self) -> dict[int, list[str]]:  # type: ignore[override]
        """Every row."""
        return _split(self._text, self._separator)

    @cached_property
    def top(self) -> dict[int, list[str]]:
        """The first rows."""
        return _split(self._text, self._separator, TOP)

    def __bool__(self) -> bool:
        return bool(self.top)

    @cached_property
    def grid(self) -> pd.DataFrame | None:
        """Every row as `as_cells` gives them, or None if the rows are too ragged for pandas."""
        width = max(map(len, self.top.values()))
        check_extent(min(self._text.count("\n"), MAX_ROWS), width)
        # pandas sorts the categories that it makes, which is slow where few cells repeat.
        columns = zip_longest(*self.top.values(), fillvalue="")
        varied = [len(set(cells)) > 0.97 * len(cells) for cells in columns]
        try:
            grid = pd.read_csv(
                io.BytesIO(self._text.encode(errors="replace")),
                sep=self._separator,
                names=range(width),
                dtype={place: object if own else "category" for place, own in enumerate(varied)},
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
            )
        except pd.errors.ParserError:  # splitting by row will read it, or name the fault
            return None
        grid.index += 1
        kinds = [as_cells(grid[place]) if own else grid[place] for place, own in enumerate(varied)]
        grid = pd.DataFrame({cells.name: rewritten(cells, str.strip) for cells in kinds})
        blank = (grid == "").all(axis=1)
        return grid[~blank] if blank.any() else grid


def _split(text: str, separator: str, most: int | None = None) -> dict[int, list[str]]:
    rows, number, row = {}, 0, list[str]()
    try:
        # The added blank line comes back as an empty row, unless an open quote swallows it.
        for number, row in enumerate(_reader(text + "\r\n\r\n", separator), start=1):
            if any(trimmed := [cell.strip() for cell in row]):
                rows[number] = trimmed
            if len(row) > MAX_COLUMNS and any(trimmed[MAX_COLUMNS:]):
                raise InputError(
                    f"Row {number} has {len(row):,} cells, over the limit of {MAX_COLUMNS:,}. Put "
                    "the fish in a column, with one in each row."
                )
            if len(rows) == most:
                return rows
    except csv.Error as error:
        raise InputError(f"Row {number + 1} cannot be read ({error}). Check its quotes.") from error
    if row:
        raise InputError(f"Row {number} opens a quote that is never closed. Close or remove it.")
    return rows


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    lines: Iterator[str] = (
        line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n?|\n|$)", text) if line[0]
    )
    if separator == " ":
        lines = (line.strip(" \r\n") + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _find_separator(text: str) -> str:
    """The separator that gives the evenest rows and the most numbers. One column takes a tab."""
    lines = [line.strip() for line in text.splitlines()[:300] if line.strip()]
    numbers = [bool(re.fullmatch(r"\d+(,\d+)?", line)) for line in lines]
    if True in numbers[1:]:
        first = numbers.index(True, 1)
        if not re.search(r"[,;\t|]", lines[first - 1]) and all(numbers[first:-1]):
            return "\t"  # one heading, and so the commas below it are for decimals
    scores = {each: _score(text, each) if each in text else 0 for each in _SEPARATORS}
    # Spaces also lie between words and between thousands, so they are the last resort.
    if scores[" "] < len(lines) or max(scores[each] for each in "\t;|") >= scores[" "] / 2:
        del scores[" "]
    return max(scores, key=scores.__getitem__)


def _score(text: str, separator: str) -> int:
    try:
        rows = [row for row in islice(_reader(text, separator), 300) if len(row) > 1]
    except csv.Error:  # the whole file is read next, and any error is reported from there
        return 0
    cells = [cell.strip() for row in rows for cell in row]
    if separator == " " and any(re.search(r"\D,|,\D|,.*,|^,|,$", cell) for cell in cells[-20:]):
        return 0
    evenness = max(Counter(map(len, rows)).values(), default=0)
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    return max(evenness + numbers - sum(bool(_SPLIT_BY_ANOTHER.search(c)) for c in cells), 0)
