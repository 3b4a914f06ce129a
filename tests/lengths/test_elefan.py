from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from benchmarks.lengths import score_with_numpy
from lhwidgets.lengths.layouts import decimal_years
from lhwidgets.lengths.score import find_peaks, score_curves
from tests.support import codes, outside


def peer(name):
    return lh.read_lengths(outside(f"peers/{name}.csv"))


def holds(intervals, **truth):
    return all(intervals.at[p, "lower"] < x < intervals.at[p, "upper"] for p, x in truth.items())


@pytest.fixture(scope="module")
def lengths():
    return lh.example_lengths(linf=50, k=0.6)


@pytest.fixture(scope="module")
def fit(lengths):
    return lh.fit_elefan(lengths)


def test_clear_modes_give_the_growth(fit):
    assert (fit.identified, fit.warnings) == (True, [])
    assert fit.params["linf"] == pytest.approx(50, rel=0.1)
    assert fit.predict([1, 2]) == pytest.approx([22.6, 34.9], rel=0.1)
    assert holds(fit.bootstrap(40).intervals(), linf=50, k=0.6, t_anchor=1 / 3)


def test_seasons_are_found():
    lengths = lh.example_lengths(c=0.8, ts=0.6, spawning_sd=0.4, cv=0.04, fish=800)
    params = lh.fit_elefan(lengths, seasonal=True).params
    assert params["c"] == pytest.approx(0.8, abs=0.3)
    assert params["ts"] == pytest.approx(0.6, abs=0.1)


def test_the_unit_of_length_changes_nothing(lengths, fit):
    in_mm = lh.fit_elefan(lengths.assign(length=10 * lengths["length"])).params
    assert [in_mm["linf"] / 10, in_mm["k"]] == pytest.approx(list(fit.params[:2]), rel=0.02)


