"""The kernel that gives the gradient and the information of multinomial rows."""

import math

import numpy as np

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.jit import kernel
from lhwidgets.status.dynamics.cells import Steps
from lhwidgets.status.joint.compositions import SCANT
from lhwidgets.status.joint.tallies import Reading, Spread
from lhwidgets.status.joint.tangents import Tangents, add_jacobian

#: The step of a forward difference.
STEP = 1e-6
_NEGLIGIBLE = 3e-5  # a cell with a smaller share of its row adds next to no information


@kernel
def score_rows(
    rows: Ints,
    counts: Floats,
    outliers: float,
    fish: Floats,
    reading: Reading,
    weights: Floats,
    sampled: Floats,
    years: Ints,
    spread: Spread,
    tangents: Tangents,
    steps: Steps,
    columns: Ints,
) -> tuple[Floats, Floats]:
    """The gradient of the log-likelihood of some `rows`, and a square root of their information.

    `fish` are the expected fish at the point itself, and then one `STEP` along each parameter that
    is differenced. The yearly parameters follow those: their `columns` are as in
    `add_jacobian`. `sampled` has the fish by cell in each of the `years` that are tallied.
    """
    points, cells, width = len(fish) - 1, counts.shape[1], columns[2]
    size = points + width
    gradient, root = np.zeros(size), np.empty((rows.size * cells, size))
    by_place, by_cell = np.empty((spread.size, width)), np.empty((cells, size))
    sums, tallied, kept = np.empty(size), -1, 0
    for row in rows:
        if reading.tally[row] != tallied:
            tallied = reading.tally[row]
            by_place[:] = 0
            add_jacobian(
                sampled[tallied], years[tallied], spread, tangents, steps, columns, by_place
            )
        total, measured = SCANT * cells, 0.0
        for j in range(cells):
            total, measured = total + fish[0, row, j], measured + counts[row, j]
            for p in range(points):
                by_cell[j, p] = (fish[p + 1, row, j] - fish[0, row, j]) / STEP
            by_cell[j, points:] = 0
        for offset in reading.offsets[row]:
            for k in range(len(reading.read_as) if offset >= 0 else 0):
                for j in range(reading.ends[k, 0], reading.ends[k, 1]):
                    if fish[0, row, j] > 0:
                        weight, own = weights[row, k] * reading.read_as[k, j], by_cell[j, points:]
                        for p in range(width):
                            own[p] += weight * by_place[offset + k, p]
        sums[:] = 0
        for j in range(cells):
            for p in range(size):
                sums[p] += by_cell[j, p]
        scale = (1 - outliers) / total
        for j in range(cells):
            plain = (fish[0, row, j] + SCANT) / total
            share = (1 - outliers) * plain + outliers / cells
            if counts[row, j] > 0:
                pull = scale * counts[row, j] / share
                for p in range(size):
                    gradient[p] += pull * (by_cell[j, p] - plain * sums[p])
            if plain > _NEGLIGIBLE:
                weight = scale * math.sqrt(measured / share)
                for p in range(size):
                    root[kept, p] = weight * (by_cell[j, p] - plain * sums[p])
                kept += 1
    return gradient, root[:kept]
