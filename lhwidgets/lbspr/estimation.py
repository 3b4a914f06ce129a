"""Fit LB-SPR to one column of counts."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import midpoints
from lhwidgets.lbspr.conventions import Convention, Structure, rules_of
from lhwidgets.lbspr.inputs import LbsprStock
from lhwidgets.lbspr.kernels import HIGHEST, LOWEST, descend, hessian_of, nll_at
from lhwidgets.lbspr.layout import Model
from lhwidgets.population.gear import Gear

ESTIMATES = ["spr", "fm", "sl50", "sl95"]


@dataclass(frozen=True)
class Method:
    """Every choice in a fit but the stock and the data."""

    convention: Convention = "equations"
    model: Structure = "gtg"
    groups: int | None = None
    gear: Gear = Gear()


class Estimator:
    """A stock, laid out for fitting and for working out SPR."""

    def __init__(self, stock: LbsprStock, edges: Floats, method: Method) -> None:
        fitting, simulating = rules_of(method.convention, method.model, method.groups)
        self.linf, self.midpoints = stock.linf, midpoints(edges)
        self.fitting = Model.of(stock, method.gear, edges, fitting, method.model)
        self.simulating = self.fitting
        if simulating != fitting:
            self.simulating = Model.of(stock, method.gear, edges, simulating, method.model)

    def solve(self, counts: Floats) -> tuple[Floats, float]:
        """The best point and its NLL, which is NaN if the search did not converge."""
        rising = np.searchsorted(np.cumsum(counts), counts.sum() * np.array([0.03, 0.2]))
        lengths = self.midpoints[[*rising, counts.argmax()]] / self.linf
        starts = np.log([(fm, sl50, 0.2 * sl50) for fm, sl50 in product((0.5, 2.5), lengths)])
        return descend(
            self.fitting.layout, self.fitting.padded(counts), starts.clip(LOWEST, HIGHEST)
        )

    def fit(self, counts: Floats) -> Floats:
        """The `ESTIMATES`, or NaN if the search did not converge."""
        point, nll = self.solve(counts)
        return self.estimates(point) if math.isfinite(nll) else np.full(len(ESTIMATES), math.nan)

    def estimates(self, point: Floats) -> Floats:
        """The `ESTIMATES` at a point."""
        fm, sl50, rise = np.exp(point) * [1, self.linf, self.linf]
        return np.array([self.simulating.spr(fm, sl50, sl50 + rise), fm, sl50, sl50 + rise])

    def errors(self, counts: Floats, point: Floats) -> Floats:
        """Standard errors by the delta method, or NaN if the Hessian is not positive definite."""
        hessian = hessian_of(self.fitting.layout, self.fitting.padded(counts), point)
        if not np.isfinite(hessian).all() or np.linalg.eigvalsh(hessian)[0] < 1e-3:
            return np.full(len(ESTIMATES), math.nan)
        here = self.estimates(point)
        jacobian = np.array([self.estimates(point + h) - here for h in 1e-5 * np.eye(3)]) / 1e-5
        return np.sqrt(np.diag(jacobian.T @ np.linalg.solve(hessian, jacobian)))

    def expected(self, counts: Floats, point: Floats) -> Floats:
        """The counts that the fit predicts."""
        padded = self.fitting.padded(counts)
        shares = np.empty(padded.size)
        nll_at(self.fitting.layout, padded, point, shares)
        return np.asarray(counts.sum() * shares[self.fitting.observed])
