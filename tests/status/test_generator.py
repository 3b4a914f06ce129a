"""The generator of histories, against the equilibrium one and against its own inputs."""

from dataclasses import replace

import numpy as np
import pytest

from tests.status.histories import project, simulate
from tests.status.stocks import STOCKS, fished_to, sample

MEDIUM = fished_to(STOCKS["medium"], 0.3)
EXACT = {"year_class_sd": 0, "catch_error": 0, "effort_error": 0, "index_error": 0}


@pytest.mark.parametrize(
    "stock",
    [*STOCKS.values(), replace(STOCKS["medium"], m_falls=True, male_linf=0.8, dome=1.1)],
)
def test_a_long_steady_past_reaches_the_equilibrium(stock):
    truth, rng = fished_to(stock, 0.3), np.random.default_rng(1)
    found = simulate(truth, np.ones(300), rng, measured=20_000, **EXACT)
    today, h = found.truth.loc[2024], 0.75
    assert today["spr"] == pytest.approx(0.3, abs=0.005)  # `stocks` spawns all year round
    assert today["depletion"] == pytest.approx((4 * h * today["spr"] - 1 + h) / (5 * h - 1), 1e-4)
    expected = sample(truth, rng, measured=20_000, year_class_sd=0)[1]["length"]
    deciles = [0.1, 0.5, 0.9]
    np.testing.assert_allclose(
        found.lengths["length"].quantile(deciles), expected.quantile(deciles), rtol=0.01
    )


def test_two_fleets_with_one_gear_share_the_catch_of_one():
    rng, gear = np.random.default_rng(1), (MEDIUM.sl50, MEDIUM.sl95)
    one = simulate(MEDIUM, "rising", rng, **EXACT)
    fleets = {"line": (0.25, *gear), "net": (0.75, *gear)}
    two = simulate(MEDIUM, "rising", rng, fleets=fleets, survey=gear, creep=0.02, **EXACT)
    np.testing.assert_allclose(two.truth, one.truth)
    line = two.history("catches", "effort").query("fleet == 'line'").set_index("year")
    np.testing.assert_allclose(line["catch"], one.catches["catch"] / 4)
    catchability = (two.truth["f"] / line["effort"]).loc[1985:]
    np.testing.assert_allclose(catchability.pct_change().iloc[1:], 0.02)
    per_f = (two.truth["catch"] / two.truth["f"]).loc[two.index["year"]]
    np.testing.assert_allclose(two.index["index"], per_f / 100)


def test_a_projection_continues_the_past():
    rng = np.random.default_rng(1)
    found = simulate(MEDIUM, np.ones(5), rng, **EXACT)
    later = simulate(MEDIUM, np.ones(10), rng, **EXACT).truth.tail(5)
    np.testing.assert_allclose(project(found, f=MEDIUM.f, years=5), later)
    np.testing.assert_allclose(project(found, catch=later["catch"], years=5), later, rtol=1e-6)
