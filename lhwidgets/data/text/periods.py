"""Years as people write them: with a footnote, as seasons, as months, and beside a sex."""

import re

import numpy as np
import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.dates import is_date, month_named, parse_dates, year_named
from lhwidgets.data.text.distinct import distinct, per_value
from lhwidgets.data.text.numbers import is_missing
from lhwidgets.data.text.vocabulary import means

_SEASON = re.compile(r"(?:x|fy)? ?((?:19|20)\d\d) ?[-–/._] ?((?:19|20)?\d\d)[*†‡]*", re.IGNORECASE)
_PART_OF_YEAR = re.compile(r"(?:[qts][1-4]\W?)?(\d{4})(?:\W?[qts][1-4])?", re.IGNORECASE)
SEXES = {"F": "female", "M": "male", "U": "unsexed"}


def season_named(cell: str) -> int | None:
    """The year in which a season such as 2010-11 or 2010/2011 begins."""
    found = _SEASON.fullmatch(cell)
    return int(found[1]) if found and int(found[2]) % 100 == (int(found[1]) + 1) % 100 else None


def is_period(cell: str) -> bool:
    """Whether a cell names a year, a season, a month of a year or a day."""
    return bool(_year_in(cell)) or (is_date(cell) and not cell.isdecimal())


def split_label(heading: str) -> tuple[str, str] | None:
    """The period and the sex that a column's heading names, either of which may be "", or None."""
    if is_period(heading) or is_date(heading) or month_named(heading):
        return heading, ""
    sex, rest = "", heading
    for word in re.findall(r"[^\W\d_]+|[♀♂]", heading):
        named = [code for code, meaning in SEXES.items() if means(word, meaning)]
        if named or means(word, "count", "number", "fish", "catch") or word == "X":
            sex, rest = sex or "".join(named), re.sub(rf"(?<![^\W\d_]){word}(?![^\W\d_])", "", rest)
    rest = rest.strip(" _.-/()")
    return (rest, sex) if is_period(rest) or month_named(rest) or (sex and not rest) else None


def parse_periods(cells: pd.Series, order: str | None, log: ReadLog) -> dict[str, pd.Series]:
    """A `year` for each cell and, where the cells are unambiguous dates, a `date`."""
    labels = distinct(cells)
    labels = labels[~is_missing(labels)].tolist()
    found = {c: int(c) if re.fullmatch(r"\d{1,2}", c) else _year_in(c) for c in labels}
    if None not in found.values():
        if seasons := [label for label in labels if season_named(label)]:
            log.note(
                "seasons_as_years",
                f"A season such as {seasons[0]} was read as the year in which it begins.",
            )
        if (short := [y for y in found.values() if y and y < 100]) and np.ptp(short) > 60:
            log.warn(
                "years_without_century",
                f"The years in {cells.name!r} have no century, so {max(short)} was taken to come "
                f"after {min(short):02}. Write them in full.",
            )
        return {"year": per_value(cells, lambda values: values.map(found).astype(float))}
    if cells.isin(odd := [label for label in labels if found[label] is None]).mean() < 0.5 and (
        words := [label for label in odd if not is_date(label)]
    ):
        raise InputError(
            f"Row {(cells == words[0]).idxmax()} of {cells.name!r} holds {words[0]!r}, which is "
            "not a year, a season or a date. Correct it or leave it blank."
        )
    try:
        dates, told = parse_dates(cells, order)
    except InputError:  # the year may be plain even where the day and month are not
        return {"year": parse_dates(cells, order, "year")[0].dt.year}
    log.add(*told)
    return {"year": dates.dt.year, "date": dates}


def _year_in(cell: str) -> int | None:
    part = _PART_OF_YEAR.fullmatch(cell)
    return year_named(part[1] if part else cell) or season_named(cell)
