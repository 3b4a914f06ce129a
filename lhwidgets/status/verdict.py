"""The one place where a verdict is decided: from the chances of a low SPR, and from codes."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnostic, by_severity, note
from lhwidgets.lbspr.uncertainty import check_reference_points

#: The chance that a level needs.
SURE = 0.8
LEVELS = ("below limit", "below target", "above target", "undetermined")

#: Any serious finding rules out a status. These rule out a level, but leave SPR as a rough guide.
NO_LEVEL = frozenset({"m_from_growth", "m_from_one_fish"})
#: These make SPR an upper bound, which can show a stock to be depleted but never healthy.
UPPER_BOUND = frozenset({"m_from_sample", "growth_from_lengths"})
_WOULD_NARROW = {
    "sample": "More ages and lengths",
    "linf": "A better known L∞, from more old fish,",
    "mk": "A better known M",
    "maturity": "A better known length at maturity",
}


@dataclass(frozen=True)
class Verdict:
    """Where a stock stands.

    Attributes
    ----------
    level : {"below limit", "below target", "above target", "undetermined"}
    diagnostics : list of Diagnostic
        What decided it, the most important first. Without a level, they say what would settle it.
    believable : bool
        False where there is no fit, or its SPR should not be used even as a rough guide.
    quantity : {"SPR", "depletion"}
        SPR says whether fishing is too heavy, and depletion whether the stock is too small.
    """

    level: str
    diagnostics: list[Diagnostic]
    believable: bool = True
    quantity: str = "SPR"

    @property
    def headline(self) -> str:
        """The level, in a sentence."""
        if self.quantity == "depletion":
            return f"The stock's size is {self.level.replace(' ', ' the ')}."
        if self.level != "undetermined":
            return f"The stock is {self.level.replace(' ', ' the ')}."
        return "The status is undetermined." if self.believable else "No status can be given."

    @property
    def reasons(self) -> list[str]:
        """The sentences of the `diagnostics`."""
        return list(map(str, self.diagnostics))

    def __str__(self) -> str:
        return " ".join([self.headline, *self.reasons])


def level_of(below_limit: ArrayLike, below_target: ArrayLike) -> str:
    """The first level that has a chance of `SURE`, in every case if there are several."""
    chances = np.min(below_limit), np.min(below_target), 1 - np.max(below_target), 1
    return next(level for level, p in zip(LEVELS, chances, strict=True) if p >= SURE - 1e-12)


def judge(
    chance_below: Callable[[float], ArrayLike],
    limit: float,
    target: float,
    diagnostics: Iterable[Diagnostic] = (),
    swings: Callable[[], pd.DataFrame] | None = None,
    unless: Callable[[Floats], list[Diagnostic]] | None = None,
    quantity: str = "SPR",
) -> Verdict:
    """The verdict from each case's chances of being below `limit` and `target`, as findings allow.

    `unless` says why the cases disagree, from those chances. Failing that, the `swings` of
    `SprUncertainty` show what would settle an undetermined status.
    """
    check_reference_points(limit, target)
    found = by_severity(diagnostics)
    blocks, bounds = ([d for d in found if d.code in kind] for kind in (NO_LEVEL, UPPER_BOUND))
    if faults := [each for each in found if each.severity == "serious"]:
        return Verdict("undetermined", faults + blocks + bounds, False, quantity)
    chances = np.c_[chance_below(limit), chance_below(target)]
    level, (low, high) = level_of(*chances.T), map(_range_text, chances.T)
    text = (
        f"The chance that {quantity} is below the limit of {limit:g} is {low}, and below the "
        f"target of {target:g} it is {high}{', over the plausible cases' * (len(chances) > 1)}."
    )
    if level == "undetermined":
        text += f" A verdict needs {chance_text(SURE)} one way or the other."
    odds, split = note("chances", text), [] if unless is None else unless(chances)
    if blocks or (bounds and level not in LEVELS[:2]):
        return Verdict("undetermined", [*blocks, *bounds, odds], True, quantity)
    if level != "undetermined":
        return Verdict(level, [odds, *split, *bounds], True, quantity)
    if split or swings is None:
        return Verdict(level, [*split, odds], True, quantity)
    widths = swings().diff(axis=1)["high"].abs().dropna()
    most = _WOULD_NARROW[widths.idxmax() if len(widths) else "sample"]
    return Verdict(level, [odds, note("largest_uncertainty", f"{most} would narrow it most.")])


def _range_text(chances: Floats) -> str:
    ends = dict.fromkeys(chance_text(each) for each in (chances.min(), chances.max()))
    return " to ".join(ends)


def reading(verdict: Verdict, spr: Mapping[str, float], year: Hashable = "all") -> str:
    """The headline, with the `estimate`, `lower` and `upper` of SPR if it is believable."""
    if not verdict.believable:
        return f"{verdict.headline} {verdict.reasons[0]}"
    when = "" if year == "all" else f"In year {year}, "
    ends = f" (95\u00a0% interval {spr['lower']:.2f} to {spr['upper']:.2f})"
    number = f"{when}SPR is {spr['estimate']:.2f}{ends if spr['lower'] < spr['upper'] else ''}."
    return f"{verdict.headline} {number} {verdict.reasons[0]}"


def chance_text(chance: float) -> str:
    """A chance in per cent. No model earns 0 or 100."""
    words = "under 1" if chance < 0.01 else "over 99" if chance > 0.99 else f"{100 * chance:.0f}"
    return f"{words}\u00a0%"
