"""Mixtures of multivariate t distributions, from which the samplers propose points."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy

from lhwidgets.core.arrays import Floats, Ints

_DF = 6
_COMPONENTS = 48


@dataclass(frozen=True, eq=False)
class Proposal:
    """A mixture: for each component, a centre, a root of its scale matrix and a share."""

    centres: Floats
    roots: Floats
    shares: Floats

    @classmethod
    def around(cls, points: Floats, rng: np.random.Generator) -> Self:
        """Components that follow a cloud of any shape, and a few wide ones to guard its tails."""
        overall = _root(np.cov(points.T))
        white = np.linalg.solve(overall, points.T).T
        wide = _COMPONENTS // 8
        centres, roots = [points.mean(axis=0)] * wide, [1.3 * overall] * wide
        far = ((white - white.mean(axis=0)) ** 2).sum(axis=1)  # thin arms need their own
        for anchor in rng.choice(white, _COMPONENTS, p=far / far.sum()):
            near = points[np.argsort(((white - anchor) ** 2).sum(axis=1))[: len(points) // 12]]
            centres.append((near.mean(axis=0) + overall @ anchor) / 2)
            roots.append(1.1 * _root(np.cov(near.T)))
        return cls(np.array(centres), np.array(roots), np.full(len(roots), 1 / len(roots)))

    def steps(self, count: int, rng: np.random.Generator) -> Floats:
        """Symmetric steps, each shaped like a component taken at random."""
        return self._noise(rng.choice(len(self.roots), count, p=self.shares), rng)

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        """Random points."""
        components = rng.choice(len(self.roots), count, p=self.shares)
        return self.centres[components] + self._noise(components, rng)

    def log_density(self, points: Floats) -> Floats:
        """The log density at each point, up to a constant."""
        return np.logaddexp.reduce(self._by_component(points)[1])

    def guarded(self, share: float) -> Self:
        """With one more component, as wide as the whole mixture, to guard its tails."""
        shares = self.shares
        centre = shares @ self.centres
        gaps = self.centres - centre
        covariance = np.tensordot(shares, self.roots @ self.roots.mT, 1) + gaps.T * shares @ gaps
        return type(self)(
            np.r_[self.centres, [centre]],
            np.r_[self.roots, [_root(covariance)]],
            np.r_[(1 - share) * shares, share],
        )

    def adapted(self, points: Floats, weight: Floats) -> Self:
        """Closer to a weighted sample. All components shift and stretch alike, on their axes."""
        white, by_component = self._by_component(points)
        held = scipy.special.softmax(by_component, axis=0) * weight
        effective = 1 / (weight @ weight)
        rate = effective / (effective + 20)  # a few heavy points must not collapse the proposal
        white = np.hstack(list(white))
        shift = white @ held.ravel()
        gaps = white - shift[:, None]
        spread = (1 - rate) * np.eye(shift.size) + rate * gaps * held.ravel() @ gaps.T
        return replace(
            self,
            centres=self.centres + self.roots @ (rate * shift),
            roots=self.roots @ _root(spread),
            shares=self.shares + rate / 2 * (held.sum(axis=1) - self.shares),
        )

    @cached_property
    def _whitening(self) -> tuple[Floats, Floats]:
        """For each component, the inverse of its root and the log of its height."""
        heights = np.log(self.shares + 1e-300) - np.linalg.slogdet(self.roots)[1]
        return np.linalg.inv(self.roots).astype(float), heights[:, None]

    def _by_component(self, points: Floats) -> tuple[Floats, Floats]:
        """The points on each component's axes, and the log of its share of the density."""
        inverses, heights = self._whitening
        white = inverses @ (points.T - self.centres[:, :, None])
        power = (_DF + points.shape[1]) / 2
        return white, heights - power * np.log1p((white**2).sum(axis=1) / _DF)

    def _noise(self, components: Ints, rng: np.random.Generator) -> Floats:
        normal = rng.standard_normal((components.size, self.centres.shape[1]))
        stretch = np.sqrt(_DF / rng.chisquare(_DF, (components.size, 1)))
        return stretch * np.einsum("nij,nj->ni", self.roots[components], normal)


def _root(covariance: Floats) -> Floats:
    return np.linalg.cholesky(covariance + 1e-10 * np.eye(len(covariance))).astype(float)
