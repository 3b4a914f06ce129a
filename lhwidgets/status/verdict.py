"""From the chances that SPR is below its limit and its target to a verdict, or to none."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

from lhwidgets.lbspr.fit import LbsprFit
from lhwidgets.lbspr.uncertainty import check_reference_points
from lhwidgets.status.objections import objections_to_lbspr

#: The chance that a level needs.
SURE = 0.8
LEVELS = ("below limit", "below target", "above target", "undetermined")
_PLACES = dict(
    zip(LEVELS, ("below the limit", "below the target", "above the target"), strict=False)
)


@dataclass(frozen=True)
class Verdict:
    """Where a stock stands.

    Attributes
    ----------
    level : {"below limit", "below target", "above target", "undetermined"}
    reasons : list of str
        Sentences, the weightiest first. Without a level, they say what would settle it.
    believable : bool
        False where there is no fit, or its SPR should not be used even as a rough guide.
    """

    level: str
    reasons: list[str]
    believable: bool = True

    @property
    def headline(self) -> str:
        """The level, in a sentence."""
        if self.level in _PLACES:
            return f"The stock is {_PLACES[self.level]}."
        return "The status is undetermined." if self.believable else "No status can be given."

    def withdrawn(self, *reasons: str) -> "Verdict":
        """No level, for these further reasons."""
        return replace(self, level="undetermined", reasons=[*reasons, *self.reasons])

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
    objections: Sequence[str] = (),
) -> Verdict:
    """The verdict from the chances of being below `limit` and `target`, if nothing objects."""
    check_reference_points(limit, target)
    if objections:
        return Verdict("undetermined", list(objections), believable=False)
    chances = chance_below(limit), chance_below(target)
    level = level_of(*chances)
    reason = (
        f"The chance that SPR is below the limit of {limit:g} is {chance_text(chances[0])}, and "
        f"below the target of {target:g} it is {chance_text(chances[1])}."
    )
    if level == "undetermined":
        reason += f" A verdict needs {chance_text(SURE)} one way or the other."
    return Verdict(level, [reason])


def lbspr_verdict(fit: LbsprFit, limit: float, target: float) -> Verdict:
    """The verdict of an LB-SPR fit alone, which takes the life history as exact."""
    objections = objections_to_lbspr(fit)
    if not (objections or fit.se["spr"] > 0):
        objections = ["The lengths cannot tell fishing from selectivity. Measure more fish."]
    return judge(
        lambda spr: NormalDist(fit.params["spr"], fit.se["spr"]).cdf(spr), limit, target, objections
    )


def reading(verdict: Verdict, spr: Mapping[str, float], year: Hashable = "all") -> str:
    """The headline, with the `estimate`, `lower` and `upper` of SPR unless they are absurd."""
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
