"""Read dates in the ways that people write them, and never guess between day and month.

dateutil and pandas do guess: they swap day and month to suit each cell, and fill in absent parts.
"""

import re
from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from typing import Any, Literal

import pandas as pd

from lhwidgets.core.checks import check_choice
from lhwidgets.core.diagnostics import Diagnostic, note
from lhwidgets.core.errors import InputError
from lhwidgets.data.text.distinct import distinct, per_value
from lhwidgets.data.text.numbers import MISSING, NUMBER
from lhwidgets.data.text.vocabulary import pattern, squashed, words

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
DATE_ORDERS = {"ymd": "year/month/day", "dmy": "day/month/year", "mdy": "month/day/year"}

_SPELLINGS = {
    (name[:letters], number)
    for number, month in enumerate(MONTHS, start=1)
    for name in words(month)
    for letters in (3, 4, 5, None)
}
_TIMES_SPELLED = Counter(name for name, _ in _SPELLINGS)
_BY_NAME = {name: number for name, number in _SPELLINGS if _TIMES_SPELLED[name] == 1}  # not "jui"
_FOOTNOTE = r"(?:\s*(?:[*†‡¹²³ᵃᵇ]+|[(\[][^()]{1,20}[)\]])|[a-d]|\.+)?"
_YEAR = re.compile(
    rf"(?:x|y|fy|año|année|{pattern('year')})?[ _.]?((?:19|20)\d\d)(?:\.0)?{_FOOTNOTE}",
    re.IGNORECASE,
)
_TIME = re.compile(r"[ t]\d{1,2}:\d\d.*")
# Spreadsheets count days from here. The range is 1927 to 2119, which no year or length falls in.
_SERIAL_ZERO, _SERIALS = date(1899, 12, 30), range(10_000, 80_000)
_LAST_YEAR = date.today().year + 1


class DateOrderError(InputError):
    """A date could be read in two ways."""


def month_named(word: str) -> int | None:
    """The number of a month from its name or its usual abbreviation."""
    return _BY_NAME.get(squashed(word))


def year_named(cell: str) -> int | None:
    """The year that a heading or a cell stands for, as in "2015", "X2015" or "year 2015"."""
    return int(found[1]) if (found := _YEAR.fullmatch(cell)) else None


def is_date(value: Any) -> bool:
    """Whether `value` is a date under some order of day, month and year."""
    return bool(_readings(value))


def parse_dates(
    cells: pd.Series, order: str | None = None, to_the: Literal["day", "month", "year"] = "day"
) -> tuple[pd.Series, list[Diagnostic]]:
    """The dates in `cells`, with NaT for missing ones, and notes on how they were read.

    The order of day, month and year is `order` ("dmy", "mdy" or "ymd"), or else the one that fits
    every cell. If several fit, and they differ `to_the` precision needed, the cells are refused.
    """
    if order is not None:
        check_choice("The order of dates", order, DATE_ORDERS)
    values = distinct(cells)
    readings = {
        value: _readings(value)
        for value in values.dropna()
        if str(value).strip().casefold() not in MISSING
    }

    def at(value: Any) -> str:
        return f"Row {values.index[(values == value).argmax()]} of {cells.name!r} holds {value!r}"

    orders = [order] if order else list(DATE_ORDERS)
    for value, found in readings.items():
        if not found:
            raise InputError(f"{at(value)}, which is not a date such as 2021-06-30.")
        if not (left := [each for each in orders if each in found]):
            raise InputError(
                f"{at(value)}, which is not in the order {DATE_ORDERS[orders[0]]}"
                f"{'' if order else ' of the dates above it'}. Write every date as 2021-06-30."
            )
        orders = left
    parts = {"year": 1, "month": 2, "day": 3}[to_the]
    for value, found in readings.items():
        if len(either := {found[each].timetuple()[:parts]: found[each] for each in orders}) > 1:
            both = " or ".join(f"{d.day} {MONTHS[d.month - 1]} {d.year}" for d in either.values())
            raise DateOrderError(
                f"{at(value)}, which could be {both}. Write the dates as 2021-06-30, or say which "
                "comes first in a date, the day or the month."
            )
    days = {value: found[orders[0]] for value, found in readings.items()}
    dates = per_value(cells, lambda own: pd.to_datetime(own.map(days.get)))
    notes = [
        note("month_and_year", f"In {cells.name!r}, {value!r} was read as {days[value]:%B %Y}.")
        for value in days
        if re.fullmatch(r"[^\W\d]+\W+\d\d", str(value).strip())
    ][:1]
    if len(orders) == 1 and orders != ["ymd"]:
        text = f"The dates in {cells.name!r} were read as {DATE_ORDERS[orders[0]]}."
        notes.append(note("date_order", text))
    return dates, notes


def _readings(value: Any) -> dict[str, date]:
    """The date that `value` is under each order. One that has but one reading has it under all."""
    if isinstance(value, date):
        return dict.fromkeys(DATE_ORDERS, date(value.year, value.month, value.day))
    text = _TIME.sub("", str(value).strip().casefold())
    # R writes a heading as X2019.04.03, and Spanish has "3 de abril de 2019".
    text = re.sub(r"^x(?=\d+\.)|\bde\b|[*†‡]+$", " ", text).replace("_", " ")
    text = text.strip().replace(".", "-") if text.startswith(" ") else text.strip()
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and int(text[:5]) in _SERIALS:
        return dict.fromkeys(DATE_ORDERS, _SERIAL_ZERO + timedelta(int(text[:5])))
    parts = (
        [text[:4], text[4:6], text[6:]]
        if re.fullmatch(r"\d{8}", text)
        else re.findall(r"[^\s/.,-]+", text)
    )
    # A month alone, which a decimal year such as 2020.5 is not.
    if len(parts) == 2 and re.search(r"\d{4}", text) and not NUMBER.fullmatch(text):
        parts = [*sorted(parts, key=lambda part: not re.fullmatch(r"\d{4}", part)), "15"]
    elif len(parts) == 2 and month_named(parts[0]):  # Jan-19. But 19-Jan may be a day of no year
        parts = ["15", *parts]
    found = {order: day for order in DATE_ORDERS if (day := _as_date(parts, order))}
    if "dmy" in found and month_named(parts[1]):  # 4-Mar-19 is how spreadsheets write it
        return dict.fromkeys(DATE_ORDERS, found["dmy"])
    unmistakable = len(found) == 1 and (len(parts[0]) == 4 or month_named(parts[0]))
    return dict.fromkeys(DATE_ORDERS, *found.values()) if unmistakable else found


def _as_date(parts: list[str], order: str) -> date | None:
    if len(parts) == 3:
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        with suppress(ValueError):
            full = int(year) if len(year) == 4 else _LAST_YEAR - (_LAST_YEAR - int(year)) % 100
            if len(year) in (2, 4) and len(day) <= 2 and 1800 <= full <= 2200:
                return date(full, month_named(month) or int(month), int(day))
    return None
