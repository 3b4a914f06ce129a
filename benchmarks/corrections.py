"""The fit of age given length, beside the same likelihood in numpy and scipy."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp

import lhwidgets as lh
from benchmarks.harness import Row, best_times
from lhwidgets.core.arrays import Floats


def run() -> Iterator[Row]:
    """1000 samples and their fits. The baseline is one fit from the true values, scaled up."""
    stock, design = lh.stocks["auricilla"], lh.Design("FOS", correction="age_given_length")
    catch = lh.simulate(stock, lh.Fishery(2 * stock.m, 20))
    age, length = lh.draw_sample(catch, design)[["age", "length"]].to_numpy().T
    ages = np.arange(2 * age.max() + 1)

    def deviance(point: Floats) -> float:
        linf, k, t0, z, linf_sd, l0_sd = point
        sd = np.hypot(linf_sd * (1 - np.exp(-k * ages)), l0_sd * np.exp(-k * ages))
        gaps = (length[:, None] - lh.von_bertalanffy(ages, linf, k, t0)) / sd
        joint = -z * ages - np.log(sd) - gaps**2 / 2
        return float(np.sum(logsumexp(joint, axis=1) - joint[np.arange(age.size), age.astype(int)]))

    def baseline() -> Floats:
        return minimize(deviance, [stock.linf, stock.k, stock.t0, 0.5, 2.5, 2.5]).x

    first = lh.evaluate(catch, design, 2).estimates.loc[0, ["linf", "k"]]
    np.testing.assert_allclose(first, baseline()[:2], rtol=1e-3)
    ours, theirs = best_times(lambda: lh.evaluate(catch, design, 1000), baseline, 3)
    yield Row("1000 fits of age given length, 300 fish", ours, 1000 * theirs, target="10 s")
