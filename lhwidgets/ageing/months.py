"""The month of capture, from month numbers, month names or dates."""

import re
from datetime import date
from numbers import Real
from typing import Any

import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.data.numbers import MISSING

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)

_BY_NAME = {
    name.casefold()[:letters]: number
    for number, name in enumerate(MONTHS, start=1)
    for letters in (3, 4, None)
}
_ORDERS = ("year/month/day", "day/month/year", "month/day/year")
_MONTH = r"(0?[1-9]|1[0-2])"
_NUMBERED = re.compile(rf"{_MONTH}(?:\.0)?|\d{{4}}[-/]{_MONTH}|{_MONTH}[-/]\d{{4}}")
_TIME = re.compile(r"[ t]\d{1,2}:\d\d.*")


def capture_months(capture: pd.Series, name: str) -> tuple[pd.Series, list[str]]:
    """The month of each value from 1 to 12, or NaN, and notes on how dates were read.

    The order of day, month and year is taken from the values as a whole. Where two orders fit
    them all and give different months, they are refused. `name` says whose values they are.
    """
    values = capture.astype(object)
    months: dict[Any, float] = {}
    readings: dict[Any, dict[str, int]] = {}
    for value in values.dropna().unique():
        if isinstance(value, str) and value.strip().casefold() in MISSING:
            continue
        if month := _plain_month(value):
            months[value] = month
        elif found := _readings(value):
            readings[value] = found
        else:
            raise InputError(
                f"{name} holds {str(value)!r}, which is neither a month from 1 to 12 nor a date "
                "such as 2021-06-30. Correct it or leave it blank."
            )
    notes = []
    if readings:
        order = _only_order(readings, name)
        months |= {value: found[order] for value, found in readings.items()}
        if order != _ORDERS[0]:
            notes.append(f"Dates were read as {order}.")
    return values.map(months.get).astype(float), notes


def _plain_month(value: Any) -> int | None:
    """The month of a value that can be read in only one way."""
    if isinstance(value, date | pd.Period):
        return int(value.month)
    if isinstance(value, Real) and not isinstance(value, bool):
        return int(float(value)) if value in range(1, 13) else None
    parts = _parts(value)
    named = [_BY_NAME[part] for part in parts if part in _BY_NAME]
    numbers = [part for part in parts if part.isdecimal()]
    if len(named) == 1 and len(parts) == len(numbers) + 1 <= 3:
        return named[0]
    found = _NUMBERED.fullmatch(value.strip()) if isinstance(value, str) else None
    return int(next(filter(None, found.groups()))) if found else None


def _parts(value: Any) -> list[str]:
    if not isinstance(value, str):
        return []
    return re.findall(r"[^\s/.,-]+", _TIME.sub("", value.strip().casefold()))


def _readings(value: Any) -> dict[str, int]:
    """The month of a date of three numbers, under each order that makes it a real date."""
    parts, found = _parts(value), {}
    if len(parts) != 3 or not all(part.isdecimal() and len(part) <= 4 for part in parts):
        return {}
    for order in _ORDERS:
        year, month, day = (parts[order.split("/").index(key)] for key in ("year", "month", "day"))
        if len(year) in (2, 4) and len(day) <= 2:
            try:
                found[order] = date(
                    int(year.rjust(3, "0").rjust(4, "2")), int(month), int(day)
                ).month
            except ValueError:
                continue
    return found


def _only_order(readings: dict[Any, dict[str, int]], name: str) -> str:
    orders = [order for order in _ORDERS if all(order in found for found in readings.values())]
    remedy = "Write the dates as 2021-06-30, or give the month's number."
    if not orders:
        raise InputError(f"{name} mixes dates with day and month in different orders. {remedy}")
    for value, found in readings.items():
        if len(months := sorted({found[order] for order in orders})) > 1:
            either = " or ".join(MONTHS[month - 1] for month in months)
            raise InputError(f"{name} holds {value!r}, which could be in {either}. {remedy}")
    return orders[0]
