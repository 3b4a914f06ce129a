"""The many layouts of a length sample, each turned into rows of a length and a count."""

import re
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.bins import bin_width_of
from lhwidgets.core.errors import InputError
from lhwidgets.data.files.headings import is_value
from lhwidgets.data.files.sheets import Sheet
from lhwidgets.data.files.table import top_of
from lhwidgets.data.readers.counts import parse_counts
from lhwidgets.data.readers.quantities import parse_sizes
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.tables.counts import ROWS_JUDGED
from lhwidgets.data.text.columns import (
    find_column,
    length_unit,
    measure_of,
    optional_column,
    usual_columns,
)
from lhwidgets.data.text.dates import month_named, year_named
from lhwidgets.data.text.distinct import distinct
from lhwidgets.data.text.length_classes import CLASS
from lhwidgets.data.text.numbers import MISSING, NUMBER, numbers_if_any, parse_numbers
from lhwidgets.data.text.periods import is_period, parse_periods, split_label
from lhwidgets.data.text.vocabulary import means, mentions

#: The period and the sex that each heading names.
Labels = dict[str, tuple[str, str]]
_FEWEST_BINS, _MOST_BINS, _A_ROW_OF_FISH = 4, 2000, 30
# Where fish come near this length, a number such as 2015 may be one of them.
_LONG_ENOUGH_FOR_A_YEAR = 1300


def lengthwise(sheet: Sheet, log: ReadLog) -> Sheet:
    """`sheet`, turned so that its lengths run down a column, if they run along a row."""
    top = list(top_of(sheet).items())
    if len(top) == 1 and len(row := top[0][1]) >= _A_ROW_OF_FISH and all(map(is_value, row)):
        log.note("layout", "The one row was read as a column of fish.")
        return replace(sheet, rows={n: [cell] for n, cell in enumerate(["length", *row]) if cell})
    if by_year := _catch_at_length(sheet, log):
        return by_year
    for (number, (corner, *row)), (_, (label, *_)) in pairwise(top[:20]):
        bins = pd.Series([cell for cell in row if cell and not means(cell, "sum")], dtype=object)
        labelled = split_label(label) or means(label, "count", "number")
        headed = not (corner and is_value(corner)) and not any(map(is_period, bins))
        if labelled and headed and are_bins(bins, sheet.separator):
            log.note(
                "layout",
                "The lengths run along a row, so rows and columns were swapped. Row numbers here "
                "count columns.",
            )
            rows = [[f"length {length_unit(corner)}".strip(), *row]]
            rows += [r for n, r in sheet.rows.items() if n > number and sum(map(bool, r)) > 1]
            turned = enumerate(zip_longest(*rows, fillvalue=""), start=1)
            return replace(sheet, rows={n: list(cells) for n, cells in turned if any(cells)})
    return sheet


def _catch_at_length(sheet: Sheet, log: ReadLog) -> Sheet | None:
    """The lengths of a DLMtool data file: a row of the bins' edges, and a row for each year."""
    rows = {row[0].replace("_", " ").casefold(): row[1:] for row in top_of(sheet).values()}
    years = [[name[4:], *row] for name, row in rows.items() if re.fullmatch(r"cal \d{4}", name)]
    if not years or "cal bins" not in rows:
        return None
    log.note("layout", "Only the rows of CAL were read. Row numbers here count columns.")
    # Only one more bin than there are counts shows that the bins are given by their edges.
    edges = sum(map(bool, rows["cal bins"])) == max(sum(map(bool, row)) for row in years)
    turned = zip_longest(["lower" if edges else "length", *rows["cal bins"]], *years, fillvalue="")
    return replace(sheet, rows={n: list(row) for n, row in enumerate(turned, 1) if any(row[1:])})


def is_headed(grid: pd.DataFrame) -> bool:
    """Whether the first row of `grid` holds headings."""
    first = [cell for cell in grid.iloc[0] if cell.casefold() not in MISSING]
    if all(year_named(cell) and NUMBER.fullmatch(cell) for cell in first):
        below = pd.to_numeric(distinct(grid.iloc[1:, -1]), errors="coerce")
        in_turn = len(first) > 1 and (np.diff(np.array(first, float)) == 1).all()
        if below.max() > _LONG_ENOUGH_FOR_A_YEAR and not in_turn and first:
            raise InputError(
                f"The first row holds {first[0]}, which could be a year or a fish. Write a "
                f"year as “year {first[0]}”, or head a column of fish “length”."
            )
        return True
    return not all(
        is_value(cell) and (NUMBER.fullmatch(cell) or not is_period(cell)) for cell in first
    )


