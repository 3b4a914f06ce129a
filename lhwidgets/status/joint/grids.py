"""The length bins, age classes and time steps that suit a stock's samples."""

import math
from typing import NamedTuple

import numpy as np

from lhwidgets.ageing.error import ageing_error_matrix
from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bins import quantile

_BINS = 40
_SHORTEST = 200  # a season whose SD is a twentieth of the year
#: Older fish are pooled, which is always valid and keeps the tables small.
OLDEST = 60


def length_edges(length: Floats, count: Floats) -> Floats:
    """Even bins from 0, about a fortieth of the long fish wide. The last has no upper end.

    Where lengths were rounded, each bin holds the same number of possible values. Otherwise the
    counts would rise and fall from bin to bin for no reason.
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
    top = min(1.15 * length[count > 0].max(), 1.6 * long)
    inner = start + width * np.arange(1, math.ceil((top - start) / width - 1e-6) + 1)
    return np.r_[0, inner, np.inf]


class Classes(NamedTuple):
    """Age classes of a year or a part of one, then a last class of all the older fish."""

    per_year: int
    times: Floats  # the ends of the steps
    of_step: Ints
    read_as: Floats  # the chance of each recorded class (columns), given the true one (rows)

    @property
    def years(self) -> int:
        """The age at which the last class begins."""
        return (len(self.read_as) - 1) // self.per_year

    def effort(self, shortness: Floats) -> Floats:
        """A row of each step's sampling, of mean 1, for each `shortness` of a mid-year season."""
        off_centre = ((self.times[1:] + self.times[:-1]) / 2 % 1 - 0.5) ** 2
        off_centre[self.of_step == self.of_step[-1]] = 0
        effort = np.exp(-np.outer(1 / (1 / shortness + 1 / _SHORTEST), off_centre))
        steps = np.bincount(self.of_step)
        means = np.add.reduceat(effort, steps.cumsum() - steps, axis=1) / steps
        return np.asarray(effort / means[:, self.of_step])

    def recorded(self, age: Floats) -> Ints:
        """The recorded class of each age."""
        index = np.floor(age.clip(0) * self.per_year + 1e-6).astype(np.int64)
        return np.asarray(np.minimum(index, self.read_as.shape[1] - 1))


def age_classes(oldest: float, k: float, most_k: float, whole: bool, ageing_cv: float) -> Classes:
    """Classes for fish with a K from `k` to `most_k`. All from `oldest` up are recorded as one."""
    oldest = min(max(oldest, 0), OLDEST)
    years = math.ceil(max(oldest * (1 + 2 * ageing_cv) + 1, min(3 / k, 2 * oldest + 4, OLDEST)))
    per_year = 1 if whole else max(min(math.ceil(12 * k), 24, 120 // years), 1)

    # A step is about a fortieth of the growth. Longer ones would ripple the likelihood.
    starts = np.arange(years * per_year) / per_year
    yearly = np.max([40 * rate * np.exp(-0.6 * rate * starts) for rate in (k, most_k)], axis=0)
    steps = np.ceil(yearly.clip(2) / per_year).astype(np.int64)
    spans = np.r_[np.repeat(1 / per_year / steps, steps), 0.1 / k * 1.35 ** np.arange(14), 1e4]
    of_step = np.r_[np.repeat(np.arange(steps.size), steps), np.full(15, steps.size)]

    # Rings are miscounted, but the time of year is known.
    misread = ageing_error_matrix(np.arange(years + 1), ageing_cv, "interval").to_numpy()
    read_as = np.kron(misread[:-1], np.eye(per_year))
    last = math.floor(oldest * per_year + 1e-6)
    read_as = np.c_[read_as[:, :last], read_as[:, last:].sum(axis=1)]
    read_as = np.vstack([read_as, np.arange(last + 1) == last])
    return Classes(per_year, np.r_[0, spans.cumsum()], of_step, np.ascontiguousarray(read_as))
