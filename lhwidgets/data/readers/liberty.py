"""Time at liberty, from whichever of years, days and dates a file of tags gives."""

import numpy as np
import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import list_rows
from lhwidgets.data.readers.durations import PER_YEAR, parse_times
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.checks import refuse_reversed
from lhwidgets.data.text.columns import (
    find_column,
    list_headings,
    optional_column,
    split_heading,
    time_unit,
)
from lhwidgets.data.text.dates import DateOrderError, parse_dates

_MOST_YEARS = 80
_ROUNDING_YEARS = 0.1
_NO_TIME_CODES = (-99, -999, -9999, 9999, 99999)


def liberty(
    cells: pd.DataFrame,
    separator: str,
    time: str | tuple[str, str] | None,
    order: str | None,
    log: ReadLog,
    unit: str | None = None,
) -> tuple[pd.Series, pd.Series | None, str | None]:
    """Years at liberty, the release dates if there are any, and the heading of the duration."""
    headings = list(cells.columns)
    if time is None:
        roles = ("year count", "day count", "liberty time")
        durations = [name for role in roles if (name := optional_column(headings, role))]
        durations = [name for name in durations if time_unit(name)] or durations
        durations.sort(key=lambda name: PER_YEAR.get(time_unit(name), 0) != 1)
    else:
        durations = [find_column(headings, "liberty time", time)] if isinstance(time, str) else []
    pair = (None, None) if time is None or isinstance(time, str) else time
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise InputError(f"The time must be one heading, or those of two dates, not {time!r}.")
    start = optional_column(headings, "release date", pair[0])
    end = optional_column(headings, "recapture date", pair[1])
    released = None if start is None else cells[start]
    times = [
        _in_years(cells, name, separator, unit if name == durations[0] else None, log)
        for name in durations
    ]
    for name in filter(None, [*durations, *((start, end) if start and end else ())]):
        log.use(name, "used for the time at liberty")

    if start is not None and end is not None:
        # Read together, since a date in either column may settle the order of both.
        both = pd.concat([cells[name].astype(object) for name in (start, end)]).rename(
            f"{start} / {end}"
        )
        try:
            dates, told = parse_dates(both, order)
        except InputError as error:
            if not times:
                raise
            text = f"The times at liberty were not checked against the dates. {error}"
            remedy = ["date_order"] if isinstance(error, DateOrderError) else []
            log.note("dates_not_checked", text, *remedy)
        else:
            log.add(*told)
            released = dates.iloc[: len(cells)]
            times.append((dates.iloc[len(cells) :] - released).dt.days / 365)
    if not times:
        raise InputError(
            f"The file has no time at liberty. Its columns are {list_headings(headings)}. "
            "Name one “days at liberty” or “years at liberty”, or two “release date” and "
            "“recapture date”."
        )
    each = pd.concat(times, axis=1)
    if not isinstance(time, str):
        refuse_reversed(each.index[(each < 0).any(axis=1)])
    years = each.bfill(axis=1).iloc[:, 0]
    refuse_reversed(years.index[years < 0])
    if (apart := each.index[each.max(axis=1) - each.min(axis=1) > _ROUNDING_YEARS]).size:
        log.warn(
            "times_disagree",
            f"The columns disagree on the time at liberty in {list_rows(apart)}. "
            f"{durations[0]!r} was used. If another is right, choose it.",
            "time",
        )
    return years, released, durations[0] if durations else None


def _in_years(
    cells: pd.DataFrame, heading: str, separator: str, unit: str | None, log: ReadLog
) -> pd.Series:
    times, unit = parse_times(cells, heading, separator, unit, log)
    coded = np.isin(times, _NO_TIME_CODES + ((99, 999) if unit in ("years", "") else ()))
    log.warn_of_rows(
        "missing_time_codes", "A time such as −999 was read as no time", times.index[coded]
    )
    times = times.mask(coded)
    if not unit:
        # Δt is in years by convention, but whole numbers are more likely days or months.
        if split_heading(heading) not in (("dt", ""), ("deltat", "")) or not (times % 1).any():
            raise InputError(
                f"The heading {heading!r} does not give the unit of the time at liberty. Choose "
                "the unit of time, or end the heading in years, months, weeks or days."
            )
        log.warn(
            "time_unit_assumed",
            f"{heading!r} was read as years. If it is not, choose the unit of time.",
            "time_unit",
        )
    years = times / PER_YEAR[unit]
    if (long := years[years > _MOST_YEARS]).size:
        raise InputError(
            f"{heading!r} puts a fish at liberty for {long.iloc[0]:,.0f} years "
            f"({list_rows(long.index)}). Correct it, or choose the right unit of time."
        )
    return years
