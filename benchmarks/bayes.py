"""Bayesian growth from tags: the time to 2,000 effective draws of every parameter.

The baseline is the same sampler on the same grids, with the likelihood in numpy and scipy. It is
timed on a few draws and scaled up, and it leaves out tuning and the DICs, which favours it.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from benchmarks.harness import Row, seconds
from lhwidgets.core.arrays import Floats
from lhwidgets.data.readers.tags import read_tags
from lhwidgets.data.tables.checks import TAG_COLUMNS
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.papers.scherrer2021 import opakapaka
from lhwidgets.tagging.bayes import likelihood
from lhwidgets.tagging.bayes.fit import fit_tagging_bayes
from lhwidgets.tagging.bayes.priors import VARYING, Priors

EFFECTIVE = 2000
# The arguments of `_simulate`, for where the real fish are not at hand.
_STAND_INS = {
    "opakapaka": (387, 61.7, 0.29, 31, 2.7, 1.66, 2.2),
    "bonefish": (158, 56.2, 0.83, 7.5, 3.1, 0.7, 0.36),
}


def run() -> Iterator[Row]:
    """Each model on the paper's fish, and on bonefish, whose small errors need fine grids."""
    downloaded = opakapaka.data()
    sets = {
        "opakapaka": _shared("opakapaka/tagging.csv") if downloaded.simulated else downloaded.tags,
        "bonefish": _shared("other_tags/bonefish.csv"),
    }
    fit_tagging_bayes(downloaded.tags, 2, draws=100)  # compile
    for species, real in sets.items():
        tags = _simulate(*_STAND_INS[species]) if real is None else real
        words = f"{len(tags)} {'simulated fish like ' if real is None else ''}{species}"
        priors = Priors.paper() if species == "opakapaka" else None
        for model in VARYING:
            ours, baseline, least = _times(tags, model, priors)
            job = f"Bayesian Model {model}, {words}, {least:,.0f} effective draws or more"
            yield Row(job, ours, baseline)


def _times(tags: pd.DataFrame, model: int, priors: Priors | None) -> tuple[float, float, float]:
    """Our time and the baseline's for the shortest run that is enough, and its effective draws."""
    for draws in (1000, 1250, 1500, 2000, 3000, 4000, 8000):
        start = perf_counter()
        fit = fit_tagging_bayes(tags, model, priors, draws)
        ours, least = perf_counter() - start, fit.summary["ess"].min()
        if least >= EFFECTIVE:
            break
    fish = likelihood.Fish(*tags[TAG_COLUMNS].to_numpy().T.copy(), np.ones(len(tags)))
    fixed = {f"{name}_sd": 0.0 for name in ("linf", "k") if name not in VARYING[model]}
    some = fit.draws.assign(**fixed)[list(likelihood.PARAMETERS)].to_numpy()[::25].copy()
    baseline = partial(_with_numpy, some, fish, k_max := float(fit.priors.k_max))
    expected = likelihood.log_likelihoods(some, fish, k_max, 1.0).sum(axis=1)
    np.testing.assert_allclose(baseline(), expected, atol=1e-3)
    return ours, 25 * seconds(baseline), least


def _shared(name: str) -> pd.DataFrame | None:
    path = Path(__file__).resolve().parents[2] / "shared" / "data" / name
    return read_tags(path) if path.is_file() else None


def _simulate(
    n: int, linf: float, k: float, shape: float, age: float, years: float, error: float
) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    ages, out = rng.gamma(shape, age / shape, n), 0.16 + rng.exponential(years, n)
    lengths = von_bertalanffy([ages, ages + out], rng.normal(linf, 0.086 * linf, n), k, 0)
    return pd.DataFrame(np.c_[rng.normal(lengths, error).T, out], columns=TAG_COLUMNS)


def _with_numpy(thetas: Floats, fish: likelihood.Fish, k_max: float) -> list[float]:
    found = []
    l1, l2, years = (column[:, None] for column in fish[:3])
    for theta in thetas:
        ks, left, weight = likelihood._nodes(theta, fish.release, k_max, 1.0).T
        linf, v, s2 = theta[0], theta[4] ** 2, theta[5] ** 2
        distinct, which = np.unique(ks, return_inverse=True)
        f1, f2 = 1 - left, 1 - left * np.exp(-distinct * years)[:, which]
        r1, r2, d = l1 - linf * f1, l2 - linf * f2, v + s2 * (f1**2 + f2**2)
        log_h = -(r1**2 + r2**2 - s2 * (f1 * r1 + f2 * r2) ** 2 / d) / (2 * v) - np.log(v * d) / 2
        found.append(logsumexp(log_h + np.log(weight / (2 * np.pi)), axis=1).sum())
    return found
