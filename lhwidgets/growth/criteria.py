"""Information criteria and nested tests for least-squares fits (O'Malley et al. 2021)."""

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice
from lhwidgets.core.errors import InputError


def log_likelihood(rss: ArrayLike, n: int) -> Floats:
    """The normal log-likelihood at its best variance: −n (ln(2π RSS / n) + 1) / 2."""
    with np.errstate(divide="ignore"):
        return -n * (np.log(2 * np.pi * np.asarray(rss, float) / n) + 1) / 2


def aicc(loglik: ArrayLike, k: ArrayLike, n: int) -> Floats:
    """AICc = −2 ln L + 2k n / (n − k − 1), or NaN with too few fish. k counts the variance."""
    spare = n - np.asarray(k, float) - 1
    return -2 * np.asarray(loglik) + 2 * np.asarray(k) * n / np.where(spare > 0, spare, np.nan)


def bic(loglik: ArrayLike, k: ArrayLike, n: int) -> Floats:
    """BIC = −2 ln L + k ln n."""
    return -2 * np.asarray(loglik) + np.asarray(k) * np.log(n)


def criteria_table(loglik: pd.Series, k: ArrayLike, n: int) -> pd.DataFrame:
    """AICc and BIC for models of the same fish, with their differences and their weights."""
    columns = {"k": k, "loglik": loglik.to_numpy()}
    for name, criterion in (("aicc", aicc), ("bic", bic)):
        values = criterion(loglik, k, n)
        values[np.isinf(values)] = np.nan  # a perfect fit has no likelihood to compare
        delta = values - np.nanmin(values, initial=np.inf)
        support = np.exp(-delta / 2)
        weight = support / (np.nansum(support) or 1)
        columns |= {name: values, f"delta_{name}": delta, f"{name}_weight": weight}
    return pd.DataFrame(columns, index=loglik.index)


def best_model(table: pd.DataFrame, criterion: str) -> str:
    """The row of a `criteria_table` with the lowest "aicc" or "bic"."""
    check_choice("The criterion", criterion, ("aicc", "bic"))
    if table[criterion].isna().all():
        raise InputError(
            "No model can be ranked: there are too few fish, too little scatter or no finite curve."
        )
    return str(table[criterion].idxmin())


def nested_test(
    reduced_rss: float, full_rss: float, extra: int, full: int, n: int
) -> dict[str, float]:
    """Likelihood-ratio and F tests of `extra` parameters, in a model with `full` of them in all.

    χ² = n ln(RSS_reduced / RSS_full), and F = (ΔRSS / extra) / (RSS_full / (n − full)).
    """
    with np.errstate(all="ignore"):
        ratio = np.maximum(np.divide(reduced_rss, full_rss), 1.0)
    chisq, f = n * np.log(ratio), (ratio - 1) * (n - full) / extra
    p, p_f = scipy.special.chdtrc(extra, chisq), scipy.special.fdtrc(extra, n - full, f)
    return {"df": extra, "chisq": chisq, "p": p, "f": f, "p_f": p_f}


def covariance(jacobian: Floats, variance: float) -> Floats:
    """The covariance of least-squares estimates, variance × (J'J)⁻¹, or NaN if that is singular."""
    sizes = np.linalg.norm(jacobian, axis=0)
    if np.isfinite(sizes).all() and sizes.all():
        _, singular, axes = np.linalg.svd(jacobian / sizes, full_matrices=False)
        if singular[-1] > 1e-12:
            return np.asarray(variance * (axes.T / singular**2) @ axes / np.outer(sizes, sizes))
    return np.full((sizes.size, sizes.size), np.nan)
