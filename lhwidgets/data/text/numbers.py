"""Turn a column of text into numbers, or say which cell prevents it."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import list_rows
from lhwidgets.data.text.distinct import are_plain, distinct, per_value, where_cells

#: What a spreadsheet shows for a formula that failed, in several languages.
SHEET_ERRORS = frozenset(
    f"#{error}"
    for errors in (
        ("div/0!", "value!", "ref!", "name?", "num!", "null!"),
        ("¡div/0!", "¡valor!", "¡ref!", "¿nombre?", "¡num!", "n/d"),
        ("valeur!", "nom?", "nombre!", "valor!", "nome?", "núm!"),
    )
    for error in errors
)
MISSING = SHEET_ERRORS | {
    *("", "-", "--", "---", "–", "—", "?", ".", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"),
    *("nd", "n.d.", "n/d", "s/d", "unk", "unknown", "missing", "unreadable"),
}
NUMBER = re.compile(r"[-−+]?[\d.,]*\d[\d.,]*")
ROMAN = {
    tens + ones: 10 * t + o
    for t, tens in enumerate(["", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC"])
    for o, ones in enumerate(["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"])
    if t or o
}
_SPACE = "[ \u00a0\u202f'’]"


def is_missing(cells: pd.Series) -> pd.Series:
    """Which cells are blank, or hold one of the usual marks for no value."""
    return where_cells(cells, lambda cell: cell.casefold() in MISSING)


def first_values(cells: pd.Series, most: int | None = None) -> list[str]:
    """The first `most` distinct cells, less any marks for no value."""
    return [cell for cell in distinct(cells).iloc[:most].tolist() if cell.casefold() not in MISSING]


def parse_numbers(cells: pd.Series, separator: str, counts: bool = False) -> pd.Series:
    """The numbers in `cells`, with NaN for missing values. Reads decimal points and commas.

    `separator` is the file's, or "" for a workbook, whose points are always for decimals.
    In "1,105" the mark is for thousands if the other values are far above 1.105, or are whole
    `counts`.
    """
    return per_value(cells, lambda values: _parse(values, separator, counts))


def numbers_if_any(cells: pd.Series, separator: str, counts: bool = False) -> pd.Series | None:
    """`parse_numbers`, or None for a column that is not one of numbers."""
    if any(re.match(r"[^\W\d]", c) and c.casefold() not in MISSING for c in cells.iloc[:3]):
        return None  # at once, since a column of names may have as many values as rows
    try:
        return parse_numbers(cells, separator, counts)
    except InputError:  # the caller only asked whether it is
        return None


def decimal_mark(cells: Iterable[str]) -> str:
    """The one mark that these cells use, if any of them shows that it is for decimals, or ""."""
    marked = [cell for cell in cells if "." in cell or "," in cell]
    marks = {mark for mark in ".," if any(mark in cell for cell in marked)}
    shown = any(not re.fullmatch(f"[-−]?{_grouped('[.,]')}", cell) for cell in marked)
    return marks.pop() if shown and len(marks) == 1 else ""


def as_read(cells: pd.Series) -> pd.Series:
    """Numbers if every value is one, and text otherwise."""
    if are_plain(cells):
        with suppress(ValueError, OverflowError):  # the quick way, for whole numbers
            return cells.astype(np.int64)
    values = cells.mask([cell.casefold() in MISSING for cell in cells.tolist()])
    try:
        return pd.to_numeric(values)
    except ValueError:
        return values.infer_objects()


def as_floats(given: pd.Series) -> Floats:
    """A caller's column as floats, with NaN for whatever is no number."""
    if given.dtype in (np.float64, np.int64):  # the quick way
        return np.array(given.to_numpy(), float)
    return np.asarray(pd.to_numeric(given, errors="coerce").to_numpy(float, na_value=np.nan))


