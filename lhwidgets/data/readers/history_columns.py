"""Tell from its heading what each column of a history holds, and for which fleet."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import joined
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.columns import NoColumnError, list_headings
from lhwidgets.data.text.vocabulary import means, mentions, squashed

#: The kinds of series, in the order in which a word decides: a "catch per trip" is an index.
SERIES = {"index": "index", "effort": "effort", "catch": "landings"}
#: The headings that a caller chose for each argument. "all" is every column that names no series.
Chosen = dict[str, list[str]]
_UNITS = ("tonnes", "kg", "g", "lb", "thousands", "number", "fish")
_NOT_A_FLEET = (*SERIES.values(), "cv", "se", "log", "sum", "filler")
# Beyond these, a typical value is not a CV.
_LEAST_CV, _MOST_CV = 0.01, 2


@dataclass(frozen=True)
class Heading:
    """What a heading says. "SE trawl catch (t)" has all four parts, and any may be ""."""

    text: str
    series: str
    error: str
    fleet: str
    unit: str


def series_named(text: str) -> list[str]:
    """The kinds of series that a heading or a file's name mentions."""
    return [name for name, meaning in SERIES.items() if mentions(text, meaning)]


def read_heading(text: str) -> Heading:
    """The parts of a heading. Its words that have no other meaning name the fleet."""
    series = next(iter(series_named(text)), "")
    if series == "catch" and re.search(r"[^\W\d] ?/ ?(?!y|a[nñ])[^\W\d]", text):  # as in kg/trip
        series = "index"
    error = next((kind for kind in ("cv", "se") if mentions(text, kind)), "")
    stated = [each for each in re.findall(r"[(\[].*?[)\]]", text) if mentions(each, *_UNITS)]
    parts = re.split(
        r"([\W_]+|(?<=[a-z])(?=[A-Z]))", text.replace(stated[0], "") if stated else text
    )
    words = list(filter(None, parts[::2]))
    # "N" may be for north, and "fish" for a fish trap.
    units = [
        word
        for word in (words if series or error else words[1:][-1:])
        if means(word, *_UNITS)
        and word not in "Nn"
        and (word == words[-1] or not means(word, "fish"))
    ]
    dropped = units + [word for word in words if (series or error) and means(word, *_NOT_A_FLEET)]
    fleet = "".join(part for part in parts if part not in dropped).strip(" _.-:()[]%")
    fleet = "" if means(fleet, "sum", "value") else fleet
    return Heading(text, series, error, fleet, stated[0][1:-1] if stated else " ".join(units))


def find_series(
    numbers: pd.DataFrame, chosen: Chosen, hints: list[str], log: ReadLog
) -> list[Heading]:
    """The columns of catch, effort and index. `hints` are names, such as that of the file."""
    picked = {name: role for role, names in chosen.items() for name in names}
    headings, unnamed = [], []
    for each in map(read_heading, numbers.columns):
        if picked.get(each.text) in SERIES:
            headings.append(replace(each, series=picked[each.text]))
        elif each.error or each.text in picked or is_no_series(each.text):
            continue
        elif not (series := each.series or _suggested(each.text)):
            unnamed.append(each)
        elif series not in chosen:
            headings.append(replace(each, series=series))
            if not series_named(each.text):
                log.note("series_suggested", f"{each.text!r} was taken as the {series}.", series)
    stated = any(each.text in picked or series_named(each.text) for each in headings)
    if not (series := picked.get("all", "")) and not stated:
        series = _unstated(numbers, headings, unnamed, hints, log)
    if series and series not in (chosen.keys() - {picked.get("all")}):
        headings += [replace(each, series=series) for each in unnamed]
    if not headings:
        raise NoColumnError(
            "The file has no column of catch, effort or index. Its columns of numbers are "
            f"{list_headings(numbers) or 'none'}. Say which holds one (`catch` or `index`)."
        )
    kinds = [[each for each in headings if each.series == name] for name in SERIES]
    kinds = [_as_fleets(same, numbers, picked, log) for same in kinds]
    found = [each for same in kinds for each in same]
    if max(map(len, kinds)) > 1:
        return found
    return [replace(e, fleet="", unit=e.unit or e.fleet * means(e.fleet, "number")) for e in found]


