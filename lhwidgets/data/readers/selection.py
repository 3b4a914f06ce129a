"""Keep the rows of one species, sex, site or year."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_type
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import first_few
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.sexes import mostly_males, parse_sexes, sex_named
from lhwidgets.data.text.columns import NothingToFilterError, list_headings, usual_columns
from lhwidgets.data.text.distinct import distinct, where_cells
from lhwidgets.data.text.numbers import NUMBER, first_values

#: By heading, the value to keep, or a list of them.
Where = Mapping[str, Any]
_MOST_GROUPS, _SAMPLE = 40, 3000


def select(
    cells: pd.DataFrame,
    where: Where | None,
    sexes: Mapping[Any, str] | None,
    log: ReadLog,
    later: Iterable[str] = (),
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The rows that `where` keeps, with each sex given one name, and any filters left for `later`.

    It records the columns that could be filtered by, for a form to offer.
    """
    check_type("The filter", {} if where is None else where, Mapping)
    headings, left = list(cells.columns), {}
    by_sex = usual_columns(headings, "sex")
    cells = cells.assign(**{name: parse_sexes(cells[name], log, sexes) for name in by_sex})
    for name in headings:
        if cells[name].iloc[:_SAMPLE].nunique() <= _MOST_GROUPS:
            values = first_values(cells[name])
            if 1 < len(values) <= min(_MOST_GROUPS, len(cells) - 1):
                log.groups[name] = sorted(values)
    for key, wanted in (where or {}).items():
        if (name := _column(headings, str(key))) is None and str(key).casefold() in later:
            left[key] = wanted
        elif name is None:
            listed = list_headings(headings)
            message = f"There is no column {key!r} to filter by. The columns are {listed}."
            raise NothingToFilterError(message, key)
        else:
            cells = _keep(cells, name, wanted, name in by_sex, log)
    if any(mostly_males(cells[name], np.ones(len(cells))) for name in by_sex):
        log.note("mostly_males", "The fish of known sex are all or nearly all males.")
    return cells, left


def _column(headings: list[str], key: str) -> str | None:
    """The heading `key` or, failing that, the usual one for it, such as "Sexo" for "sex"."""
    found = [name for name in headings if name.casefold() == key.strip().casefold()]
    if not found and key.casefold() in ("sex", "species", "year", "fleet"):
        found = usual_columns(headings, key.casefold())
    return found[0] if found else None


def _keep(cells: pd.DataFrame, name: str, wanted: Any, is_sex: bool, log: ReadLog) -> pd.DataFrame:
    def plain(value: Any) -> str:
        text = " ".join(str(value).split())
        text = sex_named(text) or text if is_sex else text
        return text.removesuffix(".0").casefold() if NUMBER.fullmatch(text) else text.casefold()

    values = list(wanted) if isinstance(wanted, list | tuple | set) else [wanted]
    held = {plain(value): value for value in distinct(cells[name])}
    for value in values or [None]:
        if plain(value) not in held:
            raise InputError(
                f"No row has {value!r} in {name!r}. It holds "
                f"{first_few(map(repr, held.values()), 20)}."
            )
    chosen = [held[plain(value)] for value in values]
    kept = where_cells(cells[name], lambda cell: plain(cell) in map(plain, chosen))
    log.where[name] = chosen
    log.use(name, f"used to keep {', '.join(chosen)}")
    log.leave_out(f"by the filter on {name!r}", cells.index[~kept], fish=False)
    return cells[kept]
