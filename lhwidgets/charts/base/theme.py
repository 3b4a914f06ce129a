"""Colours and words, so that a thing looks and reads the same in every chart and table."""

from collections.abc import Collection
from itertools import cycle

import pandas as pd

from lhwidgets.core.phrases import significant

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE, VERMILLION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
SKY, PURPLE = "#56B4E9", "#CC79A7"
INK, GREY, PALE, GRID = "#1F2933", "#66727F", "#B8C2CC", "#E8ECF0"

TRUTH, CATCH = INK, GREEN
CURVES = {
    "von_bertalanffy": BLUE,
    "gompertz": ORANGE,
    "ricker": ORANGE,
    "logistic": GREEN,
    "schnute": PURPLE,
    "seasonal": VERMILLION,
}
CORRECTIONS = {None: VERMILLION, "reweighted": GREEN, "age_given_length": PURPLE}
#: From light to dark, for curves that differ in one setting.
SHADES = ["#9ECAE1", SKY, BLUE, "#08306B"]
REPRESENTATIVENESS = {"good": GREEN, "moderate": ORANGE, "poor": VERMILLION}


WORDS = {
    "linf": "Asymptotic length L∞",
    "k": "Growth coefficient K",
    "l0": "Length at age 0",
    "t0": "Age at zero length t₀",
    "cv_young": "CV of length, young fish",
    "cv_old": "CV of length, old fish",
    "gi": "Growth rate g",
    "gninf": "Growth rate g",
    "ti": "Age of fastest growth",
    "a2": "Log of L∞ over L₀",
    "l1": "Length at the youngest age",
    "l2": "Length at the oldest age",
    "a": "Rate a",
    "b": "Shape b",
    "c": "Seasonal swing C",
    "ts": "Time of fastest growth tₛ",
    "m": "Natural mortality M",
    "z": "Total mortality Z",
    "l50": "Length 50 % mature",
    "l95": "Length 95 % mature",
    "a50": "Age 50 % mature",
    "a95": "Age 95 % mature",
    "asymptote": "Share of adults staged as mature",
    "weight_exponent": "Power of length in weight b",
    "spr": "Spawning potential ratio",
    "depletion": "Depletion (eggs over unfished)",
    "f": "Fishing mortality F",
    "cv_linf": "CV of L∞ among fish",
    "fm": "Fishing over natural mortality F/M",
    "sl50": "Length 50 % selected",
    "sl95": "Length 95 % selected",
    "linf_sd": "SD of L∞ among fish",
    "log_age_mean": "Mean log age at release",
    "log_age_sd": "SD of log age at release",
    "sigma_tag": "Error SD, tagged fish",
    "sigma_age": "Error SD, aged fish",
    "sigma_lf": "Error SD, length modes",
}
SYMBOLS = {
    "linf": "L∞",
    "k": "K",
    "l0": "L₀",
    "t0": "t₀",
    "cv_young": "CV young",
    "cv_old": "CV old",
    "gi": "g",
    "gninf": "g",
    "ti": "tᵢ",
    "a2": "a₂",
    "l1": "L₁",
    "l2": "L₂",
    "m": "M",
    "spr": "SPR",
    "a": "a",
    "b": "b",
    "c": "C",
    "ts": "tₛ",
}


def group_colors(names: Collection[str]) -> list[str]:
    """A colour for each group. Females are always warm, and males cool."""
    unused = {"f": [VERMILLION, ORANGE, PURPLE], "m": [BLUE, SKY, GREEN]}
    others = cycle([GREEN, PURPLE, ORANGE, SKY, INK, BLUE, VERMILLION, GREY])
    colors = []
    for name in names:
        sexes = [
            word[0] for word in name.lower().split(", ") if word in ("f", "m", "female", "male")
        ]
        colors.append(unused[sexes[0]].pop(0) if sexes and unused[sexes[0]] else next(others))
    return colors


def effects_text(model: str) -> str:
    """A covariate model's name in words: "linf+k" is "L∞ + K"."""
    words = {"none": "nothing", "linf": "L∞", "k": "K", "t0": "t₀"}
    return " + ".join(words.get(part, part) for part in model.split("+"))


def with_unit(label: str, unit: str) -> str:
    """A label for a length, with its unit."""
    return f"{label} ({unit or 'your unit'})"


def unit_of(name: str, length_unit: str) -> str:
    """The unit of a parameter, or "" if it has none."""
    lengths = ("linf", "linf_sd", "l0", "l1", "l2", "l50", "l95", "sl50", "sl95")
    if name in lengths or name.startswith("sigma_"):
        return length_unit
    if name in ("t0", "ti", "ts", "a50", "a95"):
        return "years"
    return "per year" if name in ("k", "gi", "gninf", "a", "m", "z", "f") else ""


def parameter_label(name: str, unit: str) -> str:
    """A parameter in words, with the unit that it has."""
    own = unit_of(name, unit or "your unit")
    return f"{WORDS[name]} ({own})" if own else WORDS[name]


def length_text(length: float, unit: str) -> str:
    """A length to three figures, with its unit if it has one."""
    return f"{significant(length, 3)}\u00a0{unit}".strip()


def growth_text(params: pd.Series, unit: str, decimals: int = 3) -> str:
    """A von Bertalanffy curve as a phrase, with K to some `decimals`."""
    linf, k = params[["linf", "k"]]
    if pd.isna(linf + k):
        return "no finite curve"
    return f"L∞ = {length_text(linf, unit)} and K = {k:.{decimals}f} per year"
