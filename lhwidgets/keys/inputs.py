"""The aged fish and the length frequency that an age–length key is built from."""

import pandas as pd

from lhwidgets.core.bins import usual_bin_width
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import list_rows
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_ages, check_lengths
from lhwidgets.data.tables.counts import count_columns, whole_ages
from lhwidgets.data.units import shared_unit


def usual_key_width(ages: pd.DataFrame) -> float:
    """The default bin width, for which the longest fish stands in for L∞."""
    return usual_bin_width(check_ages(ages)["length"].max())


def key_fish(ages: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The fish that have a length, with whole ages, and notes of what was changed."""
    fish = check_ages(ages)
    unmeasured = fish["length"].isna()
    fish = fish[~unmeasured].copy()
    fish["age"], notes = whole_ages(fish["age"])
    if unmeasured.any():
        notes.append(f"{unmeasured.sum():,} fish with no length were left out.")
    return fish, notes


def measured_fish(lengths: pd.DataFrame, unit: str) -> pd.DataFrame:
    """`lengths` as the columns `length` and `count`, without the rows that hold no fish."""
    table = check_lengths(lengths)[["length", "count"]]
    if "count" not in lengths and (alike := count_columns(lengths)):
        raise InputError(
            f"If column {alike[0]!r} of the length frequency holds numbers of fish, rename it "
            "'count'. If each row is one fish, drop it."
        )
    shared_unit({"the aged fish": unit, "the length frequency": about(lengths).unit})
    if (bad := table["count"][table["count"] % 1 != 0]).size:
        raise InputError(
            f"{bad.iloc[0]} is not a possible count in the length frequency "
            f"({list_rows(bad.index)}). Give whole numbers of fish."
        )
    return table[table["count"] > 0].astype({"count": int})
