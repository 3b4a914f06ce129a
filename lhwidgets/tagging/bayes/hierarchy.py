"""A growth parameter that is normal about an unknown mean, with an unknown SD.

Where all fish share the parameter it is a single draw from that normal. Given the mean it is then
Student t, so the mean and SD integrate out of the fit, and are drawn afterwards.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from lhwidgets.core.arrays import Floats

_CELLS = 400
_TINY = 1e-300


def log_sd_density(sd: Floats, precision: tuple[float, float]) -> Floats:
    """The log density of an SD whose 1/SD² is Gamma(shape, rate), up to a constant."""
    shape, rate = precision
    return -(2 * shape + 1) * np.log(sd) - rate / sd**2


@dataclass(frozen=True)
class Hierarchy:
    """The mean is Normal(centre, spread²), or Beta(centre, 1) with no spread, within limits."""

    centre: float
    spread: float | None
    low: float
    high: float
    precision: tuple[float, float]

    def log_mean(self, mean: Floats) -> Floats:
        """The log prior density of the mean, up to a constant."""
        if self.spread is None:
            density = (self.centre - 1) * np.log(mean)
        else:
            density = -(((mean - self.centre) / self.spread) ** 2) / 2
        return np.where((mean >= self.low) & (mean <= self.high), density, -np.inf)

    def log_shared(self, value: Floats) -> Floats:
        """The log prior density of a single draw, up to a constant."""
        return np.log(np.diff(self._below(value)) @ self._cells[1] + _TINY)

    def draw(self, value: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """A mean and an SD for each shared `value`, from their conditional distribution."""
        below, rows = self._below(value), np.arange(value.size)
        running = np.cumsum(np.diff(below) * self._cells[1], axis=1)
        cell = (running < running[:, -1:] * rng.random((value.size, 1))).sum(axis=1)
        share = rng.uniform(below[rows, cell], below[rows, cell + 1])
        if self.spread is None:
            mean = share ** (1 / self.centre)
        else:
            mean = self.centre + self.spread * scipy.special.ndtri(share.clip(_TINY, 1 - 1e-16))
        shape, rate = self.precision
        return mean, rng.gamma(shape + 0.5, 1 / (rate + (value - mean) ** 2 / 2)) ** -0.5

    @cached_property
    def _cells(self) -> tuple[Floats, Floats]:
        """Cells of the mean's distance from the value, finest near 0, and the t density in each."""
        shape, rate = self.precision
        scale = np.sqrt(rate / shape)
        reach = np.arcsinh(20 * (self.centre + (self.spread or 1)) / scale)
        edges = np.sinh(np.linspace(-reach, 0, _CELLS // 2 + 1))
        # One side is mirrored, since the upper tail would be lost to rounding.
        density = np.diff(scipy.special.stdtr(2 * shape, edges)) / np.diff(edges)
        return scale * np.r_[edges, -edges[-2::-1]], np.r_[density, density[::-1]]

    def _below(self, value: Floats) -> Floats:
        """The mean's prior distribution function at the cells' edges, with a row a value."""
        edges = np.clip(value[:, None] + self._cells[0], self.low, self.high)
        if self.spread is None:
            return edges**self.centre
        return scipy.special.ndtr((edges - self.centre) / self.spread)
