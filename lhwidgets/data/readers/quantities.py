"""Read a column of lengths or of times, whose unit may be in its heading, its cells or a column."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice
from lhwidgets.core.errors import InputError
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.mixed_units import in_one_unit
from lhwidgets.data.tables.review import odd_lengths
from lhwidgets.data.text.columns import WITH_UNIT, is_unit, length_unit, unit_named
from lhwidgets.data.text.distinct import are_plain, distinct, rewritten
from lhwidgets.data.text.length_classes import parse_lengths
from lhwidgets.data.text.numbers import first_values
from lhwidgets.data.text.vocabulary import mentions
from lhwidgets.data.units import CM_PER_UNIT

_NO_LENGTH_CODES = [99, 99.9, 999, 999.9, 9999, 99999]
_MOST_UNITS, _ENOUGH_TO_JUDGE = 12, 15


def split_units(
    cells: pd.DataFrame, name: str, units: Collection[str], log: ReadLog
) -> tuple[pd.Series, pd.Series | None]:
    """A column without any of these `units` in its cells, and each row's unit, if rows give one."""

    def split(cell: str) -> tuple[str, str]:
        found = None if cell[-1:].isdigit() else WITH_UNIT.fullmatch(cell)
        unit = "" if not found else "in" if found[2] == '"' else unit_named(found[2])
        return (found[1], unit) if found and unit in units else (cell, "")

    column = cells[name]
    plain = are_plain(distinct(column))
    if not plain and (bare := rewritten(column, lambda cell: split(cell)[0])) is not column:
        return bare, rewritten(column, lambda cell: split(cell)[1])
    found = [
        other for other in cells.columns if other != name and _holds_units(cells[other], units)
    ]
    if len(found) > 1:  # such as one for each of a tagged fish's lengths, beside it
        place = cells.columns.get_loc(name)
        found = [other for other in found if cells.columns.get_loc(other) == place + 1] or found
    if len(found) > 1:
        raise InputError(
            f"{found[0]!r} and {found[1]!r} could each be the unit of {name!r}. Delete one."
        )
    if not found:
        return column, None
    log.use(found[0], f"used as the unit of {name!r}")
    return column, rewritten(cells[found[0]], unit_named)


def _holds_units(column: pd.Series, units: Collection[str]) -> bool:
    values = first_values(column, _MOST_UNITS + 1)
    named = any(map(is_unit, values)) and all(unit_named(value) in units for value in values)
    return named and not mentions(str(column.name), "other measure")


def parse_sizes(
    cells: pd.DataFrame, name: str, separator: str, log: ReadLog, unit: str | None = None
) -> tuple[pd.Series, str]:
    """The lengths in a column, without codes for no length, and their unit, or "" if none is given.

    A `unit` that is passed in stands for that of the heading.
    """
    check_choice("The unit of length", unit or "", ("", *CM_PER_UNIT))
    column, units = split_units(cells, name, CM_PER_UNIT, log)
    sizes, unit = parse_lengths(column, separator, log), unit or length_unit(name)
    if (coded := np.isin(sizes.to_numpy(), _NO_LENGTH_CODES)).any():
        others = sizes[~coded].dropna()
        sure = coded & (sizes > 2 * others.max()) & (len(others) >= _ENOUGH_TO_JUDGE)
        suspect = coded & ~sure & (sizes > 1.2 * others.max())
        text = "A length such as 999 was read as no length"
        log.warn_of_rows("missing_length_codes", text, sizes.index[sure])
        text = "Kept, though the length could be a code for none"
        log.warn_of_rows("possible_length_codes", text, sizes.index[suspect])
        sizes = sizes.mask(sure)
    return (sizes, unit) if units is None else in_one_unit(sizes, units, unit, CM_PER_UNIT, log)


def warn_of_odd_sizes(
    sizes: pd.Series, log: ReadLog, years: pd.Series | None = None, ages: Floats | None = None
) -> None:
    """Record `odd_lengths`, or else `years` whose fish seem to be in different units."""
    found = odd_lengths(sizes.to_numpy(), sizes.index, sizes.name, ages)
    log.add(*filter(None, found.values()))
    if years is not None and not found["two_units"]:
        groups = sizes.groupby(years.to_numpy())
        usual = groups.median()[groups.count() >= 5]
        if len(usual) > 1 and usual.max() > 2.3 * usual.min():
            log.warn(
                "years_differ_in_size",
                f"The fish of {usual.idxmax():g} are {usual.max() / usual.min():.1f} times as "
                f"long as those of {usual.idxmin():g}. Check that they are in the same unit.",
            )
