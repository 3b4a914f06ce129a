"""Write a table as CSV that is safe to open in a spreadsheet."""

from typing import Any

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(table: pd.DataFrame, simulated: bool = False) -> bytes:
    """`table` as UTF-8, with the mark that Excel needs. Simulated data says so in a column."""
    flat = table.reset_index(drop=not any(table.index.names))
    if simulated:
        flat = flat.assign(origin="simulated")
    for name in flat.select_dtypes(exclude=["number", "bool"]):
        flat[name] = flat[name].map(_inert)
    return flat.rename(columns=_inert).to_csv(index=False).encode("utf-8-sig")


def _inert(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
