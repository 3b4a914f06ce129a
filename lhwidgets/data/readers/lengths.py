"""Read a length sample, in any of the usual layouts."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lhwidgets.core.bins import bin_width_of
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import mark
from lhwidgets.data.files.sheets import Sheet, read_table
from lhwidgets.data.files.source import Source
from lhwidgets.data.files.summaries import without_summaries
from lhwidgets.data.files.table import find_grid, with_headings
from lhwidgets.data.readers import length_layouts as layouts
from lhwidgets.data.readers.audit import audit, warn_of_fleets
from lhwidgets.data.readers.counts import Count, find_counts, parse_counts
from lhwidgets.data.readers.fleets import find_fleets, parse_effective_sizes, parse_fleets
from lhwidgets.data.readers.quantities import parse_sizes, warn_of_odd_sizes
from lhwidgets.data.readers.selection import Where, select
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.columns import measure_of, optional_column, usual_columns
from lhwidgets.data.text.dates import month_named
from lhwidgets.data.text.distinct import as_cells, distinct, where_cells
from lhwidgets.data.text.length_classes import OPEN_CLASS
from lhwidgets.data.text.numbers import NUMBER, first_values
from lhwidgets.data.text.periods import is_period, parse_periods
from lhwidgets.data.text.vocabulary import mentions


def read_lengths(
    source: Source,
    length: str | None = None,
    count: Count = None,
    year: str | None = None,
    *,
    fleet: str | None = None,
    header: bool | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    where: Where | None = None,
    sexes: Mapping[Any, str] | None = None,
) -> pd.DataFrame:
    r"""Read a length sample.

    The file may have a row for each fish; a row for each length or class, with one column of
    counts or one for each year, month or sex; or a column of fish for each year.

    Parameters
    ----------
    source : path, open file, bytes or pasted text
        CSV or other text, or an xlsx, xls or ods workbook. A string with no line break is a path.
    length : str, optional
        The heading of the lengths. By default this column, like the next two, is found by its
        heading and its contents.
    count : str or list of str, optional
        The heading of the numbers of fish, several to add up, "all" for every such column, or ""
        for none.
    year : str, optional
        The heading of the years, seasons or dates, or "" for none.
    fleet : str, optional
        The heading of the fleets or gears, or "" for none. By default it is found by its heading.
    header : bool, optional
        Whether the first row holds headings. By default this is worked out.
    date_order : {"dmy", "mdy", "ymd"}, optional
        For dates that could be read in more than one way. Without it they give the year alone.
    sheet : str, optional
        The sheet to use, where several hold lengths. By default, the only one that does.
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
        `length` (a fish, or a bin's midpoint) and `count`, with any `year`, `date` and `fleet`,
        and `sex` if each sex has a column. Columns with no heading are years 1, 2 and so on.
        A column such as "Nsamp" becomes `effective_n`, the effective size of the row's sample.
        ``attrs["bin_width"]`` is None unless the lengths are in even bins.
        The other `attrs`, and the `diagnostics`, are those of `read_ages`.

    See Also
    --------
    receipt : Check how the file was read.
    fit_lbspr : Estimate the spawning potential ratio from the lengths.
    read_ages : For fish with ages.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lengths = lh.read_lengths("FL (cm),2022,2023\n20-25,4,9\n25-30,31,22\n30-35,12,7")
    >>> lengths.groupby("year")["count"].sum().to_dict()
    {2022: 47.0, 2023: 38.0}
    >>> lengths["length"].unique().tolist(), lengths.attrs["bin_width"]
    ([22.5, 27.5, 32.5], 5.0)
    """
    return read_table(parse_length_sample, locals())


def parse_length_sample(
    sheet: Sheet,
    log: ReadLog,
    length: str | None = None,
    count: Count = None,
    year: str | None = None,
    header: bool | None = None,
    date_order: str | None = None,
    *,
    fleet: str | None = None,
    unit: str | None = None,
    where: Where | None = None,
    sexes: Mapping[Any, str] | None = None,
) -> pd.DataFrame:
    """The table of `read_lengths`, from one sheet."""
    grid, separator = find_grid(layouts.lengthwise(sheet, log), log), sheet.separator
    headed = layouts.is_headed(grid.cells) if header is None else header
    cells = without_summaries(with_headings(grid, log) if headed else grid.cells, log, separator)
    headings = list(cells.columns)
    labels = layouts.labels_of(headings) if headed else dict.fromkeys(headings, ("", ""))
    length = layouts.find_lengths(cells, length, list(labels) if headed else [])
    if length is None and len(headings) > 1:
        length = layouts.column_of_bins(cells, labels if headed else {}, separator)
    labels = {name: label for name, label in labels.items() if name != length}
    cells, later = select(cells, where, sexes, log, later=("sex", "year"))
    counted, measure = [], ""

    if length is None:
        columns = layouts.columns_of_fish(cells, labels, headed, separator)
        table, binned = layouts.stacked(columns, labels, headed, date_order, log), False
        log.fates |= dict.fromkeys(labels, "used as lengths")
    else:
        log.use(length, "used as the lengths")
        sizes, unit = parse_sizes(cells, length, separator, log, unit)
        sizes = layouts.to_midpoints(cells, length, sizes, separator, log)
        labels = labels if count is None else {}
        fleet, of_sample = _fleets_and_sizes(cells, fleet, [count, year], separator, log)
        dated = not headed or any(when and not month_named(when) for when, _ in labels.values())
        year = None if labels and dated else _column_of_years(cells, year, log)
        if labels:
            columns = layouts.columns_of_counts(cells, sizes, labels, separator, log)
            table, counted = layouts.stacked(columns, labels, headed, date_order, log), [*labels]
        else:
            keys = [name for name in (year, fleet) if name]
            counted = find_counts(cells, sizes, keys, count, separator, log)
            if not counted and count is None:
                _refuse_bare_bins(cells, length, separator, log)
            counts = sum(parse_counts(cells[name], separator) for name in counted)
            table = layouts.as_rows(sizes, counts if counted else 1.0)
        log.fates |= dict.fromkeys(counted, "used as numbers of fish")
        if year is not None:
            of_sample = parse_periods(cells[year], date_order, log) | of_sample
        table = table.assign(**{n: v.reindex(table.index).to_numpy() for n, v in of_sample.items()})
        if fleet:
            warn_of_fleets(cells[fleet], sizes, log)
        _warn_of_open_ends(cells[length], table, log)
        binned = bool(counted) or layouts.holds_classes(cells[length])
        measure = audit(cells, sizes, log, kept=False)
    table = _measured(_select_later(table, later, log), log)
    if not labels and (table["count"] == 1).all() and counted and table.duplicated().any():
        binned = False  # a row for each fish, with a column of ones
    count_column = counted[0] if len(counted) == 1 and not labels else None
    log.columns = {"length": length, "count": count_column, "year": year, "fleet": fleet}
    width = bin_width_of(table["length"]) if binned else None
    return mark(
        table, unit=unit or "", measure=measure or measure_of(length or ""), bin_width=width
    )


def _fleets_and_sizes(
    cells: pd.DataFrame, fleet: str | None, taken: list[Count], separator: str, log: ReadLog
) -> tuple[str | None, dict[str, pd.Series]]:
    """The heading of the fleets, and the columns `fleet` and `effective_n`, where there are any."""
    free, columns = [name for name in cells.columns if name not in taken], {}
    if fleet := find_fleets(free, fleet, log):
        columns["fleet"] = parse_fleets(cells[fleet])
    if stated := usual_columns(free, "effective size"):
        log.use(stated[0], "used as the effective sample sizes")
        columns["effective_n"] = parse_effective_sizes(cells[stated[0]], separator, log)
    for other in stated[1:]:
        text = f"The effective sample sizes were taken from {stated[0]!r}, and not from {other!r}."
        log.warn("several_effective_n", f"{text} If that is wrong, delete {stated[0]!r}.")
    return fleet, columns


def _column_of_years(cells: pd.DataFrame, chosen: str | None, log: ReadLog) -> str | None:
    """The column of years, seasons or dates: by its heading, or else by what it holds."""
    free = [name for name in cells.columns if name not in log.fates or name in log.where]
    if chosen is not None:
        found = optional_column(list(cells.columns), "year", chosen) if chosen else None
    else:
        named = usual_columns(free, "year") or usual_columns(free, "date")
        likely = named or [name for name in free if _holds_periods(cells[name])]
        found = min(likely, key=len, default=None)
        for other in likely:
            if other != found and distinct(cells[other]).size > 1:
                text = f"The years were taken from {found!r}. If {other!r} holds them, say so."
                log.warn("possible_years", text, "year")
    if found is not None:
        log.use(found, "used as the years")
    return found


def _holds_periods(column: pd.Series) -> bool:
    name, values = str(column.name), first_values(column, 500)
    if mentions(name, "cohort", "count", "number", "serial", "tag") or not values:
        return False
    bare = all(map(NUMBER.fullmatch, values))  # years, unless they are weights or running numbers
    otherwise = mentions(name, "other measure") or len(values) == len(column)
    if bare and otherwise and not mentions(name, "year"):
        return False
    return all(map(is_period, values))


def _refuse_bare_bins(cells: pd.DataFrame, length: str, separator: str, log: ReadLog) -> None:
    unused = [name for name in cells.columns if name not in log.fates]
    if unused and layouts.are_bins(cells[length], separator):
        raise InputError(
            f"The lengths in {length!r} rise in even steps, like the bins of a frequency table, "
            "but no column is named as their counts. Say which one holds them, or choose no counts."
        )


def _warn_of_open_ends(column: pd.Series, table: pd.DataFrame, log: ReadLog) -> None:
    ends = column.index[
        where_cells(column, lambda c: (not c[:1].isdigit() and OPEN_CLASS.match(c)) or "+" in c[1:])
    ]
    if ends.size:
        log.warn_of_rows(
            "open_class",
            "An open class was read as one more class of the same width, though its fish may lie "
            "further out",
            ends.intersection(table.index[table["count"] > 0]),
        )


def _select_later(table: pd.DataFrame, where: Where, log: ReadLog) -> pd.DataFrame:
    """Filter by the years and sexes that were read from headings or dates."""
    names = [name for name in ("year", "sex") if name in table and name not in log.groups]
    if not where and len(table) > 50_000:  # offering the years is not worth a second pass
        return table
    text = {n: as_cells(table[n].map(lambda v: str(v).removesuffix(".0"))).array for n in names}
    own = ReadLog()
    kept = select(pd.DataFrame(text, pd.RangeIndex(len(table))), where, None, own)[0].index
    offered = [set(values) for values in log.groups.values()]
    if not any(set(values) in offered for values in own.groups.values()):
        log.groups |= own.groups
    log.where |= own.where
    if where:
        log.note(
            "fish_filtered",
            f"The filter on {', '.join(own.where)} left out "
            f"{table['count'].sum() - table['count'].iloc[kept].sum():,.0f} fish.",
        )
    return table.iloc[kept]


def _measured(table: pd.DataFrame, log: ReadLog) -> pd.DataFrame:
    """Leave out, with a warning, the rows that have fish but no usable length or year."""
    for name in table.columns.intersection(["length", "year"]):
        lost = ~(table[name] > 0) & (table["count"] > 0)
        log.leave_out(f"for want of a {name} above 0", table.index[lost])
        table = table if (table[name] > 0).all() else table[table[name] > 0]
    if not table["count"].any():
        raise InputError("The file holds no fish with a length.")
    fish = table if table["count"].all() else table[table["count"] > 0]
    warn_of_odd_sizes(fish["length"], log, fish.get("year"))
    return table.astype({"year": int} if "year" in table else {}).reset_index(drop=True)
