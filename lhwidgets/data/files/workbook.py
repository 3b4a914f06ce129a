"""Read the sheets of an xlsx, xls or ods workbook as rows of text."""

import io
import re
import zipfile
import zlib
from datetime import date
from typing import Any

from lhwidgets.core.errors import InputError
from lhwidgets.data.files.delimited import Rows
from lhwidgets.data.files.source import MAX_BYTES, check_extent

MAX_UNPACKED_BYTES = 5 * MAX_BYTES
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_XLSX_CELL = re.compile(rb"""c\b[^<>]*? r=["']([A-Z]+)(\d+)["'][^<>/]*>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^>]*)>")
_ODS_REPEATS = re.compile(rb"""-repeated=["'](\d+)""")


def is_workbook(content: bytes) -> bool:
    """Whether `content` begins as a workbook does."""
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_workbook(content: bytes) -> dict[str, Rows]:
    """The rows of each sheet that is not empty, by the sheet's name."""
    from python_calamine import CalamineError, CalamineWorkbook  # seldom needed

    try:
        if content.startswith(_ZIP):
            _check_unpacked(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {name: _rows(book, name) for name in book.sheet_names}
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(
            f"This cannot be read as a workbook ({error}). If it is damaged, zipped or has a "
            "password, open it in a spreadsheet and save it again as xlsx or CSV."
        ) from error
    return {name: rows for name, rows in sheets.items() if rows}


def _rows(book: Any, name: str) -> Rows:
    from python_calamine import MergedCellsNotSupported

    try:
        sheet = book.get_sheet_by_name(name, load_merged_cells=True)
        merged = sheet.merged_cell_ranges
    except MergedCellsNotSupported:  # in ods, where `warn_of_unfilled` reports the blanks instead
        sheet, merged = book.get_sheet_by_name(name, load_merged_cells=False), []
    if sheet.start is None:
        return {}
    check_extent(sheet.height, sheet.width)
    rows, (top, left) = sheet.to_python(), sheet.start
    # A cell that is merged downward holds for each of its rows.
    for (first, column), (last, _) in merged:
        if 0 <= first - top < len(rows) and 0 <= column - left < sheet.width:
            for row in rows[first - top + 1 : last - top + 1]:
                if any(cell != "" for cell in row):
                    row[column - left] = rows[first - top][column - left]
    numbered = enumerate(rows, start=top + 1)
    return {number: cells for number, row in numbered if any(cells := list(map(_text, row)))}


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # all the figures that a spreadsheet keeps
    return value.isoformat()[:10] if isinstance(value, date) else str(value).strip()


def _check_unpacked(content: bytes) -> None:
    """Refuse a small file that would fill the memory: a sheet is read as a full rectangle."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB. "
            "Save the sheet that you need as CSV."
        )
    for member in archive.infolist():
        with archive.open(member) as file:  # this stops at the stated size, and checks it
            text = file.read(member.file_size + 1)
        if member.filename == "content.xml":
            _check_ods(text)
        elif b"sheetData" in text[:100_000]:
            _check_xlsx(text)


def _check_xlsx(sheet: bytes) -> None:
    columns, last_row = {b"A"}, 0
    for cell in _FILLED_XLSX_CELL.finditer(sheet):
        columns.add(cell[1])
        last_row = max(last_row, int(cell[2][:12]))
    letters = max(columns, key=lambda name: (len(name), name))
    check_extent(last_row, sum((c - 64) * 26**i for i, c in enumerate(reversed(letters[:6]))))


def _check_ods(sheets: bytes) -> None:
    row = column = width = 0
    for tag in _ODS_TAG.finditer(sheets):
        repeats = int(found[1][:12]) if (found := _ODS_REPEATS.search(tag[2])) else 1
        if tag[1] == b"table":
            row = width = 0
        elif tag[1] == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value" in tag[2]:
                check_extent(row, width := max(width, column))
