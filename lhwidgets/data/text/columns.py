"""Find a column by the names that people usually give it."""

import re
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache

import pandas as pd

from lhwidgets.core.checks import check_type
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import first_few
from lhwidgets.core.table_info import about
from lhwidgets.data.text.vocabulary import pattern, squashed, tokens, words
from lhwidgets.data.units import CM_PER_UNIT

_OF = "(?:at|of|de|da|do|du|des|la|au|ala|al|na|no|en|saat)*"
_MEASURES = {
    "fork": pattern("fork"),
    "total": pattern("total length"),
    "standard": pattern("standard"),
}
_MEASURE, _LENGTH, _DATE = f"(?:{'|'.join(_MEASURES.values())})", pattern("length"), pattern("date")
_SIZE = rf"(?:{_MEASURE}?{pattern('length', 'size')}{_MEASURE}?|fl|tl|sl|l)"
_RELEASE, _RECAPTURE = pattern("release"), rf"{pattern('recapture')}\d?"
_AT_LIBERTY, _FISH = pattern("liberty"), pattern("fish")
_STAGE, _MATURITY, _GONAD = pattern("stage"), pattern("maturity"), pattern("gonad")
_WHOLE, _WEIGHED_IN = pattern("whole"), pattern("mg", "g", "kg", "oz", "lb")


def _of(measure: str, event: str, number: int) -> str:
    """A pattern for "release length", "length at release" and "length 1"."""
    return rf"{event}{measure}\d?|{measure}{_OF}{event}|{measure}{number}"


_USUAL_NAMES = {
    "age": (
        rf"(oto(lith)?|scale|spine|final|decimal|consensus|est(imated)?|fish|daily|{pattern('class')}{_OF})?"
        rf"{pattern('age')}({pattern('class')}|final|est(imate)?|oto(lith)?|scale|spine|atcapture|{_FISH})?\d?"
        r"|reader\d(age)?|agereader\d"
    ),
    "length": (
        rf"({_MEASURE}|fish|{pattern('class')}{_OF})?{_LENGTH}{_OF}{_FISH}?{_MEASURE}?({pattern('class')}|atcapture)?\d?"
        r"|(fl|tl|sl|lf|lt)\d?|lmids?|midpoints?"
    ),
    "sex": rf"{pattern('sex')}(code)?",
    "maturity": pattern("maturity"),
    "stage": (
        rf"{_GONAD}?{_MATURITY}?{_STAGE}{_OF}{_MATURITY}?{_GONAD}?(code)?|{_GONAD}{_MATURITY}"
        rf"|{_MATURITY}({_GONAD}|code|scale|state|class)"
    ),
    "weight": (
        rf"({_WHOLE}{{0,2}}{pattern('weight')}{_WHOLE}?|[tb]w)((in|en|em)?{_WEIGHED_IN})?"
        rf"|w{_WEIGHED_IN}"
    ),
    "count": (
        rf"{pattern('count', 'number')}|(total)?({pattern('count', 'number')}|no|nr|nro){_OF}"
        rf"({_FISH}|{pattern('count')}|measured|caught)|{_FISH}{pattern('count')}"
    ),
    "year": rf"(survey|sample|sampling|capture|catch|fishing)?(?!years){pattern('year')}",
    "date": rf"(capture|catch|sample)?{_DATE}",
    "species": rf"{pattern('species')}(name|code|id)?",
    "fleet": rf"{pattern('fleet', 'gear')}(name|code|id|no|num(ber)?|type)?",
    "effective size": (
        r"(input)?nsamp(adj|in)?|inputn|neff(ective)?|ess|eff(ective)?(n|ss|samples?(size)?|size)"
    ),
    "release length": _of(_SIZE, _RELEASE, 1) + "|lm",
    "recapture length": _of(_SIZE, _RECAPTURE, 2) + "|lr",
    "release date": _of(_DATE, _RELEASE, 1) + "|released|tagged",
    "recapture date": _of(_DATE, _RECAPTURE, 2) + "|recaptured",
    "year count": rf"(years|yrs){_AT_LIBERTY}?|{pattern('years')}{_AT_LIBERTY}",
    "day count": rf"(days|dias|jours){_AT_LIBERTY}?|dal|hari{_AT_LIBERTY}",
    "liberty time": (
        rf"{pattern('time', 'months', 'weeks')}?{_AT_LIBERTY}|{pattern('time')}|dt|deltat|tal"
    ),
    "tag": (
        rf"({pattern('tag')}|fish)(id|no|num(ber)?|code)"
        rf"|({pattern('serial', 'number')}{_OF})?{pattern('tag')}"
    ),
}
TIME_UNITS = ("years", "months", "weeks", "days")
_UNITS = {word: unit for unit in (*CM_PER_UNIT, *TIME_UNITS) for word in words(unit)}
#: A number or a class, and the word after it.
WITH_UNIT = re.compile(r"(.*\d[\])+]?)\s*([^\W\d]+|\")\.?")


class NoColumnError(InputError):
    """The table lacks a column that is needed, and so may be a table of another kind."""


