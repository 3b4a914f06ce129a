import subprocess
import sys

import numpy as np
import pytest

from lhwidgets.core.jit import kernel
from lhwidgets.core.newton import Settings, Space, damped_newton


@kernel
def rosenbrock(x, _sign):
    return (1 - x[0]) ** 2 + 100 * (x[1] - x[0] ** 2) ** 2, x[1] - x[0] ** 2


@kernel
def derivatives(x, _value, gap, sign):
    gradient = np.array([2 * (x[0] - 1) - 400 * x[0] * gap, 200 * gap])
    cross = -400 * x[0]
    return sign * gradient, np.array([[2 - 400 * gap + 800 * x[0] ** 2, cross], [cross, 200.0]])


def search(start=(-1.2, 1), free=(True, True), high=9, steps=200, sign=1.0):
    space = Space(np.array(free), np.full(2, -9.0), np.array([high, 9.0]), np.ones(2))
    settings = Settings(1e-14, 1e-20, 1.0, 1e-9, steps)
    return damped_newton(rosenbrock, derivatives, sign, np.array(start, float), space, settings)


@pytest.mark.parametrize(
    ("options", "best"),
    [
        ({}, [1, 1]),
        ({"start": (0, 3)}, [1, 1]),  # where the Hessian is not positive definite
        ({"high": 0.5}, [0.5, 0.25]),
        ({"free": (False, True)}, [-1.2, 1.44]),
    ],
)
def test_the_minimum_is_found_within_the_space(options, best):
    found = search(**options)
    assert (found.converged, found.stalled) == (True, False)
    assert found.x == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize(
    ("options", "stalled"),
    [({"steps": 3}, False), ({"sign": np.nan}, False), ({"sign": -1.0}, True)],
)
def test_a_search_that_fails_says_how(options, stalled):
    found = search(**options)
    assert (found.converged, found.stalled) == (False, stalled)


SEARCH_WITH_EACH = """
import lhwidgets as lh
from lhwidgets.growth.conditional import fit_with_year_classes
from lhwidgets.lbspr.kernels import descend
from lhwidgets.papers.hordyk2016 import FISHERY, STOCK
from lhwidgets.tagging.optimise import _descend

lh.fit_tagging(lh.simulate_tags(50))
lh.fit_growth(lh.example_ages(lh.stocks["auricilla"]), correction="age_given_length")
lh.fit_lbspr(lh.simulate_lbspr(STOCK, FISHERY).sample(), 100, 1.5, 50, 55)
kernels = fit_with_year_classes, descend, _descend
print([(len(each.stats.cache_hits), len(each.stats.cache_misses)) for each in kernels])
"""


@pytest.mark.slow
def test_a_second_process_loads_the_kernels_that_search_from_the_cache():
    command = [sys.executable, "-W", "error::UserWarning", "-c", SEARCH_WITH_EACH]
    _, second = (subprocess.check_output(command, text=True) for _ in range(2))
    assert second.strip() == str([(1, 0)] * 3)
