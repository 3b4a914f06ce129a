"""Colours and words, so that a thing looks and reads the same in every chart and table."""

from lhwidgets.core.results import significant
from lhwidgets.sampling.design import Design

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE, VERMILLION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
SKY, PURPLE = "#56B4E9", "#CC79A7"
INK, GREY, PALE, GRID = "#1F2933", "#66727F", "#B8C2CC", "#E8ECF0"

TRUTH, CATCH = INK, GREEN
REPRESENTATIVENESS = {"good": GREEN, "moderate": ORANGE, "poor": VERMILLION}

_DESIGNS = {
    ("FOS", None): VERMILLION,
    ("POS", None): BLUE,
    ("POS", "small"): SKY,
    ("POS", "large"): GREEN,
    ("POS", "both"): PURPLE,
}

WORDS = {
    "linf": "Asymptotic length L∞",
    "k": "Growth coefficient K",
    "l0": "Length at age 0",
    "t0": "Age at zero length t₀",
    "cv_young": "CV of length, young fish",
    "cv_old": "CV of length, old fish",
}
SYMBOLS = {
    "linf": "L∞",
    "k": "K",
    "l0": "L₀",
    "t0": "t₀",
    "cv_young": "CV young",
    "cv_old": "CV old",
}


def design_color(design: Design) -> str:
    """The colour of a design, whatever its size."""
    other = ORANGE if design.strategy == "FOS" else GREY
    return _DESIGNS.get((design.strategy, design.supplement), other)


def with_unit(label: str, unit: str) -> str:
    """A label for a length, with its unit."""
    return f"{label} ({unit or 'your unit'})"


def parameter_label(name: str, unit: str) -> str:
    """A parameter in words, with the unit that it has."""
    own = {"linf": unit, "l0": unit, "k": "per year", "t0": "years"}
    return with_unit(WORDS[name], own[name]) if name in own else WORDS[name]


def length_text(length: float, unit: str) -> str:
    """A length to three figures, with its unit if it has one."""
    return f"{significant(length, 3)}\u00a0{unit}".strip()
