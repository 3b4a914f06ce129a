"""Read which fleet each row is from, and the effective size that is stated for its sample."""

import pandas as pd

from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.columns import optional_column, usual_columns
from lhwidgets.data.text.distinct import rewritten
from lhwidgets.data.text.numbers import MISSING, parse_numbers
from lhwidgets.data.text.vocabulary import mentions


def find_fleets(headings: list[str], chosen: str | None, log: ReadLog) -> str | None:
    """The `chosen` heading, or else a usual one. A fleet comes before a gear."""
    if chosen is not None:
        found = optional_column(headings, "fleet", chosen) if chosen else None
    else:
        named = usual_columns(headings, "fleet")
        found = min(named, key=lambda name: not mentions(name, "fleet"), default=None)
    if found is not None:
        log.fates.setdefault(found, "used as the fleets")
    return found


def parse_fleets(cells: pd.Series) -> pd.Series:
    """Each row's fleet as text, with "" for none."""
    named = rewritten(cells, lambda c: "" if c.casefold() in MISSING else c.removesuffix(".0"))
    return named.astype(object)


def parse_effective_sizes(cells: pd.Series, separator: str, log: ReadLog) -> pd.Series:
    """Each row's effective sample size, or NaN."""
    sizes = parse_numbers(cells, separator)
    text = f"An effective size of 0 or less in {cells.name!r} was taken as not stated"
    log.warn_of_rows("effective_n_unusable", text, sizes.index[sizes <= 0])
    return sizes.where(sizes > 0)
