"""Ages in years, from counts of annual or daily rings."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.ageing.months import capture_months
from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice, check_whole
from lhwidgets.core.diagnostics import Diagnostic, note, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.checks import check_ages
from lhwidgets.data.text.dates import MONTHS


def decimal_age(
    age_class: ArrayLike, capture: Any, spawning_month: int = 6, date_order: str | None = None
) -> float | Floats:
    """Age in years, as age class + (month of capture − spawning month) / 12.

    Parameters
    ----------
    age_class : int or array
        Whole years. NaN gives NaN.
    capture : month, date or array of these
        Month numbers from 1 to 12, English month names, dates, or dates as text. A missing
        value gives NaN.
    spawning_month : int, default 6
        The month in which spawning peaks, from 1 to 12. The default is June.
    date_order : {"dmy", "mdy", "ymd"}, optional
        For dates as text that could be read in two ways. Without it they are refused.

    Returns
    -------
    float or ndarray
        Ages in years: a float for one fish, or else an array.

    Warns
    -----
    UserWarning
        If an age is negative, as it is for age class 0 caught before the spawning month.

    See Also
    --------
    with_decimal_ages : The same for a table of fish.
    age_from_days : Age from daily rings.

    References
    ----------
    O'Malley et al. (2021), Marine and Coastal Fisheries 13:253–262.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.decimal_age(3, "2020-09-14", spawning_month=6)
    3.25
    >>> lh.decimal_age([2, 2, 5], ["Mar", "Dec", "Jun"]).tolist()
    [1.75, 2.5, 5.0]
    """
    given = np.asarray(capture, dtype=None if hasattr(capture, "dtype") else object)
    months, _ = capture_months(pd.Series(given.ravel(), name="capture"), date_order)
    ages = _shifted(age_class, months.to_numpy().reshape(given.shape), spawning_month)
    for found in negative_ages(ages):
        warnings.warn(found.text, stacklevel=2)
    return ages if ages.ndim else float(ages)


def age_from_days(days: ArrayLike) -> float | Floats:
    """Age in years from a count of daily rings, as days / 365.

    Parameters
    ----------
    days : float or array
        The number of daily rings, 0 or more. NaN gives NaN.

    Returns
    -------
    float or ndarray
        Ages in years: a float for one count, or else an array in the shape of `days`.

    See Also
    --------
    decimal_age : Age from annual rings and the month of capture.
    read_ages : Converts a file's ages in days as it reads them.

    References
    ----------
    O'Malley et al. (2021), Marine and Coastal Fisheries 13:253–262, for larvae.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.age_from_days([30, 73, 146]).round(2).tolist()
    [0.08, 0.2, 0.4]
    """
    ages = _counts("The number of daily rings", days) / 365
    return ages if ages.ndim else float(ages)


def ages_by_month(age_class: int, spawning_month: int = 6) -> pd.Series:
    """The `decimal_age` of one age class, for each month of capture from 1 to 12."""
    months = pd.RangeIndex(1, 13, name="capture_month")
    age_class = check_whole("The age class", age_class, at_least=0)
    return pd.Series(_shifted(age_class, months.to_numpy(), spawning_month), months, name="age")


def negative_ages(ages: ArrayLike) -> list[Diagnostic]:
    """The warning that `decimal_age` gives for these decimal ages, if any."""
    if not (count := np.count_nonzero(np.asarray(ages) < 0)):
        return []
    subject = "The decimal age is" if np.size(ages) == 1 else f"For {count:,} fish the age is"
    text = (
        f"{subject} negative, because age class 0 was caught before the spawning month. "
        "Check the age class and the spawning month, or count daily rings."
    )
    return [warning("negative_ages", text)]


def with_decimal_ages(
    ages: pd.DataFrame, column: str, spawning_month: int, date_order: str | None = None
) -> pd.DataFrame:
    r"""A copy of a table of fish, with `decimal_age` in place of each age class.

    Parameters
    ----------
    ages : DataFrame
        Columns `age` and `length`, as from `read_ages`. A dated fish's age must be whole years.
    column : str
        The column of capture months or dates. A fish that has none keeps its age.
    spawning_month : int
        The month in which spawning peaks, from 1 to 12.
    date_order : {"dmy", "mdy", "ymd"}, optional
        For dates as text that could be read in two ways. Without it they are refused.

    Returns
    -------
    DataFrame
        The fish of `ages`, with `age` in decimal years. Its `diagnostics` gain what was
        changed, how dates were read, and any negative ages.

    See Also
    --------
    decimal_age : The rule, for single values or arrays.
    fit_growth : Fit a curve to the new ages.

    References
    ----------
    O'Malley et al. (2021), Marine and Coastal Fisheries 13:253–262.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> fish = lh.read_ages(b"age,length,month\n2,31,Mar\n2,35,Sep\n4,44,Dec")
    >>> lh.with_decimal_ages(fish, "month", spawning_month=6)["age"].tolist()
    [1.75, 2.25, 4.5]
    """
    table = check_ages(ages)
    check_choice("The column of capture dates", column, table.columns.drop(["age", "length"]))
    months, notes = capture_months(table[column], date_order)
    aged = table["age"].notna().to_numpy()
    dated = aged & months.notna().to_numpy()
    if not dated.any():
        raise InputError(f"No aged fish has a month or a date in column {column!r}.")
    classes = table["age"].to_numpy()[dated]
    if (fractional := classes[classes % 1 != 0]).size:
        raise InputError(
            f"An age of {fractional[0]:g} is already decimal. Use the ages as they are, or leave "
            f"{column!r} blank for the fish whose ages are not whole years."
        )
    decimal = _shifted(classes, months.to_numpy()[dated], spawning_month)
    table.loc[dated, "age"] = decimal
    spawning = MONTHS[int(spawning_month) - 1]
    text = f"Ages were made decimal from {column!r}, with spawning in {spawning}."
    found = [note("decimal_ages", text), *notes, *negative_ages(decimal)]
    if undated := np.count_nonzero(aged & ~dated):
        text = f"The age was left as it is for {undated:,} fish with no month of capture."
        found.append(note("undated_fish", text))
    return mark(table, diagnostics=[*about(table).diagnostics, *found])


def _shifted(age_class: ArrayLike, months: Floats, spawning_month: int) -> Floats:
    spawning_month = check_whole("The spawning month", spawning_month, at_most=12)
    classes = _counts("The age class", age_class)
    if (fractional := classes[classes % 1 > 0]).size:
        raise InputError(f"The age class must be a whole number, but it is {fractional[0]:g}.")
    try:
        return classes + (months - spawning_month) / 12
    except ValueError as error:
        raise InputError(
            f"There are {classes.size:,} age classes but {months.size:,} times of capture. "
            "Give one of each for every fish."
        ) from error


def _counts(name: str, values: ArrayLike) -> Floats:
    try:
        counts = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a number, or an array of numbers.") from error
    if (bad := counts[(counts < 0) | np.isinf(counts)]).size:
        raise InputError(f"{name} must be finite and not negative, but it is {bad[0]:g}.")
    return counts
