"""What a table's own values show to be wrong with it, however the table was made."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnostic, by_severity, codes, serious, warning
from lhwidgets.core.phrases import first_few, list_rows
from lhwidgets.core.results import Result
from lhwidgets.core.table_info import TableInfo, about
from lhwidgets.data.tables.counts import (
    ROWS_JUDGED,
    counts_of,
    is_count_heading,
    is_something_else,
    is_tabulated,
    numbers_run_on,
)
from lhwidgets.data.tables.outliers import (
    age_explains,
    by_value,
    first_beyond_gap,
    in_two_units,
    odd_for_their_age,
)
from lhwidgets.data.text.columns import measure_of, usual_columns
from lhwidgets.data.text.numbers import MISSING, as_floats
from lhwidgets.data.text.vocabulary import means, mentions, squashed

#: The columns that hold lengths, in any kind of table.
LENGTH_COLUMNS = ("length", "release_length", "recapture_length")
#: The codes of the findings that every fit repeats, with any serious ones.
_REPEATED = ("far_lengths", "rescaled")
_OURS = {
    *LENGTH_COLUMNS,
    *("age", "count", "years_at_liberty", "year", "date", "sex", "fleet", "effective_n"),
}
_ANY_FILE = ("where", "sexes", "age_unit", "date_order")
_MOST_VALUES, _STRAY_SHARE = 200, 0.03
_BINOMIAL = re.compile(r"[A-Z](?:[a-z]{3,}|\.) [a-z]+(?:us|a|is|um|i|ae|ens|es|er|on|ax)")


def review(table: pd.DataFrame, info: TableInfo, counted: bool) -> dict[str, Diagnostic | None]:
    """By code, the outcome of each check that `table` allows: a finding, or None if it passes."""
    found: dict[str, Diagnostic | None] = {}
    if (lengths := _lengths(table)).size:
        ages = as_floats(table["age"]) if "age" in table and lengths.size == len(table) else None
        counts = counts_of(table) if "count" in table else None
        found |= odd_lengths(lengths, table.index, "length", ages, counts)
        found["rescaled"] = _rescaled(lengths, info)
    headings, numeric = table.columns.tolist(), []
    for name, column in table.items():
        if name in _OURS:
            continue
        if column.dtype.kind in "OUS" or usual_columns([name], "species"):
            kinds = np.asarray(column.unique(), object)
            values = list(map(str, kinds[pd.notna(kinds)][: _MOST_VALUES + 1]))
            found |= {code: found.get(code) or each for code, each in pooled(name, values).items()}
        if column.dtype.kind in "fiu" and headings.count(name) == 1:
            numeric.append(name)
    if not counted:
        found["counts_unused"] = _unused_counts(table, numeric, info)
    return found


def data_diagnostics(*tables: pd.DataFrame | None) -> list[Diagnostic]:
    """The findings about checked tables that a result from them must repeat."""
    every = [each for table in tables for each in about(table).diagnostics]
    return by_severity(d for d in every if d.severity == "serious" or d.code in _REPEATED)


def of_table(name: str, diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Findings about one of several tables, so that each says which.

    A remedy that chooses a column of one file is dropped, since it would not say of which file.
    """
    return [
        replace(
            each.within(f"In the {name}"), remedy=tuple(r for r in each.remedy if r in _ANY_FILE)
        )
        for each in diagnostics
    ]


def own_diagnostics(result: Result, *tables: pd.DataFrame | None) -> list[Diagnostic]:
    """The findings of a `result`, less those that it repeats from its checked `tables`."""
    repeated = codes(data_diagnostics(*tables))
    return [each for each in result.diagnostics if each.code not in repeated]


