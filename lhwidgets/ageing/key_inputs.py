"""The aged fish and the length frequency that an age–length key is built from."""

import numpy as np
import pandas as pd

from lhwidgets.core.bins import usual_bin_width
from lhwidgets.core.checks import check_type
from lhwidgets.core.errors import InputError
from lhwidgets.data.ages import check_ages
from lhwidgets.data.counts import count_columns, whole_ages
from lhwidgets.data.numbers import list_rows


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


def check_lengths(lengths: pd.DataFrame, unit: str) -> pd.DataFrame:
    """`lengths` as the columns `length` and `count`, without the rows that hold no fish."""
    check_type("The length frequency", lengths, pd.DataFrame)
    if "length" not in lengths:
        raise InputError(
            "The length frequency has no 'length' column. Its columns are "
            f"{', '.join(map(repr, lengths.columns))}. Rename one."
        )
    if "count" not in lengths and (alike := count_columns(lengths)):
        raise InputError(
            f"If column {alike[0]!r} of the length frequency holds numbers of fish, rename it "
            "'count'. If each row is one fish, drop it."
        )
    if unit and lengths.attrs.get("unit", "") not in ("", unit):
        raise InputError(
            f"The aged fish are in {unit} and the length frequency is in {lengths.attrs['unit']}. "
            "Convert one of them."
        )
    table = pd.DataFrame({"length": lengths["length"], "count": lengths.get("count", 1)})
    numbers = table.apply(pd.to_numeric, errors="coerce").astype(float)
    length, count = numbers["length"], numbers["count"]
    usable = {
        "length": (np.isfinite(length) & (length > 0)) | (count == 0),
        "count": (count >= 0) & (count % 1 == 0),
    }
    for name, fine in usable.items():
        if not fine.all():
            bad = table.loc[~fine, name]
            raise InputError(
                f"{bad.iloc[0]} is not a possible {name} in the length frequency "
                f"({list_rows(bad.index)}). Give lengths above 0 and whole numbers of fish."
            )
    if not count.any():
        raise InputError("The length frequency holds no fish. Give some, or leave it out.")
    return numbers[count > 0].astype({"count": int})
