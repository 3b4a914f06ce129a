import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

import lhwidgets as lh
from tests.support import codes

TRUTH = [80, 0.25, -0.7]


def curve(age, linf, k, t0):
    return linf * (1 - np.exp(-k * (age - t0)))


def fish(seed=0, n=200, decimal=False):
    rng = np.random.default_rng(seed)
    age = rng.uniform(0.5, 20, n) if decimal else rng.integers(1, 20, n)
    return pd.DataFrame({"age": age, "length": curve(age, *TRUTH) * rng.normal(1, 0.08, n)})


@given(
    linf=st.floats(0.01, 5000),
    k=st.floats(0.02, 2),
    t0=st.floats(-2, 0.5),
    gap=st.sampled_from([0.1, 0.37, 1, 2]),
    fixed=st.booleans(),
)
def test_lengths_on_a_curve_give_back_that_curve(linf, k, t0, gap, fixed):
    age = 1 + gap * np.arange(15)
    table = pd.DataFrame({"age": age, "length": curve(age, linf, k, t0)})
    fit = lh.fit_growth(table, t0=t0 if fixed else None)
    assert fit.params.tolist() == pytest.approx([linf, k, t0], rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("decimal", [False, True])
@pytest.mark.parametrize("t0", [None, -1, 1])
def test_the_fit_is_the_one_that_scipy_finds_from_the_true_values(seed, decimal, t0):
    table = fish(seed, decimal=decimal)
    model = curve if t0 is None else lambda age, linf, k: curve(age, linf, k, t0)
    start = TRUTH if t0 is None else TRUTH[:2]
    best = curve_fit(model, table["age"], table["length"], start, ftol=1e-14, xtol=1e-14)[0]
    fit = lh.fit_growth(table, t0=t0)
    assert fit.params.tolist()[: best.size] == pytest.approx(best, rel=1e-5)
    assert fit.rss == pytest.approx(((table["length"] - model(table["age"], *best)) ** 2).sum())


def test_a_large_noisy_sample_recovers_the_truth():
    assert lh.fit_growth(fish(n=100_000)).params.tolist() == pytest.approx(TRUTH, rel=0.02)


@pytest.mark.parametrize("factor", [1e-5, 1 / 2.54, 10, 1e6])
def test_neither_the_unit_nor_the_order_of_the_rows_matters(factor):
    table = fish(decimal=True)
    other = table.sample(frac=1, random_state=1).assign(length=table["length"] * factor)
    expected = lh.fit_growth(table).params * [factor, 1, 1]
    assert lh.fit_growth(other).params.tolist() == pytest.approx(expected.tolist(), rel=1e-7)


def test_unaged_fish_are_kept_but_not_fitted():
    fit = lh.fit_growth(pd.concat([fish(), pd.DataFrame({"age": [np.nan], "length": [500]})]))
    assert (fit.n, len(fit.data)) == (200, 201)
    assert fit.params.equals(lh.fit_growth(fish()).params)


@pytest.mark.parametrize(
    ("lengths", "cause"),
    [
        ([10, 20, 30, 40, 50], "do not level off"),
        ([10, 15, 25, 40, 70], "do not level off"),
        ([10, 51, 50, 49, 50], "already levelled off"),
        ([50, 30, 20, 15, 13], "do not rise"),
    ],
)
def test_data_with_no_finite_optimum_say_why(lengths, cause):
    fit = lh.fit_growth(pd.DataFrame({"age": range(1, 6), "length": lengths}))
    assert not fit.identified
    assert fit.params.isna().all()
    assert cause in repr(fit)
    assert cause in fit._repr_html_()


def test_an_linf_far_beyond_the_data_comes_with_a_warning():
    age = np.arange(1, 6)
    fit = lh.fit_growth(pd.DataFrame({"age": age, "length": curve(age, 500, 0.03, 0)}))
    assert fit.identified
    assert "linf_beyond_data" in codes(fit)


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ({"length": [1, 2, 3]}, {}, "no 'age' column"),
        ({"age": [1, 1, 2], "length": [1, 2, 3]}, {}, "three different ages"),
        ({"age": [1, 2, 3], "length": [1, -2, 3]}, {}, "-2 is not a possible length"),
        ({"age": [1, "old", 3], "length": [1, 2, 3]}, {}, "old is not a possible age"),
        ({"age": [None], "length": [1]}, {}, "No fish"),
        ({"age": [1, 2, 3], "length": [1, 2, 3]}, {"t0": np.nan}, "t0 must be a finite"),
        ({"age": [1, 2, 3], "length": [1, 2, 3]}, {"model": "spline"}, "growth model"),
    ],
)
def test_bad_input_is_refused_with_its_cause(table, options, cause):
    with pytest.raises(lh.InputError, match=cause):
        lh.fit_growth(pd.DataFrame(table), **options)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"t0": 0},
        {"model": "schnute"},
        {"error": "proportional"},
        {"correction": "age_given_length"},
    ],
)
@pytest.mark.parametrize("length", [35.0, 0.1, 353.3])
def test_ages_that_all_have_one_length_are_not_identified(length, options):
    fit = lh.fit_growth(lh.example_project().ages[["age"]].assign(length=length), **options)
    assert not fit.identified
    assert codes(fit, "serious") == {"not_identified"}


def test_a_serious_finding_about_the_fish_is_told_once_by_a_comparison_of_curves():
    fish = lh.example_ages(lh.stocks["auricilla"])
    ranking = lh.compare_curves(fish.assign(species=np.resize(["cod", "hake"], len(fish))))
    assert [d.code for d in ranking.diagnostics if d.severity == "serious"] == ["several_species"]
    assert sum(d.code == "several_species" for d in ranking.diagnostics) == 1
    with pytest.raises(lh.InputError, match="criterion"):
        ranking.best("aic")