def is_no_series(text: str, test: Callable[..., bool] = mentions) -> bool:
    """Whether a heading names something else that such files hold, such as a price or a month."""
    other = test(text, "beside a series", "part of year", "lower", "upper", "length", "age")
    other = other and not means(text, "value") and not mentions(text, "unit of effort")
    return other or means(text, "area", "unit")


def _suggested(text: str) -> str:
    """The series that a heading only suggests. Its words stay in the name of the fleet."""
    meanings = {"catch": "discards", "index": "survey", "effort": "unit of effort"}
    return next((name for name, meaning in meanings.items() if mentions(text, meaning)), "")


def _unstated(
    numbers: pd.DataFrame,
    suggested: list[Heading],
    unnamed: list[Heading],
    hints: list[str],
    log: ReadLog,
) -> str:
    """The series that the `unnamed` columns hold, where no heading says."""
    hint = next((each for each in hints if len(series_named(each)) == 1), "")
    series = series_named(hint)[0] if hint else "catch"
    listed = joined(repr(each.text) for each in unnamed or suggested)
    agree = all(each.series == series for each in suggested)
    if not unnamed and (agree or not hint):
        return ""
    # Catches are known for every year, and seldom with an error. An index has gaps and errors.
    like_catches = numbers.notna().all(axis=None) and len(unnamed + suggested) == numbers.shape[1]
    if not agree or not (hint or like_catches):
        raise InputError(
            f"No heading says whether the numbers in {listed} are catches or an index. Say which "
            "they are, by their headings or as “all” (`catch` or `index` or `effort`)."
        )
    text = f"No heading says what is in {listed}, so it was assumed to be the {series}"
    if hint:
        log.note("series_assumed", f"{text}, from the name {hint!r}.")
    else:
        log.warn("series_assumed", f"{text}. If it is not, say so.", "index", "effort")
    return series


def _as_fleets(
    same: list[Heading], numbers: pd.DataFrame, picked: dict[str, str], log: ReadLog
) -> list[Heading]:
    """Several columns of one series, less their total, if each names a fleet of its own."""
    if len(same) > 1 and same[0].text in picked:
        alike = len({each.fleet for each in same}) < len(same)
        return [replace(each, fleet=each.text) for each in same] if alike else same
    values = numbers[[each.text for each in same]].fillna(0)
    for each in same[::-1] if len(same) > 2 else []:
        own = values[each.text]
        if own.any() and np.allclose(values.sum(axis=1) - own, own, rtol=0.01):
            log.use(each.text, "left out, as the sum of the other columns")
            if each.fleet:
                text = f"{each.text!r} equals the sum of the other columns, and was left out."
                log.warn("total_left_out", text, each.series)
            same = [other for other in same if other != each]
            break
    fleets = [squashed(each.fleet) for each in same if not mentions(each.text, "discards")]
    totals = len(same) > 1 and any(mentions(each.text, "sum") and not each.fleet for each in same)
    if totals or (len(fleets) > 1 and ("" in fleets or len(set(fleets)) < len(fleets))):
        raise InputError(
            f"More than one column could hold the {same[0].series}: "
            f"{joined(repr(each.text) for each in same)}. Say which one to use, or list those "
            f"that are separate fleets (`{same[0].series}`)."
        )
    return same


def cv_of(series: str) -> str:
    """The column of a history that holds the CV of a series."""
    return "catch_cv" if series == "catch" else "cv"