@pytest.mark.parametrize(
    "estimate",
    [
        lambda table, _linf: lh.fit_elefan(table).params["k"],
        lambda table, linf: lh.length_catch_curve(table, linf, 0.6).params["z"],
    ],
)
def test_the_classes_come_from_the_values_and_not_from_a_stated_width(lengths, estimate):
    fish = lengths.assign(length=lengths["length"] // 1 + 0.5)
    tally = fish[["date", "length"]].value_counts().reset_index()
    tally.attrs = {"bin_width": 1.0}
    expected = estimate(tally, 50)
    assert estimate(fish, 50) == pytest.approx(expected)
    tally["length"] /= 10
    assert estimate(tally, 5) == pytest.approx(expected)


def test_a_catch_that_rises_with_age_is_not_identified(lengths):
    rising = lh.length_catch_curve(lengths, 50, 0.6, first_length=1, last_length=13)
    assert (rising.identified, codes(rising, "serious")) == (False, {"no_decline"})
    assert lh.length_catch_curve(lengths, 50, 0.6).identified


@pytest.mark.slow
def test_the_intervals_hold_the_truth_of_tropfishr_s_simulated_stock():
    assert holds(lh.fit_elefan(peer("synLFQ7_lfq")).intervals(), linf=123, k=0.2)


def test_the_clam_is_restructured_as_in_r_and_fixes_no_curve():
    fit = lh.fit_elefan(peer("alba_lfq"), moving_average=7)
    assert not fit.identified
    # R's best curve, through 5.5 mm on the third date. R gives a peak that is hit twice its summit.
    linf, k = 7 + 13 * 6 / 29, 0.1 * 40 ** (25 / 29)
    time = decimal_years(fit.counts.columns)
    peaks = find_peaks(fit.counts.to_numpy().T, 7, time, np.array([1.0, 2.0]))
    ages = (time - time[2] - np.log(1 - 5.5 / linf) / k)[:, None] % 1 + [0, 1]
    total = 0
    for value, run, age in zip(peaks.value, peaks.run, ages, strict=True):
        hit = {int(length - 1) for length in linf * (1 - np.exp(-k * age)) if length >= 1}
        twice = len(hit) == 2 and len({run[at] for at in hit}) == 1
        total += value[run == run[min(hit)]].max() if twice else value[list(hit)].sum()
    assert 10 ** (total / peaks.available) / 10 == pytest.approx(0.649, abs=0.001)


def test_the_kernel_agrees_with_numpy(fit):
    edges = fit.counts.index[0] + fit.bin_width * np.array([-0.5, 0.5])
    peaks = find_peaks(fit.counts.to_numpy().T, 7, decimal_years(fit.counts.columns), edges)
    curves = np.random.default_rng(1).uniform([3, -3, 0, 0, 0], [4.5, 2, 1, 1, 1], (500, 5))
    assert score_curves(peaks, curves) == pytest.approx(score_with_numpy(peaks, curves))


def frozen(lengths):
    first = lengths[lengths["date"] == lengths["date"].min()]
    return pd.concat([first.assign(date=date) for date in lengths["date"].unique()])


@pytest.mark.parametrize(
    ("change", "options", "reason"),
    [
        (lambda t: t[t["date"].dt.month == 3], {}, "short_span"),
        (lambda t: t[t["date"].dt.month < 4], {}, "short_span"),
        (frozen, {}, "no_progression"),
        (lambda t: lh.example_lengths(spawning_sd=12), {}, "no_progression"),
        (lambda t: lh.example_lengths(k=0.3, z=1.8), {}, "thin_tail"),
        (lambda t: t, {"k_range": (0.7, 3)}, "k_at_bound"),
        (lambda t: t[t["date"].dt.month % 3 == 0], {"seasonal": True}, "few_seasons"),
        (lambda t: t[t["length"] < 27], {"linf_range": (30, 130)}, "score_ridge rival_peak"),
    ],
)
def test_a_fit_says_why_it_cannot_tell(lengths, change, options, reason):
    fit = lh.fit_elefan(change(lengths), **options)
    assert not fit.identified
    assert codes(fit, "serious") & set(reason.split())


def test_without_progression_the_intervals_span_the_search():
    limits = lh.fit_elefan(lh.example_lengths(spawning_sd=12)).intervals().loc["k"]
    assert limits["lower"] < 0.1
    assert limits["upper"] > 3


def test_the_bootstrap_depends_on_its_seed_alone_and_is_wider_than_bare_refits(fit):
    usual = fit.bootstrap(30, seed=2).estimates
    with ThreadPoolExecutor(3) as pool:
        pd.testing.assert_frame_equal(usual, fit.bootstrap(30, seed=2, executor=pool).estimates)
    bare = fit.bootstrap(30, seed=2, method_error=False).estimates
    assert usual["linf"].std() > bare["linf"].std()


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda t: t.drop(columns="date"), {}, "needs the date"),
        (lambda t: t.assign(date=t["date"].mask(t.index == 3)), {}, "no date for 1 fish"),
        (lambda t: t.assign(length=20.0), {}, "6 length classes"),
        (lambda t: t.groupby("date").head(3), {}, "at least 10 fish"),
        (lambda t: t.assign(length=(t["length"] // 4 + 1) ** 1.1), {}, "uneven"),
        (lambda t: t, {"moving_average": 6}, "odd"),
        (lambda t: t, {"bin_width": 0.25}, "multiple"),
        (lambda t: t, {"linf_range": (400, 600)}, "one unit"),
        (lambda t: t, {"k_range": (2, 1)}, "end of `k_range`"),
        (lambda t: t, {"k_range": 1}, "a pair"),
    ],
)
def test_bad_input_is_named(lengths, change, options, message):
    with pytest.raises(lh.InputError, match=message):
        lh.fit_elefan(change(lengths), **options)


@pytest.mark.parametrize(
    ("name", "settings", "z", "se"),
    [
        ("goatfish", (23.1, 0.59, 13.5, 21.5), 3.609, 0.319),
        ("hake", (130, 0.1, 27, 81), 0.864, 0.046),
    ],
)
def test_the_catch_curve_agrees_with_r(name, settings, z, se):
    lengths = peer(f"{name}_lengths")
    curve = lh.length_catch_curve(lengths, *settings)
    assert [curve.params["z"], curve.se["z"]] == pytest.approx([z, se], abs=0.001)
    assert lh.length_catch_curve(lengths, *settings[:2]).first_length == settings[2]


def test_the_catch_curve_finds_z_and_counts_the_fish_with_no_age():
    lengths = peer("synLFQ7_lfq")
    curve = lh.length_catch_curve(lengths, linf=123, k=0.2, bin_width=2)
    assert curve.params["z"] == pytest.approx(0.5, rel=0.05)
    assert curve.beyond_linf == lengths.loc[lengths["length"] >= 122, "count"].sum()
    assert "beyond_linf" in codes(curve)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ((5, 0.6), "one unit"),
        ((500, 0.6), "one unit"),
        ((50, 0), "K must"),
        ((50, 1e300), "K can be at most"),
        ((50, 1, 30, 31), "3 cl"),
    ],
)
def test_a_catch_curve_names_bad_input(lengths, settings, message):
    with pytest.raises(lh.InputError, match=message):
        lh.length_catch_curve(lengths, *settings)


def test_a_panel_gives_no_z_from_growth_that_is_not_identified():
    lengths = lh.example_lengths(spawning_sd=12)
    curve = w.LengthCatchCurveExplorer(lengths, linf=50, growth=w.ElefanFitter(lengths)).value
    assert (curve.identified, codes(curve, "serious")) == (False, {"growth_not_identified"})


@pytest.mark.parametrize("stray", [0.3, 0.5])
def test_one_finer_length_does_not_change_the_classes_of_rounded_ones(lengths, stray):
    whole = lengths.round({"length": 0})
    mixed = whole.copy()
    mixed.loc[mixed["length"].idxmin(), "length"] += stray
    assert lh.fit_elefan(mixed).counts.index.equals(lh.fit_elefan(whole).counts.index)
    z, expected = (lh.length_catch_curve(each, 50, 0.6).params["z"] for each in (mixed, whole))
    assert z == pytest.approx(expected)
