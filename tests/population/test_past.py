"""Finer steps and changing stocks, against formulas that share no code with the simulator."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import lhwidgets as lh
from tests.support import codes

M, F, RECRUITS = 0.3, 0.4, 20_000
#: Identical fish with a constant M, and a gear that takes them all.
ALIKE = lh.Stock(50, 0.4, 10, M, 7, 0, 0, mortality="constant")
EVERY_FISH = lh.Fishery(F, 0, 0.1)
AGES = np.arange(8)
VARIED = replace(lh.stocks["auricilla"], max_age=10, k_sd=0.1, recruitment_sd=0.5)


def assert_binomial(ages, chances, recruits=RECRUITS):
    counts = np.bincount(ages, minlength=len(chances))
    assert (
        np.abs((counts - recruits * chances) / np.sqrt(recruits * chances * (1 - chances))).max()
        < 4
    )


def baranov(f):
    return f / (M + f) * (1 - math.exp(-M - f))


@pytest.mark.parametrize("steps", [1, 2, 12])
def test_the_catch_at_age_follows_baranov_after_a_step_in_f(steps):
    past = lh.Past(3, f=0.1)
    year = lh.simulate(ALIKE, EVERY_FISH, RECRUITS, steps_per_year=steps, past=past)
    # Two of the earlier years had the new F, and the sampled year is the third.
    reached = np.exp(-M * AGES - F * np.minimum(AGES, 2) - 0.1 * np.maximum(AGES - 2, 0))
    assert_binomial(year.catch["age"], reached * baranov(F))
    present = math.exp(-M - F) if steps == 1 else (1 - math.exp(-M - F)) / (M + F)
    assert_binomial(year.population["age"], reached * present)
    present = math.exp(-M) if steps == 1 else (1 - math.exp(-M)) / M
    assert_binomial(year.unfished["age"], np.exp(-M * AGES) * present)


def test_year_classes_have_the_recruitment_of_their_year_of_birth():
    year = lh.simulate(ALIKE, EVERY_FISH, RECRUITS, past=lh.Past(2, recruits=3 * RECRUITS))
    born = np.where(AGES < 2, RECRUITS, 3 * RECRUITS)
    assert_binomial(year.catch["age"], np.exp(-(M + F) * AGES) * baranov(F), born)


def test_each_thing_has_its_own_series_of_steps_and_slopes():
    past = [lh.Past(6, f=0.0, gradual=True), lh.Past(2, f=0.8), lh.Past(4, k=0.2, gradual=True)]
    history = lh.simulate(ALIKE, EVERY_FISH, 100, past=past).history
    assert history["f"].tolist() == pytest.approx([0.4, 0.4, 0.8, 0.6, 0.4, 0.2, 0, 0])
    assert history["k"].tolist() == pytest.approx([0.4, 0.35, 0.3, 0.25, 0.2, 0.2, 0.2, 0.2])
    assert (history[["linf", "recruits"]] == [50, 100]).all(axis=None)


def length_after_change(age, true_age):
    """L∞ was 45 and K was 0.2, until two years before the sampled one began."""
    before = np.maximum(age - 2, 0)
    return 50 - (50 - (45 - 35 * np.exp(-0.2 * before))) * np.exp(-0.4 * (true_age - before))


@pytest.mark.parametrize("steps", [1, 5])
def test_fish_grow_by_the_curve_of_each_year_that_they_live_through(steps):
    past = lh.Past(3, linf=45, k=0.2)
    year = lh.simulate(ALIKE, EVERY_FISH, 5000, steps_per_year=steps, past=past)
    for fish in (year.catch, year.population):
        expected = length_after_change(fish["age"], fish.get("true_age", fish["age"]))
        np.testing.assert_allclose(fish["length"], expected)
    times = (np.arange(500) + 0.5) / 500 * (steps > 1)
    means = length_after_change(AGES[:, None], AGES[:, None] + times).mean(axis=1)
    np.testing.assert_allclose(year.mean_lengths["as_grown"], means, rtol=1e-6)
    assert year.truth[["linf", "k"]].tolist() == [50, 0.4]


def test_a_fish_above_its_new_asymptote_stops_growing():
    catch = lh.simulate(ALIKE, EVERY_FISH, RECRUITS, past=lh.Past(3, linf=80)).catch
    np.testing.assert_allclose(catch.query("age == 7")["length"], 80 - 70 * math.exp(-0.4 * 5))


def test_fish_are_caught_through_the_year_as_their_numbers_fall():
    catch = lh.simulate(ALIKE, lh.Fishery(2, 0, 0.1), RECRUITS, steps_per_year=2).catch
    assert (catch["age"] == np.floor(catch["true_age"])).all()
    assert stats.kstest(catch["true_age"], stats.expon(scale=1 / (M + 2)).cdf).pvalue > 0.001


def test_monthly_steps_match_continuous_time_for_a_fast_grower_with_lorenzen_mortality():
    stock, gear = lh.Stock(20, 1.5, 4, 1.0, 3, 0, 0), lh.Fishery(1.5, 12, 2)
    time = np.linspace(0, 4, 4001)
    length = 20 - 16 * np.exp(-1.5 * time)
    m1 = 1.0 * 3 / integrate.trapezoid(1 / length[:3001], time[:3001])
    f = 1.5 * stats.norm.cdf(length, 12, 2)
    alive = np.exp(-integrate.cumulative_trapezoid(m1 / length + f, time, initial=0))
    chances = np.diff(integrate.cumulative_trapezoid(f * alive, time, initial=0)[::1000])
    assert_binomial(lh.simulate(stock, gear, 100_000, steps_per_year=12).catch["age"], chances, 1e5)


@pytest.mark.parametrize("convention", ["equations", "lhsampling"])
def test_a_past_like_today_gives_the_very_same_fish(convention):
    setting = VARIED, lh.Fishery(0.2, 20), 3000, 1, convention
    steady, same = lh.simulate(*setting), lh.simulate(*setting, past=lh.Past(2, f=0.2, k=0.6))
    pd.testing.assert_frame_equal(steady.catch, same.catch)
    pd.testing.assert_frame_equal(steady.population, same.population)
    assert not same.growth_changed


def test_the_truth_is_that_of_whole_ages_for_fish_met_all_year():
    stock = lh.Stock(50, 0.8, 10, 1e-6, 5, 4, 2, k_sd=0.08, linf_k_correlation=0.5)
    year = lh.simulate(stock, lh.Fishery(0, 0), 40_000, steps_per_year=3)
    fish, truth = year.population, year.truth
    young = fish.query("age == 0")["length"]
    assert truth["l0"] == pytest.approx(young.mean(), rel=0.01)
    assert truth["cv_young"] == pytest.approx(young.std() / young.mean(), rel=0.015)
    assert truth["t0"] == pytest.approx(stock.t0 - 0.5 + 0.8 / 24, abs=1e-3)
    assert truth["t0"] == pytest.approx(lh.fit_growth(fish).params["t0"], abs=0.02)


def test_a_study_of_an_unselective_catch_finds_no_error_from_whole_ages():
    stock = replace(ALIKE, m=0.01, linf_sd=2, l0_sd=1)
    catch = lh.simulate(stock, lh.Fishery(0.02, 0, 0.1), 100_000, steps_per_year=2)
    errors = lh.evaluate(catch, lh.Design("random"), 200, catches=2).summary["percent_error"]
    assert errors[["linf", "k", "l0"]].abs().max() < 2  # the true L0 is 70 % above the stock's
    assert abs(lh.describe_selection(catch, lh.Design("random")).percent_too_long) < 0.5


def test_a_sample_keeps_each_fishs_true_age_beside_the_age_read():
    catch = lh.simulate(ALIKE, lh.Fishery(F, 30), 5000, steps_per_year=4)
    sample = lh.draw_sample(catch, lh.Design("POS", 100, supplement="small", ageing_cv=0.2))
    assert sample["supplement"].any()
    assert (sample["age"] != sample["true_age"] // 1).any()
    np.testing.assert_allclose(sample["length"], 50 - 40 * np.exp(-0.4 * sample["true_age"]))


def test_a_study_says_what_is_true_when_growth_has_changed():
    catch = lh.simulate(ALIKE, EVERY_FISH, 5000, past=lh.Past(3, k=0.2))
    studies = lh.compare_designs(catch, [lh.Design("POS")], 20, catches=2)
    assert "growth_changed" in codes(studies)
    assert (studies[0].estimates.groupby("catch")["linf"].mean() < 48).all()
    assert lh.describe_selection(catch, lh.Design("FOS")).percent_too_long == pytest.approx(0)


def test_earlier_catches_follow_baranov_and_are_dated():
    year = lh.simulate(ALIKE, EVERY_FISH, RECRUITS, steps_per_year=4, past=lh.Past(2, f=0.1))
    lengths = year.measure(years=3, last_year=2020)
    earliest, latest = (lengths[lengths["year"] == each] for each in (2018, 2020))
    assert_binomial(earliest["true_age"].astype(int), np.exp(-(M + 0.1) * AGES) * baranov(0.1))
    assert sorted(latest["length"]) == sorted(year.catch["length"])
    assert (lengths["date"].dt.year == lengths["year"]).all()
    assert (latest["date"].dt.day_of_year - 366 * (latest["true_age"] % 1)).between(0, 1).all()
    assert year.measure(50, years=2)["year"].value_counts().to_dict() == {2024: 50, 2025: 50}
    assert lengths.attrs["simulated"]


def test_a_strong_year_class_is_strong_in_every_years_catch():
    year = lh.simulate(replace(ALIKE, recruitment_sd=0.8), EVERY_FISH, 100_000)
    lengths = year.measure(years=2)
    counts = pd.crosstab(lengths["true_age"], lengths["year"]).to_numpy()
    np.testing.assert_allclose(counts[1:4, 1] / counts[:3, 0], math.exp(-M - F), rtol=0.15)
    assert "date" not in lengths


def simulated(**options):
    return lh.simulate(ALIKE, EVERY_FISH, **{"recruits": 100, **options})


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: lh.Past(3), "needs an F"),
        (lambda: lh.Past(0, f=1), "years ago.*at least 1"),
        (lambda: lh.Past(2015, f=1), "counted back"),
        (lambda: lh.Past(3, f=-1), "F in the past cannot be negative"),
        (lambda: lh.Past(3, k=math.nan), "K in the past must be a finite"),
        (lambda: lh.Past(3, recruits=0.5), "not as a share"),
        (lambda: lh.Past(3, f=1, gradual="no"), "gradual"),
        (lambda: simulated(past=lh.Past(3, linf=0.9)), "above the length at age 0"),
        (lambda: simulated(past=lh.Past(3, recruits=10**9)), "recruits in the past can be at most"),
        (lambda: simulated(past=[lh.Past(3, f=1), lh.Past(3, f=2)]), "F twice"),
        (lambda: simulated(past={"f": 0.1}), "must be a Past, not a dict"),
        (lambda: simulated(steps_per_year=1 / 12), "steps in a year must be at least 1"),
        (lambda: simulated(steps_per_year=365, recruits=10**6), "at 365 steps a year"),
        (lambda: simulated(steps_per_year=4, convention="lhsampling"), "only yearly steps"),
        (lambda: simulated().measure(10_000), "were caught in 2025"),
        (lambda: simulated().measure(years=2020), "years to measure"),
    ],
)
def test_bad_input_names_its_cause(attempt, cause):
    with pytest.raises(lh.InputError, match=cause):
        attempt()
