"""Simulated otoliths to read, and what a reader's counts of their rings amount to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_whole
from lhwidgets.core.diagnostics import note
from lhwidgets.core.errors import InputError
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import mark
from lhwidgets.data.tables.checks import check_ages
from lhwidgets.growth.fit import GrowthFit, fit_growth

#: The columns of `counted` that hold the true rings and the reader's count.
READERS = ("truth", "you")
#: A curve has three parameters, and would pass through any three fish.
FEWEST_FOR_CURVE = 4
MOST_RINGS = 200
# The radius rises as this power of age. It is chosen for its look, and fitted to no species.
_SLOWING = 0.42


@dataclass(frozen=True, eq=False)
class Otolith:
    """A fish, with its yearly `rings` and false `checks` as shares of the way from core to edge."""

    age: float
    length: float
    rings: Floats
    checks: Floats


def simulate_otoliths(fish: pd.DataFrame, n: int = 8, seed: int | None = 1) -> list[Otolith]:
    """The otoliths of up to `n` fish, from young to old, with a ring for each whole year.

    Each is of another age class, and is the fish of middling length in that class.
    """
    n = check_whole("The number of otoliths", n, at_most=12)
    aged = check_ages(fish)[["age", "length"]].dropna().sort_values("length", kind="stable")
    years = np.floor(aged["age"].to_numpy())
    classes = np.unique(years[(years >= 1) & (years <= MOST_RINGS)])
    if not classes.size:
        raise InputError(f"Rings are yearly, so give some fish of 1 to {MOST_RINGS} years old.")
    if classes.size > n:
        classes = classes[classes > 1]  # a single ring is hardly a count
    rng, otoliths = new_generator(check_seed(seed), "otoliths"), []
    # More are young than old, as that is where a growth curve bends.
    for target in np.linspace(classes[0] ** 0.5, classes[-1] ** 0.5, min(n, classes.size)) ** 2:
        nearest = np.abs(classes - target).argmin()
        peers, classes = aged[years == classes[nearest]], np.delete(classes, nearest)
        age, length = map(float, peers.iloc[len(peers) // 2])
        otoliths.append(_otolith(age, length, rng))
    return sorted(otoliths, key=lambda each: each.age)


def _otolith(age: float, length: float, rng: np.random.Generator) -> Otolith:
    years = int(age)
    widths = np.diff(np.arange(years + 2) ** _SLOWING) * rng.uniform(0.75, 1.25, years + 1)
    widths[-1] *= max(age - years, 0.5)  # a margin, so that the last ring is clear of the edge
    radii = np.cumsum(widths) / widths.sum()
    # Checks fall in the early years, whose zones are wide enough to show them.
    early = min(years, 10)
    after = rng.choice(early, min((years + 2) // 4, 3), replace=False)
    checks = radii[after] + np.diff(radii)[after] * rng.uniform(0.4, 0.6, after.size)
    return Otolith(age, length, radii[:-1], np.sort(checks))


def counted(otoliths: Sequence[Otolith], counts: Sequence[int | None]) -> pd.DataFrame:
    """A row for each otolith with a count: `age`, `length`, `true_age`, and the `READERS`.

    `age` is the count plus the fish's part of a year, which its date of capture would give.
    """
    rows = {
        number: (count + each.age % 1, each.length, each.age, each.rings.size, count)
        for number, (each, count) in enumerate(zip(otoliths, counts, strict=True), start=1)
        if count is not None
    }
    table = pd.DataFrame.from_dict(rows, "index", float, ["age", "length", "true_age", *READERS])
    table = table.astype(dict.fromkeys(READERS, int)).rename_axis("otolith")
    found = [] if rows else [note("no_readings", "No otolith has been read yet.")]
    return mark(table, simulated=True, readers=READERS, diagnostics=found)


def curve_from(readings: pd.DataFrame, ages: str, t0: float | None = None) -> GrowthFit | None:
    """The growth curve by the column `ages` of `counted`, or None if the readings fix none."""
    if len(readings) < FEWEST_FOR_CURVE:
        return None
    try:
        fit = fit_growth(readings.assign(age=readings[ages]), t0=t0)
    except InputError:  # such as the same count for every fish
        return None
    return fit if fit.identified else None
