"""Read a file of tagged fish."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_choice
from lhwidgets.core.diagnostics import serious
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import list_rows
from lhwidgets.core.table_info import mark
from lhwidgets.data.files.sheets import Sheet, read_table
from lhwidgets.data.files.source import Source
from lhwidgets.data.files.table import find_table
from lhwidgets.data.readers.audit import audit
from lhwidgets.data.readers.captures import first_and_last
from lhwidgets.data.readers.counts import fish_in_each_row
from lhwidgets.data.readers.liberty import liberty
from lhwidgets.data.readers.quantities import parse_sizes
from lhwidgets.data.readers.selection import Where, select
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.review import odd_lengths
from lhwidgets.data.text.columns import find_column, measure_of, optional_column, usual_columns
from lhwidgets.data.text.dates import DATE_ORDERS
from lhwidgets.data.text.numbers import is_missing

_LENGTHS = ("release_length", "recapture_length")


def read_tags(
    source: Source,
    release_length: str | None = None,
    recapture_length: str | None = None,
    time: str | tuple[str, str] | None = None,
    *,
    date_order: str | None = None,
    sheet: str | None = None,
    tag: str | None = None,
    time_unit: str | None = None,
    unit: str | None = None,
    where: Where | None = None,
    sexes: Mapping[Any, str] | None = None,
) -> pd.DataFrame:
    r"""Read a file with a row for each recapture of a tagged fish, or for each capture.

    Rows are one fish when their tag, their release length and their release date (if the file has
    one) all match. Its last recapture is used. Fish that shrank are kept. In a file with no tags,
    a column headed "count" gives the number of fish in each row.

    Parameters
    ----------
    source : path, open file, bytes or pasted text
        CSV or other text, or an xlsx, xls or ods workbook. A string with no line break is a path.
    release_length, recapture_length : str, optional
        The headings to use. By default they are found by their usual names.
    time : str or pair of str, optional
        The heading of the time at liberty, or those of the release and recapture dates.
        By default it comes from years if they are given, else from days, else from the dates.
    date_order : {"dmy", "mdy", "ymd"}, optional
        For dates that could be read in more than one way. Without it they are refused, if needed.
    sheet : str, optional
        The sheet to use, where several hold recaptures. By default, the only one that does.
    tag : str, optional
        The heading of the tags' numbers, or "" for none. By default it is found by its usual names.
    time_unit : {"years", "months", "weeks", "days"}, optional
        The unit of the time at liberty, where its heading gives none or in place of the heading's.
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
        `release_length`, `recapture_length` and `years_at_liberty` (of 365 days), with a row for
        each fish. The `attrs` and the `diagnostics` are those of `read_ages`.

    See Also
    --------
    receipt : Check how the file was read.
    fit_tagging : Estimate growth from the recaptures.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> pasted = "tag,L1 (cm),L2 (cm),days at liberty\nA7,31,40,730\nB2,45,47,292"
    >>> lh.read_tags(pasted)
       release_length  recapture_length  years_at_liberty
    0            31.0              40.0               2.0
    1            45.0              47.0               0.8
    """
    return read_table(parse_tags, locals())


def parse_tags(
    sheet: Sheet,
    log: ReadLog,
    release_length: str | None = None,
    recapture_length: str | None = None,
    time: str | tuple[str, str] | None = None,
    date_order: str | None = None,
    *,
    tag: str | None = None,
    time_unit: str | None = None,
    unit: str | None = None,
    where: Where | None = None,
    sexes: Mapping[Any, str] | None = None,
) -> pd.DataFrame:
    """The table of `read_tags`, from one sheet."""
    if date_order is not None:
        check_choice("The order of dates", date_order, DATE_ORDERS)
    cells, separator = find_table(sheet, log), sheet.separator
    headings = list(cells.columns)
    tag = optional_column(headings, "tag", tag) if tag != "" else None
    once = [usual_columns(headings, role) for role in ("length", "date")]
    by_capture = not (recapture_length or usual_columns(headings, "recapture length"))
    if by_capture := by_capture and tag is not None and all(once):
        first = second = find_column(headings, "length", release_length)
    else:
        first = find_column(headings, "release length", release_length)
        second = find_column(headings, "recapture length", recapture_length)
        if first == second:
            raise InputError(
                f"Column {first!r} cannot hold the lengths at both release and recapture."
            )
    log.fates |= dict.fromkeys((first, second), "used as lengths")
    log.fates |= {} if tag is None else {tag: "used to tell the fish apart"}
    cells = select(cells, where, sexes, log)[0]
    read = {name: parse_sizes(cells, name, separator, log, unit) for name in (first, second)}
    if len(units := {own for _, own in read.values()} - {""}) > 1:
        raise InputError(f"{first!r} and {second!r} are in different units. Convert one of them.")
    if len(measures := {measure_of(name) for name in (first, second)} - {""}) > 1:
        raise InputError(f"{first!r} and {second!r} are different measures. Convert one of them.")

    timed_by: str | None
    if by_capture:
        timed_by = find_column(headings, "date", time if isinstance(time, str) else None)
        log.use(timed_by, "used for the time at liberty")
        table = first_and_last(cells[tag], cells[timed_by], read[first][0], date_order, log)
    else:
        years, released, timed_by = liberty(cells, separator, time, date_order, log, time_unit)
        lengths = dict(zip(_LENGTHS, (sizes for sizes, _ in read.values()), strict=True))
        table = pd.DataFrame({**lengths, "years_at_liberty": years})
        usable = (table[list(_LENGTHS)] > 0).all(axis=1) & years.notna()
        if not usable.any():
            raise InputError("No row of the file has two lengths above 0 and a time at liberty.")
        log.leave_out("for want of two lengths above 0 and a time", table.index[~usable])
        table = table[usable]
        if tag is not None:
            table = _last_recaptures(table, cells[tag], released, log)
        elif counted := [name for name in headings if name.casefold() == "count"]:
            fish = fish_in_each_row(cells.loc[table.index], counted, separator, log)
            if (table := table.loc[table.index.repeat(fish)]).empty:
                raise InputError(f"The file holds no fish, by its {counted[0]!r}.")
    _warn_of_odd_growth(table, log)
    measure = audit(cells, read[first][0], log, kept=False)
    log.columns = {"release_length": first, "time": timed_by}
    log.columns["recapture_length"] = None if by_capture else second
    table = table.reset_index(drop=True)
    return mark(table, unit="".join(units), measure=measure or "".join(measures))


def _warn_of_odd_growth(table: pd.DataFrame, log: ReadLog) -> None:
    growth = table["recapture_length"] / table["release_length"]
    if (shrank := table.index[growth < 1]).size:
        log.note(
            "fish_shrank",
            f"Kept, though shorter at recapture than at release: {list_rows(shrank.unique())}.",
        )
    # Even the fish that were out for the shortest time would have more than doubled, or halved.
    soonest = growth[table["years_at_liberty"] <= table["years_at_liberty"].median()]
    if not 0.5 < (usual := soonest.median()) < 2.4 or growth.min() > 2.3:
        log.add(
            serious(
                "tag_units_differ",
                f"Most fish are {usual:.3g} times as long at recapture, however soon. Check "
                "that the two lengths are in the same unit.",
            )
        )
    else:
        lengths = np.concatenate([table[name] for name in _LENGTHS])
        log.add(*filter(None, odd_lengths(lengths, table.index, "the lengths").values()))
        text = "Kept, though the two lengths are far apart. Check them"
        log.warn_of_rows("far_growth", text, table.index[(growth < 0.5) | (growth > 8)].unique())


def _last_recaptures(
    table: pd.DataFrame, tags: pd.Series, released: pd.Series | None, log: ReadLog
) -> pd.DataFrame:
    fish = table.assign(tag=tags, released=0 if released is None else released)
    fish = fish[~is_missing(fish["tag"])].sort_values("years_at_liberty", kind="stable")
    earlier = fish.index[fish.duplicated(["tag", "released", "release_length"], keep="last")]
    log.leave_out("in favour of the same fish's last recapture", earlier, fish=False)
    return table.drop(earlier)
