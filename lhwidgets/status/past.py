"""What a user may say of the past: a table, a sketch of effort, a word for one, or nothing."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.checks import check_choice, check_number, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.data.tables.history import check_history

#: The label of what has no year, and of what has no fleet.
ALL = "all"
#: Relative effort by year. A year of 0 or less counts back from the last sample.
Sketch = Mapping[int, float]
History = pd.DataFrame | Sketch | str | None
#: The sketches that have names. They are also the pasts that an unknown one is taken to lie among.
SKETCHES: dict[str, Sketch] = {
    "steady": {0: 1.0},
    "rising": {-5: 0.5, 0: 1.0},
    "falling": {-8: 2.0, -3: 1.0, 0: 1.0},
}
#: The SD of the yearly change in log F, where nothing else is known of it.
WALK = 0.2
#: A record of fewer years than this leaves open what the fish met before it.
SHORT_RECORD = 10


class Past(NamedTuple):
    """A checked history. Where its `table` has no catch or effort, F follows the `sketch`.

    `walks` are the SDs of the yearly departures from that, before and after the first sample. Any
    sketch beside a record is of the years before it. `now` is the year 0 of a sketch that counts
    back, where that is not the last sample's.
    """

    table: pd.DataFrame | None
    sketch: Sketch | None
    walks: tuple[float, float]
    stated: bool
    now: int | None = None

    @property
    def recorded(self) -> Ints:
        """The years that have a catch or an effort, in order."""
        if self.table is None:
            return np.empty(0, np.int64)
        known = np.isfinite(self.table[["catch", "effort"]].to_numpy(float)).any(axis=1)
        return np.unique(self.table["year"].to_numpy(np.int64)[known])

    def sketched(self, years: Ints, now: int) -> Floats:
        """The sketch's change in log effort from each of these years to the next."""
        sketch = self.sketch or SKETCHES["steady"]
        knots = np.array(list(sketch)) + now * (min(sketch) <= 0)
        effort = np.interp(years, knots, list(sketch.values()))
        return np.diff(np.log(effort.clip(1e-3 * max(sketch.values()))))

    def with_fleets(self, fleets: Iterable[str]) -> "Past":
        """With any of these fleets spelled as here, where its own differ only in case."""
        if self.table is None:
            return self
        names = {fleet.casefold(): fleet for fleet in fleets}
        own = {name: names.get(name.casefold(), name) for name in self.table["fleet"].unique()}
        if len(set(own.values())) < len(own) or all(old == new for old, new in own.items()):
            return self
        return self._replace(table=self.table.assign(fleet=self.table["fleet"].map(own)))

    @property
    def words(self) -> str:
        """What kind of sketch it is."""
        named = [name for name, sketch in SKETCHES.items() if sketch == self.sketch]
        return (named or ["sketched"])[0] if self.stated else "unknown"


def past_of(history: Any) -> Past:
    """What a `History` says. An unknown past is steady here, and the fit tries the others too."""
    if history is None:
        return Past(None, SKETCHES["steady"], (0.01, WALK), False)
    if isinstance(history, pd.DataFrame):
        table = check_history(history)
        table = table if "fleet" in table else table.assign(fleet=ALL)
        if table[["catch", "effort"]].notna().any(axis=None):
            return Past(table, None, (WALK, WALK), True)
        return past_of(None)._replace(table=table)
    sketch = check_sketch(history)
    steady = len(set(sketch.values())) == 1
    return Past(None, sketch, (0.01, 0.05) if steady else (0.1, 0.1), True)


def check_sketch(sketch: Any) -> Sketch:
    """A sketch in order of year, from its name or from a mapping."""
    if isinstance(sketch, str):
        check_choice("A history that is no table or sketch", sketch, SKETCHES)
        return SKETCHES[sketch]
    if not isinstance(sketch, Mapping):
        raise InputError(
            "The history must be a DataFrame, a mapping of years to effort, or a word such as "
            f"'steady', and not a {type(sketch).__name__}."
        )
    checked = {
        check_whole("A year of the sketch", year, at_least=-200, at_most=3000): check_number(
            f"The effort of year {year} in the sketch", effort, at_least=0
        )
        for year, effort in sketch.items()
    }
    if not any(checked.values()):
        raise InputError("The sketch of effort has no fishing in any year.")
    if min(checked) <= 0 < max(checked):
        raise InputError("Give a sketch either calendar years, or years before the last sample.")
    return dict(sorted(checked.items()))
