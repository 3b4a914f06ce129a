"""Find a column by the names that people usually give it."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence

import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.data.units import CM_PER_UNIT
from lhwidgets.data.wording import first_few

_SIZE = r"((fork|total|standard)?len(gth)?|fl|tl|sl|l|size|talla|longitud|longueur|comprimento)"
_DATE = r"(date|fecha|data)"
_RELEASE = r"(released?|rel|tag(ged|ging)?|mark(ed|ing)?|initial|marcado|marcaje|marquage)"
_RECAPTURE = r"(recaptured?|recap|rec|recovery|recovered|final|recaptura)\d?"
_AT_LIBERTY = r"((at|of)?(liberty|large)|out|free|elapsed|(en|de)(libertad|liberte))"


def _of(measure: str, event: str, number: int) -> str:
    """A pattern for "release length", "length at release" and "length 1"."""
    return rf"{event}{measure}\d?|{measure}(at|of|de|au|ala)?{event}|{measure}{number}"


_MEASURES = {
    "fork": r"fork|fl|lf|lh|horquilla|furcal|(ala)?fourche",
    "total": r"totale?|tot|tl|lt",
    "standard": r"standard|std|sl|ls|estandar|padrao",
}
_MEASURE = f"({'|'.join(_MEASURES.values())})"
_LENGTH = r"(len(gth)?s?|lgth|tallas?|longitud|longueur|taille|comprimento|lange|lengde|lunghezza)"
_USUAL_NAMES = {
    "age": (
        r"(oto(lith)?|scale|spine|final|decimal|consensus|est(imated)?|fish)?"
        r"ages?(class|final|est(imate)?|oto(lith)?|scale|spine|atcapture)?\d?"
        r"|edad|idade|alter|alder|reader\d(age)?|agereader\d"
    ),
    "length": (
        rf"({_MEASURE}|fish)?{_LENGTH}(de)?{_MEASURE}?(class|bin|mids?|midpoint|atcapture)?\d?"
        r"|(fl|tl|sl|lf|lt)\d?|lmids?|midpoints?"
    ),
    "sex": r"sex[oe]?|gender",
    "maturity": r"mat(ure|urity|urite)?(status)?|madurez|maturidade",
    "count": r"n|counts?|freq(uency)?|num(bers?)?|nfish|numberoffish|frecuencia|effectif",
    "year": r"y(ea)?r|ano|annee",
    "date": r"(capture|catch|sample)?date|fecha",
    "release length": _of(_SIZE, _RELEASE, 1) + "|lm",
    "recapture length": _of(_SIZE, _RECAPTURE, 2) + "|lr",
    "release date": _of(_DATE, _RELEASE, 1) + "|released|tagged",
    "recapture date": _of(_DATE, _RECAPTURE, 2) + "|recaptured",
    "year count": rf"(years|yrs){_AT_LIBERTY}?",
    "day count": rf"(days|dias|jours){_AT_LIBERTY}?|dal",
    "liberty time": rf"(time|months|weeks)?{_AT_LIBERTY}|time|dt|deltat|tal",
    "tag": r"(tag|fish)(id|no|num(ber)?|code)|tag|marca|marque",
}
_UNITS = {
    **{unit: unit for unit in CM_PER_UNIT},
    **dict.fromkeys(("inch", "inches", "pulgadas"), "in"),
    **dict.fromkeys(("millimetres", "millimeters"), "mm"),
    **dict.fromkeys(("centimetres", "centimeters"), "cm"),
    **dict.fromkeys(("y", "yr", "yrs", "year", "years", "anos", "ans", "annees"), "years"),
    **dict.fromkeys(("mo", "mos", "month", "months", "meses", "mois"), "months"),
    **dict.fromkeys(("wk", "wks", "week", "weeks"), "weeks"),
    **dict.fromkeys(("d", "day", "days", "dias", "jours"), "days"),
}


class NoColumnError(InputError):
    """The table lacks a column that is needed, and so may be a table of another kind."""


def split_heading(heading: str) -> tuple[str, str]:
    """A heading's name, without case, accents or spacing, and the unit that it gives, if any."""
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", heading[:200]) if not unicodedata.combining(c)
    )
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold()
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=l|h|n)(mm|cm)\b", r" \1", plain))  # FLmm
    words.sort(key=lambda word: word in ("mm", "cm"))  # these mean nothing else, wherever they are
    unit = _UNITS[words.pop()] if len(words) > 1 and words[-1] in _UNITS else ""
    if unit and words[-1] in ("in", "en"):  # "age in months"
        words.pop()
    return "".join(words), unit


def length_unit(heading: str) -> str:
    """The unit of length that a heading gives, or "" if it gives none."""
    return unit if (unit := split_heading(heading)[1]) in CM_PER_UNIT else ""


def measure_of(heading: str) -> str:
    """The kind of length that a heading names: "fork", "total", "standard" or "" for none."""
    rest = re.sub(rf"{_LENGTH}(de)?|{_RELEASE}|{_RECAPTURE}|\d", "", split_heading(heading)[0])
    return next((kind for kind, words in _MEASURES.items() if re.fullmatch(words, rest)), "")


def is_unit(cell: str) -> bool:
    """Whether a cell holds nothing but a unit. A lone letter may be a sex or a code."""
    return cell.strip("()[]").casefold() in _UNITS and len(cell) > 1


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
        remedy = f"Rename one, or use {reader}." if reader else "Rename one."
        raise InputError(
            f"The table has no {name!r} column. Its columns are {list_headings(table)}. {remedy}"
        )


def list_headings(headings: Iterable[Hashable]) -> str:
    """Headings for a message, each in quotes."""
    return first_few(map(repr, headings), 20)
