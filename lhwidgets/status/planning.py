"""The errors that another sample would leave, from the fit's expected information."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Ints
from lhwidgets.status.joint.compositions import AGES, Ages, Lengths
from lhwidgets.status.joint.derivatives import Derivatives
from lhwidgets.status.joint.estimates import QUANTITIES
from lhwidgets.status.joint.samples import Aged, only
from lhwidgets.status.result import StockFit

_PARTS = 2  # lengths are recorded more finely than the bins that otoliths are chosen by
_AIMS = ["linf", "k", "spr"]


class Planner:
    """Score designs for the main fleet's last sample, in a stock like the fitted one.

    The otoliths are chosen in `bins` of `width`, from 0. M and maturity are taken as known, and the
    samples as being as overdispersed as those in hand. Any other lengths, any tags and any history
    stay in the fit.
    """

    def __init__(self, fit: StockFit, width: float, bins: int) -> None:
        best, model = fit._best, fit._model
        samples, optimum, parameters = model.inputs.samples, best.optimum, model.parameters
        weighting = optimum.weighting._replace(
            saturation={AGES: math.inf} | optimum.weighting.saturation
        )
        wanted = parameters.free & (np.arange(parameters.free.size) != parameters.places["m"])
        self._derivatives = Derivatives(model, optimum.stock.x, weighting, wanted)

        measured = samples.measured
        last = measured.year[measured.fleet == model.gears.main].max()
        own = (measured.fleet == model.gears.main) & (measured.year == last)
        one, others = only(measured, own), only(measured, ~own)
        self._lengths = one._replace(
            counts=one.counts / one.counts.sum(), effective=np.array([np.nan])
        )
        kept = [term for term in optimum.posterior.terms if not isinstance(term, Lengths | Ages)]
        kept += [Lengths(model, others)] if others.year.size else []
        self._known = optimum.posterior.total(
            self._derivatives, [*map(self._derivatives.scoring, kept)]
        )[1]

        classes = samples.classes
        if samples.aged is None:
            classes = classes._replace(read_as=np.eye(len(classes.read_as)))
        self._model = replace(
            model, inputs=replace(model.inputs, samples=replace(samples, classes=classes))
        )
        sexes = np.eye(2, dtype=bool) if samples.by_sex else np.full((1, 2), True)
        rows, edges = len(sexes) * _PARTS * bins, width / _PARTS * np.arange(_PARTS * bins + 1.0)
        counts, each = np.ones((rows, classes.read_as.shape[1])), np.arange(rows)
        where = one.year.repeat(rows), each // len(sexes), sexes[each % len(sexes)]
        self._ages = Aged(edges, counts / counts.shape[1], *where, each < 0)

        # The Jacobian of log L∞, log K and log SPR by each parameter.
        jacobian = best.jacobian(one.year - model.fishing.years[0])[1][:, 0]
        jacobian = jacobian[np.isin(best.derivatives.places, self._derivatives.places)]
        self._jacobian = jacobian[:, [QUANTITIES.index(name) for name in _AIMS]]
        self._jacobian *= [1, 1, 1 - fit.params["spr"]]

    def errors(self, measured: float, aged: Ints) -> pd.Series:
        """The SE of `linf`, `k` and `spr`, in % of each, with this many `aged` in each bin."""
        rows = len(self._ages.counts) // aged.size
        by_row = np.repeat(aged / rows, rows)[:, None]
        terms = (
            Lengths(self._model, self._lengths._replace(counts=measured * self._lengths.counts)),
            Ages(self._model, self._ages._replace(counts=by_row * self._ages.counts)),
        )
        information = self._known + sum(self._derivatives.scoring(term)[1] for term in terms)
        variances = (self._jacobian * np.linalg.solve(information, self._jacobian)).sum(axis=0)
        return pd.Series(100 * np.sqrt(variances), _AIMS)
