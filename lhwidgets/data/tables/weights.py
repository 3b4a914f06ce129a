"""Read a column of weights, whose unit may be in its heading, its cells or a column."""

import re

import numpy as np
import pandas as pd

from lhwidgets.core.diagnostics import Diagnostic
from lhwidgets.core.table_info import about
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.mixed_units import in_one_unit
from lhwidgets.data.text.columns import WITH_UNIT, find_column
from lhwidgets.data.text.distinct import as_text, rewritten
from lhwidgets.data.text.numbers import first_values, parse_numbers
from lhwidgets.data.text.vocabulary import means, mentions, pattern, squashed

_GRAMS = {"mg": 0.001, "g": 1.0, "kg": 1000.0, "oz": 28.349523125, "lb": 453.59237}
_NO_WEIGHT_CODES = (999, 999.9, 9999, 99999)


def weight_unit(heading: str) -> str:
    """The unit of weight that ends a heading, or "" if none does."""
    name = re.sub(pattern("weight"), " ", squashed(heading))
    ends = (unit for unit in ("kg", "mg", "lb", "oz", "g") if re.search(f"{pattern(unit)}$", name))
    return next(ends, "")


def parse_weights(
    cells: pd.DataFrame, name: str, separator: str, log: ReadLog
) -> tuple[pd.Series, str]:
    """The weights in a column, without codes for no weight, and their unit, or "" for none."""

    def split(cell: str) -> tuple[str, str]:
        found = WITH_UNIT.fullmatch(cell)
        return (found[1], unit) if found and (unit := _unit_named(found[2])) else (cell, "")

    column, unit = cells[name], weight_unit(name)
    units = rewritten(column, lambda cell: split(cell)[1])
    for other in cells.columns.drop(name):
        words = first_values(cells[other], 9)
        beside = cells.columns.get_loc(other) == cells.columns.get_loc(name) + 1
        if words and all(map(_unit_named, words)) and (beside or mentions(other, "weight")):
            units = rewritten(cells[other], _unit_named)
            log.use(other, f"used as the unit of {name!r}")
            break
    weights = parse_numbers(rewritten(column, lambda cell: split(cell)[0]), separator)
    coded = np.isin(weights, _NO_WEIGHT_CODES)
    coded = (weights <= 0) | (coded & (weights > 2 * weights[~coded].max()))
    text = "A weight such as 0, −99 or 9999 was read as no weight"
    log.warn_of_rows("missing_weight_codes", text, weights.index[coded])
    weights = weights.mask(coded)
    if (units[weights.notna()] != "").any():
        return in_one_unit(weights, units, unit, _GRAMS, log)
    return weights, unit


def weights_of(fish: pd.DataFrame, column: str | None) -> tuple[pd.Series, str, list[Diagnostic]]:
    """A table's weights, which may be numbers or text, with their unit and any findings."""
    name = find_column(list(map(str, fish.columns)), "weight", column)
    if fish[name].dtype.kind in "fiu":
        stated = about(fish).weight_unit if name == "weight" else weight_unit(name)
        return fish[name].astype(float), stated, []
    cells, log = as_text(fish[name]).reset_index(drop=True).to_frame(), ReadLog()
    weights, unit = parse_weights(cells, name, ";", log)
    return weights.set_axis(fish.index), unit, log.diagnostics


def _unit_named(word: str) -> str:
    return next((unit for unit in _GRAMS if means(word, unit)), "")
