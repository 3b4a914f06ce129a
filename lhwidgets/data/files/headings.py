"""Find the row of headings among the first rows of a sheet, and join one that takes two rows."""

import re
from collections import Counter
from itertools import compress

from lhwidgets.data.text.columns import (
    WITH_UNIT,
    is_unit,
    is_usual_name,
    split_heading,
    usual_columns,
)
from lhwidgets.data.text.length_classes import CLASS, OPEN_CLASS
from lhwidgets.data.text.numbers import MISSING, NUMBER
from lhwidgets.data.text.periods import is_period, split_label
from lhwidgets.data.text.vocabulary import means, tokens

_AGE_WORD = re.compile(r"y\.?o\.?y\.?|[IVXL]+\+?|.*\d.*", re.IGNORECASE)
_OTHER_UNITS = ("g", "kg", "lb", "lbs", "oz", "%", "°c")


def is_value(cell: str) -> bool:
    """Whether a cell is a number or a class, with any unit, or a mark for no value."""
    if (found := WITH_UNIT.fullmatch(cell)) and is_unit(found[2]):
        cell = found[1]
    written = any(kind.fullmatch(cell) for kind in (NUMBER, CLASS, OPEN_CLASS))
    return written or cell.casefold() in MISSING


def header_position(rows: list[list[str]]) -> int:
    """The row that is most like headings. Titles and notes are shorter, or have no usual names."""
    filled = [[cell for cell in row if cell] for row in rows]
    with_values = Counter(len(row) for row in filled if any(map(is_value, row)))
    usual = (with_values or Counter(map(len, filled))).most_common(1)[0][0]
    likeness: dict[int, tuple[int, int]] = {}
    first = None
    for position, row in enumerate(filled):
        # R leaves its column of row numbers unnamed, so headings may be one short.
        beside_row_numbers = rows[position] == ["", row[0]] or is_usual_name(row[0])
        upper = position + 1 < len(rows) and _heads_a_second_row(rows, position)
        if len(row) < max(usual - 1, min(1 if beside_row_numbers else 2, usual)) and not upper:
            continue
        first = position if first is None else first
        values = [cell for cell in row if is_value(cell)]
        # A row that goes on with the numbers above it is data, though they may look like years.
        goes_on = values and position and _numeric(rows[position - 1]) == _numeric(rows[position])
        if could_head := all(map(is_period, values)) and not row[0].endswith(":") and not goes_on:
            named = sum(is_usual_name(cell) for cell in row)
            likeness[position] = (2 * named + any(map(is_period, row)), len(row))
            if upper:
                return position
        if len(values) == len(row) or (
            not could_head and max(likeness.values(), default=(0,))[0] > 3
        ):
            break  # the data have begun
    return max(likeness, key=likeness.__getitem__, default=first or 0)


def joined_header(rows: list[list[str]]) -> tuple[list[str], int]:
    """The headings at the top of `rows`, and how many rows they take."""
    header, taken = rows[0], 1
    if len(rows) > 1 and _heads_a_second_row(rows, 0):
        header, taken = _two_rows(*_padded(rows[:2])), 2
    if len(rows) > taken and _is_units(rows[taken]):
        header, units = _padded([header, [cell.strip("()[]") for cell in rows[taken]]])
        header = [
            f"{heading} ({unit})"
            if _is_any_unit(unit)
            and not (split_heading(heading)[1] or tokens(heading)[-1:] == tokens(unit))
            else heading
            for heading, unit in zip(header, units, strict=True)
        ]
        taken += 1
    return header, taken


def _numeric(row: list[str]) -> list[bool]:
    return [bool(NUMBER.fullmatch(cell)) for cell in row]


def _padded(rows: list[list[str]]) -> list[list[str]]:
    return [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]


def _is_any_unit(cell: str) -> bool:
    return is_unit(cell) or cell.strip("()[]").casefold() in _OTHER_UNITS


def _is_units(row: list[str]) -> bool:
    return (
        any(map(is_unit, row))
        and not any(is_value(c) for c in row if c.casefold() not in MISSING)
        and sum(_is_any_unit(cell) or cell.casefold() in MISSING for cell in row)
        >= len(row) - len(row) // 3
    )


def _heads_a_second_row(rows: list[list[str]], position: int) -> bool:
    """Whether this row and the next are both headings, over a column of values."""
    if len(rows) < position + 3:
        return False
    top, low, *body = _padded(rows[position : position + 5])
    if _is_units(low) or sum(map(bool, top)) < 2 or any(cell.endswith(":") for cell in top):
        return False
    if any(is_value(cell) and not is_period(cell) for cell in top + low if cell):
        return False
    if any(
        means(a, "year") and all(map(is_period, b)) for a, *b in zip(top, low, *body, strict=True)
    ):
        return False  # the lower row is the first of a column of years
    numeric = [
        all(is_value(row[i]) for row in body[1:] or body) and any(row[i] for row in body)
        for i in range(len(low))
    ]
    needed = list(compress(low, numeric))
    words = any(
        is_usual_name(cell) or split_label(cell) or not _AGE_WORD.fullmatch(cell)
        for cell in filter(None, needed)
    )
    # Otherwise the upper row is a title, over headings that are whole in themselves.
    incomplete = "" in needed or len(set(needed)) < len(needed) or not any(map(is_usual_name, low))
    spans = any(means(above, "release", "recapture") for above in top)
    leads = sum(map(bool, top)) >= sum(map(bool, low)) and any(
        usual_columns(top, role) for role in ("age", "length")
    )
    return words and (incomplete or spans or leads) and any(map(is_usual_name, top + low))


def _two_rows(top: list[str], low: list[str]) -> list[str]:
    """An upper heading spans the blanks to its right. A part that says enough stands alone."""
    names, above = [], ""
    for upper, lower in zip(top, low, strict=True):
        above = upper or (above if lower else "")
        whole = " ".join(dict.fromkeys(filter(None, (above, lower))))
        parts = [
            part
            for part, row in ((lower, low), (above, top))
            if is_usual_name(part) and row.count(part) == 1
        ]
        alone = parts and not (is_usual_name(whole) or split_label(whole) or is_period(above))
        names.append(parts[0] if alone and (parts[0] == lower or not lower) else whole)
    return names
