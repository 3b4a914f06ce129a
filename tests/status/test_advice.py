from dataclasses import asdict, replace

import numpy as np
import pytest

import lhwidgets as lh
from lhwidgets.status.planning import Planner
from tests.status.stocks import STOCKS, Truth, fished_to, sample, spr_and_yield
from tests.support import codes


def fitted(spr, stock="medium", seed=1, **sampling):
    truth = fished_to(STOCKS[stock], spr)
    tables = sample(truth, np.random.default_rng(seed), **sampling)
    return lh.fit_stock(*tables, truth.m, 0, truth.l50, truth.l95, maturity_error=0)


def as_truth(fit):
    values = {**fit.params, **fit.maturity, "cv": fit.params["cv_linf"]}
    return Truth(**{name: values[name] for name in asdict(STOCKS["fast"]) if name in values})


@pytest.mark.parametrize("discards", [0, 0.15])
def test_following_either_advice_gives_the_target_and_the_stated_yield(discards):
    fit = fitted(0.15)
    advice, stock = fit.advice(0.35, discards).params, as_truth(fit)
    today = spr_and_yield(stock)[1]
    eased = spr_and_yield(replace(stock, f=advice["f"]))
    limited = spr_and_yield(stock, advice["minimum_size"], discards)
    assert (eased[0], limited[0]) == pytest.approx((0.35, 0.35), abs=0.01)
    changes = [100 * (each[1] / today - 1) for each in (eased, limited)]
    assert changes == pytest.approx(list(advice[["f_yield", "minimum_size_yield"]]), abs=2)


def test_the_intervals_hold_the_estimates_and_the_map_holds_today():
    fit = fitted(0.15)
    advice = fit.advice()
    assert advice.table.eval("lower <= estimate <= upper").all()
    unlimited = advice.surface.loc[0.0]
    today = [np.interp(fit.params["f"], unlimited.index, unlimited[name]) for name in unlimited]
    assert today == pytest.approx([fit.params["spr"], 100], rel=0.01)


def test_no_size_is_enough_if_discards_die_and_none_is_needed_by_a_healthy_stock():
    hopeless, healthy = fitted(0.15).advice(discard_mortality=1), fitted(0.6).advice()
    assert (hopeless.params["minimum_size"], healthy.params["minimum_size"]) == (np.inf, 0)
    assert codes(hopeless) == {"no_size_suffices"}
    assert healthy.params["f_change"] > 0


@pytest.mark.slow
def test_expected_information_predicts_the_scatter_of_refits():
    fit, width = fitted(0.3), 3.0
    aged = np.bincount((fit.fish["length"] // width).astype(int))
    expected = Planner(fit, width, aged.size).errors(3000, aged)
    refits = np.log([fitted(0.3, seed=seed).params[expected.index] for seed in range(2, 242)])
    assert list(expected) == pytest.approx(list(100 * refits.std(axis=0)), rel=0.3)
