"""Tables of tagged fish: read one from a file, or check one that a caller made."""

from functools import partial

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_choice, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.data.cells import find_table
from lhwidgets.data.columns import (
    find_column,
    length_unit,
    measure_of,
    optional_column,
    require_column,
)
from lhwidgets.data.dates import DATE_ORDERS
from lhwidgets.data.liberty import liberty, refuse_reversed
from lhwidgets.data.numbers import is_missing, parse_numbers
from lhwidgets.data.outliers import far_above_the_rest
from lhwidgets.data.remarks import Remarks, announced, list_rows
from lhwidgets.data.sheets import Sheet, open_sheets, parse_sheet
from lhwidgets.data.source import Source

_LENGTHS = ("release_length", "recapture_length")


def read_tags(
    source: Source,
    release_length: str | None = None,
    recapture_length: str | None = None,
    time: str | tuple[str, str] | None = None,
    *,
    date_order: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a file with a row for each recapture of a tagged fish.

    Rows are one fish when their tag, their release length and their release date (if the file has
    one) all match. Its last recapture is used. Fish that shrank are kept.

    Parameters
    ----------
    source : path, open file, bytes or pasted text
    release_length, recapture_length : str, optional
        The headings to use. By default they are found by their usual names.
    time : str or pair of str, optional
        The heading of the time at liberty, which must name its unit, or those of the two dates.
        By default it comes from years if they are given, else from days, else from the dates.
    date_order : {"dmy", "mdy", "ymd"}, optional
        For dates that could be read in more than one way.
    sheet : str, optional
        The sheet to use, where several hold recaptures.

    Returns
    -------
    DataFrame
        `release_length`, `recapture_length` and `years_at_liberty` (of 365 days), with a row for
        each fish. The `attrs` and the warnings are those of `read_ages`.
    """
    parser = partial(
        parse_tags,
        release_length=release_length,
        recapture_length=recapture_length,
        time=time,
        date_order=date_order,
    )
    return announced(parse_sheet(open_sheets(source), parser, sheet))


def parse_tags(
    sheet: Sheet,
    remarks: Remarks,
    release_length: str | None = None,
    recapture_length: str | None = None,
    time: str | tuple[str, str] | None = None,
    date_order: str | None = None,
) -> pd.DataFrame:
    """The table of `read_tags`, from one sheet."""
    if date_order is not None:
        check_choice("The order of dates", date_order, DATE_ORDERS)
    cells, separator = find_table(sheet, remarks), sheet.separator
    headings = list(cells.columns)
    first = find_column(headings, "release length", release_length)
    second = find_column(headings, "recapture length", recapture_length)
    if first == second:
        raise InputError(f"Column {first!r} cannot hold the lengths at both release and recapture.")
    if len(units := {length_unit(name) for name in (first, second)} - {""}) > 1:
        raise InputError(f"{first!r} and {second!r} are in different units. Convert one of them.")
    if len(measures := {measure_of(name) for name in (first, second)} - {""}) > 1:
        raise InputError(f"{first!r} and {second!r} are different measures. Convert one of them.")

    years, released, timed_by = liberty(cells, separator, time, date_order, remarks)
    lengths = [parse_numbers(cells[name], separator) for name in (first, second)]
    table = pd.DataFrame(dict(zip(_LENGTHS, lengths, strict=True))).assign(years_at_liberty=years)
    usable = (table[list(_LENGTHS)] > 0).all(axis=1) & years.notna()
    if not usable.any():
        raise InputError("No row of the file has two lengths above 0 and a time at liberty.")
    remarks.leave_out("for want of two lengths above 0 and a time", table.index[~usable])
    table = _last_recaptures(table[usable], cells, released, remarks)
    if (shrank := table.index[table["recapture_length"] < table["release_length"]]).size:
        remarks.note(f"Kept, though shorter at recapture than at release: {list_rows(shrank)}.")
    long = far_above_the_rest(pd.concat([table[name] for name in _LENGTHS]))
    remarks.flag("Kept, though a length is far above those of other fish. Check it", long)
    table = table.reset_index(drop=True)
    table.attrs = {
        "unit": "".join(units),
        "measure": "".join(measures),
        "columns": (first, second, timed_by),
    }
    return table


def check_tags(tags: pd.DataFrame) -> pd.DataFrame:
    """A copy of `tags` with two usable lengths, a time and any `weight` in every row, as floats."""
    check_type("The table of tags", tags, pd.DataFrame)
    table = tags.copy()
    optional = ["weight"] if "weight" in table else []
    for name in (*_LENGTHS, "years_at_liberty", *optional):
        require_column(table, name, "read_tags")
        if table[name].dtype.kind in "mM":
            raise InputError(f"Column {name!r} holds dates or durations. Give it plain numbers.")
        numbers = pd.to_numeric(table[name], errors="coerce").to_numpy(float, na_value=np.nan)
        if name == "years_at_liberty":
            refuse_reversed(table.index[numbers < 0])
        usable = np.isfinite(numbers) & (numbers > 0 if name in _LENGTHS else numbers >= 0)
        if not usable.all():
            bad = table[name][~usable]
            raise InputError(
                f"{bad.iloc[0]} is not a possible value of {name!r} ({list_rows(bad.index)}). "
                "Correct the row, or leave it out."
            )
        table[name] = numbers
    if table.empty or ("weight" in table and not table["weight"].any()):
        raise InputError("The table of tags holds no fish, or none with a weight above 0.")
    return table


def _last_recaptures(
    table: pd.DataFrame, cells: pd.DataFrame, released: pd.Series | None, remarks: Remarks
) -> pd.DataFrame:
    if (tag := optional_column(list(cells.columns), "tag")) is None:
        return table
    fish = table.assign(tag=cells[tag], released=0 if released is None else released)
    fish = fish[~is_missing(fish["tag"])].sort_values("years_at_liberty", kind="stable")
    earlier = fish.index[fish.duplicated(["tag", "released", "release_length"], keep="last")]
    remarks.leave_out("in favour of the same fish's last recapture", earlier, fish=False)
    return table.drop(earlier)