def labels_of(headings: list[str]) -> Labels:
    """The headings that name a period or a sex. One short word alone, such as "Set", may not."""
    labels = {name: label for name in headings if (label := split_label(name))}
    words = [name for name in labels if not re.search(r"\d", name) and len(name) < 4]
    return {} if len(labels) == len(words) == 1 and len(headings) > 2 else labels


def are_bins(cells: pd.Series, separator: str) -> bool:
    """Whether a column rises in even steps, as the first column of a frequency table does."""
    if not _FEWEST_BINS <= len(cells) <= _MOST_BINS:
        return False
    try:
        steps = parse_sizes(cells.to_frame("bins"), "bins", separator, ReadLog())[0].diff().iloc[1:]
    except InputError:
        return False
    return bool((steps > 0).all() and np.isclose(steps, steps.min(), rtol=1e-6).mean() > 0.6)


def holds_classes(column: pd.Series) -> bool:
    """Whether a column holds classes such as "20-25" or "20-25 cm"."""
    values = [re.sub(r" ?[a-z]+$", "", value) for value in distinct(column)[:50] if value]
    return sum(bool(CLASS.match(v)) and not is_period(v) for v in values) > len(values) / 2


def find_lengths(cells: pd.DataFrame, chosen: str | None, taken: list[str]) -> str | None:
    """The column of lengths, by its heading; or else one of classes, or of their lower limits."""
    free = [name for name in cells.columns if name not in taken]
    if named := optional_column(list(cells.columns) if chosen else free, "length", chosen):
        return named
    free = [name for name in free if not mentions(name, "age", "other measure", "place", "year")]
    # Initials such as CT or CF may stand for anything, until they have a unit of length.
    if len(short := [name for name in free if measure_of(name) and length_unit(name)]) == 1:
        return str(short[0])
    for name in free:
        if holds_classes(cells[name]):
            return str(name)
    return next((name for name in free if mentions(name, "lower")), None)


def column_of_bins(cells: pd.DataFrame, labels: Labels, separator: str) -> str | None:
    """The first column, or the second after row numbers or years, if it holds bins."""

    def holds_bins(column: pd.Series) -> bool:
        other = column.name in labels or mentions(str(column.name), "age", "other measure")
        return not other and are_bins(column, separator)

    first, second = cells.columns[:2]
    if _numbers_the_rows(cells[first]) and (labels or cells.shape[1] > 2):
        if holds_bins(cells[second]):
            return str(second)
        if labels and first == "column 1":
            raise InputError(
                "The first column has no heading and counts 1, 2, 3, so it could be row numbers "
                "or lengths. Delete it, or head it “length”."
            )
    if usual_columns([first], "year"):  # the years may run down the rows, beside their bins
        year = cells[cells[first] == cells[first].iloc[0]] if len(cells) else cells
        return str(second) if holds_bins(year[second]) else None
    return str(first) if holds_bins(cells[first]) else None


def _numbers_the_rows(cells: pd.Series) -> bool:
    return all(cell == str(number) for number, cell in enumerate(cells, start=1))