def possible_numbers(
    given: pd.Series, words: str, allowed: Callable[[Floats], Any], blanks: bool = False
) -> Floats:
    """A caller's column as floats, if each is finite and `allowed` or, with `blanks`, missing."""
    numbers = as_floats(given)
    wrong = ~(np.isfinite(numbers) & allowed(numbers))
    if blanks and wrong.any():
        wrong &= given.notna().to_numpy()
    if wrong.any():
        remedy = "Correct it, or set it to NaN." if blanks else "Correct the row, or leave it out."
        bad = given[wrong]
        raise InputError(
            f"{bad.iloc[0]} is not a possible {words} ({list_rows(bad.index)}). {remedy}"
        )
    return numbers


def _parse(cells: pd.Series, separator: str, counts: bool) -> pd.Series:
    if (plain := _plain_numbers(cells, separator)) is not None:
        return plain
    text = _ungroup(cells[~is_missing(cells)].str.replace("−", "-"))
    for mark in ",." if separator else ",":
        if (ambiguous := _ambiguous(text, mark, separator)).empty:
            continue
        others, small = _as_decimals(text.drop(ambiguous.index)), _as_decimals(ambiguous).max()
        if others.median() > 20 * small or (counts and others.size and not (others % 1).any()):
            text = text.mask(text.index.isin(ambiguous.index), text.str.replace(mark, ""))
        else:
            raise InputError(
                f"Row {ambiguous.index[0]} of {cells.name!r} holds {ambiguous.iloc[0]!r}, where "
                "the mark could be for decimals or for thousands. Save the file without thousands "
                "separators and with other than three decimals."
            )
    numbers = _as_decimals(text)
    if (bad := text[~np.isfinite(numbers)]).size:
        others = f" Nor are {bad.size - 1:,} more of its values." if bad.size > 1 else ""
        raise InputError(
            f"Row {bad.index[0]} of {cells.name!r} holds {bad.iloc[0]!r}, which is not a number."
            f"{others} Correct it or leave it blank."
        )
    return numbers.reindex(cells.index)


def _as_decimals(text: pd.Series) -> pd.Series:
    return pd.to_numeric(text.str.replace(",", "."), errors="coerce").astype(float)


def _plain_numbers(cells: pd.Series, separator: str) -> pd.Series | None:
    """The quick way, for a column of plain numbers in which no point could mark thousands."""
    try:
        filled = cells.mask(cells.to_numpy() == "")
        numbers = (filled if are_plain(cells) else pd.to_numeric(filled)).astype(float)
    except ValueError:
        return None
    pointed = np.array(["." in cell for cell in cells.tolist()], bool)
    dwarfed = separator and numbers[~pointed].max() > 20 * numbers[pointed].max()
    return None if separator == ";" or dwarfed or np.isinf(numbers).any() else numbers


def _grouped(mark: str) -> str:
    """A pattern for a whole number with the pattern `mark` between its thousands."""
    return rf"[1-9]\d{{0,2}}(?:{mark}\d{{3}})+"


def _ungroup(text: pd.Series) -> pd.Series:
    """Remove the thousands separators that can be nothing else: 1 012, 1,012.5 or 1,012,500."""
    spaced = text.str.fullmatch(_grouped(_SPACE) + r"(?:[.,]\d+)?")
    text = text.mask(spaced, text.str.replace(_SPACE, "", regex=True))
    for mark, decimal in (",.", ".,"):
        whole, fraction = _grouped(f"[{mark}]"), rf"(?:[{decimal}]\d+)"
        if text.str.fullmatch(rf"{whole}(?:{fraction}|[{mark}]\d{{3}})").any():
            return text.mask(text.str.fullmatch(f"{whole}{fraction}?"), text.str.replace(mark, ""))
    return text


def _ambiguous(text: pd.Series, mark: str, separator: str) -> pd.Series:
    """The cells with `mark`, if nothing in the column shows it to be a decimal mark."""
    has_mark = text.str.contains(mark, regex=False)
    marked, none = text[has_mark], text.iloc[:0]
    if marked.empty or not marked.str.fullmatch(_grouped(f"[{mark}]")).all():
        return none
    if mark == "," or separator == ";" or text.str.contains(",", regex=False).any():
        return marked
    # A point is for decimals, unless that makes dwarfs of these values: 388, 902, 1.012.
    values = pd.to_numeric(text, errors="coerce").astype(float)
    return marked if (values[~has_mark] > 20 * values[has_mark].max()).mean() > 0.5 else none
