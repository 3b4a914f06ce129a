"""The table that every fit's ``intervals()`` gives."""

import math

import pandas as pd
import scipy

from lhwidgets.core.checks import check_level


def reach(level: float, df: float = math.inf) -> float:
    """How many standard errors an interval reaches each way: Student's t, or else the normal."""
    return float(scipy.special.stdtrit(df, (1 + check_level(level)) / 2))


def wald_intervals(
    params: pd.Series, se: pd.Series, level: float, df: float = math.inf
) -> pd.DataFrame:
    """Each `estimate` and its `se`, with `lower` and `upper` at the estimate ∓ t × se."""
    margin = reach(level, df) * se
    columns = {"estimate": params, "se": se, "lower": params - margin, "upper": params + margin}
    return pd.DataFrame(columns).rename_axis("parameter")