def to_midpoints(
    cells: pd.DataFrame, name: str, sizes: pd.Series, separator: str, log: ReadLog
) -> pd.Series:
    """`sizes`, moved to the middle of each class if they are its limits."""
    if holds_classes(cells[name]):
        return sizes
    width, place = bin_width_of(sizes.dropna()), cells.columns.get_loc(name)
    side = int(mentions(name, "lower")) - int(mentions(name, "upper"))
    side *= not mentions(name, "way of measuring")  # as in "lower jaw" or "to the nearest cm"
    for other in cells.columns[place + 1 : place + 2].difference(list(log.fates)):
        if (limits := numbers_if_any(cells[other].iloc[:ROWS_JUDGED], separator)) is None:
            continue
        low, high = np.unique(
            pd.DataFrame({0: sizes.iloc[:ROWS_JUDGED], 1: limits}).dropna(), axis=0
        ).T
        spans, gaps = (np.unique(each.round(9)) for each in (high - low, low[1:] - high[:-1]))
        if spans.size > 1 and low.size > 3 and gaps.size == 1 and 0 <= gaps[0] <= min(spans[0], 1):
            raise InputError(
                f"The classes from {name!r} to {other!r} differ in width. Make them even, or give "
                "each one's midpoint."
            )
        even = width and spans.size == 1 and width / 2 <= spans[0] <= width
        if even and (len(sizes) > 4 or side):
            log.use(other, "used as the upper limits of the classes")
            side = 1
    if side and width:
        first = sizes.dropna().iloc[0]
        log.note(
            "class_limits",
            f"A limit of {first:g} in {name!r} was read as a class with its middle at "
            f"{first + side * width / 2:g}.",
        )
        return sizes + side * width / 2
    if side:
        log.warn(
            "uneven_class_limits",
            f"{name!r} holds no even classes, so it was read as lengths and not as limits.",
        )
    return sizes


def columns_of_fish(
    cells: pd.DataFrame, labels: Labels, headed: bool, separator: str
) -> list[pd.DataFrame]:
    """The rows of each column, where every column lists the fish of one period."""
    if list(labels) != list(cells.columns):
        find_column(list(cells.columns), "length")
    pair = not headed and separator == "," and len(labels) == 2
    if pair and distinct(cells.iloc[:, 1]).str.len().max() == 1:
        raise InputError(
            "The rows could be lengths with decimal commas, or lengths and their counts. Add a "
            "row of headings: “length”, or “length,count”."
        )
    return [as_rows(parse_numbers(cells[name], separator).dropna(), 1.0) for name in labels]


def columns_of_counts(
    cells: pd.DataFrame, sizes: pd.Series, labels: Labels, separator: str, log: ReadLog
) -> list[pd.DataFrame]:
    """The rows of each labelled column. Any other column of numbers is a total, or warned of."""
    counts = [parse_counts(cells[name], separator) for name in labels]
    for name in cells.columns.difference([*labels, *log.fates], sort=False):
        numbers = numbers_if_any(cells[name], separator, counts=True)
        if numbers is not None and not _numbers_the_rows(cells[name]):
            if np.allclose(numbers.fillna(0), sum(counts)):
                log.use(name, "left out, as the sum of the other counts")
            elif not mentions(name, "other measure", "sum", "statistic"):
                log.warn(
                    "unlabelled_counts",
                    f"{name!r} names no year, month or sex, so its numbers were left out. If they "
                    "are counts, head it as the others are.",
                )
    return [as_rows(sizes, each) for each in counts]


def as_rows(lengths: pd.Series, counts: Any) -> pd.DataFrame:
    """A table of `length` and `count`."""
    return pd.DataFrame({"length": lengths, "count": counts})


def stacked(
    columns: list[pd.DataFrame], labels: Labels, headed: bool, order: str | None, log: ReadLog
) -> pd.DataFrame:
    """The `columns` one below another, each with the year, date and sex of its label."""
    if not headed and len(columns) == 1:
        return columns[0]
    periods, sexes = (
        pd.Series(each, range(1, len(labels) + 1), object, "the headings")
        for each in zip(*labels.values(), strict=True)
    )
    dated = (periods != "") & ~periods.map(month_named).notna()
    when: dict[str, Any] = {}
    if not headed:
        log.note(
            "columns_are_years",
            f"With no headings, the columns were read as years 1 to {len(labels)}.",
        )
        when["year"] = periods.index
    elif dated.all():
        when = parse_periods(periods, order, log)
    elif dated.any():
        odd = list(labels)[dated.argmin()]
        raise InputError(
            f"{odd!r} names no year, though other columns do. Head it as they are, or choose the "
            "columns of counts."
        )
    elif (periods != "").any():
        log.note("months_pooled", "The months have no year, so they were taken as one sample.")
    if (sexes != "").any():
        when["sex"] = sexes.replace("", "U")
    records = pd.DataFrame(when, periods.index).to_dict("records") if when else [{}] * len(labels)
    return pd.concat([rows.assign(**own) for rows, own in zip(columns, records, strict=True)])
