"""Tables of ages and lengths: read one from a file, or check one that a caller made."""

import re
from functools import partial

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_type
from lhwidgets.core.errors import InputError
from lhwidgets.data.cells import find_table
from lhwidgets.data.columns import (
    NoColumnError,
    find_column,
    length_unit,
    list_headings,
    measure_of,
    require_column,
    split_heading,
    usual_columns,
)
from lhwidgets.data.lengths import parse_length_sample
from lhwidgets.data.numbers import is_missing, parse_numbers
from lhwidgets.data.outliers import far_above_the_rest, odd_for_their_age
from lhwidgets.data.remarks import Remarks, announced, list_rows
from lhwidgets.data.sexes import parse_sexes
from lhwidgets.data.sheets import Sheet, open_sheets, parse_sheet
from lhwidgets.data.source import Source

PER_YEAR = {"": 1, "years": 1, "months": 12, "weeks": 365 / 7, "days": 365}
_NO_AGE_CODES = (99.9, 999, 999.9, 9999, 99999)
_OLDEST_FISH = 500
_LENGTH_TUTORIAL = "use read_lengths, or the length tutorial, “How is the stock doing?”."
_YOUNG_OF_YEAR = re.compile(r"y\.?o\.?y\.?|young.of.(the.)?year|0.?group", re.IGNORECASE)


def read_ages(
    source: Source, age: str | None = None, length: str | None = None, *, sheet: str | None = None
) -> pd.DataFrame:
    """Read a file with a row for each fish.

    Parameters
    ----------
    source : path, open file, bytes or pasted text
        CSV or other text, or an xlsx, xls or ods workbook.
    age, length : str, optional
        The headings to use. By default they are found by their usual names.
    sheet : str, optional
        The sheet to use, where several have such columns.

    Returns
    -------
    DataFrame
        `age`, `length`, then the file's other columns. An unaged fish has an age of NaN.
        Its `attrs` hold the length's "unit" and "measure" (fork, total or standard) if the heading
        gives them, "notes" on how the file was read, and every row that was "left_out".

    Warns
    -----
    DataWarning
        For fish that were left out, or that were kept though they look wrong.
    """
    parser = partial(parse_ages, age=age, length=length)
    return announced(parse_sheet(open_sheets(source), parser, sheet))


def parse_ages(
    sheet: Sheet, remarks: Remarks, age: str | None = None, length: str | None = None
) -> pd.DataFrame:
    """The table of `read_ages`, from one sheet."""
    cells = find_table(sheet, remarks)
    headings = list(cells.columns)
    if age is None and not usual_columns(headings, "age"):
        _refuse_length_sample(sheet, headings)
    age, length = find_column(headings, "age", age), find_column(headings, "length", length)
    if age == length:
        raise InputError(f"Column {age!r} cannot hold both the ages and the lengths.")
    ages = parse_numbers(_without_words(cells[age], sheet.separator, remarks), sheet.separator)
    lengths = parse_numbers(cells[length], sheet.separator)
    if _ends_in_totals(ages, lengths):
        remarks.leave_out("as the sum of the rows above", cells.index[-1:])
        cells, ages, lengths = cells.iloc[:-1], ages.iloc[:-1], lengths.iloc[:-1]

    ages, measured = _in_years(ages, age, remarks), lengths > 0
    remarks.leave_out("for want of a length above 0", ages.index[~measured])
    cells, ages, lengths = cells[measured], ages[measured], lengths[measured]
    if ages.isna().all():
        raise InputError(
            f"No row of the file has both an age ({age!r}) and a length ({length!r}). "
            f"For lengths alone, {_LENGTH_TUTORIAL}"
        )
    if unaged := int(ages.isna().sum()):
        remarks.note(f"{unaged:,} fish with no age: kept for keys, and left out of plain fits.")
    odd = far_above_the_rest(lengths).union(odd_for_their_age(ages, lengths))
    remarks.flag("Kept, though the length is far from those of other fish. Check it", odd)

    others = _other_columns(cells.drop(columns=[age, length]), remarks)
    table = pd.DataFrame({"age": ages, "length": lengths, **others}).reset_index(drop=True)
    table.attrs = {
        "unit": length_unit(length),
        "measure": measure_of(length),
        "columns": (age, length),
    }
    return table


