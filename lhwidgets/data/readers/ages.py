"""Read a file of ages and lengths."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import mark
from lhwidgets.data.files.sheets import Sheet, read_table
from lhwidgets.data.files.source import Source
from lhwidgets.data.files.table import find_table
from lhwidgets.data.readers.audit import audit, kept_columns, warn_of_unfilled
from lhwidgets.data.readers.counts import Count, find_counts, fish_in_each_row, one_row_each
from lhwidgets.data.readers.durations import parse_years_of_age
from lhwidgets.data.readers.length_layouts import find_lengths, to_midpoints
from lhwidgets.data.readers.lengths import parse_length_sample
from lhwidgets.data.readers.quantities import parse_sizes, warn_of_odd_sizes
from lhwidgets.data.readers.selection import Where, select
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.columns import (
    NoColumnError,
    find_column,
    list_headings,
    measure_of,
    usual_columns,
)

_LENGTH_TUTORIAL = "see the length tutorial, “How is the stock doing?” (`read_lengths`)."


def read_ages(
    source: Source,
    age: str | None = None,
    length: str | None = None,
    *,
    sheet: str | None = None,
    count: Count = None,
    age_unit: str | None = None,
    unit: str | None = None,
    where: Where | None = None,
    sexes: Mapping[Any, str] | None = None,
) -> pd.DataFrame:
    r"""Read a file with a row for each fish, or for each age and length with its number of fish.

    Parameters
    ----------
    source : path, open file, bytes or pasted text
        CSV or other text, or an xlsx, xls or ods workbook. A string with no line break is a path.
    age, length : str, optional
        The headings to use. By default they are found by their usual names.
    sheet : str, optional
        The sheet to use, where several have such columns. By default, the only one that does.
    count : str or list of str, optional
        The heading of the numbers of fish, several to add up, "all" for every such column, or ""
        for none. By default it is found by its heading and its contents.
    age_unit : {"years", "months", "weeks", "days"}, optional
        The unit of the file's ages, in place of any in the heading. With neither, it is years.
    unit : {"mm", "cm", "m", "in"}, optional
        The unit of the file's lengths, in place of any in the heading. It is never guessed.
    where : mapping, optional
        By heading, the value to keep or a list of them, as in ``{"species": "Brown"}``. By default
        no rows are filtered out.
    sexes : mapping, optional
        The sex that each code stands for, as in ``{1: "M", 2: "F"}``. Usual words need no entry.

    Returns
    -------
    DataFrame
        A row for each fish: `age` in years, `length`, then the file's other columns. An unaged fish
        has an age of NaN. Its `attrs` hold the length's "unit" and "measure" (fork, total or
        standard) if the file gives them. Its `diagnostics` say how it was read and what looks
        wrong, and `receipt` gives the fate of each column and row.

    Warns
    -----
    DataWarning
        For fish that were left out or that look wrong, and for an unused column that could matter.

    See Also
    --------
    receipt : Check how the file was read.
    fit_growth : Fit a growth curve to the table.
    read_lengths : For lengths without ages.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> pasted = "Age,FL (cm),Sex\n2,31.5,F\n3,36.0,M\n5,44.5,F\n,40.0,F"
    >>> fish = lh.read_ages(pasted, where={"sex": "F"})
    >>> fish
       age  length Sex
    0  2.0    31.5   F
    1  5.0    44.5   F
    2  NaN    40.0   F
    >>> fish.attrs["unit"], fish.attrs["measure"]
    ('cm', 'fork')
    """
    return read_table(parse_ages, locals())


def parse_ages(
    sheet: Sheet,
    log: ReadLog,
    age: str | None = None,
    length: str | None = None,
    *,
    count: Count = None,
    age_unit: str | None = None,
    unit: str | None = None,
    where: Where | None = None,
    sexes: Mapping[Any, str] | None = None,
) -> pd.DataFrame:
    """The table of `read_ages`, from one sheet."""
    cells, separator = find_table(sheet, log), sheet.separator
    headings = list(cells.columns)
    if age is None and not usual_columns(headings, "age"):
        _refuse_length_sample(sheet, headings)
    age = find_column(headings, "age", age)
    length = find_lengths(cells, length, [age]) or find_column(headings, "length")
    if age == length:
        raise InputError(f"Column {age!r} cannot hold both the ages and the lengths.")
    log.use(age, "used as the ages")
    log.use(length, "used as the lengths")
    cells = select(cells, where, sexes, log)[0]
    warn_of_unfilled(cells[age], log)
    ages = parse_years_of_age(cells, age, separator, age_unit, log)
    lengths, unit = parse_sizes(cells, length, separator, log, unit)
    lengths = to_midpoints(cells, length, lengths, separator, log)
    counted = find_counts(cells, lengths, [age], count, separator, log, fewest=2)
    fish = fish_in_each_row(cells, counted, separator, log)

    measured = (lengths > 0).to_numpy()
    log.leave_out("for want of a length above 0", ages.index[~measured & (fish > 0)])
    if not (usable := measured & (fish > 0)).all():
        cells, ages, lengths, fish = cells[usable], ages[usable], lengths[usable], fish[usable]
    if ages.isna().all():
        raise InputError(
            f"No row of the file has both an age ({age!r}) and a length ({length!r}). "
            f"For lengths alone, {_LENGTH_TUTORIAL}"
        )
    if unaged := int(fish[ages.isna()].sum()):
        text = f"{unaged:,} fish with no age: kept for keys, and left out of plain fits."
        log.note("unaged_fish", text)
    warn_of_odd_sizes(lengths, log, ages=ages.to_numpy())
    measure = audit(cells, lengths, log, kept=True, age=ages)

    others = kept_columns(cells.drop(columns=[age, length, *counted]), _is_ours)
    table = one_row_each(pd.DataFrame({"age": ages, "length": lengths, **others}), fish)
    log.columns = {"age": age, "length": length, "count": next(iter(counted), None)}
    return mark(table, unit=unit, measure=measure or measure_of(length))


def _is_ours(heading: str) -> bool:
    return heading.casefold() in ("age", "length", "count")


def _refuse_length_sample(sheet: Sheet, headings: list[str]) -> None:
    if any(usual_columns(headings, role) for role in ("maturity", "stage", "weight")):
        raise NoColumnError(
            f"The file has no age column. Its columns are {list_headings(headings)}. If one holds "
            "ages, say which. Otherwise give it as staged or weighed fish (`read_fish`) or, if it "
            f"is a sample of lengths, {_LENGTH_TUTORIAL}"
        )
    try:
        parse_length_sample(sheet, ReadLog())
    except InputError:  # not lengths either, and the search for the ages will say so
        return
    raise NoColumnError(
        "The file has no age column, so there are no ages to fit. Its columns are "
        f"{list_headings(headings)}. If one holds ages, say which. If it is a sample "
        f"of lengths, {_LENGTH_TUTORIAL}"
    )
