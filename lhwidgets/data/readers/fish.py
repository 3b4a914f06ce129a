"""Read a file of staged or weighed fish."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_choice
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import mark
from lhwidgets.data.files.sheets import Sheet, read_table
from lhwidgets.data.files.source import Source
from lhwidgets.data.files.table import find_table
from lhwidgets.data.readers.audit import audit, kept_columns, warn_of_unfilled
from lhwidgets.data.readers.counts import Count, find_counts, fish_in_each_row, one_row_each
from lhwidgets.data.readers.durations import parse_years_of_age
from lhwidgets.data.readers.length_layouts import find_lengths, to_midpoints
from lhwidgets.data.readers.quantities import parse_sizes, warn_of_odd_sizes
from lhwidgets.data.readers.selection import Where, select
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.weights import parse_weights
from lhwidgets.data.text.columns import (
    NoColumnError,
    list_headings,
    measure_of,
    optional_column,
    usual_columns,
)
from lhwidgets.data.text.dates import DATE_ORDERS, DateOrderError, parse_dates
from lhwidgets.data.text.distinct import per_value
from lhwidgets.data.text.numbers import as_read
from lhwidgets.data.text.vocabulary import mentions

#: What each column of the table holds, in their order.
ROLES = {
    "length": "the lengths",
    "age": "the ages",
    "weight": "the weights",
    "sex": "the sexes",
    "stage": "the stages of maturity",
    "maturity": "maturity",
    "date": "the dates",
}
_MEASURES = ("length", "age", "weight")


def read_fish(
    source: Source,
    *,
    length: str | None = None,
    age: str | None = None,
    weight: str | None = None,
    stage: str | None = None,
    date: str | None = None,
    sheet: str | None = None,
    count: Count = None,
    unit: str | None = None,
    age_unit: str | None = None,
    date_order: str | None = None,
    where: Where | None = None,
    sexes: Mapping[Any, str] | None = None,
) -> pd.DataFrame:
    r"""Read a file with a row for each fish, and any of length, age, weight, sex, stage and date.

    Parameters
    ----------
    source : path, open file, bytes or pasted text
        As in `read_ages`. It needs a column of lengths, ages or weights.
    length, age, weight, stage, date : str, optional
        The headings to use, or "" for none. By default they are found by their usual names.
    sheet, unit, age_unit : str, optional
        As in `read_ages`.
    count : str or list of str, optional
        As in `read_ages`.
    where, sexes : mapping, optional
        The rows to keep, as in ``{"species": "Brown"}``, and the sex that each code stands for.
    date_order : {"dmy", "mdy", "ymd"}, optional
        Needed only where the dates could be read in two ways. Without it those stay as text.

    Returns
    -------
    DataFrame
        Whichever the file has of `length`, `age` (years), `weight`, `sex`, `stage`, `maturity` and
        `date`, then its other columns. Stages keep their codes, which `fit_maturity` maps. Its
        `attrs` hold the "unit" of length and the "weight_unit", if the file gives them.

    Warns
    -----
    DataWarning
        For fish that were left out or that look wrong, and for an unused column that could matter.

    See Also
    --------
    fit_maturity : The length or the age at maturity.
    fit_weight : Weight at length, and condition.
    receipt : Check how the file was read.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> pasted = "TL (cm),Weight (g),Sex,Gonad stage\n21.5,118,female,I\n34.0,,male,III"
    >>> fish = lh.read_fish(pasted)
    >>> fish
       length  weight sex stage
    0    21.5   118.0   F     I
    1    34.0     NaN   M   III
    >>> fish.attrs["unit"], fish.attrs["weight_unit"]
    ('cm', 'g')
    """
    return read_table(parse_fish, locals())


def parse_fish(
    sheet: Sheet,
    log: ReadLog,
    *,
    count: Count = None,
    unit: str | None = None,
    age_unit: str | None = None,
    date_order: str | None = None,
    where: Where | None = None,
    sexes: Mapping[Any, str] | None = None,
    **chosen: str | None,
) -> pd.DataFrame:
    """The table of `read_fish`, from one sheet. `chosen` gives the heading for any role."""
    check_choice("The order of dates", date_order, (None, *DATE_ORDERS))
    cells, separator = find_table(sheet, log), sheet.separator
    names = _headings(cells, chosen, log)
    cells = select(cells, where, sexes, log)[0]
    own, weight_unit = {role: per_value(cells[name], as_read) for role, name in names.items()}, ""
    if "length" in names:
        sizes, unit = parse_sizes(cells, names["length"], separator, log, unit)
        sizes = to_midpoints(cells, names["length"], sizes, separator, log)
        text = "A length of 0 or less was read as no length"
        log.warn_of_rows("missing_length_codes", text, sizes.index[sizes <= 0])
        own["length"] = sizes.where(sizes > 0)
        warn_of_odd_sizes(own["length"].dropna(), log)
    if "age" in names:
        own["age"] = parse_years_of_age(cells, names["age"], separator, age_unit, log)
    if "weight" in names:
        own["weight"], weight_unit = parse_weights(cells, names["weight"], separator, log)
    if "date" in names:
        try:
            own["date"], told = parse_dates(cells[names["date"]], date_order)
            log.add(*told)
        except InputError as error:  # no fit needs the dates, so they do not hold up the rest
            remedy = ["date_order"] if isinstance(error, DateOrderError) else []
            log.warn("dates_kept_as_text", f"The dates were kept as text. {error}", *remedy)
    for role in filter(names.__contains__, ("age", "sex", "stage", "maturity")):
        warn_of_unfilled(cells[names[role]], log)

    measures = pd.DataFrame({role: own[role] for role in _MEASURES if role in own})
    size = own[measures.columns[0]].rename(names[measures.columns[0]])
    counted = find_counts(cells, size, list(names.values()), count, separator, log, fewest=2)
    fish, empty = fish_in_each_row(cells, counted, separator, log), measures.isna().all(axis=1)
    log.leave_out("for want of a length, an age or a weight", cells.index[empty & (fish > 0)])
    if not (fish := fish * ~empty.to_numpy()).any():
        raise InputError("No row of the file has a length, an age or a weight.")
    measure = audit(cells, own.get("length", size * np.nan), log, kept=True)

    own |= kept_columns(cells.drop(columns=[*names.values(), *counted]), _is_ours)
    table = one_row_each(pd.DataFrame(own), fish)
    log.columns = {**names, "count": next(iter(counted), None)}
    measure = measure or measure_of(names.get("length", ""))
    return mark(table, unit=unit or "", weight_unit=weight_unit, measure=measure)


def _is_ours(heading: str) -> bool:
    """Whether a fit would take a column with this heading for one of `ROLES`, or for the count."""
    shadows = any(usual_columns([heading], role) for role in ("weight", "stage", "maturity"))
    return shadows or heading.casefold() in (*ROLES, "count")


def _headings(
    cells: pd.DataFrame, chosen: Mapping[str, str | None], log: ReadLog
) -> dict[str, str]:
    """The heading for each of `ROLES` that the file has."""
    headings, names = list(cells.columns), dict[str, str]()
    for role, heading in chosen.items():
        if heading and (name := optional_column(headings, role, heading)):
            if name in names.values():
                raise InputError(f"Column {name!r} was chosen for two things. Choose another.")
            names[role] = name
    for role in [role for role in reversed(ROLES) if chosen.get(role) is None]:
        free = [name for name in headings if name not in names.values()]
        if role == "length":
            name = find_lengths(cells[free], None, [])
        elif role == "date":
            name = found[0] if len(found := usual_columns(free, role)) == 1 else None
        elif role == "maturity" and chosen.get("stage"):
            name = None
        else:
            name = optional_column(free, role)
        if name is not None:
            names[role] = name
    if not names.keys() & _MEASURES:
        raise NoColumnError(
            "The file has no column of lengths, ages or weights. Its columns are "
            f"{list_headings(headings)}. Say which holds the lengths, or name it “length”."
        )
    for role in ("length", "weight"):
        like = [name for name in headings if mentions(name, role) and name not in names.values()]
        if like and role not in names and chosen.get(role) is None:
            text = f"No {role}s were read. If {like[0]!r} holds them, say so."
            log.warn("possible_column", text, role)
    for role, name in (names := {role: names[role] for role in ROLES if role in names}).items():
        log.use(name, f"used as {ROLES[role]}")
    return names
