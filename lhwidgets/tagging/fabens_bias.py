"""How far Fabens's and Laslett's fits fall from a known truth."""

from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.replicates import run_replicates
from lhwidgets.core.streams import check_seed, new_stream
from lhwidgets.tagging.fit import fit_tagging
from lhwidgets.tagging.simulate import simulate_tags


def compare_tag_fits(
    replicates: int = 50, seed: int | None = 1, executor: Executor | None = None, **stock: Any
) -> pd.DataFrame:
    """Simulate many tagging studies, and fit each both ways. `stock` goes to `simulate_tags`.

    Returns a row a study, with `linf` and `k` under "fabens" and "laslett". NaN is a failed fit.
    """
    (rows,) = run_replicates([partial(_studies, stock, check_seed(seed))], replicates, executor, 10)
    table = pd.DataFrame(
        rows, columns=pd.MultiIndex.from_product([["fabens", "laslett"], ["linf", "k"]])
    )
    table.attrs["simulated"] = True
    return table


def _studies(stock: dict[str, Any], seed: int, start: int, stop: int) -> Floats:
    rows = []
    for replicate in range(start, stop):
        tags = simulate_tags(**stock, seed=int(new_stream(seed, "tag studies", replicate)))
        laslett = fit_tagging(tags)
        own = laslett.params[["linf", "k"]] if laslett.identified else [np.nan, np.nan]
        rows.append([*fit_tagging(tags, "fabens").params, *own])
    return np.array(rows)
