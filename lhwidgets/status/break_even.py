"""How SPR depends on natural mortality, and the M at which it meets a reference point."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_number
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.replicates import run_tasks
from lhwidgets.core.results import Result
from lhwidgets.lbspr.uncertainty import TARGET
from lhwidgets.mortality.m_formulas import m_estimators

Fit = TypeVar("Fit")
_RATIO, _LEAST_SPAN, _MOST_SPAN = 1.3, 2.5, 20


@dataclass(frozen=True, repr=False, eq=False)
class SprByM(Result):
    """SPR at each of a range of values of M.

    Attributes
    ----------
    table : DataFrame
        By `m`: the `estimate` of SPR, with the `lower` and `upper` limits that it would have if
        that M were exact. An M with no fit has NaN.
    m : float
        The M of the fit itself.
    simulated : bool
    """

    table: pd.DataFrame
    m: float
    simulated: bool

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """How many values of M gave no fit, if any."""
        failed = self.table["estimate"].isna().sum()
        text = f"{failed} of {len(self.table)} values of M gave no fit, and are left out."
        return [warning("failed_refits", text)] if failed else []

    def spr_at(self, m: ArrayLike) -> np.ndarray:
        """SPR at these values of M, or NaN outside the range."""
        spr = self.table["estimate"].dropna()
        if len(spr) < 2:
            return np.full(np.shape(m), np.nan)
        return np.asarray(scipy.interpolate.PchipInterpolator(spr.index, spr, extrapolate=False)(m))

    def break_even(self, spr: float = TARGET) -> float:
        """The least M at which SPR reaches `spr`, or NaN if that lies outside the range."""
        check_number("A reference SPR, a share such as 0.4,", spr, above=0, at_most=1)
        m = np.geomspace(self.table.index[0], self.table.index[-1], 2000)[1:-1]
        curve = self.spr_at(m)
        crossing = (curve[:-1] < spr) & (curve[1:] >= spr)
        return float(m[1:][crossing][0]) if crossing.any() else math.nan

    def sentence(self, target: float = TARGET) -> str:
        """The break-even in words, with the longevity that Hamel and Cope's rule gives it."""
        m, spr = self.break_even(target), self.table["estimate"].dropna()
        if spr.empty:
            return "No value of M gave a fit."
        if math.isnan(m):
            side = "above" if spr.iloc[0] >= target else "below"
            span = f"{spr.index[0]:.2g} to {spr.index[-1]:.2g}"
            return f"The estimate is {side} the target for every M from {span}."
        years = m_estimators["hamel_cope_tmax"].function(1) / m
        return (
            f"The estimate is above the target only if M exceeds {m:#.2g}, that is, if the species "
            f"never lives past {years:.{1 if years < 10 else 0}f} years."
        )

    def _describe(self) -> tuple[str, pd.DataFrame]:
        label = "Simulated data: " if self.simulated else ""
        return label + self.sentence(), self.table


def spr_by_m(
    refit: Callable[[float, Fit], tuple[Fit, Floats]],
    fit: Fit,
    m: float,
    include: ArrayLike,
    simulated: bool,
) -> SprByM:
    """Step down and up from `m`, until the range holds `include` and SPR is near 0 or 1.

    `refit` takes an M and the fit at the last one. It gives a fit, and its SPR with its limits.
    """
    others = np.append(include, [m / _LEAST_SPAN, m * _LEAST_SPAN])

    def along(ratio: float, at: float, end: float) -> dict[float, Floats]:
        near, rows = fit, {}
        while 1 / _MOST_SPAN < at / m < _MOST_SPAN:
            near, rows[at] = refit(at, near)
            spr = rows[at][0]
            if (at <= end and not spr > 0.15) if ratio < 1 else (at >= end and not spr < 0.8):
                break
            at *= ratio
        return rows

    ways = (1 / _RATIO, m / _RATIO, others.min()), (_RATIO, m, others.max())
    below, above = run_tasks([partial(along, *way) for way in ways])
    table = pd.DataFrame.from_dict(below | above, "index", columns=["estimate", "lower", "upper"])
    return SprByM(table.sort_index().rename_axis("m"), m, simulated)
