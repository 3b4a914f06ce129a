"""Judge each distinct cell of a column once. That is what makes a long file quick to read."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Ints

_HEAD = 20_000  # rows, in which most cells have been met


def as_cells(column: pd.Series) -> pd.Series:
    """A column of text, as a code for each row and its distinct cells."""
    codes, cells = pd.factorize(column.to_numpy(object))
    kinds = pd.Categorical.from_codes(codes, pd.Index(cells, dtype=object), validate=False)
    return pd.Series(kinds, column.index, name=column.name)


def as_text(column: pd.Series) -> pd.Series:
    """A caller's column as a file would hold it: trimmed text, with "" for a missing value."""
    return column.astype(object).where(column.notna(), "").map(str).str.strip()


def distinct(cells: pd.Series) -> pd.Series:
    """The distinct cells in order, each indexed by the first row that holds it."""
    return _split(cells)[0]


def are_plain(values: pd.Series) -> bool:
    """Whether `values` hold only digits and points, so that none needs a closer look."""
    return not "".join(values.tolist()).encode(errors="replace").strip(b"0123456789.")


def per_value(cells: pd.Series, work: Callable[[pd.Series], pd.Series]) -> pd.Series:
    """`work` on the `distinct` cells, spread back over every row."""
    values, codes = _spread(cells)
    return pd.Series(work(values).array.take(codes), cells.index, name=cells.name)


def rewritten(cells: pd.Series, rewrite: Callable[[str], str]) -> pd.Series:
    """`cells`, with each one passed through `rewrite`."""
    values, codes = _spread(cells)
    if (new := list(map(rewrite, values.tolist()))) == values.tolist():
        return cells
    kinds = as_cells(pd.Series(new, dtype=object)).array.take(codes)
    return pd.Series(kinds, cells.index, name=cells.name)


def where_cells(cells: pd.Series, test: Callable[[str], object]) -> pd.Series:
    """Which cells pass a `test`."""
    values, codes = _spread(cells)
    passed = np.array([bool(test(value)) for value in values.tolist()], bool)
    return pd.Series(passed.take(codes), cells.index, name=cells.name)


def _spread(cells: pd.Series) -> tuple[pd.Series, Ints]:
    """The distinct cells, and each row's place among them."""
    values, codes, place = _split(cells)
    return values, place.take(codes)


def _split(cells: pd.Series) -> tuple[pd.Series, Ints, Ints]:
    """The distinct cells, each row's code, and the place of each code among those cells."""
    if isinstance(cells.dtype, pd.CategoricalDtype) and not cells.hasnans:
        codes, kinds = cells.array.codes, cells.array.categories
    else:
        codes, kinds = pd.factorize(cells.astype(object), use_na_sentinel=False)
    if codes.size > _HEAD and (codes[1:] > codes[:-1]).all():  # every row differs
        values = pd.Series(np.asarray(kinds, object)[codes], cells.index, object, cells.name)
        return values, np.arange(codes.size), np.arange(codes.size)
    first = np.full(len(kinds), codes.size)
    first[codes[:_HEAD][::-1]] = np.arange(min(codes.size, _HEAD))[::-1]
    if (unseen := first == codes.size).any():
        later = np.flatnonzero(unseen.take(codes))[::-1]
        first[codes[later]] = later
    order = np.argsort(first, kind="stable")[: (first < codes.size).sum()]
    place = np.zeros(len(kinds), np.int64)
    place[order] = np.arange(order.size)
    values = np.asarray(kinds, object)[order]
    return pd.Series(values, cells.index[first[order]], object, cells.name), codes, place
