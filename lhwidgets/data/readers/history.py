"""Read a history: the catch, effort and abundance index of each year and fleet."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np
import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import first_few, joined, list_rows
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.files.headings import is_value
from lhwidgets.data.files.sheets import Sheet, read_table
from lhwidgets.data.files.source import Source
from lhwidgets.data.files.summaries import without_summaries
from lhwidgets.data.files.table import find_grid, top_of, with_headings
from lhwidgets.data.readers import history_columns as columns
from lhwidgets.data.readers.audit import warn_of_unfilled
from lhwidgets.data.readers.fleets import find_fleets, parse_fleets
from lhwidgets.data.readers.selection import Where, select
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.history import HISTORY_COLUMNS, check_history, merged_history
from lhwidgets.data.text.columns import NoColumnError, find_column, usual_columns
from lhwidgets.data.text.distinct import rewritten
from lhwidgets.data.text.numbers import (
    decimal_mark,
    first_values,
    is_missing,
    numbers_if_any,
    parse_numbers,
)
from lhwidgets.data.text.periods import parse_periods
from lhwidgets.data.text.vocabulary import means

#: A heading, a list of them with one for each fleet, "all", or "" for none.
Columns = str | Sequence[str] | None
_YEAR = re.compile(r"X?(1[6-9]|20)\d\d(\D.*)?")
_LEADING_DIGIT = re.compile(r"[-−+<>~]?[.,]?\d")
_LIKE_A_NUMBER = re.compile(_LEADING_DIGIT.pattern + r"[\d.,\s'’]*([eE][-+]?\d+)?( \S+|%)?$")
_STEADY = -999  # Stock Synthesis's year for the catch before the first


def read_history(
    source: Source | Sequence[Source | pd.DataFrame],
    *,
    year: str | None = None,
    fleet: str | None = None,
    catch: Columns = None,
    effort: Columns = None,
    index: Columns = None,
    cv: Columns = None,
    se: Columns = None,
    catch_cv: Columns = None,
    catch_unit: str | None = None,
    sheet: str | None = None,
    where: Where | None = None,
) -> pd.DataFrame:
    r"""Read a fishery's yearly catches, effort or indices of abundance.

    The file may have a row for each year and fleet, a column for each fleet, or a row for each
    series with the years running across.

    Parameters
    ----------
    source : path, open file, bytes or pasted text, or a list of them
        CSV or other text, or an xlsx, xls or ods workbook. A string with no line break is a path.
        The files of a list are joined. Where one needs choices of its own, read it first, and put
        its table in the list.
    year, fleet : str, optional
        The headings of the years and of the fleets, or "" for no fleets. By default these columns,
        like the others, are found by their headings.
    catch, effort, index : str or list of str, optional
        The heading of that series, several that are a fleet each, "all" for every column of numbers
        whose heading names no series, or "" for none.
    cv, catch_cv : str or list of str, optional
        The heading of the CVs (or standard errors on the log scale) of the index or the effort, and
        of the catch, or "" for none.
    se : str or list of str, optional
        The heading of standard errors in the unit of their series, which are turned into CVs.
    catch_unit : str, optional
        The unit of the catches, such as "t" or "thousands of fish", in place of any in the file.
    sheet : str, optional
        The sheet to use, where several hold a history. By default, the only one that does.
    where : mapping, optional
        By heading, the value to keep or a list of them, as in ``{"stock": "North"}``. By default
        no rows are filtered out.

    Returns
    -------
    DataFrame
        `year`, any `fleet`, and those of `catch`, `effort`, `index`, `cv` and `catch_cv` that the
        file has, with NaN where a value is absent. ``attrs["catch_unit"]`` is "" if none is stated,
        and the catch is then taken to be a weight. ``attrs["steady_catch"]`` is the catch of
        Stock Synthesis's year −999, or None. Its `diagnostics` give every assumption.

    Warns
    -----
    DataWarning
        For values that were left out or assumed, and for an unused column that could matter.

    See Also
    --------
    receipt : Check how the file was read.
    read_lengths : Read the lengths of each year and fleet.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> catches = "Year,Line catch (t),Net catch (t)\n2022,41,12\n2023,38,15"
    >>> history = lh.read_history([catches, "year,fleet,cpue,cv\n2023,Line,1.4,0.2"])
    >>> history
       year fleet  catch  index   cv
    0  2022  Line   41.0    NaN  NaN
    1  2022   Net   12.0    NaN  NaN
    2  2023  Line   38.0    1.4  0.2
    3  2023   Net   15.0    NaN  NaN
    >>> history.attrs["catch_unit"]
    't'
    """
    arguments = dict(locals())
    if not isinstance(source, list | tuple):
        return read_table(parse_history, arguments)
    if len(source) > 1 and any((catch, effort, index, cv, se, catch_cv)):
        raise InputError(
            "A column of values can be chosen for only one file at a time. Read that file first, "
            "and put its table in the list."
        )
    tables = {}
    for number, each in enumerate(source, start=1):
        try:
            is_read = isinstance(each, pd.DataFrame)
            table = each if is_read else read_table(parse_history, arguments | {"source": each})
            tables[f"file {number}"] = check_history(table)
        except InputError as error:
            raise InputError(f"File {number}: {error}") from error
    return _joined(tables, catch_unit)


def parse_history(
    sheet: Sheet,
    log: ReadLog,
    *,
    year: str | None = None,
    fleet: str | None = None,
    catch_unit: str | None = None,
    where: Where | None = None,
    **choices: Columns,
) -> pd.DataFrame:
    """The table of `read_history`, from one sheet."""
    cells = with_headings(find_grid(_years_down(sheet, log), log), log)
    headings = list(cells.columns)
    year = find_column(headings, "year", year or _other_name_for_year(headings))
    log.use(year, "used as the years")
    cells = without_summaries(_first_block(cells, year, log), log, sheet.separator)
    cells = select(cells, where, None, log)[0]
    if fleet := find_fleets(
        headings, _other_name_for_fleet(cells) if fleet is None else fleet, log
    ):
        warn_of_unfilled(cells[fleet], log)
    chosen = _chosen(headings, choices)
    numbers = _numbers(cells, chosen, sheet.separator, log)
    hints = [*(value for kept in log.where.values() for value in kept), sheet.name, sheet.file]
    series = columns.find_series(numbers, chosen, hints, log)
    for each in series:
        log.use(each.text, f"used as the {each.series}" + f" of {each.fleet!r}" * bool(each.fleet))
    log.columns = {"year": year, "fleet": fleet}
    log.columns |= {each.series: each.text for each in series if not each.fleet}
    cvs = columns.find_cvs(numbers, series, chosen, log)

    keys = pd.DataFrame({"year": _years(cells[year], sheet.separator, log)})
    keys["fleet"] = parse_fleets(cells[fleet]) if fleet else ""
    rows = pd.concat([_rows_of(each, keys, numbers, cvs, series) for each in series])
    log.leave_out("as holding no value", cells.index.difference(rows.index), fish=False)
    if rows.empty:
        raise InputError("The file holds no catch, effort or index for any year.")
    if (undated := rows.index[rows["year"].isna()]).size:
        raise InputError(
            f"There is no year in {list_rows(undated.unique())}. Add it, or delete the row."
        )
    if unit := _unit(cells, series, catch_unit, log):
        log.note("catch_unit", f"The unit of the catches is {unit!r}.", "catch_unit")
    rows = _by_year(rows, cells, log)
    _account_for_others(cells, numbers, chosen, log)
    steady, before = (
        None,
        rows.reindex(columns=["catch"])["catch"].ge(0) & (rows["year"] == _STEADY),
    )
    if before.any():
        steady = float(rows.loc[before, "catch"].sum())
        reason = f"as the steady catch before the first year, {steady:g}"
        log.leave_out(reason, rows.index[before], fish=False)
    table, found = merged_history(rows[~before])
    log.add(*found)
    return mark(table.dropna(axis=1, how="all"), catch_unit=unit, steady_catch=steady)


def _years_down(sheet: Sheet, log: ReadLog) -> Sheet:
    """`sheet`, turned so that its years run down a column, if they run along a row."""
    for number, (corner, *row) in top_of(sheet).items():
        years = [int(cell.lstrip("X")[:4]) for cell in row if _YEAR.fullmatch(cell)]
        if len(years) < 3 or set(np.diff(years)) - {1, 2, 3} or (corner and is_value(corner)):
            continue
        if not _YEAR.fullmatch(row[0]) or _names_stocks(corner):
            raise InputError(
                f"The years run along row {number}. Put them in a column, or keep one stock, with "
                "one column before the years that names each fleet or series."
            )
        log.note("layout", "The years run along a row, so row numbers here count columns.")
        kept, others = [["year", *row]], []
        for n, cells in sheet.rows.items():
            single = means(corner, "year") and not first_values(pd.Series(cells[2:], dtype=object))
            composition = re.match(r"CA[LA][ _]", cells[0])  # DLMtool's lengths and ages
            if n > number and (means(cells[0], "unit") or not (single or composition)):
                kept.append(cells)
            elif n != number:
                others.append(repr(cells[0]))
        if others:
            log.note("rows_left_out", f"Left out, as no yearly series: {first_few(others, 12)}.")
        turned = enumerate(zip_longest(*kept, fillvalue=""), start=1)
        return replace(sheet, rows={n: list(cells) for n, cells in turned if any(cells)})
    return sheet


def _other_name_for_year(headings: list[str]) -> str | None:
    others = [name for name in headings if means(name, "years")]
    others += [name for name in headings if means(name, "season", "date", "time")]
    return others[0] if others and not usual_columns(headings, "year") else None


def _other_name_for_fleet(cells: pd.DataFrame) -> str | None:
    """A column of names under a heading such as "survey", which over numbers would be a series."""
    named = [name for name in cells.columns if means(name, "fishery")]
    named = [name for name in named if not all(map(is_value, first_values(cells[name])))]
    return named[0] if named and not usual_columns(list(cells.columns), "fleet") else None


def _names_stocks(heading: str) -> bool:
    return means(heading, "stock") or bool(usual_columns([heading], "species"))


def _chosen(headings: list[str], choices: dict[str, Columns]) -> columns.Chosen:
    """The caller's columns, as they are headed. With none, a table of fish is refused."""
    chosen = {}
    for role, given in choices.items():
        names = given if isinstance(given, list | tuple) else [given]
        if given is not None:
            chosen[role] = [
                name
                if name == "all" and role in columns.SERIES
                else find_column(headings, role, name)
                for name in filter(None, map(str, names))
            ]
    of_fish = usual_columns(headings, "length") + usual_columns(headings, "age")
    if of_fish and not (chosen or any(map(columns.series_named, headings))):
        raise NoColumnError(
            f"The file has {of_fish[0]!r} and no catch, effort or index, so it seems to list fish. "
            "If a column holds one of those, say which (`catch` or `effort` or `index`)."
        )
    return chosen


