"""Numbers of fish in a table: find them, and turn a tally into single fish or back."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import list_rows
from lhwidgets.data.text.columns import is_usual_name, usual_columns
from lhwidgets.data.text.numbers import possible_numbers
from lhwidgets.data.text.vocabulary import means, mentions, squashed

#: The most single fish that a tally may stand for, where each needs a row.
MAX_FISH = 1_000_000
#: The rows at the top of a table that are enough to judge what a column holds.
ROWS_JUDGED = 5000
_MOST_IN_A_ROW, _FEWEST_STEPS = 1e15, 3


def counts_of(table: pd.DataFrame) -> Floats:
    """The number of fish in each row: its `count`, or 1 if there is no such column."""
    if "count" not in table:
        return np.ones(len(table))
    return possible_numbers(table["count"], "count", lambda x: (x >= 0) & (x < _MOST_IN_A_ROW))


def single_fish(table: pd.DataFrame) -> pd.DataFrame:
    """`table` with a row for each fish, and so with no `count`."""
    if "count" not in table:
        return table
    fish = counts_of(table)
    if (parts := table.index[fish % 1 != 0]).size or fish.sum() > MAX_FISH:
        cause = f"is not whole in {list_rows(parts)}" if parts.size else f"is over {MAX_FISH:,}"
        raise InputError(
            f"The count of fish {cause}. Give the numbers that were sampled, not raised numbers "
            "or shares."
        )
    rows = table.drop(columns="count").take(np.repeat(np.arange(fish.size), fish.astype(int)))
    return rows if fish.max(initial=0) <= 1 else rows.reset_index(drop=True)


def tally(columns: Mapping[str, Any], fish: Floats) -> pd.DataFrame:
    """The distinct rows of `columns`, sorted by the last column first, with their `count`."""
    key = np.zeros(fish.size, np.int64)
    for values in reversed(list(columns.values())):
        place, kinds = pd.factorize(values, sort=True)
        key = key * (len(kinds) + 1) + place + 1  # a missing value is at −1
    _, first, row = np.unique(key, return_index=True, return_inverse=True)
    length, *others = [(name, values[first]) for name, values in columns.items()]
    return pd.DataFrame(dict([length, ("count", np.bincount(row, fish)), *others]))


def is_count_heading(name: str) -> bool:
    """Whether a heading suggests numbers of fish."""
    return bool(usual_columns([name], "count")) or squashed(str(name)) == "catch"


def count_columns(table: pd.DataFrame) -> list[str]:
    """The columns whose headings suggest numbers of fish, unless they number the rows."""
    return [
        name
        for name in filter(is_count_heading, table)
        if not (means(str(name), "number") and numbers_run_on(table[name], 4))
    ]


def numbers_run_on(values: pd.Series, fewest: int) -> bool:
    """Whether numbers mostly go up by one from row to row."""
    steps = pd.to_numeric(values, errors="coerce").diff().iloc[1:]
    return len(values) >= fewest and bool((steps == 1).mean() >= 0.8)


def whole_ages(ages: pd.Series) -> tuple[pd.Series, list[Diagnostic]]:
    """`ages` to the nearest year, with halves going up, and a warning if that changed any."""
    whole = np.floor(ages + 0.5).clip(lower=0)
    changed = int(((whole != ages) & ages.notna()).sum())
    text = f"The decimal ages of {changed:,} fish were rounded to the nearest year."
    return whole, [warning("ages_rounded", text)] if changed else []


def is_tabulated(cells: pd.DataFrame, sizes: pd.Series, keys: Sequence[str], count: str) -> bool:
    """Whether each length occurs once in its group, mostly one even step from the next."""
    others = [name for name in cells.columns if name not in (count, sizes.name)]
    few = [name for name in others if cells[name].nunique() <= len(cells) / 3]
    split = [name for name in dict.fromkeys([*keys, *few]) if name != sizes.name]
    group = (
        cells.groupby(split, observed=True).ngroup().to_numpy() if split else np.zeros(len(cells))
    )
    order = np.lexsort((sizes, group))
    steps = np.diff(sizes.to_numpy()[order])[np.diff(group[order]) == 0]
    steps = steps[np.isfinite(steps)]
    if steps.size < max(_FEWEST_STEPS, len(cells) / 3) or steps.min() == 0:
        return False
    return bool(np.isclose(steps, steps.min(), rtol=1e-6).mean() >= 0.6)


def is_something_else(name: str) -> bool:
    """Whether a heading names something other than numbers of fish."""
    known = mentions(
        name, "other measure", "place", "maturity", "cohort", "age", "length", "species"
    )
    coded = mentions(name, "serial", "tag") and not means(name, "serial")
    return is_usual_name(name) or ((known or coded) and not mentions(name, "count", "catch"))
