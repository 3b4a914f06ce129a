"""Tables of tagged fish: read one from a file, or check one that a caller made."""

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_choice, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.data.ages import PER_YEAR
from lhwidgets.data.cells import Source, read_cells, summary_rows
from lhwidgets.data.columns import find_column, optional_column, split_heading
from lhwidgets.data.dates import DATE_ORDERS, parse_dates
from lhwidgets.data.numbers import is_missing, list_rows, parse_numbers

_LENGTHS = ("release_length", "recapture_length")
_MOST_YEARS = 80
_ROUNDING_YEARS = 0.1


def read_tags(
    source: Source,
    release_length: str | None = None,
    recapture_length: str | None = None,
    time: str | tuple[str, str] | None = None,
    *,
    date_order: str | None = None,
) -> pd.DataFrame:
    """Read a file with a row for each recapture of a tagged fish.

    Rows are one fish when their tag, their release length and their release date (if the file has
    one) all match. Its last recapture is used. Fish that shrank are kept.

    Parameters
    ----------
    source : path or open file
    release_length, recapture_length : str, optional
        The headings to use. By default they are found by their usual names.
    time : str or pair of str, optional
        The heading of the time at liberty, which must name its unit, or those of the two dates.
        By default it comes from years if they are given, else from days, else from the dates.
    date_order : {"dmy", "mdy", "ymd"}, optional
        For dates that could be read in more than one way.

    Returns
    -------
    DataFrame
        `release_length`, `recapture_length` and `years_at_liberty` (of 365 days), with a row for
        each fish. The `attrs` are those of `read_ages`.
    """
    if date_order is not None:
        check_choice("The order of dates", date_order, DATE_ORDERS)
    cells = read_cells(source)
    headings, delimiter = list(cells.columns), cells.attrs["delimiter"]
    first = find_column(headings, "release length", release_length)
    second = find_column(headings, "recapture length", recapture_length)
    if first == second:
        raise InputError(f"Column {first!r} cannot hold the lengths at both release and recapture.")
    if len(units := {split_heading(name)[1] for name in (first, second)} - {""}) > 1:
        raise InputError(f"{first!r} and {second!r} are in different units. Convert one of them.")
    footer = summary_rows(cells)
    cells, notes = cells.drop(footer), []
    if footer.size:
        notes.append(f"Left out as a total or other summary: {list_rows(footer)}.")

    years, released, timed_by = _liberty(cells, time, date_order, notes)
    lengths = [parse_numbers(cells[name], delimiter) for name in (first, second)]
    table = pd.DataFrame(dict(zip(_LENGTHS, lengths, strict=True))).assign(years_at_liberty=years)
    usable = (table[list(_LENGTHS)] > 0).all(axis=1) & years.notna()
    if not usable.any():
        raise InputError("No row of the file has two lengths above 0 and a time at liberty.")
    if not usable.all():
        rows = list_rows(table.index[~usable])
        notes.append(f"Left out for want of two lengths above 0 and a time at liberty: {rows}.")
    table = _last_recaptures(table[usable], cells, released, notes)
    if (shrank := table.index[table["recapture_length"] < table["release_length"]]).size:
        notes.append(f"Kept, though shorter at recapture than at release: {list_rows(shrank)}.")
    table = table.reset_index(drop=True)
    table.attrs = {"unit": "".join(units), "notes": notes, "columns": (first, second, timed_by)}
    return table


def check_tags(tags: pd.DataFrame) -> pd.DataFrame:
    """A copy of `tags` with two usable lengths, a time and any `weight` in every row, as floats."""
    check_type("The table of tags", tags, pd.DataFrame)
    table = tags.copy()
    for name in (*_LENGTHS, "years_at_liberty", *["weight"] * ("weight" in table)):
        if name not in table:
            raise InputError(
                f"The table has no {name!r} column. Its columns are "
                f"{', '.join(map(repr, table.columns))}. Rename one, or use read_tags."
            )
        if table[name].dtype.kind in "mM":
            raise InputError(f"Column {name!r} holds dates or durations. Give it plain numbers.")
        numbers = pd.to_numeric(table[name], errors="coerce").to_numpy(float, na_value=np.nan)
        if name == "years_at_liberty":
            _refuse_reversed(table.index[numbers < 0])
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


def _refuse_reversed(rows: pd.Index) -> None:
    if rows.size:
        raise InputError(
            f"The recapture comes before the release in {list_rows(rows)}. Correct the dates or "
            "the time at liberty, or leave the fish out."
        )


