"""Turn a column of text into numbers, or say which cell prevents it."""

import numpy as np
import pandas as pd

from lhwidgets.core.errors import InputError

MISSING = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "–", "—", "?", ".")
_GROUPED = r"[1-9]\d{0,2}[.,]\d{3}"


def is_missing(cells: pd.Series) -> pd.Series:
    """Which cells are blank, or hold one of the usual marks for no value."""
    return cells.str.casefold().isin(MISSING)


def parse_numbers(cells: pd.Series, delimiter: str) -> pd.Series:
    """The numbers in `cells`, with NaN for missing values. Reads decimal points and commas."""
    text = cells[~is_missing(cells)].str.replace("−", "-")
    marked = text[text.str.contains(",", regex=False)]
    if marked.empty and delimiter == ";":
        marked = text[text.str.contains(".", regex=False)]
    if not marked.empty and marked.str.fullmatch(_GROUPED).all():
        raise InputError(
            f"Row {marked.index[0]} of {cells.name!r} holds {marked.iloc[0]!r}, where the mark "
            "could be for decimals or for thousands. Save the file without thousands separators "
            "and with other than three decimals."
        )
    numbers = pd.to_numeric(text.str.replace(",", "."), errors="coerce").astype(float)
    if (bad := text[~np.isfinite(numbers)]).size:
        others = f" Nor are {bad.size - 1:,} more of its cells." if bad.size > 1 else ""
        raise InputError(
            f"Row {bad.index[0]} of {cells.name!r} holds {bad.iloc[0]!r}, which is not a number."
            f"{others} Correct it or leave it blank."
        )
    return numbers.reindex(cells.index)


def list_rows(rows: pd.Index, most: int = 8) -> str:
    """Row numbers for a message: "rows 4, 9 and 3 more"."""
    listed = ", ".join(map(str, rows[:most]))
    more = f" and {len(rows) - most:,} more" if len(rows) > most else ""
    return f"row{'s' if len(rows) > 1 else ''} {listed}{more}"
