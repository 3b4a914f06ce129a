"""Kernels that draw one sample according to a `Plan`."""

import numpy as np
from numpy.typing import NDArray

from lhwidgets.core.arrays import Ints
from lhwidgets.core.jit import kernel
from lhwidgets.core.streams import Stream, below, fill_bits, substream
from lhwidgets.sampling.plan import Plan

#: A supplement tops a bin up to this many fish.
_TOP_UP = 3


@kernel
def new_marks(plan: Plan) -> NDArray[np.uint8]:
    """Scratch for `draw`: the mark of the last sample to take each fish, then the latest mark.

    A new mark for each sample saves rubbing out the old ones, until the marks run out.
    """
    return np.zeros(plan.ages.size + 1, np.uint8)


@kernel
def _pick(
    stream: Stream, starts: Ints, quotas: Ints, marks: NDArray[np.uint8], picks: Ints
) -> None:
    """Fill `picks` with each stratum's quota, without replacement (Floyd's algorithm)."""
    if marks[-1] == 255:
        marks[:] = 0
    marks[-1] += 1
    mark = marks[-1]
    fill_bits(stream, picks)  # each pick starts as the random bits that will choose it
    done = np.uint64(0)  # unsigned indexes are faster
    for stratum in range(quotas.size):
        start, size = np.uint64(starts[stratum]), starts[stratum + 1] - starts[stratum]
        for last in range(size - quotas[stratum], size):
            fish = start + (np.uint64(picks[done] * (last + 1)) >> np.uint64(32))
            taken = marks[fish] == mark
            marks[fish] = mark  # before the test, so that the next pick need not wait for it
            if taken:
                fish = start + np.uint64(last)
                marks[fish] = mark
            picks[done] = fish
            done += np.uint64(1)


@kernel
def _release(stream: Stream, quotas: Ints, excess: int, spare: int) -> None:
    """Lower `quotas` by `excess` in rounds, in each of which a bin loses at most one fish.

    A round covers the bins from the first to the last that holds more than `spare` fish or,
    where none does, the fullest bins.
    """
    bins, draws = quotas.size // 2, 0
    while excess > 0:
        fullest, first, last = 0, bins, -1
        for b in range(bins):
            held = quotas[b] + quotas[bins + b]
            fullest = max(fullest, held)
            if held > spare:
                first, last = min(first, b), b
        first, last, least = (first, last, 1) if last >= 0 else (0, bins - 1, fullest)
        candidates = 0
        for b in range(first, last + 1):
            candidates += quotas[b] + quotas[bins + b] >= least
        for b in range(first, last + 1):
            if quotas[b] + quotas[bins + b] >= least:
                # In a last, partial round every candidate has the same chance.
                if below(stream, draws, candidates) < excess:
                    quotas[b if quotas[b] > 0 else bins + b] -= 1
                    excess -= 1
                candidates, draws = candidates - 1, draws + 1


@kernel
def draw(stream: Stream, plan: Plan, marks: NDArray[np.uint8], picks: Ints) -> None:
    """Fill `picks` with one sample's indices into the plan. `marks` is from `new_marks`."""
    bins, starts = plan.quotas.size, plan.starts
    quotas = np.zeros(2 * bins, np.int64)
    if plan.random:
        whole_catch = np.array([0, starts[bins]])
        _pick(substream(stream, 0), whole_catch, np.array([plan.n]), marks, picks)
        if not plan.supplemented.any():
            return
        for fish in picks:  # keep the sample's count in each bin, and go on as for POS
            quotas[np.searchsorted(starts, fish, side="right") - 1] += 1
    else:
        for b in range(bins):
            quotas[b] = plan.quotas[b]
        _release(substream(stream, 0), quotas, plan.quotas.sum() - plan.n, plan.n)

    added = 0
    for b in range(bins):
        if plan.supplemented[b] and quotas[b] < _TOP_UP:
            in_population = starts[bins + b + 1] - starts[bins + b]
            quotas[bins + b] = min(_TOP_UP - quotas[b], in_population)
            added += quotas[bins + b]
    _release(substream(stream, 1), quotas, added, plan.n if plan.fixed else _TOP_UP)
    _pick(substream(stream, 2), starts, quotas, marks, picks)
