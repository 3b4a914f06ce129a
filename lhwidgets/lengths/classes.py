"""Lengths in even classes, pooled or by month."""

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bins import bin_index
from lhwidgets.core.checks import check_number
from lhwidgets.core.errors import InputError
from lhwidgets.data.receipt import list_rows
from lhwidgets.data.text.dates import parse_dates
from lhwidgets.data.text.length_classes import bin_width_of

FEWEST_FISH = 10


def top_length(table: pd.DataFrame) -> float:
    """The length that 99.5 % of the fish are within. No single stray fish can move it."""
    by_length = table.groupby("length")["count"].sum().cumsum()
    return float(by_length.index[by_length >= 0.995 * by_length.iloc[-1]][0])


def thinning(table: pd.DataFrame) -> float:
    """Beverton and Holt's Z/K for the longer half of the fish, were L∞ the top length over 0.95."""
    fish = table[table["count"] > 0].groupby("length")["count"].sum()
    share = (fish.cumsum() - fish / 2) / fish.sum()
    longer = np.interp(np.linspace(0.5, 1, 200, endpoint=False), share, fish.index)
    return float((top_length(table) / 0.95 - longer.mean()) / max(longer.mean() - longer[0], 1e-9))


def classify(table: pd.DataFrame, width: float | None, classes: int) -> tuple[Ints, Floats]:
    """Each row's class, and the edges. By default about `classes` of them span 0 to the top length.

    Classes span whole steps of measurement, or some would catch more values than others.
    """
    length = table["length"].round(9)
    step = table.attrs.get("bin_width") or bin_width_of(length)
    if not step and 1 < length.nunique() < min(table["count"].sum() / 10, classes):
        raise InputError(
            "The length classes are of uneven width, which would make false modes. Give single "
            "fish, or classes of one width."
        )
    if width is None:
        width = top_length(table) / classes
        width = step * max(round(width / step), 1) if step else float(f"{width:.2g}")
    width = check_number("The bin width", width, above=0)
    if step and (width < step / 2 or abs(width / step - round(width / step)) > 1e-6):
        raise InputError(
            f"The lengths come in steps of {step:g}, so the bin width must be a multiple of that, "
            f"not {width:g}."
        )
    start = length[table["count"] > 0].min() - (step or 0) / 2
    index = bin_index((length - start).clip(lower=0).where(table["count"] > 0, 0), width)
    return index, start + width * np.arange(index.max() + 2)


def by_month(table: pd.DataFrame, index: Ints, edges: Floats) -> tuple[pd.DataFrame, list[str]]:
    """Counts with a row a class and a column a month, under its mean date, and warnings."""
    if "date" not in table:
        raise InputError(
            "ELEFAN needs the date of each sample. Add a 'date' column with dates such as "
            "2021-06-30, or say which of day and month comes first in those that it has."
        )
    table = table.assign(index=index)[table["count"] > 0]
    table.attrs = {}
    dates = table["date"]
    if not pd.api.types.is_datetime64_dtype(dates):
        dates = parse_dates(dates)[0]
    if dates.isna().any():
        raise InputError(f"There is no date in {list_rows(table.index[dates.isna()])}. Add one.")
    days = dates.to_numpy("datetime64[D]")
    months, column = np.unique(days.astype("datetime64[M]"), return_inverse=True)
    counts = np.zeros((edges.size - 1, months.size))
    np.add.at(counts, (table["index"], column), table["count"])
    totals = counts.sum(axis=0)
    mean_day = np.bincount(column, table["count"] * days.astype(float)) / totals
    found = pd.DataFrame(
        counts,
        pd.Index((edges[1:] + edges[:-1]) / 2, name="length"),
        pd.DatetimeIndex(mean_day.round().astype(int).astype("datetime64[D]"), name="date"),
    )
    small = totals < FEWEST_FISH
    if small.all():
        raise InputError(
            f"ELEFAN needs months with at least {FEWEST_FISH} fish, and the most here is "
            f"{totals.max():g}. Give numbers of fish, not shares."
        )
    named = ", ".join(f"{date:%B %Y}" for date in found.columns[small])
    warnings = [f"Left out, with under {FEWEST_FISH} fish: {named}."] if named else []
    return found.loc[:, ~small], warnings
