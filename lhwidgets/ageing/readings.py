"""Tables with a row for each fish and a column for each reading of its age."""

import re

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_number, check_whole
from lhwidgets.core.streams import check_seed
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.text.columns import numeric_columns

_USUAL_NAME = re.compile(r"read|(?<![a-z])age|oto|spine|scale|lect|^r\W?\d$", re.IGNORECASE)


def likely_readers(table: pd.DataFrame) -> list[str]:
    """The columns to offer first: ``attrs["readers"]``, or two chosen by their headings."""
    names = numeric_columns(table)
    if len(known := [name for name in about(table).readers if name in names]) > 1:
        return known
    usual = [name for name in names if _USUAL_NAME.search(str(name))]
    return (usual if len(usual) > 1 else names)[:2]


def example_readings(
    n: int = 200, *, readers: int = 2, cv: float = 0.07, bias: float = -0.06, seed: int | None = 1
) -> pd.DataFrame:
    """Simulated readings of fish from 1 to 20 years old, the older ones the rarer.

    A reading is the true age × (1 + b + cv · z), rounded, for a standard normal z. b is `bias`
    for the last reader and 0 for the others.

    Parameters
    ----------
    n : int, default 200
        The number of fish.
    readers : int, default 2
        The number of readers, from 2 to 10.
    cv : float, default 0.07
        The SD of a reading, as a share of the age.
    bias : float, default -0.06
        The share of the rings that the last reader adds or, if negative, misses.
    seed : int or None, default 1
        The same seed gives the same readings. None picks a fresh one.

    Returns
    -------
    DataFrame
        A row for each fish, with ages in whole years in `reader1`, `reader2` and so on, and with
        ``attrs["simulated"]`` set.

    See Also
    --------
    compare_readers : Measure how well the readers agree.
    read_readings : Read real readings from a file.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> simulated = lh.example_readings(500, readers=3, bias=-0.1)
    >>> simulated.mean().round(1).to_dict()
    {'reader1': 6.7, 'reader2': 6.7, 'reader3': 6.0}
    """
    n = check_whole("The number of fish", n, at_most=1_000_000)
    shifts = np.zeros(check_whole("The number of readers", readers, at_least=2, at_most=10))
    shifts[-1] = check_number("The bias", bias, above=-1, at_most=1)
    cv = check_number("The CV of a reading", cv, at_least=0, at_most=1)
    random, ages = np.random.default_rng(check_seed(seed)), np.arange(1, 21)
    shares = np.exp(-0.12 * ages)
    true = random.choice(ages, (n, 1), p=shares / shares.sum())
    counts = np.rint(true * (1 + shifts + cv * random.standard_normal((n, shifts.size))))
    names = [f"reader{number + 1}" for number in range(shifts.size)]
    table = pd.DataFrame(counts.clip(0).astype(np.int64), columns=names)
    return mark(table, simulated=True, readers=tuple(names))
