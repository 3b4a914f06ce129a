from dataclasses import replace

import numpy as np
import pytest

import lhwidgets as lh

SHORT, LONG = lh.life_histories["SSF"], lh.life_histories["LLS"]


def test_a_steady_population_follows_baranov():
    table = lh.simulate_ages(replace(SHORT, sigma_f=0, sigma_recruitment=0)).by_age
    f = 1.4 * np.array([0, 0.5, 1, 1, 1, 1, 1, 1])
    z = 0.55 + f
    numbers = 1e6 * np.exp(z - np.cumsum(z))
    np.testing.assert_allclose(table["numbers"], numbers)
    np.testing.assert_allclose(table["catch"], numbers * f / z * (1 - np.exp(-z)))
    np.testing.assert_allclose(table["catch"], lh.simulate_ages(SHORT).by_age["steady_catch"])


def test_the_final_year_follows_from_the_history_year_by_year():
    population, numbers = lh.simulate_ages(LONG, seed=4), np.zeros(40)
    for recruits, f in population.by_year.to_numpy():
        start = np.r_[recruits, numbers[:-1]]
        numbers = start * np.exp(-LONG.m - f * LONG.vulnerability())
    np.testing.assert_allclose(population.by_age["numbers"], start)


def test_recruitment_and_f_are_independent_and_lognormal_about_their_medians():
    life = replace(LONG, max_age=300)
    years = np.vstack([lh.simulate_ages(life, seed).by_year for seed in range(20)])
    scores = np.log(years / [1e6, life.f]) / [0.3, 0.1]
    np.testing.assert_allclose(scores.mean(axis=0), 0, atol=4 / np.sqrt(6000))
    np.testing.assert_allclose(np.cov(scores.T), np.eye(2), atol=4 * np.sqrt(2 / 6000))


def test_spr_has_its_closed_form_with_three_ages():
    life = lh.LifeHistory(50, 0.3, 0.2, 3, 1, 0.4)
    weight = life.mean_lengths() ** 3
    eggs = (weight[1:] - weight[0]) * np.exp([-0.2, -0.4])
    assert life.spr() == pytest.approx(eggs @ np.exp([-0.2, -0.6]) / eggs.sum())
    assert life.spr(0) == pytest.approx(1)


@pytest.mark.parametrize("spr", [0.01, 0.4, 0.99])
def test_f_from_spr_undoes_spr_from_f(spr):
    assert LONG.at_spr(spr).spr() == pytest.approx(spr)


def test_the_default_bins_suit_any_unit():
    assert [replace(LONG, linf=linf).bin_width for linf in (2000, 200, 2)] == [65, 6.5, 0.065]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"f": 0}, "F must be above 0"),
        ({"t0": 1}, "no length"),
        ({"maturity_age": 39}, "two ages above"),
        ({"max_age": 20.5}, "whole number"),
        ({"cv_length": 10}, "a share"),
        ({"m": 11}, "next to no fish"),
        ({"k": np.nan}, "finite"),
    ],
)
def test_a_bad_life_history_names_its_cause(change, cause):
    with pytest.raises(lh.InputError, match=cause):
        replace(LONG, **change)


@pytest.mark.parametrize("spr", [0, 1, 25])
def test_an_spr_out_of_reach_is_refused(spr):
    with pytest.raises(lh.InputError, match="share between"):
        LONG.at_spr(spr)
