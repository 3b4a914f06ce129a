"""The verdict of an LB-SPR fit, which allows for a past and an M that were not stated.

LB-SPR takes the stock to be steady. The dynamic model is fitted to the catch that LB-SPR predicts,
once under each case, and the change in the logit of its SPR is applied to LB-SPR's own.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice, check_number
from lhwidgets.core.diagnostics import Diagnostic, serious
from lhwidgets.lbspr.fit import LbsprFit
from lhwidgets.lbspr.inputs import LbsprFishery, LbsprStock
from lhwidgets.lbspr.simulation import simulate_lbspr
from lhwidgets.lbspr.uncertainty import SprUncertainty
from lhwidgets.population.biology import ADULT
from lhwidgets.status.cases import Alternative, Cases
from lhwidgets.status.diagnostics import lbspr_diagnostics
from lhwidgets.status.fit import fit_stock
from lhwidgets.status.joint.estimates import SPR
from lhwidgets.status.past import SKETCHES
from lhwidgets.status.verdict import Verdict, judge

#: The values of M, per year, that stand for an unknown one. A past matters most at the lower.
PLAUSIBLE_M = 0.05, 0.4
_PLAUSIBLE_K = 0.03, 2
_FISH = 1000


@dataclass(frozen=True)
class Stated:
    """What is known beyond the inputs of LB-SPR.

    Attributes
    ----------
    history : {"steady", "rising", "falling"}, optional
        The last two give only a direction, so they span from a steady past to that of `SKETCHES`.
    m_by_length : bool
        Whether the stock's `mortality_exponent` is known even if it is 0. Any other value is.
    m : float, optional
        M per year, which sets how soon the lengths show a change in fishing.
    """

    history: str | None = None
    m_by_length: bool = False
    m: float | None = None

    def __post_init__(self) -> None:
        check_choice("The past", self.history, [None, *SKETCHES])
        if self.m is not None:
            check_number("M, per year,", self.m, at_least=0.01, at_most=5)


class LbsprVerdict(NamedTuple):
    """A `verdict`, and the `estimate` of `spr` with limits that span the `cases`.

    Those are the changes in the logit of SPR, by label, beginning with LB-SPR's own 0.
    """

    verdict: Verdict
    spr: pd.Series
    cases: pd.Series


def lbspr_verdict(
    fit: LbsprFit,
    limit: float,
    target: float,
    stated: Stated | None = None,
    risk: SprUncertainty | None = None,
) -> LbsprVerdict:
    """The verdict where all the cases agree. Without a `risk`, the life history is exact."""
    found = [*fit.diagnostics, *lbspr_diagnostics(fit)]
    spr = (risk or fit).intervals().loc["spr", ["estimate", "lower", "upper"]]
    if risk is None and not fit.se["spr"] > 0:
        text = "The lengths cannot separate fishing from selectivity. Measure more fish."
        found.append(serious("no_standard_error", text))
    stated = stated or Stated()
    if fit.stock.mortality_exponent:
        stated = replace(stated, m_by_length=True)
    cases, shifts = None, pd.Series({"LB-SPR": 0.0})
    settled = stated.history == "steady" and stated.m_by_length
    if not settled and all(each.severity != "serious" for each in found):
        cases, moves = _shifts(fit.stock, fit.fishery, stated)
        shifts = pd.Series(moves, ["LB-SPR", *cases.labels[1:]])
        spr["lower"] = _shifted(spr["lower"], moves).min()
        spr["upper"] = _shifted(spr["upper"], moves).max()

    def chances(point: float) -> list[float]:
        steady = risk.chance_below if risk else NormalDist(spr["estimate"], fit.se["spr"]).cdf
        return [steady(point), *map(steady, _shifted(point, -shifts.to_numpy()[1:]))]

    verdict = judge(chances, limit, target, found, unless=cases.unless if cases else None)
    return LbsprVerdict(verdict, spr, shifts)


@dataclass(frozen=True, eq=False)
class _OpenCases(Cases):
    """The cases of an unknown past, less those that a stated direction rules out."""

    history: str | None

    @cached_property
    def alternatives(self) -> list[tuple[Alternative, ...]]:
        allowed = [SKETCHES[self.history]] if self.history else SKETCHES.values()
        return [
            case
            for case in Cases(self.headline, self.year).alternatives
            if all(a.changes["past"].sketch in allowed for a in case if "past" in a.changes)
        ]

    def unless(self, chances: Floats) -> list[Diagnostic]:
        # A direction that has been stated leaves only the size of the change, which needs records.
        names = {"mortality_exponent": "m_by_length"} | (
            {} if self.history else {"history": "history"}
        )
        return [
            replace(each, remedy=tuple(names[name] for name in each.remedy if name in names))
            for each in super().unless(chances)
        ]


@lru_cache(maxsize=8)
def _shifts(stock: LbsprStock, fishery: LbsprFishery, stated: Stated) -> tuple[Cases, Floats]:
    """The cases, and each one's largest change in the logit of SPR over the plausible M."""
    # The dynamic model cannot be given a dome, and would take the missing fish as dead.
    gear = replace(fishery.gear, dome_l50=None, dome_l5=None)
    edges = np.linspace(0, stock.top_edge, 53)
    shares = simulate_lbspr(stock, replace(fishery, gear=gear), edges).composition["catch"]
    lengths = pd.DataFrame({"length": shares.index, "count": _FISH * shares.to_numpy()})
    found = []
    for k in np.clip(np.divide(stated.m or PLAUSIBLE_M, stock.mk), *_PLAUSIBLE_K).ravel():
        fit = fit_stock(
            None,
            lengths,
            m=k * float(stock.biology.natural_mortality(ADULT * stock.linf)),
            m_error=0,
            l50=stock.l50,
            l95=stock.l95,
            linf=stock.linf,
            linf_error=0,
            k=k,
            k_error=0,
            t0=0,
            cv_linf=stock.cv_linf,
            mortality_exponent=stock.mortality_exponent if stated.m_by_length else None,
            fecundity_exponent=stock.fecundity_exponent,
        )
        cases = _OpenCases(fit._cases.headline, fit._cases.year, stated.history)
        logits = [each.linked(np.array([-1]))[0, SPR] for each in cases.fits]
        found.append(np.subtract(logits, logits[0]))
    return cases, np.choose(np.abs(found).argmax(axis=0), found)


def _shifted(spr: float, shifts: Floats) -> Floats:
    return np.asarray(scipy.special.expit(scipy.special.logit(spr) + shifts))
