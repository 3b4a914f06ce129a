"""The term for the growth of tagged fish."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.status.dynamics.cells import GROUPS, LENGTH, VARIANCE, WITHIN, Z_OF_GROUP
from lhwidgets.status.joint.model import Population
from lhwidgets.status.joint.terms import Totals, Weighting

#: Growth between captures has heavy tails, so it follows Student's t.
TAG_DF = 6


@dataclass(frozen=True, eq=False)
class Tags(Totals):
    """A tagged fish has the asymptote of the living fish of its length, whatever their age.

    The totals are the sums of those asymptotes to the powers 0, 1 and 2, by sex and at a grid of
    lengths. The outputs are the residuals in SDs, and then the log SDs. `fish` has `TAG_COLUMNS`.
    """

    fish: Floats
    name = "tags"

    @cached_property
    def _grid(self) -> Floats:
        width, first = self.model.inputs.samples.rough["linf"] / 25, self.fish[:, 0]
        top = min(first.max() // width, 50) + 2
        return np.asarray(width * np.arange(min(first.min() // width, top - 2), top))

    @cached_property
    def years(self) -> Ints:
        year = self.model.inputs.samples.measured.year[-1] - self.model.fishing.years[0]
        return np.full(3 * (1 + ("male" in self.model.parameters.groups)) * self._grid.size, year)

    def weights(self, stock: Population) -> tuple[Floats, Floats]:
        if self not in stock.by_growth:
            length, variance = stock.cells[LENGTH], stock.cells[VARIANCE]
            sex, group = np.divmod(np.arange(length.size) % (GROUPS * len(stock.lives)), GROUPS)
            linf, cv = stock.lives[sex, 0], stock.lives[sex, 3]
            own = linf * (1 + cv * Z_OF_GROUP[group])
            # Within a cell, a longer fish is partly an older one, and partly one that grows larger.
            within, gap = WITHIN * (linf * cv) ** 2, self._grid[:, None] - length
            slope = within * length / own / variance
            mean, rest = own + slope * gap, within * (1 - slope * length / own)
            density = np.exp(-np.minimum(gap**2 / variance, 600) / 2) / np.sqrt(variance)
            moments = density * np.array([mean**0, mean.clip(1e-9), mean**2 + rest])
            rows = [moments * (sex == each) for each in range(len(stock.lives))]
            stock.by_growth[self] = np.reshape(rows, (-1, length.size))
        return stock.by_growth[self], np.eye(self.years.size)

    def outputs(self, logs: Floats, constants: Floats, x: Floats, weighting: Weighting) -> Floats:
        (first, second, years), grid = self.fish.T, self._grid
        sums = np.exp(logs).reshape(len(x), -1, 3, grid.size)
        # A fish that is longer than any in the model has stopped growing.
        sums = sums + 1e-9 * grid ** np.arange(3)[:, None] / grid[-1]
        sums /= sums[:, :, :1].sum(axis=1, keepdims=True)
        place = np.interp(first, grid, np.arange(grid.size)).clip(0, grid.size - 1.001)
        below, part = place.astype(np.int64), place % 1
        # Moments about the grid's own length interpolate better than those about 0.
        share, mean, square = sums.transpose(2, 0, 1, 3)
        about = mean - grid * share, square - 2 * grid * mean + grid**2 * share
        left, squares = (
            each[..., below] * (1 - part) + each[..., below + 1] * part for each in about
        )
        closed = -np.expm1(-self.model.parameters.lives(x)[..., 1, None] * years)
        growth = (closed * left).sum(axis=1)
        among = ((closed**2 * squares).sum(axis=1) - growth**2).clip(0)
        error = np.exp(2 * self.model.parameters.of("tag error", x)) * (1 + (1 - closed[:, 0]) ** 2)
        log_sd = np.log(among + error) / 2
        return np.hstack([(second - first - growth) / np.exp(log_sd), log_sd])

    def nll(self, outputs: Floats, weighting: Weighting) -> float:
        residuals, log_sd = np.split(outputs, 2)
        return float(np.sum(log_sd + (TAG_DF + 1) / 2 * np.log1p(residuals**2 / TAG_DF)))

    def scoring(self, outputs: Floats, jacobian: Floats) -> tuple[Floats, Floats]:
        residuals, (of_residuals, sd) = np.split(outputs, 2)[0], np.split(jacobian, 2, axis=1)
        mean = -of_residuals - residuals * sd
        influence = (TAG_DF + 1) * residuals / (TAG_DF + residuals**2)
        gradient = mean @ influence + sd @ (influence * residuals - 1)
        return gradient, ((TAG_DF + 1) * mean @ mean.T + 2 * TAG_DF * sd @ sd.T) / (TAG_DF + 3)