def _first_block(cells: pd.DataFrame, year: str, log: ReadLog) -> pd.DataFrame:
    """`cells`, down to an empty row after which no row has a year."""
    dated = np.flatnonzero([bool(_YEAR.fullmatch(cell)) for cell in cells[year]])
    gaps = np.flatnonzero(np.diff(cells.index) > 1)
    if not dated.size or not (ends := gaps[gaps >= dated[-1]] + 1).size:
        return cells
    if is_value(first := cells[year].iloc[ends[0]]) and first:  # a mistyped year, or −999
        return cells
    log.leave_out("as a block below the table", cells.index[ends[0] :], fish=False)
    return cells.iloc[: ends[0]]


def _numbers(
    cells: pd.DataFrame, chosen: columns.Chosen, separator: str, log: ReadLog
) -> pd.DataFrame:
    """The columns that hold numbers. One with a few other cells is refused, and not passed over."""
    texts = {}
    for name in cells.columns.difference(list(log.fates), sort=False):
        values = first_values(cells[name])
        is_number = (_LEADING_DIGIT if columns.series_named(name) else _LIKE_A_NUMBER).match
        numeric = 2 * sum(bool(is_number(cell)) for cell in values) > len(values)
        counts_rows = name == "column 1" and values == [str(n + 1) for n in range(len(values))]
        known = counts_rows or columns.is_no_series(name, means) or usual_columns([name], "fleet")
        picked = any(name in names for names in chosen.values())
        if picked or (numeric and not known and not _names_stocks(name)):
            texts[name] = cells[name]
    if point := decimal_mark(cell for column in texts.values() for cell in first_values(column)):
        texts = {
            name: rewritten(c, lambda cell: cell.replace(point, ".")) for name, c in texts.items()
        }
    numbers = {name: parse_numbers(c, "" if point else separator) for name, c in texts.items()}
    return pd.DataFrame(numbers, cells.index)