def odd_lengths(
    lengths: Floats,
    rows: pd.Index,
    heading: Hashable,
    ages: Floats | None = None,
    counts: Floats | None = None,
) -> dict[str, Diagnostic | None]:
    """Lengths that stand far from the others, and lengths that seem to be in two units.

    `lengths` may be several columns end to end, each of which has the same `rows`.
    """
    found: dict[str, Diagnostic | None] = {"far_lengths": None, "two_units": None}
    ordered, fish = by_value(lengths, None if counts is None else np.resize(counts, lengths.size))
    far = lengths >= first_beyond_gap(ordered, fish)
    if ages is not None:
        far[odd_for_their_age(ages, lengths)] = True
    if far.any():
        found["far_lengths"] = warning(
            "far_lengths",
            "Kept, though the length is far from those of other fish. Check it: "
            f"{list_rows(rows[np.flatnonzero(far) % rows.size].unique())} "
            f"({first_few((f'{each:g}' for each in np.unique(lengths[far])[::-1]), 3)}).",
        )
    split = in_two_units(ordered, fish)
    if split is not None and (ages is None or not age_explains(split, ages, lengths)):
        # A sound catch often holds a few tiny recruits, which are no reason to withhold a verdict.
        fewer = min(fish[ordered < split].sum(), fish[ordered > split].sum())
        found["two_units"] = (serious if fewer > _STRAY_SHARE * fish.sum() else warning)(
            "two_units",
            f"The lengths above {split:.3g} are about ten times those below, so {heading!r} "
            "may mix cm with mm. Convert them, or add a column of units to the file.",
        )
    return found


def pooled(name: Hashable, values: list[str]) -> dict[str, Diagnostic | None]:
    """For a column of species or of kinds of length, whether its distinct `values` mix several."""
    values = [value for value in values if value.strip().casefold() not in MISSING]
    listed, remedy = first_few(map(repr, values), 6), f"To keep one, filter on {name!r}."
    if values and all(map(measure_of, values)):
        text = f"{name!r} mixes kinds of length: {listed}. Convert them. {remedy}"
        mixed = len(set(map(measure_of, values))) > 1
        return {"mixed_measures": serious("mixed_measures", text, "where") if mixed else None}
    named = bool(values) and all(map(_BINOMIAL.fullmatch, values))
    if usual_columns([str(name)], "species") or (named and not describes_the_fish(str(name))):
        text = f"{name!r} holds several species, which were pooled: {listed}. {remedy}"
        several = len({squashed(value) for value in values}) > 1
        return {"several_species": serious("several_species", text, "where") if several else None}
    return {}


def describes_the_fish(heading: str) -> bool:
    """Whether a heading names something that is expected to vary with size, such as sex."""
    known = mentions(heading, "sex", "maturity", "other measure", "date")
    return known or bool(usual_columns([heading], "sex"))


def range_of(table: pd.DataFrame) -> tuple[str, float, float] | None:
    """The `length_range` of `TableInfo`, for a table that has just been read."""
    unit, lengths = about(table).unit, _lengths(table)
    if not (unit and np.isfinite(lengths).any()):
        return None
    return unit, float(np.nanmin(lengths)), float(np.nanmax(lengths))


def _lengths(table: pd.DataFrame) -> Floats:
    return np.concatenate([[], *(as_floats(table[n]) for n in LENGTH_COLUMNS if n in table)])


def _rescaled(lengths: Floats, info: TableInfo) -> Diagnostic | None:
    if not info.length_range or info.length_range[0] != info.unit or np.isnan(lengths).all():
        return None
    # A filter moves the ends inward. Only a change of unit moves both of them the same way.
    moved = np.array([np.nanmin(lengths), np.nanmax(lengths)]) / info.length_range[1:]
    text = (
        f"The lengths are no longer those that were read in {info.unit}, so their unit is taken "
        "to be unknown. State it in the table's attrs."
    )
    return warning("rescaled", text) if moved.max() < 0.6 or moved.min() > 2 else None


def _unused_counts(table: pd.DataFrame, numeric: list[str], info: TableInfo) -> Diagnostic | None:
    for name in numeric:
        judged_by_reader = str(name).removesuffix(" (file)") in info.fates
        if not judged_by_reader and _holds_counts(table, name):
            return serious(
                "counts_unused",
                f"Each row was taken as one fish, whatever its {name!r}. If that holds numbers of "
                "fish, rename it 'count'. Otherwise drop it.",
            )
    return None


def _holds_counts(table: pd.DataFrame, name: str) -> bool:
    """Whether a column of numbers seems to be of fish, by its heading or by the table's form."""
    by_name = is_count_heading(name) and not means(str(name), "number")
    if not is_count_heading(name) and is_something_else(str(name)):
        return False
    top = table.iloc[:ROWS_JUDGED]
    values = as_floats(top[name])
    whole = "length" in top and bool((values == np.floor(values)).all())
    if not (by_name or whole) or not (values > 1).any() or numbers_run_on(top[name], 4):
        return False
    return by_name or is_tabulated(top, top["length"], ["age"] * ("age" in top), name)
