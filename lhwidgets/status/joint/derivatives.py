"""The derivatives of any term, by parameters that no term needs to know about.

Those by a year's F and by a year class are exact, and come from `tangents`. The other parameters
are few, and are differenced.
"""

import math
from functools import cached_property

import numpy as np

from lhwidgets.core.arrays import Flags, Floats, Ints
from lhwidgets.status.dynamics.cells import NATURAL
from lhwidgets.status.joint.compositions import Compositions
from lhwidgets.status.joint.model import Model, Population
from lhwidgets.status.joint.scores import STEP, score_rows
from lhwidgets.status.joint.tags import Tags
from lhwidgets.status.joint.tangents import Tangents, tangents_of, totals_jacobian
from lhwidgets.status.joint.terms import Totals, Weighting

_LIFETIMES = 7  # e⁻⁷ of the fish outlive this many times 1/M
_CELLS_AT_ONCE, _YEARS_AT_ONCE = 1500, 20


class Derivatives:
    """Derivatives at `x`, by the parameters that are `wanted` and by all the yearly ones.

    Attributes
    ----------
    places : ndarray
        Those parameters, in the order of every gradient and Jacobian.
    points : ndarray
        `x`, and then `x` with a step along each of the `places`.
    stocks : list of Population
        At `x`, and at each point that is differenced.
    """

    def __init__(self, model: Model, x: Floats, weighting: Weighting, wanted: Flags) -> None:
        self.model, self.weighting, yearly = model, weighting, model.parameters.yearly
        self.differenced = int(np.count_nonzero(wanted[:yearly]))
        self.places = np.append(np.flatnonzero(wanted[:yearly]), np.arange(yearly, x.size))
        self.points = np.tile(x, (self.places.size + 1, 1))
        self.points[np.arange(1, len(self.points)), self.places] += STEP
        self.stocks = model.populations(self.points[: self.differenced + 1], weighting.shares)
        self._linear: dict[Totals, tuple[Floats, Floats]] = {}

    @cached_property
    def _tangents(self) -> Tangents:
        stock, model = self.stocks[0], self.model
        oldest, years = model.steps.starts.size - 2, len(stock.mean)
        window = max(min(math.ceil(_LIFETIMES / stock.cells[NATURAL].min()), years), oldest)
        scaled = np.exp(model.parameters.of("f", stock.x))[:, None] * stock.shares
        rates = stock.f @ stock.selectivity, scaled @ stock.selectivity
        return tangents_of(stock.mean, stock.cells[NATURAL], *rates, model.steps, window)

    def _columns(self, first: int, last: int) -> tuple[Ints, Ints]:
        """The yearly columns that bear on some years, as kernels take them and among `places`."""
        window, oldest = self._tangents.plus_by_f.shape[2], self.model.steps.starts.size - 2
        fs, cohorts = (
            np.arange(max(first - window, 1), last + 1),
            np.arange(max(first - window, 0), last + oldest),
        )
        columns = np.array([-max(first - window, 1), fs.size - cohorts[0], fs.size + cohorts.size])
        later = self.model.fishing.years.size - 1
        return columns, self.differenced + np.append(fs - 1, later + cohorts)

    def outputs(self, term: Totals) -> tuple[Floats, Floats]:
        """A term's outputs, and their Jacobian with a row for each of the `places`."""
        stock, count = self.stocks[0], len(self.stocks)
        logs = np.empty((len(self.points), term.years.size))
        logs[:count] = [term.log_totals(each) for each in self.stocks]
        if term.years.size:
            rows, mix = term.weights(stock)
            fish = stock.mean[term.years] * (mix @ rows)
            columns = self._columns(0, len(stock.mean) - 1)[0]
            by_years = totals_jacobian(fish, term.years, self._tangents, self.model.steps, columns)
            logs[count:] = logs[0] + STEP * by_years.T / np.exp(logs[0])
        constants = np.tile(term.constants(stock), (len(self.points), 1))
        constants[:count] = [term.constants(each) for each in self.stocks]
        outputs = term.outputs(logs, constants, self.points, self.weighting)
        self._linear[term] = outputs[0], (outputs[1:] - outputs[0]) / STEP
        return self._linear[term]

    def bend(self, there: Population) -> Floats:
        """The gradient that would take the residuals `there` back to where their slopes pointed."""
        step, pull = (there.x - self.points[0])[self.places], np.zeros(self.places.size)
        for term, (here, jacobian) in self._linear.items():
            if not isinstance(term, Tags):
                pull += jacobian @ (here + step @ jacobian - term.at(there, self.weighting))
        return pull

    def scoring(self, term: Totals | Compositions) -> tuple[Floats, Floats]:
        """The gradient of a term's log-likelihood, and its expected information."""
        if isinstance(term, Totals):
            return term.scoring(*self.outputs(term))
        stock, reading, size = self.stocks[0], term.reading, self.places.size
        counts = term.rows.counts * term.effective(self.weighting)[term.sample, None]
        fish = np.array([term.fish(each) for each in self.stocks])
        sampled = stock.mean[term.years] * term.effort(stock)
        given = counts, term.outliers, fish, reading, term.weights(stock), sampled, term.years
        gradient, information = np.zeros(size), np.zeros((size, size))
        for rows in _blocks(term.years[reading.tally], counts.shape[1]):
            columns, yearly = self._columns(*term.years[reading.tally[rows[[0, -1]]]])
            own, root = score_rows(
                rows, *given, term.spread(stock), self._tangents, self.model.steps, columns
            )
            places = np.append(np.arange(self.differenced), yearly)
            gradient[places] += own
            information[np.ix_(places, places)] += root.T @ root
        return gradient, information


def _blocks(years: Ints, cells: int) -> list[Ints]:
    """Runs of rows that are near in time, and so depend on few of the yearly parameters."""
    firsts = np.flatnonzero(np.diff(years, prepend=-1))
    block = firsts * cells // _CELLS_AT_ONCE + years[firsts] // _YEARS_AT_ONCE
    return np.split(np.arange(years.size), firsts[1:][np.diff(block) > 0])
