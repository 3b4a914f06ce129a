"""A first proposal, from normal approximations along the ridge of the posterior.

The last coordinate is an SD, which the tags often fix loosely, and the other parameters bend with
it. One normal at the mode would all but miss the far end of that bend.
"""

from itertools import combinations

import numpy as np
import scipy

from lhwidgets.core.arrays import Floats
from lhwidgets.core.progress import report
from lhwidgets.tagging.bayes.posterior import Posterior
from lhwidgets.tagging.bayes.proposal import Proposal

_MOST_SLICES, _WIDEST_SLICE, _MOST_STEPS = 16, 0.5, 6
_FALL = 6.0  # the ridge ends where the log of a slice's mass has fallen by this much
_GUARD = 0.05  # the share of the component that spans the whole ridge


def along_ridge(posterior: Posterior) -> Proposal:
    """A component for each slice across the last coordinate, and a wide one over them all."""
    mode = _mode(posterior)
    axes = 0.05 * np.eye(mode.size)
    for _ in range(3):
        axes = _newton(posterior, mode, axes)[1]
    covariance = axes @ axes.T
    width = min(np.sqrt(covariance[-1, -1]), _WIDEST_SLICE)
    stride = width * covariance[-1] / covariance[-1, -1]
    within = np.linalg.cholesky(covariance)[:-1, :-1]
    slices = [_newton(posterior, mode, np.pad(within, ((0, 1), (0, 0))))]
    for move in (-stride, stride):
        slices.reverse()
        for _ in range(_MOST_SLICES):
            last, axes, _ = slices[-1]
            slices.append(_slice_mode(posterior, last + move, axes))
            move = slices[-1][0] - last
            if slices[-1][2] < max(mass for _, _, mass in slices) - _FALL:
                break
    centres, across, masses = map(np.array, zip(*slices, strict=True))
    roots = np.dstack([across, 0.55 * np.gradient(centres, axis=0)])
    return Proposal(centres, roots, scipy.special.softmax(masses)).guarded(_GUARD)


def _mode(posterior: Posterior) -> Floats:
    """The highest mode found."""
    starts, step = posterior.starts(), 1e-3
    size = starts.shape[1]
    around = step * np.r_[np.zeros((1, size)), np.eye(size), -np.eye(size)]

    def objective(point: Floats) -> tuple[float, Floats]:
        report(0)
        values = -posterior.log_density(point + around).clip(-1e12)
        return values[0], (values[1 : size + 1] - values[size + 1 :]) / (2 * step)

    # These need not converge, since the chains have diagnostics of their own.
    options = {"jac": True, "method": "L-BFGS-B", "options": {"maxfun": 120, "ftol": 1e-8}}
    runs = [
        scipy.optimize.minimize(objective, x, bounds=np.c_[x - 6, x + 6], **options) for x in starts
    ]
    return np.asarray(min(runs, key=lambda run: run.fun).x)


def _slice_mode(posterior: Posterior, centre: Floats, axes: Floats) -> tuple[Floats, Floats, float]:
    """`_newton` until it converges. Away from its mode, a slice's mass would be too low."""
    for _ in range(_MOST_STEPS):
        top, new, mass = _newton(posterior, centre, axes)
        moved = np.linalg.pinv(axes) @ np.c_[top - centre, new]
        centre, axes = top, new
        if np.linalg.norm(moved[:, 0]) < 1 and abs(np.linalg.slogdet(moved[:, 1:])[1]) < 1:
            break
    return centre, axes, mass


def _newton(posterior: Posterior, centre: Floats, axes: Floats) -> tuple[Floats, Floats, float]:
    """A step uphill in the span of `axes`: the new centre and axes, and the log mass about them.

    Each axis is about one SD long, so the small jumps of the quadrature do not affect it.
    """
    report(0)
    eye = np.eye(size := axes.shape[1])
    i, j = np.array(list(combinations(range(size), 2))).T
    moves = np.r_[eye, (eye[i] + eye[j]) / 2] @ axes.T
    values = posterior.log_density(np.r_[[centre], centre + moves, centre - moves]).clip(-1e12)
    ahead, behind = (values[1:] - values[0]).clip(-50, 50).reshape(2, -1)
    gradient, second = (ahead - behind)[:size] / 2, -(ahead + behind)
    hessian = np.diag(second[:size])
    hessian[i, j] = hessian[j, i] = 2 * second[size:] - (second[i] + second[j]) / 2
    # The added precision keeps a flat direction to an SD of about 2.
    eigenvalues, vectors = np.linalg.eigh(hessian + axes.T @ axes / 4)
    root = vectors / np.sqrt(np.abs(eigenvalues).clip(0.1)) @ vectors.T
    step = root @ root @ gradient
    step /= max(1, np.linalg.norm(step) / 3)
    axes, top = axes @ root, centre + axes @ step
    return top, axes, values[0] + np.linalg.slogdet(axes.T @ axes)[1] / 2
