"""Checks of a growth fit's residuals."""

import numpy as np
import pandas as pd
import scipy

from lhwidgets.growth.criteria import nested_test

_AGE_CLASSES = 12
_FEWEST_FISH = 20
_CHECKS = {
    "shape": ("The curve follows the mean at each age", "Try another curve"),
    "spread": ("The scatter is as the error model says", "Try the other kind of error"),
    "normality": ("The residuals are normal", "Prefer bootstrap intervals"),
    "outliers": ("No fish is far from the curve", "Check the fish that is furthest off"),
}


def check_residuals(residuals: pd.DataFrame, parameters: int) -> pd.DataFrame:
    """Four tests of `GrowthFit.residuals`: what each asks, its p-value, and what to do if low."""
    age, fitted, z = residuals[["age", "fitted", "standardised"]].to_numpy().T
    p = dict.fromkeys(_CHECKS, np.nan)
    if z.size >= _FEWEST_FISH and np.std(z) > 0:
        classes = np.searchsorted(np.quantile(age, np.linspace(0, 1, _AGE_CLASSES + 1)), age)
        within = pd.Series(z).groupby(classes)
        if (extra := within.ngroups - parameters) > 0:
            left = np.sum((z - within.transform("mean")) ** 2)
            p["shape"] = nested_test(z @ z, left, extra, within.ngroups, z.size)["p_f"]
        p["spread"] = scipy.stats.spearmanr(fitted, np.abs(z)).pvalue
        p["normality"] = scipy.stats.normaltest(z).pvalue
        p["outliers"] = min(1.0, z.size * 2 * scipy.special.ndtr(-np.abs(z).max()))
    rows = [(assumption, p[name], remedy) for name, (assumption, remedy) in _CHECKS.items()]
    return pd.DataFrame(rows, pd.Index(_CHECKS, name="check"), ["assumption", "p", "remedy"])
