"""The aged fish and the length frequency that an age–length key is built from."""

import pandas as pd

from lhwidgets.core.bins import usual_bin_width
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_ages, check_lengths
from lhwidgets.data.tables.counts import count_columns, whole_ages
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.data.units import shared_unit


def usual_key_width(ages: pd.DataFrame) -> float:
    """The default bin width, for which the longest fish stands in for L∞."""
    return usual_bin_width(check_ages(ages)["length"].max())


def key_fish(ages: pd.DataFrame) -> tuple[pd.DataFrame, list[Diagnostic]]:
    """The fish that have a length, with whole ages, and the findings about them."""
    fish = check_ages(ages)
    unmeasured = fish["length"].isna()
    fish = fish[~unmeasured].copy()
    fish["age"], found = whole_ages(fish["age"])
    if unmeasured.any():
        text = f"{unmeasured.sum():,} fish with no length were left out."
        found.append(warning("unmeasured_fish", text))
    return fish, found + data_diagnostics(fish)


def measured_fish(lengths: pd.DataFrame, unit: str) -> pd.DataFrame:
    """`lengths` as the columns `length` and `count`. The counts are integers if all are whole."""
    table = check_lengths(lengths)[["length", "count"]]
    alike = count_columns(lengths)
    if alike and "count" not in (name.casefold() for name in alike):
        raise InputError(
            f"If column {alike[0]!r} of the length frequency holds numbers of fish, rename it "
            "'count'. If each row is one fish, drop it."
        )
    shared_unit({"the aged fish": unit, "the length frequency": about(lengths).unit})
    return table if (table["count"] % 1).any() else table.astype({"count": int})
