"""Find the rows that sum up the others, by their labels and by their numbers."""

import re

import numpy as np
import pandas as pd

from lhwidgets.data.files.headings import is_value
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.columns import measure_of
from lhwidgets.data.text.distinct import are_plain, distinct, where_cells
from lhwidgets.data.text.numbers import numbers_if_any
from lhwidgets.data.text.periods import is_period
from lhwidgets.data.text.vocabulary import means

_FOOTNOTE = re.compile(r"[*#†].*|[^\W\d]+:.*|[^\W\d]\S* \S+ .*", re.DOTALL)
_ONE_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?")
_LONGEST_FOOT, _SAMPLE, _MOST_LABELS = 50, 60, 2000
_STATISTICS = ["sum", "mean", "median", "std", "sem", "var", "count", "min", "max"]


def without_summaries(cells: pd.DataFrame, log: ReadLog, separator: str = ",") -> pd.DataFrame:
    """`cells`, less the totals and notes at their foot, and any totals among them."""
    end = _end_of_data(cells, separator, log)
    body = cells.iloc[:end]
    inner = _totals_within(body)
    log.leave_out("as a total or a note", cells.index[end:].union(inner), fish=False)
    body = body.drop(inner) if inner.size else body
    return _without_bare_total(body, separator, log)


def _is_summary_word(label: str, *meanings: str) -> bool:
    label = re.sub(r"\(.*\)| (fish|general|général)\b", "", label, flags=re.IGNORECASE)
    return means(label, *meanings) and not label.startswith("#")


def _end_of_data(cells: pd.DataFrame, separator: str, log: ReadLog) -> int:
    """Where the foot begins: a run of last rows, each with a label unlike those above it."""
    foot, end = cells.iloc[max(len(cells) - _LONGEST_FOOT, 1) :].to_numpy(object), len(cells)
    labelled: list[tuple[int, bool]] = []
    for position, row in zip(range(len(cells) - 1, 0, -1), foot[::-1], strict=False):
        filled = np.flatnonzero(row != "")
        words = [place for place in filled if not is_value(row[place])] or filled[:1]
        if not len(words):
            break
        label, column = row[words[0]], cells.iloc[:, words[0]]
        is_note = filled.size == 1 and _FOOTNOTE.fullmatch(label)
        known = bool(is_note) or _is_summary_word(label, "sum", "statistic")
        above = column.iloc[: min(position, _SAMPLE)].tolist()
        # A word that recurs is data, such as "total" for the kind of length.
        if (column == label).sum() > 1 or not (known or _unlike(label, above)):
            break
        # A code such as N or SE may follow a fish's number, but a label comes first.
        if words[0] != filled[0] and not all(map(is_value, above[: len(above) // 2 + 1])):
            break
        labelled.insert(0, (position, known))
    for position, known in labelled:
        if known or _sums_up(cells.iloc[:position], cells.iloc[position], separator, _STATISTICS):
            end = position
            break
    odd = [position for position, _ in labelled if position < end]
    text = "Kept, though labelled unlike the rest. Delete any summary"
    log.warn_of_rows("possible_summary_rows", text, cells.index[odd])
    return end


def _unlike(label: str, above: list[str]) -> bool:
    """Whether a label is a word, where the cells above are mostly blank or have digits."""
    if re.search(r"\d", label) or is_value(label) or len(above) < 3:
        return False
    plain = [cell for cell in above if not cell or re.search(r"\d", cell)]
    return len(plain) > 0.7 * len(above) and not re.fullmatch(r"(?i)y\.?o\.?y\.?|[ivxl]+\+?", label)


def _matches(above: pd.DataFrame, row: pd.Series, separator: str, names: list[str]) -> pd.DataFrame:
    """For each number in `row`, which statistics of its column it equals, to the figures shown."""
    found = {}
    for name, cell in row.items():
        numbers = numbers_if_any(above[name], separator) if _ONE_NUMBER.fullmatch(cell) else None
        if numbers is not None:
            value = float(cell.replace(",", "."))
            places = len(re.split("[.,]", cell)[1]) if re.search("[.,]", cell) else 0
            if (numbers > np.floor(numbers)).any():  # so a whole number is no rounded statistic
                places = max(places, 1)
            gaps = np.abs([getattr(numbers, statistic)() - value for statistic in names])
            found[name] = gaps <= 0.51 * 10.0**-places + 1e-9 * abs(value)
            if not found[name].any():  # the row sums nothing up, whatever the rest hold
                break
    return pd.DataFrame(found, names, dtype=bool)


def _sums_up(above: pd.DataFrame, row: pd.Series, separator: str, names: list[str]) -> bool:
    matches = _matches(above, row, separator, names)
    # One number may well be the least or the greatest by chance.
    matches = matches if matches.shape[1] > 1 else matches.drop(["min", "max"], errors="ignore")
    return len(above) > 3 and matches.shape[1] > 0 and bool(matches.all(axis=1).any())


def _totals_within(cells: pd.DataFrame) -> pd.Index:
    """Rows such as "Subtotal" or "Total 2019", or the "Total" that follows each class's sexes."""
    found = np.zeros(len(cells), bool)
    for _, column in cells.items():
        if are_plain(labels := distinct(column)):
            continue
        if len(labels) > _MOST_LABELS:
            labels = labels[[not label[:1].isdigit() for label in labels.tolist()]][:_MOST_LABELS]
        totals = [label for label in labels if label[:1].isalpha() and _is_total(label)]
        if not totals:
            continue
        others = [label for label in distinct(column)[:_SAMPLE] if label and label not in totals]
        if others and not any(map(measure_of, others)):
            found |= where_cells(column, totals.__contains__).to_numpy()
    return cells.index[found]


def _is_total(label: str) -> bool:
    word, _, rest = label.rpartition(" ")
    return _is_summary_word(word if is_period(rest) else label, "sum")


def _without_bare_total(cells: pd.DataFrame, separator: str, log: ReadLog) -> pd.DataFrame:
    """A last row with no label is a total only if it is the sum. A fish can equal the mean."""
    if len(cells) < 5:
        return cells
    row = cells.iloc[-1]
    matches = _matches(cells.iloc[:-1], row, separator, ["sum", "mean"])
    numbers, blanks = matches.shape[1], (row == "").any()
    if numbers > 1 - blanks and matches.loc["sum"].all() and (numbers > 1 or len(row) > 1):
        log.leave_out("as the sum of the rows above", cells.index[-1:])
        return cells.iloc[:-1]
    if (
        numbers > 1
        and matches.loc["mean"].all()
        and (cells.iloc[:-1].nunique()[matches.columns] > 2).all()
    ):
        text = "Kept as a fish, though it is the mean of the rows above"
        log.warn_of_rows("possible_summary_rows", text, cells.index[-1:])
    return cells
