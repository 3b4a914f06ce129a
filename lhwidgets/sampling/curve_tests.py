"""Test many samples' von Bertalanffy curves against the curve of all the fish, at once.

Fish enter as a count and a sum of lengths at each distinct age. Parameters are L∞, K and t0, in
that order, and a `t0` of NaN is estimated.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.growth.profile import fit_profile, scan_table

#: The level of every test.
ALPHA = 0.05

_MOST_STEPS = 200
_SETTLED = 1e-9  # the expected gain, as a share of the residual sum of squares


class Tally(NamedTuple):
    """Samples (rows) as `counts` and `sums` of length by age, and their sum of squared lengths."""

    counts: Floats
    sums: Floats
    squares: Floats

    @classmethod
    def of(cls, group: Ints, lengths: Floats, ages: int) -> "Tally":
        """From a row for each sample, of each fish's position among the `ages`, and its length."""
        rows = len(group)
        cells = (group + ages * np.arange(rows)[:, None]).ravel()
        counts, sums = (
            np.bincount(cells, weights, rows * ages).reshape(rows, ages).astype(float)
            for weights in (None, lengths.ravel())
        )
        return cls(counts, sums, (lengths**2).sum(axis=1))


def compare_with_whole(ages: Floats, whole: Tally, samples: Tally, t0: float) -> Floats:
    """For each sample: L∞, K, t0, the F test's p, and the likelihood-ratio p of each parameter.

    The sample and the whole are two groups with N fish between them, and a curve has q parameters.
    F = ((RSS_one − RSS_two) / q) / (RSS_two / (N − 2q)) compares one curve with two. Where it
    rejects, N ln(RSS_shared / RSS_two) is χ² on 1 degree of freedom for two curves that share
    one parameter (Kimura 1980). What was not tested, or had no fit, is NaN.
    """
    q = 3 if math.isnan(t0) else 2
    pooled = Tally(*(a + b for a, b in zip(whole, samples, strict=True)))
    (_, whole_rss), (own, own_rss), (one, one_rss) = (
        _fit(ages, tally, t0) for tally in (whole, samples, pooled)
    )
    fish, two_rss = pooled.counts[0].sum(), whole_rss + own_rss
    f = (one_rss - two_rss).clip(0) / q / (two_rss / (fish - 2 * q))
    p = np.full((len(own), 4), np.nan)
    p[:, 0] = scipy.special.fdtrc(q, fish - 2 * q, f)

    differ = p[:, 0] < ALPHA
    counts, sums = (
        np.stack(np.broadcast_arrays(a, b[differ]), axis=1)
        for a, b in ((whole.counts, samples.counts), (whole.sums, samples.sums))
    )
    for shared in range(q):
        rss = _rss_sharing(shared, q, ages, counts, sums, pooled.squares[differ], one[differ])
        ratio = fish * np.log(rss / two_rss[differ])
        p[differ, 1 + shared] = scipy.special.chdtrc(1, ratio.clip(0))
    return np.hstack([own, p])


def _fit(ages: Floats, tally: Tally, t0: float) -> tuple[Floats, Floats]:
    """Each sample's parameters and residual sum of squares."""
    scan, rows = scan_table(ages, t0), zip(tally.counts, tally.sums, strict=True)
    params = np.array([fit_profile(ages, counts, sums, t0, *scan)[1:] for counts, sums in rows])
    if not math.isnan(t0):
        params[np.isfinite(params[:, 2]), 2] = t0  # the search gives it back with rounding
    curve = von_bertalanffy(ages, *params.T[..., None])
    return params, tally.squares + (curve * (tally.counts * curve - 2 * tally.sums)).sum(axis=1)


def _rss_sharing(
    shared: int, q: int, ages: Floats, counts: Floats, sums: Floats, squares: Floats, start: Floats
) -> Floats:
    """The least RSS of two curves that share one parameter, or NaN if the search does not settle.

    This is Levenberg–Marquardt on every sample at once, from the one curve of both groups: a call
    of scipy for each would take a hundred times as long. The axes are sample, group and age.
    """
    # How the 2q − 1 unknowns move the three parameters of each group.
    moves = np.zeros((2, 3, 2 * q - 1))
    moves[:, range(q), range(q)] = 1
    moves[1, [name for name in range(q) if name != shared], range(q, 2 * q - 1)] = 1
    weight, means = np.sqrt(counts), sums / counts.clip(1)
    within = squares - (sums * means).sum(axis=(1, 2))

    def residuals(params: Floats, rows: Ints) -> tuple[Floats, Floats]:
        curve = von_bertalanffy(ages, *np.moveaxis(params, 2, 0)[..., None])
        errors = (weight[rows] * (means[rows] - curve)).reshape(rows.size, 2 * ages.size)
        return errors, within[rows] + (errors**2).sum(axis=1)

    rows, least = np.arange(len(start)), np.full(len(start), np.nan)
    params, damping = np.stack([start, start], axis=1), np.full(len(start), 1e-4)
    errors, rss = residuals(params, rows)
    for _ in range(_MOST_STEPS):
        if not rows.size:
            break
        linf, k, t0 = np.moveaxis(params, 2, 0)[..., None]
        left = np.exp(-k * (ages - t0))
        partials = np.stack([1 - left, linf * (ages - t0) * left, -linf * k * left], axis=-1)
        jacobian = ((weight[rows, ..., None] * partials) @ moves).reshape(rows.size, -1, 2 * q - 1)
        normal, gradient = jacobian.swapaxes(1, 2) @ jacobian, (errors[:, None] @ jacobian)[:, 0]
        ridge = np.eye(2 * q - 1) * (damping[:, None, None] * normal + 1e-300)
        step = np.linalg.solve(normal + ridge, gradient[..., None])[..., 0]
        trial = params + np.einsum("gpu,su->sgp", moves, step)
        with np.errstate(over="ignore", invalid="ignore"):  # a wild step is simply not taken
            new_errors, new_rss = residuals(trial, rows)
        better = new_rss < rss
        params[better], errors[better], rss[better] = (
            new[better] for new in (trial, new_errors, new_rss)
        )
        settled = (step * gradient).sum(axis=1) < _SETTLED * rss
        damping = np.where(better, damping / 5, damping * 10).clip(1e-12)
        least[rows[settled]] = rss[settled]
        rows, params, errors, rss, damping = (
            each[~settled] for each in (rows, params, errors, rss, damping)
        )
    return least
