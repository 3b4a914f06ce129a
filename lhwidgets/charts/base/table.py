"""A table as plain data: the numbers to download, and their form for reading."""

from dataclasses import KW_ONLY, dataclass
from html import escape
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.phrases import significant
from lhwidgets.data.files.export import to_csv

_LONGEST_NUMBER = 30  # characters; a column with longer cells is set as prose


def percent(value: float, decimals: int = 1) -> str:
    """A signed percentage with a true minus sign, such as "−4.2 %"."""
    if not np.isfinite(value):
        return "–"
    sign = "+" if round(value, decimals) else ""
    return f"{value:{sign}z.{decimals}f}\u00a0%".replace("-", "−")


def percent_size(value: float, decimals: int = 1) -> str:
    """A percentage that has no direction, such as a scatter."""
    return percent(value, decimals).lstrip("+")


def decimal_text(value: float, decimals: int = 2) -> str:
    """A number with a true minus sign, such as "−0.25"."""
    return f"{value:z.{decimals}f}".replace("-", "−")


def p_text(p: float) -> str:
    """A p-value to three decimals."""
    return "–" if pd.isna(p) else "< 0.001" if p < 0.001 else f"{p:.3f}"


def p_phrase(p: float) -> str:
    """A p-value in a sentence: "p = 0.012" or "p < 0.001"."""
    return f"p = {p_text(p)}".replace("= <", "<")


def cell_text(value: Any) -> str:
    """A value as a reader wants it: four figures, yes or no, and a dash for nothing."""
    if pd.isna(value):
        return "–"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return significant(float(value)).replace("-", "−") if isinstance(value, Real) else str(value)


def intervals_text(table: pd.DataFrame, lower: str = "lower", upper: str = "upper") -> pd.Series:
    """The limits in each row, as "3.1 to 4.2". A column that is missing shows as dashes."""
    ends = table.reindex(columns=[lower, upper]).map(cell_text)
    return ends[lower] + " to " + ends[upper]


@dataclass(frozen=True, eq=False)
class Table:
    """A table.

    Attributes
    ----------
    title : str
    data : DataFrame
        What is downloaded, at full precision.
    shown : DataFrame, optional
        What is read, with words for headings. Its index is not shown. Without it the table is
        for download only.
    marked : DataFrame, optional
        True for the cells of `shown` to highlight.
    note : str
        Small print below the table.
    simulated : bool
    """

    title: str
    data: pd.DataFrame
    shown: pd.DataFrame | None = None
    _: KW_ONLY
    marked: pd.DataFrame | None = None
    note: str = ""
    simulated: bool = False

    def to_csv(self) -> bytes:
        """The bytes of a CSV file of `data`."""
        return to_csv(self.data, self.simulated)

    def to_html(self) -> str:
        """`shown` as HTML, with all of its text escaped."""
        if self.shown is None:
            return ""
        marks = np.zeros(self.shown.shape, bool) if self.marked is None else self.marked.to_numpy()
        longest = self.shown.map(lambda value: len(cell_text(value))).max()
        starts = [' class="lh-prose"' if length > _LONGEST_NUMBER else "" for length in longest]
        names = map(escape, map(str, self.shown))
        head = "".join(
            f'<th scope="col"{s}>{name}</th>' for name, s in zip(names, starts, strict=True)
        )
        rows = [
            "".join(_cell(*cell) for cell in zip(row, row_marks, starts, strict=True))
            for row, row_marks in zip(self.shown.itertuples(index=False), marks, strict=True)
        ]
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        title = escape(self.title) + (" (simulated)" if self.simulated else "")
        note = f'<p class="lh-note">{escape(self.note)}</p>' if self.note else ""
        return (
            f'<div class="lh-table"><table><caption>{title}</caption>'
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>{note}"
        )


def _cell(value: Any, marked: bool, attributes: str) -> str:
    text = escape(cell_text(value))
    return f"<td{attributes}>{f'<mark>{text}</mark>' if marked else text}</td>"
