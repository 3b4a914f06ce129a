"""Kernels that count a model's fish as a sample does: by length bin, and then by recorded cell."""

import math
from typing import NamedTuple

import numpy as np

from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.jit import kernel
from lhwidgets.maturity.ogive import expit

_REACH = 4.0  # in SDs. No fish of a cell lies further out
_TAIL = 1.84e-5  # what the integral below leaves beyond that, so that the cut makes no jump


class Spread(NamedTuple):
    """Cell c puts `shares[starts[c]:starts[c + 1]]` of its fish in those `places` of a tally."""

    starts: Ints
    places: Ints
    shares: Floats
    size: int


class Reading(NamedTuple):
    """How each row of a sample reads a tally.

    A row sums the runs of places that begin at its `offsets`, one for each sex, or −1 for a sex
    that it lacks. Place k of a run is recorded in cell j with the chance `read_as[k, j]`.
    """

    tally: Ints  # which of the years' tallies each row reads
    offsets: Ints
    read_as: Floats
    ends: Ints  # for each k, the first cell with any chance, and the one after the last


@kernel
def spread_over(
    length: Floats, variance: Floats, edges: Floats, offsets: Ints, stride: int, size: int
) -> Spread:
    """Spread normal lengths over bins. Bin b of cell c is at the place offsets[c] + b × stride."""
    starts, low = np.zeros(length.size + 1, np.int64), np.empty(length.size, np.int64)
    bottom, top = 0, 0
    for c in range(length.size):
        reach = _REACH * math.sqrt(variance[c])
        bottom, top = _bin(edges, length[c] - reach, bottom), _bin(edges, length[c] + reach, top)
        low[c], starts[c + 1] = bottom, starts[c] + max(top - bottom, 0) + 1
    places, shares = np.empty(starts[-1], np.int64), np.empty(starts[-1])
    for c in range(length.size):
        scale = 1 / math.sqrt(variance[c])
        for i in range(starts[c], starts[c + 1]):
            b = low[c] + i - starts[c]
            places[i], shares[i] = offsets[c] + b * stride, (edges[b + 1] - length[c]) * scale
        shares[starts[c + 1] - 1] = 10.0
    for i in range(shares.size):  # the normal integral, to 0.00014, in a loop that vectorises
        below = expit(shares[i] * (1.5976 + 0.070566 * shares[i] ** 2))
        shares[i] = min(max((below - _TAIL) / (1 - 2 * _TAIL), 0.0), 1.0)
    for c in range(length.size):
        for i in range(starts[c + 1] - 1, starts[c], -1):
            shares[i] -= shares[i - 1]
    return Spread(starts, places, shares, size)


@kernel
def _bin(edges: Floats, length: float, near: int) -> int:
    while near > 0 and length < edges[near]:
        near -= 1
    while near < edges.size - 2 and length >= edges[near + 1]:
        near += 1
    return near


@kernel
def tally(mean: Floats, years: Ints, effort: Floats, spread: Spread) -> Floats:
    """The fish at each place in each of some `years`, if each cell is sampled with an `effort`."""
    table, fish = np.zeros((spread.size, years.size)), np.empty(years.size)
    for c in range(effort.size):
        for y in range(years.size):
            fish[y] = effort[c] * mean[years[y], c]
        for i in range(spread.starts[c], spread.starts[c + 1]):
            place, share = spread.places[i], spread.shares[i]
            for y in range(years.size):
                table[place, y] += share * fish[y]
    return table


@kernel
def as_recorded(table: Floats, reading: Reading, weights: Floats) -> Floats:
    """From a `tally`, the fish of each row and cell. `weights` multiply each row's places."""
    fish = np.zeros((reading.tally.size, reading.read_as.shape[1]))
    for row in range(len(fish)):
        for offset in reading.offsets[row]:
            for k in range(len(reading.read_as) if offset >= 0 else 0):
                found = weights[row, k] * table[offset + k, reading.tally[row]]
                if found > 0:
                    for j in range(reading.ends[k, 0], reading.ends[k, 1]):
                        fish[row, j] += found * reading.read_as[k, j]
    return fish
