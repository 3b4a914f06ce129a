"""Counter-based random numbers for kernels.

A stream is one 64-bit integer, and its i-th number is a pure function of the stream and of i
(the SplitMix64 generator). Each fish and each replicate has a stream of its own, so a result does
not depend on the order of the work or on who does it.
"""

import math
import secrets

import numpy as np

from lhwidgets.core.arrays import Ints
from lhwidgets.core.checks import check_whole
from lhwidgets.core.jit import kernel

Stream = np.uint64


def check_seed(seed: int | None) -> int:
    """Return the seed to use and to record: `seed` itself, or a fresh one for None."""
    return secrets.randbits(32) if seed is None else check_whole("The seed", seed, at_least=0)


def new_stream(seed: int, purpose: str, number: int = 0) -> Stream:
    """A stream that is independent of those with another seed, purpose or number."""
    sequence = np.random.SeedSequence(seed, spawn_key=(number, *purpose.encode()))
    return Stream(sequence.generate_state(1, np.uint64)[0])


def new_generator(seed: int, purpose: str, number: int = 0) -> np.random.Generator:
    """The numpy generator of a `new_stream`, for random draws outside the kernels."""
    return np.random.default_rng(int(new_stream(seed, purpose, number)))


@kernel
def substream(stream: Stream, index: int) -> Stream:
    """The 64 random bits at `index`, which also serve as a new stream."""
    bits = np.uint64(stream) + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@kernel
def uniform(stream: Stream, index: int) -> float:
    """A number in [0, 1)."""
    return float(np.int64(substream(stream, index) >> np.uint64(11))) * 2.0**-53


@kernel
def below(stream: Stream, index: int, limit: int) -> np.int64:
    """A whole number in [0, limit), for a limit far under 2**32."""
    return np.int64(
        ((substream(stream, index) >> np.uint64(32)) * np.uint64(limit)) >> np.uint64(32)
    )


@kernel
def fill_bits(stream: Stream, numbers: Ints) -> None:
    """Fill `numbers` with 32 random bits each, two from each draw."""
    half = (numbers.size + 1) // 2
    low, high = numbers[:half], numbers[numbers.size - half :]
    for index in range(half):
        bits = substream(stream, index)
        high[index] = bits >> np.uint64(32)
        low[index] = bits & np.uint64(0xFFFFFFFF)


@kernel
def normal_pair(stream: Stream) -> tuple[float, float]:
    """Two independent standard normal numbers, by the polar method. Uses up the stream."""
    index = 0
    while True:
        x = 2.0 * uniform(stream, index) - 1.0
        y = 2.0 * uniform(stream, index + 1) - 1.0
        radius = x * x + y * y
        if 0.0 < radius < 1.0:
            scale = math.sqrt(-2.0 * math.log(radius) / radius)
            return x * scale, y * scale
        index += 2
