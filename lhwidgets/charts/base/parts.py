"""The axes and the layers that charts of many topics share."""

from collections.abc import Collection
from functools import partial

import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.charts.base.description import Axis, Line, Points
from lhwidgets.charts.base.theme import GREY, INK, parameter_label, with_unit

AGE = Axis("Age (years)")
#: The quantiles of a box: its middle 95 %, its middle half and its median.
BOX = [0.025, 0.25, 0.5, 0.75, 0.975]


def length_axis(unit: str) -> Axis:
    """Length, from zero."""
    return Axis(with_unit("Length", unit), low=0)


def parameter_axis(name: str, unit: str = "") -> Axis:
    """An axis for a parameter. `unit` is that of length."""
    return Axis(parameter_label(name, unit))


def rows_axis(names: Collection[str]) -> Axis:
    """An axis with a name for each row. The rows lie at 0, −1, −2 and so on, from the top down."""
    return Axis("", 0.4 - len(names), 0.6, {-row: name for row, name in enumerate(names)})


def whole_ages_axis(ages: pd.Index) -> Axis:
    """An axis whose ticks are whole ages, however few the ages."""
    every = range(ages[0], ages[-1] + 1)
    names: dict[float, str] = {age: str(age) for age in every}
    return Axis("Age (years)", ages[0] - 0.6, ages[-1] + 0.6, names if len(every) < 9 else None)


def years_axis(years: pd.Index) -> Axis:
    """An axis with the years at 0, 1, 2 and so on, and no more names than fit."""
    named = {float(at): str(year) for at, year in list(enumerate(years))[:: len(years) // 7 + 1]}
    return Axis("Year", -0.5, len(years) - 0.5, named, read=partial(_year_at, list(years)))


def _year_at(years: list[object], at: float) -> str:
    return str(years[min(max(round(at), 0), len(years) - 1)])


def dot(x: float, y: float, label: str = "", color: str = INK, size: float = 10) -> Points:
    """One solid point, such as an estimate."""
    return solid_points([x], [y], label, color, size)


def solid_points(
    x: ArrayLike, y: ArrayLike, label: str = "", color: str = INK, size: float = 8
) -> Points:
    """A few points that are each meant to be read."""
    return Points(x, y, color=color, size=size, opacity=1, label=label)


def equality_line(ends: ArrayLike, label: str = "", color: str = GREY) -> Line:
    """The line y = x, between two `ends`."""
    return Line(ends, ends, color=color, width=1.3, dashed=True, label=label)
