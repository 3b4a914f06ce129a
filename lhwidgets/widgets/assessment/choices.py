"""The form of each step of an assessment."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lhwidgets.assessment.chain import Assessment
from lhwidgets.assessment.choices import AIMS
from lhwidgets.assessment.controls import LABELS
from lhwidgets.charts.base.theme import with_unit
from lhwidgets.mortality.m_formulas import m_estimators
from lhwidgets.widgets.assessment.files import ProjectEditor
from lhwidgets.widgets.base.fields import Choice, Choices, Field, Number, Toggle
from lhwidgets.widgets.lbspr.fit import REFERENCE_POINTS
from lhwidgets.widgets.maturity.panels import ASYMPTOTE
from lhwidgets.widgets.status.fit import M_SHAPE, SAMPLE_FIELDS

_SAMPLING = {
    "Not stated": None,
    "At random": "random",
    "In proportion, by bin": "POS",
    "So many from each bin": "FOS",
}
_CORRECTIONS = {
    "As proposed": None,
    "None": "none",
    "Reweighted": "reweighted",
    "Age given length": "age_given_length",
}
_METHODS = {"Joint, given ages": None, "Joint": "joint", "Two steps (LB-SPR)": "lbspr"}


def _number(name: str, label: str, blank: str = "", advanced: bool = False) -> Number:
    return Number(name, label, None, blank=blank, advanced=advanced)


def _fields(group: str, found: Assessment) -> list[Field]:
    """A group's fields, without their values."""
    unit, has_both = found.data.unit, found.data.tags is not None and found.data.ages is not None
    estimators = {each.words: name for name, each in m_estimators.items()}
    aims = {"SPR, or else K": None, **{words: name for name, words in AIMS.items()}}
    forms: dict[str, list[Field]] = {
        "growth": [
            Choice("sampling", LABELS["sampling"], None, _SAMPLING),
            Choice("correction", "Correction", None, _CORRECTIONS),
            _number("t0", "Fix t₀ (years)", "free"),
            *([Toggle("use_tags", LABELS["use_tags"], True)] if has_both else []),
            _number("linf", with_unit(LABELS["linf"], unit), "none"),
            _number("k", f"{LABELS['k']} (per year)", "none"),
            *SAMPLE_FIELDS,
            _number("linf_error", "Doubt in that L∞ (CV)", advanced=True),
            _number("k_error", "Doubt in that K (CV)", advanced=True),
            _number("bin_width", with_unit("Bin width", unit), "usual", advanced=True),
            Toggle("steady_t0", "Fix t₀ if L∞ runs off", True, advanced=True),
        ],
        "mortality": [
            Number(
                "max_age",
                f"{LABELS['max_age']} (years)",
                None,
                blank="needed",
                note="From an unfished or lightly fished stock. Without this or an M, a stock "
                "cannot be shown to be healthy.",
            ),
            _number("m", f"{LABELS['m']} (per year)", "none"),
            _number("m_error", "Doubt in M (CV)", "usual"),
            Choices(
                "estimators",
                LABELS["estimators"],
                (),
                estimators,
                note="With none ticked, Hamel and Cope's.",
                advanced=not found.project.mortality.estimators,
            ),
            M_SHAPE,
            _number("temperature", "Water temperature (°C)", "none", advanced=True),
            _number("first_age", "Catch curve from age", "peak", advanced=True),
        ],
        "status": [
            _number("l50", with_unit(LABELS["l50"], unit), "fitted"),
            _number("l95", with_unit("and 95 % at", unit), "usual"),
            *([ASYMPTOTE] if found.data.staged else []),
            Choice("method", LABELS["method"], None, _METHODS),
            *REFERENCE_POINTS,
            _number("maturity_error", "Doubt in assumed maturity (CV)", advanced=True),
            _number("weight_exponent", LABELS["weight_exponent"], "fitted, or 3", advanced=True),
            _number("cv_linf", "CV of L∞ among fish, in two steps", advanced=True),
            _number("year", "Year of the lengths", "latest", advanced=True),
        ],
        "advice": [Number("discard_mortality", LABELS["discard_mortality"], None, 0, 1, step=0.05)],
        "twin": [
            Number("samples", "Samples of the twin", None, 50, 500, step=50),
            Number(
                "recruitment_sd", "Unevenness of year classes (SD of log)", None, 0, 1, step=0.1
            ),
        ],
        "season": [
            _number("measuring_cost", "Cost to measure a fish"),
            _number("ageing_cost", "Further cost to age it"),
            _number("budget", "Budget", "usual"),
            _number("precision", "Or target error (a share, such as 0.3)", "none"),
            Choice("aim", "Error in", None, aims),
            Toggle("small_fish", "Small fish can be had outside the fishery", True),
            Toggle("count_in_hand", "Count the otoliths in hand", True),
        ],
    }
    return forms[group]


class ChoicesEditor(ProjectEditor):
    """Edit one group of a project's choices. Its `value` is the `Assessment` under them."""

    _assigns = "found"

    def __init__(self, group: str, found: Any) -> None:
        self._group = group
        super().__init__(group, found=found)

    def fields(self, found: Assessment) -> list[Field]:
        choices, form = getattr(found.project, self._group), _fields(self._group, found)
        return [replace(field, value=getattr(choices, field.name)) for field in form]

    def build(self, values: Mapping[str, Any], found: Assessment) -> Assessment:
        return found.changed(
            **{self._group: replace(getattr(found.project, self._group), **values)}
        )
