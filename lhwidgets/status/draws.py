"""The joint draws that carry each step's uncertainty into the next."""

from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np
import pandas as pd

from lhwidgets.core.streams import new_generator

#: The number of draws behind an interval, unless another is chosen.
DRAWS = 500


class Drawing(NamedTuple):
    """How many draws to make, and how. Its fields are the arguments of every `bootstrap`."""

    replicates: int
    seed: int
    executor: Executor | None = None

    def random(self, purpose: str) -> np.random.Generator:
        """A generator of its own for each purpose."""
        return new_generator(self.seed, purpose)


def with_intervals(params: pd.Series, draws: pd.DataFrame, source: str) -> pd.DataFrame:
    """Each `estimate`, the limits of the middle 95 % of its draws, and its `source`."""
    limits = draws.reindex(columns=params.index).astype(float).quantile([0.025, 0.975])
    ends = dict(zip(("lower", "upper"), limits.to_numpy(), strict=True))
    return pd.DataFrame({"estimate": params, **ends, "source": source})
