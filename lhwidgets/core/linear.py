"""The one linear solver for kernels. numba's own needs LAPACK, which is slow on small systems."""

import numpy as np

from lhwidgets.core.arrays import Flags, Floats
from lhwidgets.core.jit import kernel


@kernel
def newton_step(matrix: Floats, gradient: Floats, damping: float, moving: Flags) -> Floats:
    """The step that solves (matrix + damping × I) step = −gradient, by Gauss–Jordan elimination.

    Only the `moving` parameters take part, and the others get 0. It is NaN throughout unless the
    damped matrix is positive definite among them.
    """
    rows, step, size = matrix.copy(), np.empty(gradient.size), gradient.size
    for i in range(size):
        rows[i, i] += damping
        step[i] = -gradient[i]
    for i in range(size):
        if moving[i]:
            if not rows[i, i] > 0:
                return np.full(size, np.nan)
            for other in range(size):
                if moving[other] and other != i:
                    factor = rows[other, i] / rows[i, i]
                    step[other] -= factor * step[i]
                    for j in range(i + 1, size):
                        rows[other, j] -= factor * rows[i, j]
    for i in range(size):
        step[i] = step[i] / rows[i, i] if moving[i] else 0.0
    return step
