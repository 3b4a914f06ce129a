"""Give a fate to every column that a reader did not use, and warn of any that could matter."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from lhwidgets.core.phrases import first_few
from lhwidgets.data.files.headings import is_value
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.review import describes_the_fish, pooled
from lhwidgets.data.text.columns import measure_of, usual_columns
from lhwidgets.data.text.distinct import per_value
from lhwidgets.data.text.numbers import as_read, first_values, is_missing
from lhwidgets.data.text.periods import is_period

_MOST_VALUES, _FEWEST_IN_GROUP, _SAMPLE = 200, 10, 20_000
_APART = 1.2


def audit(
    cells: pd.DataFrame, size: pd.Series, log: ReadLog, kept: bool, age: pd.Series | None = None
) -> str:
    """Account for the other columns of `cells`. Gives the kind of length that one names, or "".

    `size` and any `age` are those of each row's fish.
    """
    measure, fate = "", "kept" if kept else "left out, as not needed"
    for name in [name for name in cells.columns if name not in log.fates]:
        values = first_values(cells[name], _MOST_VALUES + 1)
        words = len(values) <= _MOST_VALUES and not any(map(is_value, values))
        mixtures = pooled(name, values) if words or usual_columns([name], "species") else {}
        groups = words and len(values) > 1
        log.use(name, f"{fate}; its {len(values)} values are pooled" if groups else fate)
        log.add(*filter(None, mixtures.values()))
        log.suggested_filters += [name] * any(mixtures.values())
        if "mixed_measures" in mixtures:
            measure = "" if mixtures["mixed_measures"] else measure_of(values[0])
            log.use(name, "used as the kind of length")
        elif (
            groups
            and not mixtures
            and not describes_the_fish(name)
            and not is_period(values[0])
            and _differ(cells[name], size, age)
        ):
            log.suggested_filters.append(name)
            listed = first_few(map(repr, values), 6)
            log.warn(
                "groups_differ_in_size",
                f"The fish differ in size by {name!r} ({listed}), but were pooled. "
                f"To keep one, filter on {name!r}.",
                "where",
            )
        if usual_columns([name], "sex") or "several_species" in mixtures:
            warn_of_unfilled(cells[name], log)
    return measure


def warn_of_fleets(fleets: pd.Series, size: pd.Series, log: ReadLog) -> None:
    """Warn of `fleets` that catch different sizes, since not every fit keeps them apart."""
    warn_of_unfilled(fleets, log)
    if _differ(fleets, size, None):
        log.suggested_filters.append(str(fleets.name))
        log.warn(
            "fleets_differ_in_size",
            f"The fish differ in size by {fleets.name!r}. A method with one selectivity curve, "
            f"such as LB-SPR, pools the fleets. To keep one, filter on {fleets.name!r}.",
            "where",
        )


def kept_columns(cells: pd.DataFrame, clashes: Callable[[str], bool]) -> dict[str, pd.Series]:
    """The file's other columns as they are kept, with "(file)" after a heading that `clashes`."""
    return {
        f"{name} (file)" if clashes(name) else name: per_value(column, as_read)
        for name, column in cells.items()
    }


def warn_of_unfilled(column: pd.Series, log: ReadLog) -> None:
    """Warn of a column whose values each stand once over a run of blanks, as after a merge."""
    blank = (is_missing(column) | (column == "U")).to_numpy()
    filled = column[~blank] if blank.sum() > 0.6 * blank.size and not blank[0] else column[:0]
    if len(filled) > 1 and filled.is_unique and not (~blank[1:] & ~blank[:-1]).any():
        log.warn(
            "unfilled_cells",
            f"{column.name!r} has each value once and then blanks, as merged cells are saved. The "
            "blanks were read as missing. If a value holds for the rows below it, fill it down.",
        )


def _differ(groups: pd.Series, size: pd.Series, age: pd.Series | None) -> bool:
    """Whether the groups' fish differ both greatly and clearly in size, at like ages."""
    fish = pd.DataFrame({"group": groups, "log": np.log(size.where(size > 0)), "age": age})
    fish = fish.iloc[:: len(fish) // _SAMPLE + 1]
    if age is not None:
        fish["log"] -= fish.groupby(fish["age"].astype(float).round())["log"].transform("mean")
    table = fish.groupby("group", observed=True)["log"].agg(["mean", "sem", "count"])
    table = table[table["count"] >= _FEWEST_IN_GROUP].sort_values("mean")
    if len(table) < 2:
        return False
    gap = table["mean"].iloc[-1] - table["mean"].iloc[0]
    return bool(gap > max(np.log(_APART), 4 * np.hypot(*table["sem"].iloc[[0, -1]])))
