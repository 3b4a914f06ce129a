"""Bring a column whose rows state different units into one unit."""

import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import list_rows
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.distinct import per_value


def in_one_unit(
    values: pd.Series, units: pd.Series, stated: str, sizes: dict[str, float], log: ReadLog
) -> tuple[pd.Series, str]:
    """`values` in the commonest of their `units`. Rows that give none have the `stated` one."""
    found = units[values.notna()].value_counts().loc[lambda counts: counts > 0]
    named = [unit for unit in found.index if unit] or [stated]
    if "" in found.index and not stated and len(named) > 1:
        blank = list_rows(values.index[(units == "") & values.notna()])
        raise InputError(
            f"{values.name!r} mixes units, and has none in {blank}. Give each its unit."
        )
    unit = stated if stated in named or ("" in found.index and stated) else named[0]
    if stated and stated not in named:
        log.warn(
            "units_disagree",
            f"{values.name!r} is headed {stated}, but its rows say {named[0]}. The units of "
            "the rows were used.",
        )
    if others := [each for each in named if each != unit]:
        log.note(
            "unit_converted",
            f"In {values.name!r}, values in {' and '.join(others)} were converted to {unit}.",
        )
        factors = per_value(units, lambda own: own.map(sizes).fillna(sizes[unit]).astype(float))
        values = (values * factors / sizes[unit]).round(9)
    return values, unit
