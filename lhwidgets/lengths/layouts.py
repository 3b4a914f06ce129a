"""The ways to lay out dated lengths for ELEFAN: by class and month, with a moving average."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bins import midpoints
from lhwidgets.core.checks import check_whole
from lhwidgets.core.diagnostics import Diagnostic
from lhwidgets.core.errors import InputError
from lhwidgets.data.tables.months import pool_by_month
from lhwidgets.lengths.classes import classify
from lhwidgets.lengths.score import Peaks, find_peaks

#: The moving averages that are tried, by the number of classes up to the top length.
_WINDOWS = {45: (7, 11, 17), 22: (5, 7, 11)}
_FEWEST_CLASSES, _FEWEST_FISH = 6, 10


class Layout(NamedTuple):
    """The samples in classes of one width, and a moving average to restructure them with."""

    counts: pd.DataFrame
    edges: Floats
    window: int

    def peaks(self, random: np.random.Generator | None = None) -> Peaks:
        """The restructured samples or, with `random`, those of fish resampled within months."""
        counts = self.counts.to_numpy().T
        if random is not None:
            totals = counts.sum(axis=1)
            fish = totals.round().astype(np.int64)
            counts = random.multinomial(fish, counts / totals[:, None]).astype(float)
        return find_peaks(counts, self.window, decimal_years(self.counts.columns), self.edges)


def decimal_years(dates: Any) -> Floats:
    """Dates as years with a fraction."""
    days = pd.DatetimeIndex(dates)
    return np.asarray(days.year + (days.day_of_year - 1) / (365 + days.is_leap_year), float)


def layouts_of(
    table: pd.DataFrame, width: float | None, window: int | None
) -> tuple[list[Layout], list[Diagnostic]]:
    """The layouts worth trying, and any months left out."""
    if window is not None:
        window = check_whole("The moving average", window, at_least=3)
        if window % 2 == 0:
            raise InputError(f"The moving average must be an odd number of classes, not {window}.")
    dates, left_out = pool_by_month(table, _FEWEST_FISH, "ELEFAN needs")
    layouts, most = {}, 0
    for classes, usual in _WINDOWS.items():
        index, edges = classify(table, width, classes)
        counts = _by_month(table["count"], index, edges, dates)
        filled = int((counts.sum(axis=1) > 0).sum())
        most = max(most, filled)
        windows = [each for each in usual if each <= max(0.65 * filled, 5)]
        for each in windows if window is None else [window]:
            if filled >= max(_FEWEST_CLASSES, each):
                layouts[edges[1], each] = Layout(counts, edges, each)
    if not layouts:
        raise InputError(
            f"ELEFAN needs fish in at least {max(_FEWEST_CLASSES, window or 0)} length classes, "
            f"and these fill {most}. Use narrower classes, or a shorter moving average."
        )
    return list(layouts.values()), left_out


def _by_month(count: pd.Series, index: Ints, edges: Floats, dates: pd.Series) -> pd.DataFrame:
    """Counts with a row a class and a column a month. Fish with no date are left out."""
    column, months = pd.factorize(dates, sort=True)
    counts, dated = np.zeros((edges.size - 1, months.size)), column >= 0
    np.add.at(counts, (index[dated], column[dated]), count.to_numpy()[dated])
    middles = pd.Index(midpoints(edges), name="length")
    return pd.DataFrame(counts, middles, months.rename("date"))
