"""The one place where a verdict is decided: from the chances of a low SPR, and from codes."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from statistics import NormalDist

import pandas as pd

from lhwidgets.core.diagnostics import Diagnostic, by_severity, note, serious
from lhwidgets.lbspr.fit import LbsprFit
from lhwidgets.lbspr.uncertainty import check_reference_points
from lhwidgets.status.diagnostics import lbspr_diagnostics

#: The chance that a level needs.
SURE = 0.8
LEVELS = ("below limit", "below target", "above target", "undetermined")

#: Any serious finding rules out a status. These rule out a level, but leave SPR as a rough guide.
NO_LEVEL = frozenset({"m_from_growth", "m_from_one_fish", "many_failed_draws"})
#: These make SPR an upper bound, which can show a stock to be depleted but never healthy.
UPPER_BOUND = frozenset({"m_from_sample", "growth_from_lengths", "growth_fitted_first"})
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
    """

    level: str
    diagnostics: list[Diagnostic]
    believable: bool = True

    @property
    def headline(self) -> str:
        """The level, in a sentence."""
        if self.level != "undetermined":
            return f"The stock is {self.level.replace(' ', ' the ')}."
        return "The status is undetermined." if self.believable else "No status can be given."

    @property
    def reasons(self) -> list[str]:
        """The sentences of the `diagnostics`."""
        return list(map(str, self.diagnostics))

    def __str__(self) -> str:
        return " ".join([self.headline, *self.reasons])


def level_of(below_limit: float, below_target: float) -> str:
    """The first level that has a chance of `SURE`."""
    chances = below_limit, below_target, 1 - below_target, 1
    return next(level for level, p in zip(LEVELS, chances, strict=True) if p >= SURE - 1e-12)


def judge(
    chance_below: Callable[[float], float],
    limit: float,
    target: float,
    diagnostics: Iterable[Diagnostic] = (),
    swings: pd.DataFrame | None = None,
) -> Verdict:
    """The verdict from the chances of being below `limit` and `target`, as far as findings allow.

    `swings` are those of `SprUncertainty`, and show what would settle an undetermined status.
    """
    check_reference_points(limit, target)
    found = by_severity(diagnostics)
    blocks, bounds = ([d for d in found if d.code in kind] for kind in (NO_LEVEL, UPPER_BOUND))
    if faults := [each for each in found if each.severity == "serious"]:
        return Verdict("undetermined", faults + blocks + bounds, believable=False)
    chances = chance_below(limit), chance_below(target)
    level = level_of(*chances)
    text = (
        f"The chance that SPR is below the limit of {limit:g} is {chance_text(chances[0])}, and "
        f"below the target of {target:g} it is {chance_text(chances[1])}."
    )
    if level == "undetermined":
        text += f" A verdict needs {chance_text(SURE)} one way or the other."
    odds = note("chances", text)
    if blocks or (bounds and level not in LEVELS[:2]):
        return Verdict("undetermined", [*blocks, *bounds, odds])
    if level == "undetermined" and swings is not None:
        widths = (swings["high"] - swings["low"]).abs().dropna()
        most = _WOULD_NARROW[widths.idxmax() if len(widths) else "sample"]
        return Verdict(level, [odds, note("largest_uncertainty", f"{most} would narrow it most.")])
    return Verdict(level, [odds, *bounds])


def lbspr_verdict(fit: LbsprFit, limit: float, target: float) -> Verdict:
    """The verdict of an LB-SPR fit alone, which takes the life history as exact."""
    found = [*fit.diagnostics, *lbspr_diagnostics(fit)]
    spr, se = fit.params["spr"], fit.se["spr"]
    if not se > 0:
        text = "The lengths cannot separate fishing from selectivity. Measure more fish."
        found.append(serious("no_standard_error", text))
    return judge(lambda point: NormalDist(spr, se).cdf(point), limit, target, found)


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
