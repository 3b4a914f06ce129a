"""The three conventions of LB-SPR, as data. Each lays out the same model on a different grid."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from lhwidgets.core.checks import check_choice, check_whole
from lhwidgets.core.errors import InputError

Convention = Literal["equations", "lbspr", "paper"]
Structure = Literal["gtg", "age"]


@dataclass(frozen=True)
class Rules:
    """How the model is laid out. The defaults are the convention "equations"."""

    #: The longest step as a share of L∞, or None to step from bin to bin.
    step: float | None = 0.01
    #: Where the selectivity that kills is taken: a step's middle, its lower edge, or a bin below.
    deaths_at: Literal["middle", "edge", "bin_below"] = "middle"
    groups: int = 41
    #: Whether narrow bins bring more groups, by equation 34 of Hordyk et al. (2016).
    groups_follow_bins: bool = False
    #: How empty bins fill the space below the first edge.
    below: Literal["to_zero", "from_zero", "whole_bins"] = "to_zero"
    #: Whether empty bins are added above, up to the largest fish of the model.
    above: bool = True
    natural_first_step: bool = True
    epsilon: float = 1e-15
    #: Whether the fit is pushed away from a selectivity near L∞.
    penalty: bool = False

    #: The age-structured model: its ages, and the unfished survival to the last of them.
    ages: int = 201
    survival: float = 0.001
    #: Lengths at age are cut at 2 SD. They are rescaled, or else zeroed above this relative length.
    zeroed_above: float | None = None
    last_bin_apart: bool = False


_STEPPING_BY_BIN = Rules(step=None, deaths_at="bin_below", above=False, penalty=True)
_PACKAGE = replace(_STEPPING_BY_BIN, groups=13, ages=101, survival=0.01)
_PAPER = replace(_STEPPING_BY_BIN, groups=17, zeroed_above=-1.0)

#: For each convention, the rules of its fit and those of its simulations and its SPR.
CONVENTIONS = {
    "equations": (Rules(), Rules()),
    "lbspr": (
        replace(
            _PACKAGE,
            deaths_at="edge",
            below="from_zero",
            natural_first_step=False,
            epsilon=1e-6,
            zeroed_above=-1.0,
            last_bin_apart=True,
        ),
        replace(_PACKAGE, groups_follow_bins=True, below="whole_bins", zeroed_above=0.25),
    ),
    "paper": (_PAPER, _PAPER),
}


def rules_of(
    convention: Convention, model: Structure, groups: int | None = None
) -> tuple[Rules, Rules]:
    """The rules for fitting and for simulating, with `groups` in place of the usual number."""
    check_choice("The convention", convention, CONVENTIONS)
    check_choice("The model", model, ("gtg", "age"))
    changes: dict[str, Any] = {"step": None, "epsilon": 1e-15} if model == "age" else {}
    if groups is not None:
        if model == "age":
            raise InputError("The age-structured model has no growth-type groups. Drop `groups`.")
        count = check_whole("The number of groups", groups, at_least=2, at_most=501)
        changes |= {"groups": count, "groups_follow_bins": False}
    fitting, simulating = (replace(rules, **changes) for rules in CONVENTIONS[convention])
    return fitting, simulating
