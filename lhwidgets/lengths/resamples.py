"""Refit ELEFAN to resampled fish, and add the error that no resample shows."""

from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.streams import new_generator
from lhwidgets.lengths.layouts import Layout
from lhwidgets.lengths.score import Search, named

#: SDs of the errors that no resample shows: of ln L∞, and of ln K beside its share of that.
_LINF_ERROR, _K_ERROR, _RIDGE_SLOPE = 0.08, 0.16, -1.5
_COARSE = 11  # a resample starts from one node of the grid in so many


class Refit(NamedTuple):
    """What a resample needs. `starts` are the fit's last curves, the best first."""

    layouts: list[Layout]
    search: Search
    starts: Floats
    no_progression: bool
    thin_tail: bool

    def rows(self, seed: int, method_error: bool, start: int, stop: int) -> Floats:
        """The parameters of these replicates."""
        search, best, found = self.search, self.starts[0], []
        nodes = search.grid(*best[3:])
        for replicate in range(start, stop):
            random = new_generator(seed, "elefan resample", replicate)
            if method_error and self.no_progression:
                curve = np.r_[random.uniform(*search.bounds), random.random(3)]
            else:
                peaks = self.layouts[random.integers(len(self.layouts))].peaks(random)
                curves = np.r_[nodes[random.integers(_COARSE) :: _COARSE], self.starts[::6]]
                curve = search.evolve(peaks, curves, search.merit(peaks, curves), random)[0]
                if method_error:
                    curve[:2] += method_errors(random, 1, self.thin_tail)[0]
            curve[2::2] -= (curve[2::2] - best[2::2]).round()
            found.append(list(named(curve, search.seasonal).values()))
        return np.array(found)


def method_errors(random: np.random.Generator, count: int, thin_tail: bool) -> Floats:
    """Rows of random errors in ln L∞ and ln K, which lie mostly along the ridge."""
    along, across = random.normal(0, [_LINF_ERROR * (1 + thin_tail), _K_ERROR], (count, 2)).T
    return np.column_stack([along, _RIDGE_SLOPE * along + across])
