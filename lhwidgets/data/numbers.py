"""Turn a column of text into numbers, or say which cell prevents it."""

import numpy as np
import pandas as pd

from lhwidgets.core.errors import InputError

MISSING = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "–", "—", "?", ".")
_SPACE = "[ \u00a0\u202f'’]"


def is_missing(cells: pd.Series) -> pd.Series:
    """Which cells are blank, or hold one of the usual marks for no value."""
    return cells.str.casefold().isin(MISSING)


def parse_numbers(cells: pd.Series, delimiter: str) -> pd.Series:
    """The numbers in `cells`, with NaN for missing values. Reads decimal points and commas."""
    if (plain := _plain_numbers(cells, delimiter)) is not None:
        return plain
    text = _ungroup(cells[~is_missing(cells)].str.replace("−", "-"))
    for mark in ",.":
        if (doubtful := _doubtful(text, mark, delimiter)).size:
            raise InputError(
                f"Row {doubtful.index[0]} of {cells.name!r} holds {doubtful.iloc[0]!r}, where the "
                "mark could be for decimals or for thousands. Save the file without thousands "
                "separators and with other than three decimals."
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


def _plain_numbers(cells: pd.Series, delimiter: str) -> pd.Series | None:
    """The quick way, for a column of plain numbers in which no point could mark thousands."""
    try:
        numbers = pd.to_numeric(cells.mask(cells == "")).astype(float)
    except ValueError:
        return None
    pointed = np.array(["." in cell for cell in cells.tolist()], bool)
    dwarfed = numbers[~pointed].max() > 20 * numbers[pointed].max()
    return None if delimiter == ";" or dwarfed or np.isinf(numbers).any() else numbers


def _grouped(mark: str) -> str:
    """A pattern for a whole number with the pattern `mark` between its thousands."""
    return rf"[1-9]\d{{0,2}}(?:{mark}\d{{3}})+"


def _ungroup(text: pd.Series) -> pd.Series:
    """Remove the thousands separators that can be nothing else, as in 1 012 or 1,012.5."""
    spaced = text.str.fullmatch(_grouped(_SPACE) + r"(?:[.,]\d+)?")
    text = text.mask(spaced, text.str.replace(_SPACE, "", regex=True))
    for mark, decimal in (",.", ".,"):
        whole, fraction = _grouped(f"[{mark}]"), rf"(?:[{decimal}]\d+)"
        if text.str.fullmatch(whole + fraction).any():
            return text.mask(text.str.fullmatch(f"{whole}{fraction}?"), text.str.replace(mark, ""))
    return text


def _doubtful(text: pd.Series, mark: str, delimiter: str) -> pd.Series:
    """The cells with `mark`, if nothing in the column shows it to be a decimal mark."""
    has_mark = text.str.contains(mark, regex=False)
    marked, none = text[has_mark], text.iloc[:0]
    if marked.empty or not marked.str.fullmatch(_grouped(f"[{mark}]")).all():
        return none
    if mark == "," or delimiter == ";" or text.str.contains(",", regex=False).any():
        return marked
    # A point is for decimals, unless that makes dwarfs of these values: 388, 902, 1.012.
    values = pd.to_numeric(text, errors="coerce").astype(float)
    return marked if (values[~has_mark] > 20 * values[has_mark].max()).mean() > 0.5 else none
