"""The errors that another sample would leave, from the fit's expected information."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Ints
from lhwidgets.status.joint.likelihood import Increments, Terms
from lhwidgets.status.joint.parameters import LINF, K, M
from lhwidgets.status.joint.search import posterior
from lhwidgets.status.result import StockFit

_PARTS = 2  # lengths are recorded more finely than the bins that otoliths are chosen by


class Planner:
    """Score designs for a stock like the fitted one, with typical year classes.

    The otoliths are chosen in `bins` of `width`, from 0. M and maturity are taken as known, and the
    samples as being as overdispersed as those in hand. Any tags stay in the fit.
    """

    def __init__(self, fit: StockFit, width: float, bins: int) -> None:
        model, optimum = fit._model, fit._optimum
        self._parameters, self._weighting = model.parameters, optimum.weighting
        self._x = optimum.x.copy()
        self._x[self._parameters.cohorts] = 0
        aged = next(iter(model.samples.aged.values()))
        self._sexes = min(len(aged), 2)
        every = np.zeros((len(aged), _PARTS * bins, aged.shape[2]))
        every[: self._sexes] = 1
        edges = width / _PARTS * np.arange(_PARTS * bins + 1.0)
        self._ages = replace(model, survey=False).ages(self._x, fit.year, every, edges)
        self._lengths = model.lengths(self._x, fit.year)
        self._tags = [term for term in optimum.terms if isinstance(term, Increments)]

        # The Jacobian of log L∞, log K and log SPR by each parameter.
        self._jacobian = np.zeros((3, self._x.size))
        self._jacobian[[0, 1], [LINF, K]] = 1
        own = self._parameters.life[fit.year]
        self._jacobian[2, own] = (1 - fit.params["spr"]) * fit._jacobian[1][: own.size, -1]

    def errors(self, measured: float, aged: Ints) -> pd.Series:
        """The SE of `linf`, `k` and `spr`, in % of each, with this many `aged` in each bin."""
        by_row = np.tile(np.repeat(aged, _PARTS), self._sexes) / (_PARTS * self._sexes)
        terms: Terms = [
            self._lengths._replace(counts=measured * self._lengths.shares),
            self._ages._replace(counts=by_row[:, None] * self._ages.shares),
            *self._tags,
        ]
        parts = [term.scoring() for term in terms]
        information = posterior(self._parameters, self._x, terms, parts, self._weighting)[1]
        free = self._parameters.free & (np.arange(self._x.size) != M)
        jacobian = self._jacobian[:, free]
        variances = jacobian @ np.linalg.solve(information[np.ix_(free, free)], jacobian.T)
        return pd.Series(100 * np.sqrt(variances.diagonal()), ["linf", "k", "spr"])
