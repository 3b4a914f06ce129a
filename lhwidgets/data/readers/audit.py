"""Give a fate to every column that a reader did not use, and flag any that could matter."""

import re

import numpy as np
import pandas as pd

from lhwidgets.core.phrases import first_few
from lhwidgets.data.files.headings import is_value
from lhwidgets.data.receipt import Remarks
from lhwidgets.data.text.columns import measure_of, usual_columns
from lhwidgets.data.text.distinct import distinct
from lhwidgets.data.text.numbers import MISSING, is_missing
from lhwidgets.data.text.periods import is_period
from lhwidgets.data.text.vocabulary import mentions

_BINOMIAL = re.compile(r"[A-Z](?:[a-z]{3,}|\.) [a-z]+(?:us|a|is|um|i|ae|ens|es|er|on|ax)")
_MOST_VALUES, _FEWEST_IN_GROUP, _SAMPLE = 200, 10, 20_000
_APART = 1.2


def audit(
    cells: pd.DataFrame, size: pd.Series, remarks: Remarks, kept: bool, age: pd.Series | None = None
) -> str:
    """Account for the other columns of `cells`. Gives the kind of length that one names, or "".

    `size` and any `age` are those of each row's fish.
    """
    measure, fate = "", "kept" if kept else "left out, as not needed"
    for name in [name for name in cells.columns if name not in remarks.fates]:
        values = distinct(cells[name])[: _MOST_VALUES + 1]
        values = [value for value in values if value.casefold() not in MISSING]
        listed, several = first_few(map(repr, values), 6), len(values) > 1
        words = len(values) <= _MOST_VALUES and not any(map(is_value, values))
        species = _is_species(name, values)
        remedy = f"To keep one, filter on {name!r}."
        remarks.use(
            name, fate + (f"; its {len(values)} values are pooled" if words and several else "")
        )
        if words and values and all(map(measure_of, values)):
            measure = measure_of(values[0]) if len(set(map(measure_of, values))) == 1 else ""
            remarks.use(name, "used as the kind of length")
            if not measure:
                remarks.flag(f"{name!r} mixes kinds of length: {listed}. Convert them. {remedy}")
        elif several and species:
            remarks.flag(f"{name!r} holds several species, which were pooled: {listed}. {remedy}")
        elif (
            several
            and words
            and not _is_known(name)
            and not is_period(values[0])
            and _differ(cells[name], size, age)
        ):
            remarks.flag(
                f"The fish differ in size by {name!r} ({listed}), but were pooled. {remedy}"
            )
        if usual_columns([name], "sex") or species:
            flag_unfilled(cells[name], remarks)
    return measure


def flag_unfilled(column: pd.Series, remarks: Remarks) -> None:
    """Flag a column whose values each stand once over a run of blanks, as merged cells export."""
    blank = (is_missing(column) | (column == "U")).to_numpy()
    filled = column[~blank] if blank.sum() > 0.6 * blank.size and not blank[0] else column[:0]
    if len(filled) > 1 and filled.is_unique and not (~blank[1:] & ~blank[:-1]).any():
        remarks.flag(
            f"{column.name!r} has each value once and then blanks, as merged cells are saved. The "
            "blanks were read as missing. If a value holds for the rows below it, fill it down."
        )


def _is_species(name: str, values: list[str]) -> bool:
    binomials = bool(values) and all(map(_BINOMIAL.fullmatch, values))
    return bool(usual_columns([name], "species")) or (binomials and not _is_known(name))


def _is_known(name: str) -> bool:
    return mentions(name, "sex", "maturity", "other measure", "date") or bool(
        usual_columns([name], "sex")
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