def _years(cells: pd.Series, separator: str, log: ReadLog) -> pd.Series:
    years = numbers_if_any(cells, separator)
    years = parse_periods(cells, None, log)["year"] if years is None else years
    if years.max() < 100 and np.diff(np.unique(years.dropna())).max(initial=0) > 40:
        raise InputError(f"The years in {cells.name!r} have no century. Write them in full.")
    return years


def _rows_of(
    one: columns.Heading,
    keys: pd.DataFrame,
    numbers: pd.DataFrame,
    cvs: dict[str, pd.Series],
    series: list[columns.Heading],
) -> pd.DataFrame:
    """The rows in which one column has a value, with their year, fleet and CV."""
    rows = keys.assign(**{one.series: numbers[one.text]})
    rows["fleet"] = [f"{name} {one.fleet}".strip() for name in keys["fleet"]]
    cv = cvs.get(one.text)
    for other in series if one.series == "effort" and cv is None else []:
        if other.series == "index" and other.fleet == one.fleet and "cv" in numbers:
            cv = cvs.get(other.text, pd.Series(dtype=float)).where(numbers[other.text].isna())
    if cv is not None:
        rows[columns.cv_of(one.series)] = cv
    return rows.dropna(subset=one.series)


def _unit(
    cells: pd.DataFrame, series: list[columns.Heading], stated: str | None, log: ReadLog
) -> str:
    """The one unit of the catches, from their headings or from a column of units."""
    catches = [each for each in series if each.series == "catch"]
    units = [each.unit for each in catches if each.unit]
    for name in [name for name in cells.columns if catches and means(name, "unit")]:
        caught = pd.concat([~is_missing(cells[each.text]) for each in catches], axis=1).any(axis=1)
        units += first_values(cells[name][caught]) or first_values(cells[name])
        log.use(name, "used as the unit of the catch")
    return _one_unit(units, stated)


