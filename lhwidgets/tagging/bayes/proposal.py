"""Mixtures of multivariate t distributions, from which the samplers propose points."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from lhwidgets.core.arrays import Floats

_FREEDOM = 6
_PARTS = 48


@dataclass(frozen=True, eq=False)
class Proposal:
    """An equal mixture. Each part has a centre and the Cholesky root of its scale matrix."""

    centres: Floats
    roots: Floats

    @classmethod
    def single(cls, centre: Floats, covariance: Floats) -> Self:
        """One t distribution, which is a little wider than `covariance`."""
        return cls(centre[None], _root(covariance)[None])

    @classmethod
    def around(cls, points: Floats, rng: np.random.Generator) -> Self:
        """Parts that follow a cloud of any shape, and a few wide ones to guard its tails."""
        overall = _root(np.cov(points.T))
        white = np.linalg.solve(overall, points.T).T
        centres, roots = [points.mean(axis=0)] * (_PARTS // 8), [1.3 * overall] * (_PARTS // 8)
        for anchor in rng.choice(white, _PARTS):
            near = points[np.argsort(((white - anchor) ** 2).sum(axis=1))[: len(points) // 12]]
            centres.append((near.mean(axis=0) + overall @ anchor) / 2)
            roots.append(1.1 * _root(np.cov(near.T)))
        return cls(np.array(centres), np.array(roots))

    def steps(self, count: int, rng: np.random.Generator) -> Floats:
        """Symmetric steps, each shaped like a part taken at random."""
        return self._noise(rng.integers(len(self.roots), size=count), rng)

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        """Random points."""
        parts = rng.integers(len(self.roots), size=count)
        return self.centres[parts] + self._noise(parts, rng)

    def log_density(self, points: Floats) -> Floats:
        """The log density at each point, up to a constant."""
        white = np.linalg.solve(self.roots, points.T - self.centres[:, :, None])
        volume = np.log(np.diagonal(self.roots, axis1=1, axis2=2)).sum(axis=1)[:, None]
        power = (_FREEDOM + points.shape[1]) / 2
        return np.logaddexp.reduce(-power * np.log1p((white**2).sum(axis=1) / _FREEDOM) - volume)

    def _noise(self, parts: np.ndarray, rng: np.random.Generator) -> Floats:
        normal = rng.standard_normal((parts.size, self.centres.shape[1]))
        stretch = np.sqrt(_FREEDOM / rng.chisquare(_FREEDOM, (parts.size, 1)))
        return stretch * np.einsum("nij,nj->ni", self.roots[parts], normal)


def _root(covariance: Floats) -> Floats:
    return np.linalg.cholesky(covariance + 1e-10 * np.eye(len(covariance))).astype(float)
