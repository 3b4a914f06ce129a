"""The diagnostics of a growth fit, each with what to do about it."""

import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnostic, serious, warning
from lhwidgets.core.phrases import significant
from lhwidgets.growth import profile, search

NO_STEADY_STATE = search.RUNS_OFF + 1
_CHANCE_SWING = 2.45  # in standard errors: √χ² at 95 %, with two degrees of freedom


def no_optimum(status: int, can_fix_t0: bool) -> Diagnostic:
    """Why the data give no finite optimum."""
    cause, advice = {
        profile.K_TO_ZERO: (
            "The lengths do not level off with age, so the data fix no asymptotic length.",
            "Add older fish",
        ),
        profile.K_TO_INFINITY: (
            "The lengths have already levelled off by the second age, so the data fix no rate.",
            "Add younger fish",
        ),
        profile.SHRINKING: (
            "The lengths do not rise with age, so no growth curve fits.",
            "Check which columns were read",
        ),
        NO_STEADY_STATE: (
            "No finite curve explains these ages, given the lengths.",
            "Reweight instead",
        ),
        search.RUNS_OFF: (
            "The fit keeps improving as this curve's parameters grow without limit.",
            "Choose a simpler curve",
        ),
    }[status]
    helps = can_fix_t0 and status != profile.SHRINKING
    return serious("not_identified", *_advised(f"{cause} {advice}", helps))


def curve_diagnostics(
    params: pd.Series, age: Floats, length: Floats, can_fix_t0: bool
) -> list[Diagnostic]:
    """What is implausible in a finite optimum."""
    found = {}
    if params.get("linf", 0) > 1.5 * length.max():
        found["linf_beyond_data"] = (
            f"L∞ ({significant(params['linf'])}) lies far beyond the largest fish "
            f"({significant(length.max())}), so it and the growth rate are poorly known. Add "
            "older fish"
        )
    if params.get("t0", 0) > 0:
        found["positive_t0"] = (
            f"The curve gives negative lengths below age {params['t0']:.2g}, so do not use it "
            "for young fish. Add younger fish"
        )
    elif can_fix_t0 and age.min() >= 1 and params["k"] * params["t0"] < -0.7:
        found["low_t0"] = (
            "The curve has fish over half grown at age 0, so K is likely too low. Add younger fish"
        )
    return [warning(code, *_advised(text, can_fix_t0)) for code, text in found.items()]


def season_diagnostics(c: float, se: float) -> list[Diagnostic]:
    """Whether the amplitude of a seasonal curve could be 0, or is above 1."""
    if not c > _CHANCE_SWING * se:
        text = (
            f"A swing of C = {c:.2g} could be chance, so these fish show no season, and ts means "
            "nothing. Use the von Bertalanffy curve."
        )
        return [warning("no_season", text)]
    text = (
        f"C is {c:.2f}, and above 1 the curve has the fish shrink each year. Different fish may be "
        "caught in different seasons."
    )
    return [warning("seasonal_shrinking", text)] if c > 1 else []


def _advised(text: str, can_fix_t0: bool) -> tuple[str, ...]:
    """The text and the remedy of a finding that a fixed t0 would help."""
    return (f"{text}, or fix t0.", "t0") if can_fix_t0 else (f"{text}.",)