class NothingToFilterError(InputError):
    """The table has no column `name` to filter by."""

    def __init__(self, message: str, name: str = "") -> None:
        super().__init__(message)
        self.name = name


@lru_cache(maxsize=4096)
def split_heading(heading: str) -> tuple[str, str]:
    """A heading's name, without case, accents or spacing, and the unit that it gives, if any."""
    # Of a comment in brackets, such as "(days post hatch)", only the unit counts.
    if found := re.fullmatch(r"(.+?)[(\[]([^()]{,80})[)\]]", heading[:200]):
        stated = [
            word for word in tokens(found[2]) if len(word) > 2 and _UNITS.get(word) in TIME_UNITS
        ]
        heading = f"{found[1]} {stated[0]}" if stated else heading
    own = sorted(tokens(heading), key=lambda word: word in ("mm", "cm"))  # these mean nothing else
    unit = _UNITS[own.pop()] if len(own) > 1 and own[-1] in _UNITS else ""
    if unit and own[-1] in ("in", "en", "em", "dalam"):  # "age in months"
        own.pop()
    return "".join(own), unit


def unit_named(word: str) -> str:
    """The unit of length or of time that a word names, or ""."""
    return _UNITS.get(squashed(word), "")


def time_unit(heading: str) -> str:
    """The unit of time that a heading names anywhere, or "" if it names none."""
    name, unit = split_heading(heading)
    if unit in TIME_UNITS or name == "dal":  # days at liberty
        return unit or "days"
    named = [_UNITS.get(word, "") for word in tokens(heading) if len(word) > 2]
    within = [each for each in TIME_UNITS if each[:-1] in name]  # "agedays"
    return next((each for each in named + within if each in TIME_UNITS), "")


def length_unit(heading: str) -> str:
    """The unit of length that a heading gives, or "" if it gives none."""
    return unit if (unit := split_heading(heading)[1]) in CM_PER_UNIT else ""


def measure_of(heading: str) -> str:
    """The kind of length that a heading names: "fork", "total", "standard" or "" for none."""
    rest = re.sub(rf"{_LENGTH}{_OF}|{_RELEASE}|{_RECAPTURE}|\d", "", split_heading(heading)[0])
    return next((kind for kind, names in _MEASURES.items() if re.fullmatch(names, rest)), "")


def is_unit(cell: str) -> bool:
    """Whether a cell holds nothing but a unit. A lone letter may be a sex or a code."""
    return squashed(cell) in _UNITS and len(cell) > 1


@lru_cache(maxsize=4096)
def is_usual_name(cell: str) -> bool:
    """Whether a cell is a usual heading for any column."""
    name = split_heading(cell)[0]
    return any(re.fullmatch(pattern, name) for pattern in _USUAL_NAMES.values())


def usual_columns(headings: Sequence[str], role: str) -> list[str]:
    """The headings that are usual for `role`."""
    return [h for h in headings if re.fullmatch(_USUAL_NAMES[role], split_heading(str(h))[0])]


def find_column(headings: Sequence[str], role: str, chosen: str | None = None) -> str:
    """The heading to use for `role`: the `chosen` one, or the only one with a usual name."""
    if (found := optional_column(headings, role, chosen)) is None:
        raise NoColumnError(
            f"The file has no {role} column. Its columns are {list_headings(headings)}. "
            f"Name one “{role}”, or say which one holds the {role}s."
        )
    return found


def optional_column(headings: Sequence[str], role: str, chosen: str | None = None) -> str | None:
    """As `find_column`, but None if nothing was chosen and no heading has a usual name."""
    if chosen is not None:
        if chosen in headings:
            return chosen
        found = [h for h in headings if h.casefold() == str(chosen).strip().casefold()]
        if not found:
            raise NoColumnError(
                f"The file has no column {chosen!r}. Its columns are {list_headings(headings)}."
            )
    else:
        found = usual_columns(headings, role)
    if len(found) > 1:
        raise InputError(
            f"More than one column could hold the {role}s: {' and '.join(map(repr, found))}. "
            "Say which one to use."
        )
    return found[0] if found else None


def require_column(table: pd.DataFrame, name: str, reader: str = "") -> None:
    """Refuse a table that a caller made if it has no column `name`, as `reader` would give it."""
    if name not in table:
        remedy = f"Rename one, or read its file afresh (`{reader}`)." if reader else "Rename one."
        raise InputError(
            f"The table has no {name!r} column. Its columns are {list_headings(table)}. {remedy}"
        )


def numeric_columns(table: pd.DataFrame) -> list[str]:
    """The columns that could hold readings. There must be at least two."""
    check_type("The table of readings", table, pd.DataFrame)
    names = list(table.select_dtypes("number").dropna(axis=1, how="all"))
    if len(names) < 2:
        cause = f"Comparing readers takes two columns of numbers, and this table has {len(names)}."
        raise NoColumnError(" ".join([cause, *map(str, about(table).diagnostics)]))
    return names


def list_headings(headings: Iterable[Hashable]) -> str:
    """Headings for a message, each in quotes."""
    return first_few(map(repr, headings), 20)
