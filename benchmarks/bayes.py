"""Bayesian growth from tags: the time to 2,000 effective draws of every parameter.

The baseline is the same sampler on the same grids, with the likelihood in numpy and scipy. It is
timed on a few draws and scaled up, and it leaves out tuning and the DICs, which favours it.
"""

from collections.abc import Iterator
from functools import partial
from time import perf_counter

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from benchmarks.harness import Row, seconds
from lhwidgets.core.arrays import Floats
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.tagging.bayes import likelihood
from lhwidgets.tagging.bayes.fit import fit_tagging_bayes
from lhwidgets.tagging.bayes.priors import VARYING, Priors

EFFECTIVE = 2000


def run() -> Iterator[Row]:
    """Each model, on 387 simulated fish like the paper's."""
    tags = _tags(387)
    fish = likelihood.Fish(*tags.to_numpy().T.copy(), np.ones(len(tags)))
    fit_tagging_bayes(tags, 2, draws=100)  # compile
    for model, varying in VARYING.items():
        for draws in (2000, 4000, 8000):
            start = perf_counter()
            fit = fit_tagging_bayes(tags, model, Priors.paper(), draws)
            ours, least = perf_counter() - start, fit.summary["ess"].min()
            if least >= EFFECTIVE:
                break
        fixed = {f"{name}_sd": 0.0 for name in ("linf", "k") if name not in varying}
        some = fit.draws.assign(**fixed)[list(likelihood.PARAMETERS)].to_numpy()[::50].copy()
        baseline = partial(_with_numpy, some, fish)
        expected = likelihood.log_likelihoods(some, fish, 1.0, 1.0).sum(axis=1)
        np.testing.assert_allclose(baseline(), expected, atol=1e-3)
        job = f"Bayesian Model {model}, 387 fish, {least:,.0f} effective draws or more"
        yield Row(job, ours, 50 * seconds(baseline), target="10 s")


def _tags(n: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    age, years = rng.gamma(31, 1 / 11.5, n), 0.16 + rng.exponential(1.66, n)
    lengths = von_bertalanffy([age, age + years], rng.normal(61.7, 5.3, n), 0.29, 0)
    first, second = lengths + rng.normal(0, 2.2, (2, n))
    columns = {"release_length": first, "recapture_length": second, "years_at_liberty": years}
    return pd.DataFrame(columns)


def _with_numpy(thetas: Floats, fish: likelihood.Fish) -> list[float]:
    found = []
    l1, l2, years = (column[:, None, None] for column in fish[:3])
    for theta in thetas:
        ages, by_age = likelihood._age_grid(theta, l1.min(), 1.0)
        ks, by_k = likelihood._k_grid(theta, 1.0, 1.0)
        linf, v, s2, left = theta[0], theta[4] ** 2, theta[5] ** 2, np.exp(-ks[:, None] * ages)
        f1, f2 = 1 - left, 1 - left * np.exp(-ks[:, None] * years)
        r1, r2, d = l1 - linf * f1, l2 - linf * f2, v + s2 * (f1**2 + f2**2)
        log_h = -(r1**2 + r2**2 - s2 * (f1 * r1 + f2 * r2) ** 2 / d) / (2 * v) - np.log(v * d) / 2
        log_weight = np.log(np.outer(by_k, by_age) / (2 * np.pi))
        found.append(logsumexp(log_h + log_weight, axis=(1, 2)).sum())
    return found
