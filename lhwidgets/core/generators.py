"""The numpy generator behind simulated data and random draws, outside the kernels."""

import numpy as np

from lhwidgets.core.streams import new_stream


def new_generator(seed: int, purpose: str, number: int = 0) -> np.random.Generator:
    """A generator that is independent of those with another seed, purpose or number."""
    return np.random.default_rng(int(new_stream(seed, purpose, number)))
