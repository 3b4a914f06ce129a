"""Bring a saved project of any earlier format up to the present one."""

from collections.abc import Iterator
from typing import Any

from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.data.text.columns import usual_columns
from lhwidgets.status.weight import CUBE

Saved = dict[str, Any]

#: Formats 1 and 2 kept a reader's findings as sentences. These words mark the serious ones.
_SERIOUS = {
    "holds several species": ("several_species", ["where"]),
    "mixes kinds of length": ("mixed_measures", ["where"]),
    "may mix cm with mm": ("two_units", []),
    "was read as years, which makes": ("ages_may_not_be_years", ["age_unit"]),
    "times as long at recapture": ("tag_units_differ", []),
}
#: The estimators of M that format 1 took where none was named.
_OLD_DEFAULTS = (["then_tmax"], ["then_growth"], ["then_K"])


def migrated(saved: Saved) -> tuple[Saved, tuple[Diagnostic, ...]]:
    """`saved` in the present format, and what that changes in its results."""
    found: list[Diagnostic] = []
    if saved["version"] == 1 or saved.get("pinned"):
        found += _todays_defaults(saved)
    if saved["version"] < 3:
        for name, table in saved["tables"].items():
            _findings_from_sentences(table["attrs"])
            found += _counts(name, table)
    if saved["version"] < 4:
        found += _unknowns(saved)
    return saved, tuple(found)


def _unknowns(saved: Saved) -> Iterator[Diagnostic]:
    """Earlier formats assumed a steady past, and wrote a default of 0 as if it were known."""
    choices, saved["sketch"] = saved["choices"], None
    choices["fleets"] = {}
    for group, name in (("mortality", "mortality_exponent"), ("advice", "discard_mortality")):
        choices[group][name] = choices[group].get(name) or None
    text = (
        "This project was saved when the status assumed steady fishing, a constant M and no deaths "
        "among discards. Each is now unknown until it is stated, so the interval is wider and the "
        "verdict may be undetermined."
    )
    yield warning("new_unknowns", text, "history", "mortality_exponent", "discard_mortality")
    if choices["status"].pop("method", None) == "lbspr":
        text = "The status by two steps, which this project chose, is now the cross-check."
        yield warning("two_steps_now_cross_check", text)


def _todays_defaults(saved: Saved) -> Iterator[Diagnostic]:
    """Put a project of format 1 on today's defaults, and say which of them apply to it."""
    choices, ages = saved["choices"], saved["tables"].get("ages", {"columns": []})
    mortality, status = choices["mortality"], choices["status"]
    choices.setdefault("advice", {})
    if saved.get("pinned"):  # version 0.2 wrote the old defaults into it, as if they were chosen
        if mortality["estimators"] in _OLD_DEFAULTS:
            mortality["estimators"] = []
        if status["method"] == "lbspr":
            status["method"] = None
        if status.get("weight_exponent") == CUBE:
            status["weight_exponent"] = None
    text = (
        "This project was saved by version 0.1, and its results may differ from that version's. "
        "With ages, the status now comes from one fit to ages and lengths, since growth and then "
        "LB-SPR erred toward a healthy stock."
    )
    yield warning("new_defaults", text)
    if not (mortality["estimators"] or mortality["m"]):
        text = "M is now Hamel and Cope's. Version 0.1 took Then's, which is usually higher."
        yield warning("new_estimator", text, "estimators")
    weighed = usual_columns([column["name"] for column in ages["columns"]], "weight")
    if weighed and status.get("weight_exponent") is None:
        text = "Eggs now follow the weights of the fish. Version 0.1 took length cubed."
        yield warning("new_weight_exponent", text, "weight_exponent")


def _findings_from_sentences(attrs: Saved) -> None:
    flags, notes = attrs.pop("flags", []), attrs.pop("notes", [])
    attrs["diagnostics"] = []
    for text in dict.fromkeys([*notes, *flags]):
        kind: Saved = {"code": "reader", "severity": "warning" if text in flags else "note"}
        kind["remedy"] = []
        for words, (code, remedy) in _SERIOUS.items():
            if words in text:
                kind = {"code": code, "severity": "serious", "remedy": remedy}
        attrs["diagnostics"].append({**kind, "text": text})


def _counts(name: str, table: Saved) -> Iterator[Diagnostic]:
    """Among aged, staged or tagged fish, `count` was ignored, and a tag's `weight` was a count."""
    for column in table["columns"] if name != "lengths" else ():
        if column["name"].casefold() == "count":
            whole = all(
                isinstance(n, int | float) and n >= 0 and n % 1 == 0 for n in column["values"]
            )
            if table["attrs"].get("fates") or not whole:  # as when a reader found it to be no count
                column["name"] += " (file)"
            else:
                text = f"The column 'count' of the {name} is now taken as numbers of fish."
                yield warning("counts_now_used", text)
        elif (name, column["name"]) == ("tags", "weight"):
            text = "The tags' 'weight' is no longer taken as numbers of fish. Only a 'count' is."
            yield warning("weight_not_counts", text)
