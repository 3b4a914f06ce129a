"""What is known about a table beyond its columns. Only this module reads or writes `attrs`."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, field, fields
from typing import Any, TypeVar

import pandas as pd

from lhwidgets.core.diagnostics import Diagnostic, by_severity

Table = TypeVar("Table", pd.DataFrame, pd.Series)


@dataclass(frozen=True)
class TableInfo:
    """The entries of a table's `attrs`, with their types and defaults.

    Attributes
    ----------
    unit, weight_unit : str
        Of the lengths and of the weights, or "" if not stated.
    measure : {"", "fork", "total", "standard"}
    bin_width : float or None
        The width of the length classes, if the file came in classes.
    length_range : (str, float, float) or None
        The unit, and the least and the greatest length, as they were read. Lengths far outside this
        range have since been rescaled, so the unit no longer holds.
    simulated : bool
    title, credit, licence : str
        Where the table came from.
    data_set : str
        Which of a paper's data sets the table is, or stands in for.
    readers : tuple of str
        The columns that hold readings of age.
    picked_in : float or None
        The width of the bins from which a simulated sample's otoliths were chosen.
    n_aged : int or None
        For counts that are expected from an age–length key, the number of fish that were aged.
    may_be_raised : bool
        Whether such counts come from a separate length frequency, whose total may be raised.
    catch_unit : str
        Of the catches in a history, as free text such as "t" or "thousands of fish", or "".
    steady_catch : float or None
        The yearly catch of all fleets before the first year of a history, if it is stated.
    diagnostics : tuple of Diagnostic
    fates : mapping
        What a reader did with each column of the file.
    left_out : mapping
        For each reason, the rows of the file that were left out, as "4, 9, 12–20".
    where : mapping
        The values that a reader's filter kept, by heading.
    """

    unit: str = ""
    weight_unit: str = ""
    measure: str = ""
    bin_width: float | None = None
    length_range: tuple[str, float, float] | None = None
    simulated: bool = False
    title: str = ""
    credit: str = ""
    licence: str = ""
    data_set: str = ""
    readers: tuple[str, ...] = ()
    picked_in: float | None = None
    n_aged: int | None = None
    may_be_raised: bool = False
    catch_unit: str = ""
    steady_catch: float | None = None
    diagnostics: tuple[Diagnostic, ...] = ()
    fates: Mapping[str, str] = field(default_factory=dict)
    left_out: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, list[str]] = field(default_factory=dict)


_NAMES = frozenset(each.name for each in fields(TableInfo))


def about(table: Any) -> TableInfo:
    """What the `attrs` of a DataFrame or a Series say. For anything else, the defaults."""
    attrs = getattr(table, "attrs", {})
    known = {name: value for name, value in attrs.items() if name in _NAMES and value is not None}
    if "diagnostics" in known:
        rows = known["diagnostics"]
        known["diagnostics"] = tuple(Diagnostic(a, b, c, tuple(remedy)) for a, b, c, remedy in rows)
    return TableInfo(**known)


def mark(table: Table, like: Any = None, **info: Any) -> Table:
    """`table`, with these fields of `TableInfo` set in place, after all of the table `like`."""
    if unknown := info.keys() - _NAMES:
        raise TypeError(f"TableInfo has no field {unknown.pop()!r}.")
    if "diagnostics" in info:
        # Plain values, since pandas copies `attrs` at each step and writes them to Parquet as JSON.
        found = list(dict.fromkeys(info["diagnostics"]))
        info["diagnostics"] = tuple(map(astuple, found))
        info["notes"] = [str(each) for each in found]
        info["flags"] = [str(each) for each in found if each.severity != "note"]
    table.attrs = {**table.attrs, **getattr(like, "attrs", {}), **info}
    return table


@pd.api.extensions.register_dataframe_accessor("diagnostics")
def _diagnostics(table: pd.DataFrame) -> list[Diagnostic]:
    """What the reader found in this table's file, the most severe first."""
    return by_severity(about(table).diagnostics)
