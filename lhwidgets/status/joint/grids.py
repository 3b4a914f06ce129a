"""The length bins, age classes and time steps that suit a stock's samples."""

import math
from typing import NamedTuple

import numpy as np

from lhwidgets.ageing.error import ageing_error_matrix
from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bins import quantile
from lhwidgets.status.dynamics.cells import Steps

_BINS = 40
_SHORTEST = 200  # a season whose SD is a twentieth of the year
_GROWTH_IN_A_STEP = 0.04  # as a share of L∞. Longer steps would ripple the likelihood
_LEAST_CHANCE = 1e-4
#: Older fish are pooled, which is always valid and keeps the tables small.
OLDEST = 60


def length_edges(length: Floats, count: Floats) -> Floats:
    """Even bins, about a fortieth of the long fish wide. The first and the last are open.

    Where lengths were rounded, each bin holds the same number of possible values. Otherwise the
    counts would rise and fall from bin to bin for no reason. A class at either end in which fish
    pile up is taken to hold all those beyond it.
    """
    long = quantile(length, count, 0.99)
    width, start = long / _BINS, 0.0
    values, which = np.unique(np.round(length / long, 9), return_inverse=True)
    fish = np.bincount(which, count)
    gaps, kind = np.unique(np.round(np.diff(values), 7), return_inverse=True)
    if gaps.size:
        # The commonest gap, unless a few finer lengths lie between the rounded ones.
        common = values[fish >= 0.2 * np.average(fish, weights=fish)]
        usual = np.diff(values)[kind == np.bincount(kind).argmax()].mean()
        for step in sorted({usual, np.diff(common).min(initial=1.0)} - {1.0}, reverse=True):
            steps = (values - values[fish.argmax()]) / step
            if fish @ (np.abs(steps - np.round(steps)) < 0.05) > 0.9 * fish.sum():
                width = long * step * max(round(1 / _BINS / step - 1e-3), 1)
                start = long * (values[fish.argmax()] - step / 2) % width
                break
    top = min(1.15 * long * values[-1], 1.6 * long)
    inner = start + width * np.arange(1, math.ceil((top - start) / width - 1e-6) + 1)
    if fish.size > 5 and fish[-1] >= max(10, fish[-2] / 2):
        inner = inner[inner < long * values[-1]]
    if fish.size > 5 and fish[0] >= max(10, fish[1]):
        inner = inner[inner > long * values[0]]
    return np.r_[0, inner, np.inf]


class Classes(NamedTuple):
    """Age classes of a year or a part of one, then a last class of all the older fish."""

    per_year: int
    steps: Steps
    of_step: Ints
    read_as: Floats  # the chance of each recorded class (columns), given the true one (rows)

    @property
    def years(self) -> int:
        """The age at which the last class begins."""
        return self.steps.starts.size - 2

    def effort(self, shortness: Floats, parts: Floats) -> Floats:
        """Rows of each step's sampling, by the `shortness` of a mid-year season and by `parts`."""
        off_centre = ((self.steps.age + self.steps.span / 2) % 1 - 0.5) ** 2
        effort = np.exp(-np.outer(1 / (1 / shortness + 1 / _SHORTEST), off_centre))
        steps = np.bincount(self.of_step)
        means = np.add.reduceat(effort, steps.cumsum() - steps, axis=1) / steps
        effort /= means[:, self.of_step]
        if self.per_year > 1:
            shares = parts / parts.mean(axis=1, keepdims=True)
            effort[:, :-1] *= shares[:, self.of_step[:-1] % self.per_year]
        return np.asarray(effort)

    def recorded(self, age: Floats) -> Ints:
        """The recorded class of each age."""
        index = np.floor(age.clip(0) * self.per_year + 1e-6).astype(np.int64)
        return np.asarray(np.minimum(index, self.read_as.shape[1] - 1))


def age_classes(
    oldest: float, rates: tuple[float, float], m: float, whole: bool, ageing_cv: float
) -> Classes:
    """Classes for fish whose K is within these `rates`. From `oldest` up they are recorded as one.

    The last class begins where growth is done or few fish are left.
    """
    oldest = min(max(oldest, 0), OLDEST)
    grown = min(3.5 / rates[0], 6 / m, OLDEST)
    years = math.ceil(max(oldest * (1 + 2 * ageing_cv), grown, 2))
    per_year = 1 if whole else max(min(math.ceil(12 * rates[0]), 24, 120 // years), 1)

    starts = np.arange(years * per_year) / per_year
    yearly = np.max([rate * np.exp(-0.8 * rate * starts) for rate in rates], axis=0)
    counts = np.ceil(yearly / _GROWTH_IN_A_STEP / per_year).clip(1).astype(np.int64)
    span = np.r_[np.repeat(1 / per_year / counts, counts), 1]
    of_step = np.r_[np.repeat(np.arange(counts.size), counts), counts.size]
    first = np.searchsorted(of_step // per_year, np.arange(years + 2))

    # Rings are miscounted, but the time of year is known.
    misread = np.eye(years + 1)
    if ageing_cv:
        misread = ageing_error_matrix(np.arange(years + 1), ageing_cv, "interval").to_numpy()
    read_as = np.kron(misread[:-1], np.eye(per_year))
    last = math.floor(oldest * per_year + 1e-6)
    read_as = np.c_[read_as[:, :last], read_as[:, last:].sum(axis=1)]
    read_as = np.vstack([read_as * (read_as > _LEAST_CHANCE), np.arange(last + 1) == last])
    steps = Steps(span.cumsum() - span, span, first)
    return Classes(per_year, steps, of_step, np.ascontiguousarray(read_as))