def _liberty(
    cells: pd.DataFrame, time: str | tuple[str, str] | None, order: str | None, notes: list[str]
) -> tuple[pd.Series, pd.Series | None, str | None]:
    """Years at liberty, the release dates if there are any, and the heading of the duration."""
    headings = list(cells.columns)
    if time is None:
        roles = ("year count", "day count", "liberty time")
        durations = [name for role in roles if (name := optional_column(headings, role))]
        durations = [name for name in durations if _time_unit(name)] or durations
        durations.sort(key=lambda name: PER_YEAR.get(_time_unit(name), 0) != 1)
    else:
        durations = [find_column(headings, "liberty time", time)] if isinstance(time, str) else []
    pair = (None, None) if time is None or isinstance(time, str) else time
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise InputError(f"The time must be one heading, or those of two dates, not {time!r}.")
    start = optional_column(headings, "release date", pair[0])
    end = optional_column(headings, "recapture date", pair[1])
    released = None if start is None else cells[start]
    times = [_in_years(cells[name], cells.attrs["delimiter"], notes) for name in durations]

    if start is not None and end is not None:
        # Read together, since a date in either column may settle the order of both.
        both = pd.concat([cells[start], cells[end]]).rename(f"{start} / {end}")
        try:
            dates, told = parse_dates(both, order)
        except InputError as error:
            if not times:
                raise
            notes.append(f"The times at liberty were not checked against the dates. {error}")
        else:
            notes += told
            released = dates.iloc[: len(cells)]
            times.append((dates.iloc[len(cells) :] - released).dt.days / 365)
    if not times:
        raise InputError(
            f"The file has no time at liberty. Its columns are {', '.join(map(repr, headings))}. "
            "Name one “days at liberty” or “years at liberty”, or two “release date” and "
            "“recapture date”."
        )
    each = pd.concat(times, axis=1)
    if not isinstance(time, str):
        _refuse_reversed(each.index[(each < 0).any(axis=1)])
    years = each.bfill(axis=1).iloc[:, 0]
    _refuse_reversed(years.index[years < 0])
    if (apart := each.index[each.max(axis=1) - each.min(axis=1) > _ROUNDING_YEARS]).size:
        notes.append(
            f"The columns disagree on the time at liberty in {list_rows(apart)}. "
            f"{durations[0]!r} was used."
        )
    return years, released, durations[0] if durations else None


def _time_unit(heading: str) -> str:
    """The unit of time that a heading names anywhere, or "" if it names none."""
    name, unit = split_heading(heading)
    words = {"year": "years", "yrs": "years", "month": "months", "week": "weeks", "day": "days"}
    words |= {"dias": "days", "jours": "days"}
    named = (found for word, found in words.items() if word in name)
    return unit if unit and unit in PER_YEAR else next(named, "days" * (name == "dal"))


def _in_years(cells: pd.Series, delimiter: str, notes: list[str]) -> pd.Series:
    heading, times = str(cells.name), parse_numbers(cells, delimiter)
    if not (unit := _time_unit(heading)):
        # Δt is in years by convention, but whole numbers are more likely days or months.
        if split_heading(heading) not in (("dt", ""), ("deltat", "")) or not (times % 1).any():
            raise InputError(
                f"The heading {heading!r} does not give the unit of the time at liberty. End it "
                "in years, months, weeks or days."
            )
        notes.append(f"{heading!r} was read as years. If it is not, end the heading in its unit.")
    years = times / PER_YEAR[unit]
    if (long := years[years > _MOST_YEARS]).size:
        raise InputError(
            f"{heading!r} puts a fish at liberty for {long.iloc[0]:,.0f} years "
            f"({list_rows(long.index)}). Correct it, or end the heading in the right unit."
        )
    return years


def _last_recaptures(
    table: pd.DataFrame, cells: pd.DataFrame, released: pd.Series | None, notes: list[str]
) -> pd.DataFrame:
    if (tag := optional_column(list(cells.columns), "tag")) is None:
        return table
    fish = table.assign(tag=cells[tag], released=0 if released is None else released)
    fish = fish[~is_missing(fish["tag"])].sort_values("years_at_liberty", kind="stable")
    earlier = fish.index[fish.duplicated(["tag", "released", "release_length"], keep="last")]
    if earlier.size:
        rows = list_rows(earlier.sort_values())
        notes.append(f"Left out in favour of the same fish's last recapture: {rows}.")
    return table.drop(earlier)
