"""What to say of a growth fit that cannot be trusted, and what to do about it."""

import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.phrases import significant
from lhwidgets.growth import profile, search

NO_STEADY_STATE = search.RUNS_OFF + 1
_CHANCE_SWING = 2.45  # in standard errors: √χ² at 95 %, with two degrees of freedom


def no_optimum(status: int, can_fix_t0: bool) -> str:
    """Why the data fix no finite optimum."""
    cause, remedy = {
        profile.K_TO_ZERO: (
            "The lengths do not level off with age, so the data fix no asymptotic length.",
            "add older fish",
        ),
        profile.K_TO_INFINITY: (
            "The lengths have already levelled off by the second age, so the data fix no rate.",
            "add younger fish",
        ),
        profile.SHRINKING: (
            "The lengths do not rise with age, so no growth curve fits.",
            "check which columns were read",
        ),
        NO_STEADY_STATE: (
            "No finite curve explains these ages, given the lengths.",
            "reweight instead",
        ),
        search.RUNS_OFF: (
            "The fit keeps improving as this curve's parameters grow without limit.",
            "choose a simpler curve",
        ),
    }[status]
    return f"{cause} {_advice(remedy, can_fix_t0)}"


def doubts(params: pd.Series, age: Floats, length: Floats, can_fix_t0: bool) -> list[str]:
    """What is amiss with a finite optimum."""
    found = []
    if params.get("linf", 0) > 1.5 * length.max():
        found.append(
            f"L∞ ({significant(params['linf'])}) lies far beyond the largest fish "
            f"({significant(length.max())}), so it and the growth rate are poorly known. "
            + _advice("add older fish", can_fix_t0)
        )
    if params.get("t0", 0) > 0:
        found.append(
            f"The curve gives negative lengths below age {params['t0']:.2g}, so do not use it "
            f"for young fish. {_advice('add younger fish', can_fix_t0)}"
        )
    elif can_fix_t0 and age.min() >= 1 and params["k"] * params["t0"] < -0.7:
        found.append(
            "The curve has fish over half grown at age 0, so K is likely too low. "
            + _advice("add younger fish", can_fix_t0)
        )
    return found


def season_doubts(c: float, se: float) -> list[str]:
    """What is amiss with the swing of a seasonal curve, given its standard error."""
    if not c > _CHANCE_SWING * se:
        return [
            f"A swing of C = {c:.2g} could be chance, so these fish show no season, and ts means "
            "nothing. Use the von Bertalanffy curve."
        ]
    shrinking = (
        f"C is {c:.2f}, and above 1 the curve has the fish shrink each year. Different fish may be "
        "caught in different seasons."
    )
    return [shrinking] if c > 1 else []


def _advice(remedy: str, can_fix_t0: bool) -> str:
    return f"Fix t0, or {remedy}." if can_fix_t0 else f"{remedy.capitalize()}."
