from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import lhwidgets as lh

STOCK = lh.stocks["auricilla"]


@pytest.mark.parametrize(
    ("name", "m1", "t0", "width"), [("auricilla", 5.29, -0.61, 2), ("coruscans", 8.94, -0.75, 5)]
)
def test_the_presets_give_the_values_of_table_1(name, m1, t0, width):
    stock = lh.stocks[name]
    assert (stock.m1, stock.t0, stock.bin_width) == pytest.approx((m1, t0, width), abs=0.005)


def test_mean_lengths_follow_the_von_bertalanffy_curve():
    expected = lh.von_bertalanffy(np.arange(33), STOCK.linf, STOCK.k, STOCK.t0)
    assert STOCK.mean_lengths() == pytest.approx(expected)


@pytest.mark.parametrize("mortality", ["lorenzen", "constant"])
@pytest.mark.parametrize("stanzas", [(), [lh.Stanza(4, linf=45)]])
def test_survival_to_the_maximum_age_is_that_of_a_constant_m(mortality, stanzas):
    stock = replace(STOCK, mortality=mortality, stanzas=stanzas)
    life = lh.life_table(stock, lh.Fishery(0.1, 0, 0.01))
    assert life.loc[32, "survival_unfished"] == pytest.approx(np.exp(-0.18 * 32))
    assert life.loc[32, "survival_fished"] == pytest.approx(np.exp(-0.28 * 32))


def test_selectivity_is_the_lower_of_a_rising_and_a_falling_normal_curve():
    lengths = np.linspace(0, 50, 51)
    rise, fall = norm.cdf(lengths, 20, 3), norm.sf(lengths, 30, 5)
    assert lh.Fishery(0.1, 20, 3).selectivity(lengths) == pytest.approx(rise)
    dome = lh.Fishery(0.1, 20, 3, dome_l50=30, dome_sd=5)
    assert dome.selectivity(lengths) == pytest.approx(np.minimum(rise, fall))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"l0": 40}, "L0 = 40, must be below.*L∞ = 32.5"),
        ({"k": -0.1}, "K must be above 0"),
        ({"m": -0.1}, "M must be above 0"),
        ({"linf": np.nan}, "L∞ must be a finite number"),
        ({"linf": "30"}, "L∞ must be a finite number"),
        ({"linf_sd": -1}, "SD of L∞ cannot be negative"),
        ({"max_age": 10.5}, "whole number"),
        ({"max_age": 3650}, "at most 300"),
        ({"linf_k_correlation": -2}, "at least -1"),
        ({"mortality": "gislason"}, "'lorenzen', 'constant'"),
        ({"stanzas": [lh.Stanza(40, k=0.1)]}, "below the maximum age"),
        ({"stanzas": [lh.Stanza(10, linf=20)]}, "shrink"),
    ],
)
def test_an_impossible_stock_is_refused_with_its_cause(change, cause):
    with pytest.raises(lh.InputError, match=cause):
        replace(STOCK, **change)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"f": -0.1}, "F cannot be negative"),
        ({"sd": 0}, "SD of selectivity must be above 0"),
        ({"dome_l50": 15}, "at a greater length than it rises"),
        ({"dome_sd": 2}, "without `dome_l50`"),
    ],
)
def test_an_impossible_fishery_is_refused_with_its_cause(change, cause):
    with pytest.raises(lh.InputError, match=cause):
        replace(lh.Fishery(0.1, 20), **change)


def test_length_at_age_counts_only_fish_with_a_length():
    fish = pd.DataFrame({"age": [1, 1, 1], "length": [10, 12, None]})
    assert lh.length_at_age(fish).loc[1, ["fish", "mean"]].tolist() == [2, 11]
    assert lh.length_at_age(fish.assign(count=[3, 1, 0])).loc[1, "mean"] == 10.5
    with pytest.raises(lh.InputError, match="no 'age' column"):
        lh.length_at_age(fish[["length"]])
