"""Read a column of ages, in whatever words and unit, as years."""

import re

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_choice
from lhwidgets.core.diagnostics import serious
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import list_rows
from lhwidgets.data.readers.quantities import split_units
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.mixed_units import in_one_unit
from lhwidgets.data.tables.outliers import far_above_the_rest
from lhwidgets.data.text.columns import TIME_UNITS, length_unit, time_unit
from lhwidgets.data.text.distinct import distinct, rewritten, where_cells
from lhwidgets.data.text.numbers import ROMAN, parse_numbers

PER_YEAR = {"": 1, "years": 1, "months": 12, "weeks": 365 / 7, "days": 365}
_NO_AGE_CODES = (99.9, 999, 999.9, 9999, 99999)
_OLDEST_FISH, _OLD_FOR_YEARS = 500, 130
_YOUNG_OF_YEAR = re.compile(r"y\.?o\.?y\.?|young.of.(the.)?year|0.?group", re.IGNORECASE)
_PLUS = re.compile(r"(\w+) ?\+|(?:≥|>=) ?(\d+)")


def parse_times(
    cells: pd.DataFrame,
    name: str,
    separator: str,
    unit: str | None,
    log: ReadLog,
    words: bool = False,
) -> tuple[pd.Series, str]:
    """A column of times in one unit, and that unit, or "" if none is given.

    With `words` they are ages, which may be written as "3+", "YOY" or "IV".
    """
    check_choice("The unit of time", unit or "", PER_YEAR)
    column, units = split_units(cells, name, TIME_UNITS, log)
    times = parse_numbers(_without_words(column, separator, log) if words else column, separator)
    unit = unit or time_unit(name)
    if units is None:
        return times, unit
    return in_one_unit(times, units, unit, {each: 1 / PER_YEAR[each] for each in TIME_UNITS}, log)


def parse_years_of_age(
    cells: pd.DataFrame, heading: str, separator: str, unit: str | None, log: ReadLog
) -> pd.Series:
    """The ages in a column, in years, without the codes for no age."""
    ages, unit = parse_times(cells, heading, separator, unit, log, words=True)
    if not unit and length_unit(heading):
        raise InputError(
            f"The ages in {heading!r} seem to be in {length_unit(heading)!r}, which is a unit of "
            "length. Choose the unit of age, or another column."
        )
    # A fish may well be 999 days old, and a rockfish 99 years.
    coded = (ages <= -1) | (np.isin(ages, _NO_AGE_CODES) & (unit not in ("days", "weeks")))
    if PER_YEAR[unit] == 1 and ages[~coded & (ages != 99)].max() < 50:
        coded |= ages == 99
    log.warn_of_rows(
        "missing_age_codes", "An age such as −99 or 999 was read as no age", ages.index[coded]
    )
    if PER_YEAR[unit] != 1:
        log.note("unit_converted", f"Ages were converted from {unit} to years.")
    years = ages.mask(coded) / PER_YEAR[unit]
    if (ancient := years[years > _OLDEST_FISH]).size:
        raise InputError(
            f"{heading!r} makes a fish {ancient.iloc[0]:.0f} years old ({list_rows(ancient.index)}"
            "). Blank it if it is a code, or choose the right unit of age, such as days."
        )
    if not unit and years.count() > 4 and (years.min() >= 20 or (years > _OLD_FOR_YEARS).sum() > 1):
        log.add(
            serious(
                "ages_may_not_be_years",
                f"{heading!r} was read as years, which makes the fish {years.min():.0f} to "
                f"{years.max():.0f}. Confirm or correct the unit of age.",
                "age_unit",
            )
        )
    old = years.index[years >= far_above_the_rest(years.clip(lower=10).to_numpy())]
    log.warn_of_rows("far_ages", "Kept, though far older than any other fish. Check the age", old)
    return years


def _without_words(cells: pd.Series, separator: str, log: ReadLog) -> pd.Series:
    """`cells`, with plain numbers for ages such as 3+, YOY and IV."""
    odd = [cell for cell in distinct(cells).tolist() if not cell[-1:].isdigit() or cell[0] in "≥>"]
    plus = {cell: found[1] or found[2] for cell in odd if (found := _PLUS.fullmatch(cell))}
    words = {cell: "0" for cell in odd if _YOUNG_OF_YEAR.fullmatch(cell)} | plus
    roman = {cell: ROMAN.get(plus.get(cell, cell).upper()) for cell in odd}
    # Among ordinary numbers, an "x" is a mark and not ten.
    if any(roman.values()) and not where_cells(cells, lambda cell: re.match("[1-9]", cell)).any():
        words |= {cell: str(number) for cell, number in roman.items() if number}
    if not (words := {cell: number for cell, number in words.items() if number.isdecimal()}):
        return cells
    examples = ", ".join(f"{cell} as {number}" for cell, number in list(words.items())[:4])
    log.note("ages_in_words", f"Some ages were read as whole years: {examples}.")
    plain = rewritten(cells, lambda cell: words.get(cell, cell))
    ages, marked = parse_numbers(plain, separator), cells.isin(list(plus))
    ages = ages.mask(ages.isin((99, *_NO_AGE_CODES)))
    if (top := marked & (ages == ages.max())).any() and np.any(~marked & (ages > 0)):
        log.warn_of_rows(
            "marked_plus_group",
            f"The oldest age, {cells[top].iloc[0]}, has a plus where others have none, so it may "
            "be a plus group that holds older fish too. That would bias growth and mortality",
            cells.index[top],
        )
    return plain
