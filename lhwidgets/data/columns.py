"""Find a column by the names that people usually give it."""

import re
import unicodedata
from collections.abc import Sequence

from lhwidgets.core.errors import InputError

_SIZE = r"((fork|total|standard)?len(gth)?|fl|tl|sl|l|size|talla|longitud|longueur|comprimento)"
_DATE = r"(date|fecha|data)"
_RELEASE = r"(released?|rel|tag(ged|ging)?|mark(ed|ing)?|initial|marcado|marcaje|marquage)"
_RECAPTURE = r"(recaptured?|recap|rec|recovery|recovered|final|recaptura)\d?"
_AT_LIBERTY = r"((at|of)?(liberty|large)|out|free|elapsed|(en|de)(libertad|liberte))"


def _of(measure: str, event: str, number: int) -> str:
    """A pattern for "release length", "length at release" and "length 1"."""
    return rf"{event}{measure}\d?|{measure}(at|of|de|au|ala)?{event}|{measure}{number}"


_USUAL_NAMES = {
    "age": r"(oto(lith)?|final|decimal|consensus)?age(class|final)?\d?|edad|idade|reader\d",
    "length": (
        r"(fork|total|standard)?len(gth)?(class|bin|mids?|midpoint)?|fl|tl|sl|talla|longitud"
        r"|longueur|comprimento|lmids?|midpoints?"
    ),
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
    **{unit: unit for unit in ("mm", "cm", "m", "in")},
    **dict.fromkeys(("inch", "inches"), "in"),
    **dict.fromkeys(("y", "yr", "yrs", "year", "years", "anos", "ans"), "years"),
    **dict.fromkeys(("mo", "mos", "month", "months"), "months"),
    **dict.fromkeys(("wk", "wks", "week", "weeks"), "weeks"),
    **dict.fromkeys(("d", "day", "days"), "days"),
}


def split_heading(heading: str) -> tuple[str, str]:
    """A heading's name, without case, accents or spacing, and the unit that ends it, if any."""
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", heading) if not unicodedata.combining(c)
    )
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())
    unit = _UNITS[words.pop()] if len(words) > 1 and words[-1] in _UNITS else ""
    if unit and words[-1] == "in":  # "age in months"
        words.pop()
    return "".join(words), unit


def find_column(headings: Sequence[str], role: str, chosen: str | None = None) -> str:
    """The heading to use for `role`: the `chosen` one, or the only one with a usual name."""
    if (found := optional_column(headings, role, chosen)) is None:
        raise InputError(
            f"The file has no {role} column. Its columns are {_listed(headings)}. "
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
            raise InputError(
                f"The file has no column {chosen!r}. Its columns are {_listed(headings)}."
            )
    else:
        found = [h for h in headings if re.fullmatch(_USUAL_NAMES[role], split_heading(h)[0])]
    if len(found) > 1:
        raise InputError(
            f"More than one column could hold the {role}s: {' and '.join(map(repr, found))}. "
            "Say which one to use."
        )
    return found[0] if found else None


def _listed(headings: Sequence[str]) -> str:
    return ", ".join(map(repr, headings[:20])) + (", …" if len(headings) > 20 else "")
