"""Kernels that turn numbers of fish into multinomial shares, with their Jacobian.

A cell of a table holds its fish, then its fish with each parameter increased by `STEP`, then
their exact derivatives by each year class and season.
"""

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.jit import kernel

#: The step of a forward difference.
STEP = 1e-5
_SCANT = 1e-11  # so that a length which no fish reaches may be of any age


@kernel
def as_read(fish: Floats, read_as: Floats, design: Floats) -> Floats:
    """From `fish` by row, point and true class, a table with a cell for each recorded class."""
    rows, points, classes = fish.shape
    table = np.zeros((rows, read_as.shape[1], points + design.shape[1]))
    for true in range(classes):
        for read in range(read_as.shape[1]):
            chance = read_as[true, read]
            if chance > 1e-12:
                for row in range(rows):
                    for point in range(points):
                        table[row, read, point] += chance * fish[row, point, true]
                for effect in range(design.shape[1]):
                    derivative = chance * design[true, effect]
                    if derivative != 0:
                        for row in range(rows):
                            table[row, read, points + effect] += derivative * fish[row, 0, true]
    return table


@kernel
def as_shares(table: Floats, points: int, outliers: float) -> tuple[Floats, Floats]:
    """Each row's fish as shares, of which `outliers` are spread evenly, and their Jacobian."""
    rows, cells, size = table.shape
    shares, jacobian = np.empty((rows, cells)), np.empty((rows, cells, size - 1))
    for row in range(rows):
        total, sums = 0.0, np.zeros(size - 1)
        for cell in range(cells):
            total += table[row, cell, 0] + _SCANT
            for j in range(size - 1):
                jacobian[row, cell, j] = table[row, cell, j + 1]
            for j in range(points - 1):
                jacobian[row, cell, j] = (table[row, cell, j + 1] - table[row, cell, 0]) / STEP
            for j in range(size - 1):
                sums[j] += jacobian[row, cell, j]
        scale = (1 - outliers) / total
        for cell in range(cells):
            plain = (table[row, cell, 0] + _SCANT) / total
            shares[row, cell] = (1 - outliers) * plain + outliers / cells
            for j in range(size - 1):
                jacobian[row, cell, j] = (jacobian[row, cell, j] - plain * sums[j]) * scale
    return shares, jacobian


@kernel
def score(counts: Floats, shares: Floats, jacobian: Floats) -> tuple[Floats, Floats]:
    """The gradient of the multinomial log-likelihood, and its expected information.

    Most derivatives are 0, and BLAS would start threads that fight with those of other fits.
    """
    rows, cells, size = jacobian.shape
    gradient, information = np.zeros(size), np.zeros((size, size))
    for row in range(rows):
        fish = 0.0
        for cell in range(cells):
            fish += counts[row, cell]
        for cell in range(cells):
            for i in range(size):
                of_log = jacobian[row, cell, i] / shares[row, cell]
                gradient[i] += counts[row, cell] * of_log
                if abs(jacobian[row, cell, i]) > 1e-13:
                    for j in range(size):
                        information[i, j] += fish * of_log * jacobian[row, cell, j]
    return gradient, information