def check_ages(ages: pd.DataFrame) -> pd.DataFrame:
    """A copy of `ages` whose `age` and `length` are floats, each either usable or NaN."""
    check_type("The table of ages", ages, pd.DataFrame)
    table, complete = ages.copy(), np.ones(len(ages), bool)
    for name in ("age", "length"):
        require_column(table, name, "read_ages")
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


def _refuse_length_sample(sheet: Sheet, headings: list[str]) -> None:
    try:
        parse_length_sample(sheet, Remarks())
    except InputError:  # not lengths either, and the search for the ages will say so
        return
    raise NoColumnError(
        "The file has no age column, so there are no ages to fit. Its columns are "
        f"{list_headings(headings)}. If one holds ages, say which. If it is a sample "
        f"of lengths, {_LENGTH_TUTORIAL}"
    )


def _without_words(cells: pd.Series, separator: str, remarks: Remarks) -> pd.Series:
    """`cells`, with plain numbers for ages such as 3+ and YOY."""
    distinct = cells.unique()
    young = {cell: "0" for cell in distinct if _YOUNG_OF_YEAR.fullmatch(cell)}
    plus = {cell: found[1] for cell in distinct if (found := re.fullmatch(r"(\d+) ?\+", cell))}
    if not (words := young | plus):
        return cells
    examples = ", ".join(f"{cell} as {number}" for cell, number in list(words.items())[:4])
    remarks.note(f"Some ages were read as whole years: {examples}.")
    plain = cells.mask(cells.isin(list(words)), cells.map(words))
    if len(marked := {int(number) for number in plus.values()}) == 1 and max(marked) > 0:
        ages = parse_numbers(plain, separator)
        if not ((ages > max(marked)) & ~ages.isin((99, *_NO_AGE_CODES))).any():
            remarks.flag(
                f"Only the oldest age, {next(iter(plus))}, has a plus, so it may be a plus group "
                "that holds older fish too. That would bias growth and mortality",
                cells.index[cells.isin(list(plus))],
            )
    return plain


def _in_years(ages: pd.Series, heading: str, remarks: Remarks) -> pd.Series:
    """`ages` in years, without the codes for no age."""
    if (unit := split_heading(heading)[1]) not in PER_YEAR:
        raise InputError(
            f"The ages in {heading!r} seem to be in {unit!r}, which is a unit of length. "
            "End the heading in years, months, weeks or days, or choose another column."
        )
    # A fish may well be 999 days old, and a rockfish 99 years.
    coded = (ages <= -1) | (ages.isin(_NO_AGE_CODES) & (unit not in ("days", "weeks")))
    if PER_YEAR[unit] == 1 and ages[~coded & (ages != 99)].max() < 50:
        coded |= ages == 99
    remarks.flag("An age such as −99 or 999 was read as no age", ages.index[coded])
    if PER_YEAR[unit] != 1:
        remarks.note(f"Ages were converted from {unit} to years.")
    years = ages.mask(coded) / PER_YEAR[unit]
    if (ancient := years[years > _OLDEST_FISH]).size:
        raise InputError(
            f"{heading!r} makes a fish {ancient.iloc[0]:.0f} years old ({list_rows(ancient.index)}"
            "). Blank it if it is a code, or end the heading in the right unit, such as days."
        )
    old = far_above_the_rest(years.clip(lower=10))
    remarks.flag("Kept, though far older than any other fish. Check the age", old)
    return years


def _other_columns(cells: pd.DataFrame, remarks: Remarks) -> dict[str, pd.Series]:
    headings = list(cells.columns)
    sexes = usual_columns(headings, "sex")
    columns = {
        name: parse_sexes(cells[name], remarks) if name in sexes else _as_read(cells[name])
        for name in headings
    }
    for name in usual_columns(headings, "count"):
        counts = columns[name]
        if counts.dtype.kind in "if" and counts.max() > 1 and not counts.is_unique:
            remarks.flag(f"Each row was read as one fish, whatever its {name!r}.")
    return {f"{n} (file)" if n in ("age", "length") else n: each for n, each in columns.items()}


def _as_read(cells: pd.Series) -> pd.Series:
    """Numbers if every value is one, and text otherwise."""
    values = cells.mask(is_missing(cells))
    try:
        return pd.to_numeric(values)
    except ValueError:
        return values.infer_objects()
