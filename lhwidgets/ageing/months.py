"""The month of capture, from month numbers, month names or dates."""

import re
from numbers import Real
from typing import Any

import pandas as pd

from lhwidgets.core.diagnostics import Diagnostic
from lhwidgets.core.errors import InputError
from lhwidgets.data.text.dates import is_date, month_named, parse_dates
from lhwidgets.data.text.numbers import MISSING


def capture_months(
    capture: pd.Series, order: str | None = None
) -> tuple[pd.Series, list[Diagnostic]]:
    """The month of each value from 1 to 12, or NaN, and notes on how dates were read."""
    values = capture.astype(object)
    months = {value: _plain_month(value) for value in values.dropna().unique()}
    others = [v for v, month in months.items() if not month and str(v).casefold() not in MISSING]
    if (bad := next((value for value in others if not is_date(value)), None)) is not None:
        raise InputError(
            f"{capture.name!r} holds {str(bad)!r}, which is neither a month from 1 to 12 nor a "
            "date such as 2021-06-30. Correct it or leave it blank."
        )
    dates, notes = parse_dates(values.where(values.isin(others)), order, to_the="month")
    return values.map(months.get).astype(float).fillna(dates.dt.month), notes


def _plain_month(value: Any) -> int | None:
    if isinstance(value, pd.Period):
        return int(value.month)
    if isinstance(value, str):
        number = re.fullmatch(r"(0?[1-9]|1[0-2])(\.0)?", value.strip())
        return int(number[1]) if number else month_named(value)
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return int(value) if is_number and value in range(1, 13) else None