def find_cvs(
    numbers: pd.DataFrame, series: list[Heading], chosen: Chosen, log: ReadLog
) -> dict[str, pd.Series]:
    """By the heading of a series, its CV, from a column of CVs or of standard errors."""
    picked = {name: role for role, names in chosen.items() for name in names}
    order, cvs = list(numbers.columns), {}
    errors = [read_heading(name) for name in order if name not in log.fates]
    errors = [each for each in errors if each.error or each.text in picked]
    for error in sorted(errors, key=lambda each: (each.text not in picked, each.error != "cv")):
        role = picked.get(error.text, "")
        kinds = {"cv": ["index", "effort"], "catch_cv": ["catch"]}.get(role)
        owners = [
            each for each in series if each.series in (kinds or [error.series or each.series])
        ]
        if not owners or (not role and all(_overruled(each, chosen) for each in owners)):
            continue
        alike = sum((each.series, each.error) == (error.series, error.error) for each in errors)
        owner = _owner(error, owners, order, alike)
        if owner.text in cvs or (not role and _overruled(owner, chosen)):
            continue
        of_fleet = owner.series == "catch" and read_heading(owner.text).fleet and not error.fleet
        if of_fleet and not role and error.error == "se":
            raise InputError(
                f"{error.text!r} could be a standard error, or a fleet of the south-east. Say that "
                "it is an error (`se`), or list the columns of catch (`catch`)."
            )
        values, fate, taken_as = numbers[error.text], "used as the CV", cv_of(owner.series)
        if role == "se" or (not role and error.error == "se"):
            on_log_scale = not role and _on_log_scale(error.text, values, numbers[owner.text])
            if on_log_scale:
                fate = "taken as an SE on the log scale, and so as the CV"
            else:
                values = values / numbers[owner.text].where(numbers[owner.text] > 0)
                fate, taken_as = "divided by the values, to give the CV", "se"
            log.note("se_as_cv", f"{error.text!r} was {fate} of {owner.text!r}.", "cv", "se")
        elif "%" in error.text or mentions(error.text, "percent"):
            values, fate = values / 100, "divided by 100, to give the CV"
        elif values.median() > _MOST_CV:
            raise InputError(
                f"{error.text!r} is about {values.median():.3g}, which is too large for a CV. Head "
                "it “CV (%)” if it is a percentage, or say that it is a standard error (`se`)."
            )
        cvs[owner.text] = values
        if not owner.fleet:
            log.columns[taken_as] = error.text
        log.use(error.text, f"{fate} of {owner.text!r}")
    return cvs


def _overruled(series: Heading, chosen: Chosen) -> bool:
    """Whether the caller has said which columns, if any, hold the errors of this series."""
    return "se" in chosen or cv_of(series.series) in chosen


def _owner(error: Heading, owners: list[Heading], order: list[str], alike: int) -> Heading:
    """The series that an error is of: by its fleet, by standing next to it, or as the one index."""
    fleet = squashed(error.fleet)
    owners = [each for each in owners if fleet and squashed(each.fleet) == fleet] or owners
    place = order.index(error.text)
    between = any(order.index(each.text) > place for each in owners)
    if alike > 1 or (between and len({each.series for each in owners}) == len(owners)):
        owners = [each for each in owners if order.index(each.text) == place - 1] or owners
    first, *others = [each for each in owners if each.series == owners[0].series]
    if others:
        raise InputError(
            f"{error.text!r} could be the error of {first.text!r} or of {others[0].text!r}. Put "
            "the fleet's name in its heading, or leave the errors out (`cv=''`)."
        )
    return first


def _on_log_scale(name: str, errors: pd.Series, values: pd.Series) -> bool:
    """Whether standard errors are of the logarithm, as Stock Synthesis's are."""
    stated = mentions(name, "log") or squashed(name) == "catchse"
    errors, values = errors[errors > 0], values[(errors > 0) & (values > 0)]
    if stated or errors.empty or errors.median() > _MOST_CV:
        return stated
    constant = errors.nunique() == 1 and values.nunique() > 2
    if constant or not _LEAST_CV < (errors / values).median() < _MOST_CV:
        return True
    if not 2 / 3 < values.median() < 3 / 2:  # near 1, the two readings give much the same CV
        raise InputError(
            f"{name!r} could be a standard error of the values, or of their logarithms. Say that "
            "it is of the values (`se`), or that it serves as a CV (`cv` or `catch_cv`)."
        )
    return False