def _one_unit(units: list[str], stated: str | None) -> str:
    if stated is None and len({unit.casefold() for unit in units}) > 1:
        raise InputError(
            f"The catches are in different units: {joined(map(repr, dict.fromkeys(units)))}. "
            "Convert them to one or, if these are the same, state it (`catch_unit`)."
        )
    return next(iter(units), "") if stated is None else str(stated)


def _by_year(rows: pd.DataFrame, cells: pd.DataFrame, log: ReadLog) -> pd.DataFrame:
    """`rows`, with the catch and effort of a year's parts added up. Several stocks are refused."""
    kind = rows[rows.columns.intersection(list(columns.SERIES))].notna().idxmax(axis=1)
    keys = [rows["year"].to_numpy(), rows["fleet"].to_numpy(), kind.to_numpy()]
    groups, parts = cells.loc[rows.index].astype(object).groupby(keys), []
    for name in cells.columns:
        values, varies = first_values(cells[name]), groups[name].nunique().max() > 1
        if varies and (means(name, "part of year", "date") or log.columns["year"] == name):
            parts.append(name)
        elif len(values) > 1 and log.columns["fleet"] != name:
            labels = name not in log.fates and not all(map(is_value, values))
            if _names_stocks(name) or (varies and labels and not parts):
                log.suggested_filters.append(name)
                raise InputError(
                    f"{name!r} holds {len(values)} series: {first_few(map(repr, values), 12)}. "
                    "Keep one (`where`)."
                    + " If they are fleets of one stock, say so (`fleet`)."
                    * (not _names_stocks(name))
                )
    if not parts or "index" in rows:
        return rows  # any repeats are refused later, by row
    if cells.loc[rows.index, parts].set_index(keys).reset_index().duplicated().any():
        return rows
    log.note("parts_of_year_added", f"The rows of each year were added up over {parts[0]!r}.")
    log.fates = dict.fromkeys(parts, "used to add up each year") | log.fates
    by_year = rows.groupby(keys)
    for name in rows.columns.intersection(HISTORY_COLUMNS):
        total = by_year[name].transform("mean" if "cv" in name else "sum")
        rows[name] = np.where(by_year[name].transform("count") > 0, total, np.nan)
    return rows[by_year.cumcount().to_numpy() == 0]


def _account_for_others(
    cells: pd.DataFrame, numbers: pd.DataFrame, chosen: columns.Chosen, log: ReadLog
) -> None:
    for name in cells.columns.difference(list(log.fates), sort=False):
        log.use(name, "left out, as not needed")
        heading, by_name = columns.read_heading(name), chosen and ["all"] not in chosen.values()
        unread = heading.series and first_values(cells[name]) and heading.series not in chosen
        if unread or (name in numbers and not (by_name or heading.error)):
            text = f"{name!r} was not used. If it holds a catch, an effort or an index, say so."
            log.warn("possible_series", text, "catch", "effort", "index")


def _joined(tables: dict[str, pd.DataFrame], catch_unit: str | None) -> pd.DataFrame:
    """Checked histories as one, whose receipt says which file each entry is about."""
    if not tables:
        raise InputError("The list of files is empty.")
    log, infos = ReadLog(), {name: about(table) for name, table in tables.items()}
    for name, info in infos.items():
        log.add(*(each.within(f"In {name}") for each in info.diagnostics))
        log.fates |= {f"{heading} ({name})": fate for heading, fate in info.fates.items()}
        log.left_out |= {f"{reason} ({name})": rows for reason, rows in info.left_out.items()}
        log.where |= info.where
    parts = [table.set_axis([f"in {name}"] * len(table)) for name, table in tables.items()]
    table, found = merged_history(pd.concat(parts))
    log.add(*found)
    steady = [info.steady_catch for info in infos.values() if info.steady_catch is not None]
    unit = _one_unit([info.catch_unit for info in infos.values() if info.catch_unit], catch_unit)
    table = log.attach(table.dropna(axis=1, how="all"))
    mark(table, simulated=any(info.simulated for info in infos.values()))
    return mark(table, catch_unit=unit, steady_catch=sum(steady) if steady else None)
