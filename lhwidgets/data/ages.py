"""Tables of ages and lengths: read one from a file, or check one that a caller made."""

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_type
from lhwidgets.core.errors import InputError
from lhwidgets.data.cells import Source, read_cells, summary_rows
from lhwidgets.data.columns import find_column, split_heading
from lhwidgets.data.numbers import is_missing, list_rows, parse_numbers

_NO_AGE_CODES = (99.9, 999, 9999)
PER_YEAR = {"": 1, "years": 1, "months": 12, "weeks": 365 / 7, "days": 365}


def read_ages(source: Source, age: str | None = None, length: str | None = None) -> pd.DataFrame:
    """Read a file with a row for each fish.

    Parameters
    ----------
    source : path or open file
        CSV, or text separated by semicolons or tabs.
    age, length : str, optional
        The headings to use. By default they are found by their usual names.

    Returns
    -------
    DataFrame
        `age`, `length`, then the file's other columns. An unaged fish has an age of NaN.
        ``attrs["unit"]`` is the length unit, if the heading gives one, and ``attrs["notes"]``
        tells of every row that was left out or reinterpreted.
    """
    cells = read_cells(source)
    headings, delimiter = list(cells.columns), cells.attrs["delimiter"]
    age, length = find_column(headings, "age", age), find_column(headings, "length", length)
    if age == length:
        raise InputError(f"Column {age!r} cannot hold both the ages and the lengths.")
    footer = summary_rows(cells)
    cells = cells.drop(footer)
    ages, lengths = parse_numbers(cells[age], delimiter), parse_numbers(cells[length], delimiter)
    if _ends_in_totals(ages, lengths):
        footer = footer.insert(0, cells.index[-1])
        cells, ages, lengths = cells.iloc[:-1], ages.iloc[:-1], lengths.iloc[:-1]

    ages, notes = _in_years(ages, age)
    if footer.size:
        notes.append(f"Left out as a total or other summary: {list_rows(footer)}.")
    if not (measured := lengths > 0).all():
        notes.append(f"Left out for want of a length above 0: {list_rows(ages.index[~measured])}.")
    if not (measured & ages.notna()).any():
        raise InputError(f"No row of the file has both an age ({age!r}) and a length ({length!r}).")

    others = {
        f"{name} (file)" if name in ("age", "length") else name: _as_read(cells[name])
        for name in headings
        if name not in (age, length)
    }
    table = pd.DataFrame({"age": ages, "length": lengths, **others})[measured]
    table = table.reset_index(drop=True)
    table.attrs = {"unit": split_heading(length)[1], "notes": notes, "columns": (age, length)}
    return table


def check_ages(ages: pd.DataFrame) -> pd.DataFrame:
    """A copy of `ages` whose `age` and `length` are floats, each either usable or NaN."""
    check_type("The table of ages", ages, pd.DataFrame)
    table, complete = ages.copy(), np.ones(len(ages), bool)
    for name in ("age", "length"):
        if name not in table:
            raise InputError(
                f"The table has no {name!r} column. Its columns are "
                f"{', '.join(map(repr, table.columns))}. Rename one, or use read_ages."
            )
        given = table[name]
        numbers = pd.to_numeric(given, errors="coerce").to_numpy(float, na_value=np.nan)
        usable = np.isfinite(numbers) & (numbers > (0 if name == "length" else -1))
        complete &= usable
        if (wrong := ~usable & pd.notna(given.to_numpy())).any():
            bad = given[wrong]
            raise InputError(
                f"{bad.iloc[0]} is not a possible {name} ({list_rows(bad.index)}). "
                "Correct it, or set it to NaN."
            )
        table[name] = numbers
    if not complete.any():
        raise InputError("No fish in the table has both an age and a length.")
    return table


def _ends_in_totals(ages: pd.Series, lengths: pd.Series) -> bool:
    """Whether the last row, though it has no label, is the sum of the rows above."""
    if lengths.count() < 5 or not np.isclose(lengths.iloc[-1], lengths.iloc[:-1].sum()):
        return False
    return bool(np.isnan(ages.iloc[-1]) or np.isclose(ages.iloc[-1], ages.iloc[:-1].sum()))


def _in_years(ages: pd.Series, heading: str) -> tuple[pd.Series, list[str]]:
    """`ages` in years, without the codes for no age, and notes of what was changed."""
    unit, notes = split_heading(heading)[1], []
    if unit not in PER_YEAR:
        raise InputError(
            f"The ages in {heading!r} seem to be in {unit!r}, which is a unit of length. "
            "End the heading in years, months, weeks or days, or choose another column."
        )
    # A fish may well be 999 days or weeks old.
    coded = (ages <= -1) | (ages.isin(_NO_AGE_CODES) & (unit not in ("days", "weeks")))
    if coded.any():
        notes.append(
            f"An age such as −99 or 999 was read as no age: {list_rows(ages.index[coded])}."
        )
    if PER_YEAR[unit] != 1:
        notes.append(f"Ages were converted from {unit} to years.")
    return ages.mask(coded) / PER_YEAR[unit], notes


def _as_read(cells: pd.Series) -> pd.Series:
    """Numbers if every value is one, and text otherwise."""
    values = cells.mask(is_missing(cells))
    numbers = pd.to_numeric(values, errors="coerce")
    return numbers if numbers.count() == values.count() else values.infer_objects()
