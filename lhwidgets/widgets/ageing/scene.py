"""A scene in which the reader ages fish by counting the rings of their otoliths."""

import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from lhwidgets.ageing.agreement import compare_readers
from lhwidgets.ageing.otoliths import (
    FEWEST_FOR_CURVE,
    MOST_RINGS,
    READERS,
    Otolith,
    counted,
    curve_from,
    simulate_otoliths,
)
from lhwidgets.charts.base import theme
from lhwidgets.charts.base.table import Table
from lhwidgets.charts.base.view import View
from lhwidgets.charts.otoliths import counts_chart, read_growth_chart
from lhwidgets.core.checks import check_number, check_type, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.checks import check_ages
from lhwidgets.growth.fit import GrowthFit
from lhwidgets.widgets.base.node import Derived
from lhwidgets.widgets.base.scene import Scene

_COLORS = {"ink": theme.INK, "amber": theme.ORANGE, "mark": theme.BLUE, "pale": theme.PALE}


class ReadTheOtolith(Scene):
    """Count the rings of simulated otoliths by hand. Its `value` is the table of those read.

    The table has the `age` by your count, the `length` and the `true_age`, and the rings by the
    `truth` and by `you`. It suits `GrowthFitter` and `ReaderComparison`. Other fish bring other
    otoliths, which start unread.

    Parameters
    ----------
    fish : DataFrame or widget
        Ages in years, which are taken as true, and lengths.
    n : int or widget, default 8
        The number of otoliths, up to 12. There are fewer if the fish have fewer age classes.
    t0 : float or widget, optional
        Fix the age at zero length of both growth curves, which steadies them.
    seed : int or widget, default 1
        The same seed gives the same rings and false checks.

    Examples
    --------
    >>> w.ReadTheOtolith(w.Jobfish("MHI"), t0=-0.16)
    """

    script = "otolith_scene"

    def __init__(self, fish: Any, n: Any = 8, t0: Any = None, seed: Any = 1) -> None:
        self._otoliths = Derived(simulate_otoliths, fish, n, seed)
        shared = {"fish": fish, "otoliths": self._otoliths}
        super().__init__(shared, {**shared, "t0": t0})

    def record(self, otolith: int, count: int | None) -> None:
        """Record a `count` of rings for an `otolith`, numbered from 1. None takes it back."""
        otoliths = self._otoliths.value
        index = check_whole("The otolith's number", otolith, at_most=len(otoliths)) - 1
        counts = _counts(self.stage.value, otoliths)
        counts[index] = _count(count)
        self.stage.value = {"tray": _tray(otoliths), "counts": counts}

    def start_again(self) -> None:
        """Take back every count."""
        self.stage.value = {}

    def compute(
        self, fish: pd.DataFrame, otoliths: list[Otolith], moves: Mapping[str, Any]
    ) -> pd.DataFrame:
        return mark(counted(otoliths, _counts(moves, otoliths)), unit=about(fish).unit)

    def picture(
        self, readings: pd.DataFrame, otoliths: list[Otolith], **_options: Any
    ) -> dict[str, Any]:
        longest = max(each.length for each in otoliths)
        drawn = [
            {
                "length": theme.length_text(each.length, about(readings).unit),
                "size": round(each.length / longest, 2),
                "rings": each.rings.round(4).tolist(),
                "checks": each.checks.round(4).tolist(),
            }
            for each in otoliths
        ]
        return {"tray": _tray(otoliths), "otoliths": drawn, "most": MOST_RINGS, "colors": _COLORS}

    def present(
        self, readings: pd.DataFrame, fish: pd.DataFrame, otoliths: list[Otolith], t0: float | None
    ) -> View:
        t0 = None if t0 is None else check_number("The fixed t0", t0)
        fish = check_ages(fish).dropna(subset=["age", "length"])
        yours, true = (curve_from(readings, ages, t0) for ages in ("age", "true_age"))
        return View(
            [counts_chart(readings, fish), read_growth_chart(readings, fish, yours, true)],
            _reading(readings, len(otoliths), yours, true),
            tables=[Table("Your readings", readings, simulated=True)],
        )


def _tray(otoliths: Sequence[Otolith]) -> str:
    """A name for these otoliths, so that counts of others are never taken for theirs."""
    return str(zlib.crc32(repr([(each.length, *each.rings) for each in otoliths]).encode()))


def _count(count: Any) -> int | None:
    if count is None:
        return None
    return check_whole("A count of rings", count, at_least=0, at_most=MOST_RINGS)


def _counts(moves: Mapping[str, Any], otoliths: Sequence[Otolith]) -> list[int | None]:
    if moves:
        check_type("The name of the otoliths that were read", moves.get("tray"), str)
    if moves.get("tray") != _tray(otoliths):
        return [None] * len(otoliths)
    counts = moves.get("counts")
    if not isinstance(counts, list) or len(counts) != len(otoliths):
        raise InputError(f"Give a count, or None, for each of the {len(otoliths)} otoliths.")
    return [_count(each) for each in counts]


def _reading(
    readings: pd.DataFrame, total: int, yours: GrowthFit | None, true: GrowthFit | None
) -> str:
    if readings.empty:
        return "No otolith is read yet: mark each dark ring from the core to the edge, then record."
    found = compare_readers(readings, READERS)
    agreement = (
        f"With {found.n} of {total} read, {found.percent_agreement:.0f}\u00a0% of your counts are "
        f"right (average percent error {found.ape:.1f}\u00a0%)"
    )
    if found.n < FEWEST_FOR_CURVE:
        return f"{agreement}, but a growth curve needs at least {FEWEST_FOR_CURVE} readings."
    mine, theirs = (
        theme.growth_text(fit.params, about(readings).unit) if fit else "no growth curve"
        for fit in (yours, true)
    )
    if mine == theirs:
        return f"{agreement}, and they give {mine}, as the true ages do."
    return f"{agreement}, and they give {mine}, where the true ages give {theirs}."
