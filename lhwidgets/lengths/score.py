"""ELEFAN's score of a growth curve, and the search for the best."""

import math
from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.jit import kernel

#: The grid of L∞, K and anchors that a search starts from.
GRID = (32, 64, 24)
#: A cohort is followed for this over K years, rounded up. It has then reached 95 % of L∞.
LIFESPAN = 3.0
_POPULATION, _GENERATIONS = 120, 30


class Peaks(NamedTuple):
    """Restructured samples, a row each. The classes of one peak share a number in `run`."""

    value: Floats
    run: Ints
    available: float
    time: Floats
    start: float
    width: float


def restructure(counts: Floats, window: int) -> Floats:
    """One sample as peaks above 0 and troughs below, by the steps of Gayanilo and Pauly (1997)."""
    found, filled = np.zeros(counts.size), np.flatnonzero(counts)
    span = slice(filled[0], filled[-1] + 1)
    own, box = counts[span], np.ones(window)
    middle = slice(window // 2, window // 2 + own.size)
    ratio = own / np.maximum(np.convolve(own, box)[middle], 1e-300)
    value = ratio / ratio.mean() - 1
    value[np.abs(value) < 1e-12] = 0
    empty_neighbours = window - np.convolve(own > 0, box)[middle]
    value = np.where(value > 0, value * 0.5**empty_neighbours, value)
    value[-1] = max(value[-1], 0)
    value[-2:] = np.where(value[-2:] < 0, value[-2:] / 2, value[-2:])
    if (troughs := value < 0).any():
        value[troughs] *= value[value > 0].sum() / -value[troughs].sum()
    found[span] = value * (own > 0)
    return found


def find_peaks(counts: Floats, window: int, time: Floats, edges: Floats) -> Peaks:
    """Restructure each row of `counts`, and add up the summits that a curve could reach."""
    value = np.array([restructure(row, window) for row in counts])
    continues = (value > 0) & np.c_[np.zeros(len(value), bool), value[:, :-1] > 0]
    run = (~continues).cumsum().reshape(value.shape)
    summits = np.zeros(run.max() + 1)
    np.maximum.at(summits, run, value)
    return Peaks(value, run, summits.sum(), time, float(edges[0]), float(edges[1] - edges[0]))


@kernel
def score_curves(peaks: Peaks, curves: Floats) -> Floats:
    """ESP/ASP for each row of ln L∞, ln K, anchor, C and ts.

    A class counts once, and so does a peak, at the highest of its classes that is hit.
    """
    scores, classes = np.zeros(len(curves)), peaks.value.shape[1]
    first = peaks.start / peaks.width
    for row in range(len(curves)):
        top, k = math.exp(curves[row, 0]) / peaks.width, math.exp(curves[row, 1])
        anchor, swing, ts = curves[row, 2], curves[row, 3] / (2 * math.pi), curves[row, 4]
        yearly, total = math.exp(-k), 0.0
        at_birth = math.sin(2 * math.pi * (anchor - ts)) if swing else 0.0
        for sample in range(peaks.time.size):
            age = peaks.time[sample] - anchor
            age -= math.floor(age)
            if swing:
                age += swing * (math.sin(2 * math.pi * (peaks.time[sample] - ts)) - at_birth)
            left, last_run, credit = math.exp(-k * age), 0, 0.0
            for _ in range(math.ceil(LIFESPAN / k)):
                place = top * (1 - left) - first
                if place >= classes:
                    break
                left *= yearly
                if place >= 0:
                    at = np.uint64(place)
                    value, run = peaks.value[sample, at], peaks.run[sample, at]
                    had = credit if run == last_run else 0.0
                    credit = max(value, had) if run == last_run else value
                    total += credit - had
                    last_run = run
        scores[row] = total / max(peaks.available, 1e-300)
    return scores


class Search(NamedTuple):
    """Where to look. `bounds` has the lowest and the highest ln L∞ and ln K as its rows.

    A curve loses `penalty` times the square of the gap between its ln L∞ and `centre`.
    """

    bounds: Floats
    seasonal: bool
    centre: float
    penalty: float

    def cost(self, curves: Floats) -> Floats:
        """What each curve loses by straying from the largest fish."""
        return self.penalty * (curves[:, 0] - self.centre) ** 2

    def merit(self, peaks: Peaks, curves: Floats) -> Floats:
        """Each curve's score, less its cost."""
        return score_curves(peaks, curves) - self.cost(curves)

    def axes(self) -> list[Floats]:
        """The values of ln L∞, and of ln K, on the `GRID`."""
        return [np.linspace(low, high, GRID[i]) for i, (low, high) in enumerate(self.bounds.T)]

    def grid(self, c: float = 0.0, ts: float = 0.0) -> Floats:
        """The curves on the `GRID`."""
        axes = np.meshgrid(*self.axes(), np.arange(GRID[2]) / GRID[2], [c], [ts], indexing="ij")
        return np.column_stack([axis.ravel() for axis in axes])

    def evolve(
        self, peaks: Peaks, curves: Floats, merits: Floats, random: np.random.Generator
    ) -> Floats:
        """Improve the best of `curves` by differential evolution. Returns them, the best first."""
        best = np.argpartition(-merits, _POPULATION)[:_POPULATION]
        curves = curves[best[np.argsort(-merits[best])]]
        if self.seasonal:
            curves[1::2, 3:] = random.random((_POPULATION // 2, 2))
        merits = self.merit(peaks, curves)
        jitter = np.array([*np.ptp(self.bounds, axis=0), 1, self.seasonal, self.seasonal]) / 300
        for _ in range(_GENERATIONS * (3 if self.seasonal else 1)):
            a, b, c = random.integers(_POPULATION, size=(3, _POPULATION))
            step = curves[b] - curves[c]
            step[:, 2::2] -= step[:, 2::2].round()  # times of year lie on a circle
            trial = curves[np.where(merits[a] > merits, a, np.arange(_POPULATION))]
            trial += step * random.random((_POPULATION, 1))
            trial += jitter * random.normal(size=step.shape)
            trial[:, :2], trial[:, 3] = trial[:, :2].clip(*self.bounds), trial[:, 3].clip(0, 1)
            trial[:, 2::2] %= 1
            tried = self.merit(peaks, trial)
            better = tried >= merits
            curves[better], merits[better] = trial[better], tried[better]
        return np.asarray(curves[np.argsort(-merits, kind="stable")])

    def run(self, peaks: Peaks, random: np.random.Generator) -> tuple[Floats, Floats]:
        """The evolved curves, the best first, and the score at each node of the `GRID`."""
        found, season = np.empty((0, 5)), (0.0, 0.0)
        for _ in range(1 + self.seasonal):  # a second grid has the seasons that the first found
            curves = np.r_[self.grid(*season), found]
            scores = score_curves(peaks, curves)
            found = self.evolve(peaks, curves, scores - self.cost(curves), random)
            season = found[0, 3], found[0, 4]
        return found, scores[: math.prod(GRID)].reshape(GRID)

    def progression(self, peaks: Peaks) -> float:
        """How much better the best curve does than the best with time run backwards."""
        curves = self.grid()[::7]
        forwards = self.merit(peaks, curves).max()
        return float(forwards - self.merit(peaks._replace(time=-peaks.time), curves).max())


def named(curve: Floats, seasonal: bool) -> dict[str, float]:
    """A curve of the search, as the parameters of a fit."""
    linf, k = np.exp(curve[:2])
    seasons = {"c": curve[3], "ts": curve[4]} if seasonal else {}
    phi_prime = np.log10(k * linf**2)
    return {"linf": linf, "k": k, "t_anchor": curve[2], **seasons, "phi_prime": phi_prime}
