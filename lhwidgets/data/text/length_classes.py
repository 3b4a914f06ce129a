"""Lengths that are given as bins: by their midpoints, or as classes such as "20-25"."""

import re

import numpy as np
import pandas as pd

from lhwidgets.core.bins import bin_width_of
from lhwidgets.core.errors import InputError
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.distinct import are_plain, per_value, where_cells
from lhwidgets.data.text.numbers import is_missing, parse_numbers

CLASS = re.compile(
    r"^[\[(]?(\d+(?:[.,]\d+)?)\s*(?:-|–|—|to|a|à|s/d|s\.d\.|,(?=.*[\])]))\s*<?(\d+(?:[.,]\d+)?)[\])]?$"
)
#: A class with one end, such as "<10" or "30+".
OPEN_CLASS = re.compile(r"(?:([<≤]=?)|[>≥]=?)\s*(\d+(?:[.,]\d+)?)|(\d+(?:[.,]\d+)?)\s*\+")


def parse_lengths(cells: pd.Series, separator: str, log: ReadLog) -> pd.Series:
    """The lengths in `cells`, with the midpoint for each class.

    An open class is taken to be one more class, beyond the last.
    """
    return per_value(cells, lambda values: _with_open_ends(values, separator, log))


def _with_open_ends(cells: pd.Series, separator: str, log: ReadLog) -> pd.Series:
    if are_plain(cells):
        return parse_numbers(cells, separator)
    marked = [cell[:1] in "<>≤≥" or cell[-1:] == "+" for cell in cells.tolist()]
    ends = {
        row: found for row, cell in cells[marked].items() if (found := OPEN_CLASS.fullmatch(cell))
    }
    if not ends or (cells.drop(list(ends)) != "").sum() < 2:
        return _midpoints(cells, separator, log)
    lengths = _midpoints(cells.drop(list(ends)), separator, log)
    half = (bin_width_of(lengths.dropna()) or np.inf) / 2
    midpoints = {}
    for row, found in ends.items():
        limit = float((found[2] or found[3]).replace(",", "."))
        nearest, side = (lengths.min(), -1) if found[1] else (lengths.max(), 1)
        if not -half - 1e-9 <= side * (limit - nearest) <= 2 * half + 1e-9 or np.isinf(half):
            raise InputError(
                f"Row {row} of {cells.name!r} holds {found[0]!r}, which is not a number, nor the "
                "open end of even classes. Correct it or leave it blank."
            )
        midpoints[row] = max(nearest + 2 * side * half, half / 2)
    return pd.concat([lengths, pd.Series(midpoints, dtype=float)]).reindex(cells.index)


def _midpoints(cells: pd.Series, separator: str, log: ReadLog) -> pd.Series:
    if not any(
        not cell.replace(".", "").isdecimal() and CLASS.match(cell) for cell in cells.tolist()
    ):
        return parse_numbers(cells, separator)
    classes = where_cells(cells, CLASS.match)
    if (odd := cells[~classes & ~is_missing(cells)]).size:
        raise InputError(
            f"Row {odd.index[0]} of {cells.name!r} holds {odd.iloc[0]!r}, where the other rows "
            "hold classes such as 20-25. Give it both of its limits."
        )
    limits = cells.str.extract(CLASS).apply(lambda text: text.str.replace(",", ".")).astype(float)
    low, spans = limits[0], (limits[1] - limits[0]).dropna()
    step = np.diff(np.unique(low.dropna())).min(initial=np.inf)
    if not np.allclose(spans, spans.iloc[0]) or not 0 <= spans.iloc[0] <= step * (1 + 1e-9):
        raise InputError(
            f"The classes in {cells.name!r} overlap or differ in width. Make them even, or give "
            "each one's midpoint."
        )
    # In 20-24, 25-29 each class runs up to the start of the next.
    width = step if step - spans.iloc[0] <= 1 + 1e-9 else spans.iloc[0]
    first = cells[classes].iloc[0]
    log.note(
        "class_midpoints",
        f"A class such as {first} was read as its midpoint, {low.dropna().iloc[0] + width / 2:g}.",
    )
    return low + width / 2
