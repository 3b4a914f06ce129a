"""How far Fabens's and Laslett's fits fall from a known truth."""

from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.replicates import run_replicates
from lhwidgets.core.streams import check_seed, new_stream
from lhwidgets.core.table_info import mark
from lhwidgets.tagging.fit import fit_tagging
from lhwidgets.tagging.simulate import simulate_tags


def compare_tag_fits(
    replicates: int = 50, seed: int | None = 1, executor: Executor | None = None, **stock: Any
) -> pd.DataFrame:
    """Simulate many tagging studies, and fit each both ways: by Fabens's and by Laslett's method.

    Parameters
    ----------
    replicates : int, default 50
        The number of studies.
    seed : int or None, default 1
        The same seed gives the same result. None takes a fresh one.
    executor : concurrent.futures.Executor, optional
        Where the work runs, by default on a thread for each core. The result does not depend on it.
    **stock : dict, optional
        Arguments of `simulate_tags`, such as `n`, `linf`, `linf_sd` and `k`. They set the truth.

    Returns
    -------
    DataFrame
        A row a study, with the columns `linf` and `k` (per year) under "fabens" and "laslett". NaN
        is a failed fit.

    See Also
    --------
    simulate_tags : One such study, and the default truth.
    fit_tagging : The two methods.

    References
    ----------
    Fabens (1965), Growth 29: 265–289.

    Laslett, Eveson and Polacheck (2002), Can. J. Fish. Aquat. Sci. 59: 976–986.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> studies = lh.compare_tag_fits(replicates=10, linf=61, linf_sd=5.3, k=0.3)
    >>> studies.xs("linf", axis=1, level=1).mean().round(1).to_dict()
    {'fabens': 63.2, 'laslett': 61.0}
    """
    (rows,) = run_replicates([partial(_studies, stock, check_seed(seed))], replicates, executor, 10)
    table = pd.DataFrame(
        rows, columns=pd.MultiIndex.from_product([["fabens", "laslett"], ["linf", "k"]])
    )
    return mark(table, simulated=True)


def _studies(stock: dict[str, Any], seed: int, start: int, stop: int) -> Floats:
    rows = []
    for replicate in range(start, stop):
        tags = simulate_tags(**stock, seed=int(new_stream(seed, "tag studies", replicate)))
        laslett = fit_tagging(tags)
        own = laslett.params[["linf", "k"]] if laslett.identified else [np.nan, np.nan]
        rows.append([*fit_tagging(tags, "fabens").params, *own])
    return np.array(rows)
