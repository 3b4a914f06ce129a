"""Write tables as CSV or as a workbook, safe to open in a spreadsheet."""

import io
from collections.abc import Mapping
from typing import Any

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(table: pd.DataFrame, simulated: bool = False) -> bytes:
    """`table` as UTF-8, with the mark that Excel needs. Simulated data says so in a column."""
    flat = _flat(table, simulated)
    for name in flat.select_dtypes(exclude=["number", "bool"]):
        flat[name] = flat[name].map(_inert)
    return flat.rename(columns=_inert).to_csv(index=False).encode("utf-8-sig")


def to_xlsx(tables: Mapping[str, pd.DataFrame], simulated: bool = False) -> bytes:
    """A workbook with a sheet for each table. Text is stored as text, never as a formula."""
    options = {"strings_to_formulas": False, "strings_to_urls": False}
    with pd.ExcelWriter(
        file := io.BytesIO(), "xlsxwriter", engine_kwargs={"options": options}
    ) as book:
        for name, table in tables.items():
            sheet = book.book.add_worksheet(name[:31])
            # Even with those options, xlsxwriter would take {=…} for an array formula.
            sheet.add_write_handler(str, _write_text)
            _flat(table, simulated).to_excel(book, sheet_name=name[:31], index=False)
            sheet.freeze_panes(1, 0)
            sheet.autofit(500)
    return file.getvalue()


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> Any:
    return sheet.write_string(row, column, text, *style) if text else None


def _flat(table: pd.DataFrame, simulated: bool) -> pd.DataFrame:
    flat = table.reset_index(drop=not any(table.index.names))
    return flat.assign(origin="simulated") if simulated else flat


def _inert(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
