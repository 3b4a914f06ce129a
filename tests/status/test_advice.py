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
    return lh.fit_stock(
        *tables,
        truth.m,
        0,
        truth.l50,
        truth.l95,
        maturity_error=0,
        history="steady",
        mortality_exponent=0,
    )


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


def test_until_discards_are_stated_the_size_holds_if_three_in_ten_die():
    fit = fitted(0.25)
    unstated, stock = fit.advice().params, as_truth(fit)
    outcomes = [spr_and_yield(stock, unstated["minimum_size"], dying) for dying in (0, 0.15, 0.3)]
    sprs, yields = np.transpose(outcomes)
    assert sprs.min() == pytest.approx(0.4, abs=0.01)
    promised = unstated["minimum_size_yield"]
    assert 100 * (yields.min() / spr_and_yield(stock)[1] - 1) == pytest.approx(promised, abs=2)
    assert fit.advice(discard_mortality=0).params["minimum_size"] < unstated["minimum_size"]


def test_with_no_past_no_more_fishing_is_advised_than_every_case_allows():
    truth = fished_to(STOCKS["medium"], 0.55)
    given = *sample(truth, np.random.default_rng(1)), truth.m, 0, truth.l50, truth.l95
    steady = lh.fit_stock(*given, history="steady", mortality_exponent=0)
    assert steady.advice().params["f_change"] > 20
    assert lh.fit_stock(*given).advice().params["f_change"] == 0


def test_msy_is_the_top_of_the_generators_curve_of_yield():
    fit = fitted(0.3)
    stock, rates = as_truth(fit), np.linspace(0.05, 0.4, 15)
    spr, landed = np.transpose([spr_and_yield(replace(stock, f=f)) for f in rates])
    lasting = np.polynomial.Polynomial.fit(rates, landed * (2.8 * spr - 0.3) / spr, 6)
    finer = np.linspace(0.05, 0.4, 500)
    advice = fit.advice().params
    assert advice["f_msy"] == pytest.approx(finer[lasting(finer).argmax()], rel=0.04)
    assert advice["depletion_msy"] == pytest.approx((2.8 * advice["spr_msy"] - 0.3) / 2.5)
