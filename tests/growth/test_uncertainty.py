from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path

import lhwidgets as lh
from tests.support import codes, outside, reference

TRUTH = np.array([80, 0.25, -0.7])


def fish(seed=0, n=200, error="constant"):
    rng = np.random.default_rng(seed)
    mean = lh.von_bertalanffy(age := rng.uniform(1, 20, n), *TRUTH)
    sd = 4 if error == "constant" else 0.08 * mean
    return pd.DataFrame({"age": age, "length": rng.normal(mean, sd)})


@pytest.mark.slow
@pytest.mark.parametrize("error", ["constant", "proportional"])
def test_intervals_and_bands_cover_the_truth_as_often_as_they_claim(error):
    covered = []
    for seed in range(150):
        fit, new = lh.fit_growth(fish(seed, 80, error), error=error), fish(seed + 1000, 1, error)
        limits, band = fit.intervals(0.8), fit.bands(new["age"], 0.8).iloc[0]
        mean = lh.von_bertalanffy(band.name, *TRUTH)
        covered.append(
            [
                *((limits["lower"] < TRUTH) & (limits["upper"] > TRUTH)),
                band["lower"] < mean < band["upper"],
                band["fish_lower"] < new["length"][0] < band["fish_upper"],
            ]
        )
    assert np.mean(covered, axis=0) == pytest.approx(0.8, abs=3.5 * (0.8 * 0.2 / 150) ** 0.5)


@pytest.mark.parametrize("model", ["von_bertalanffy", "gompertz"])
def test_the_bootstrap_agrees_with_the_standard_errors_on_any_executor(model):
    fit = lh.fit_growth(fish(n=400), model)
    boot = fit.bootstrap(300)
    assert list(boot.intervals()["se"]) == pytest.approx(list(fit.se), rel=0.3)
    with ThreadPoolExecutor(1) as one:
        again = lh.fit_growth(fish(n=400)[::-1], model).bootstrap(120, executor=one)
    pd.testing.assert_frame_equal(again.estimates, boot.estimates[:120])


def test_resamples_with_no_fit_are_counted():
    boot = lh.fit_growth(
        pd.DataFrame({"age": [1, 2, 3, 4], "length": [10, 16, 20, 22]})
    ).bootstrap()
    assert len(boot.estimates) == 1000
    assert boot.failed == pytest.approx(1000 * 88 / 256, abs=60)  # 88 of 4⁴ have under 3 ages
    assert codes(boot) == {"failed_resamples"}


def test_an_ellipse_holds_its_share_of_the_resamples():
    boot = lh.fit_growth(fish()).bootstrap(4000)
    inside = Path(boot.ellipse(level=0.9)).contains_points(boot.estimates[["linf", "k"]])
    assert inside.mean() == pytest.approx(0.9, abs=0.02)


@pytest.mark.parametrize(("shift", "overlap"), [(0, True), (0.97, True), (1.03, False)])
def test_ellipses_overlap_until_they_are_a_diameter_apart(shift, overlap):
    boot = lh.fit_growth(fish()).bootstrap()
    diameter = boot.ellipse().iloc[20] - boot.ellipse().iloc[110]
    moved = lh.Bootstrap(boot.params, boot.estimates[["linf", "k"]] + shift * diameter, 1)
    assert boot.overlaps(moved) == overlap


def test_residual_checks_pass_a_true_model_and_name_each_fault():
    def failing(table, **options):
        return set(lh.fit_growth(table, **options).check_residuals().query("p < 0.001").index)

    good, fanned = fish(n=1500), fish(n=1500, error="proportional")
    assert failing(good) == failing(fanned, error="proportional") == set()
    assert "spread" in failing(fanned)
    assert "shape" in failing(good, model="logistic")
    assert {"outliers", "normality"} <= failing(
        good.assign(length=good["length"] + 50 * (good.index == 3))
    )


def test_bootstrap_limits_on_real_files_match_r():
    for row in reference("toolbox/computed_bootstrap").itertuples():
        fit = lh.fit_growth(lh.read_ages(outside(f"fsadata/{row.dataset}.csv")))
        limits = fit.bootstrap(1000).intervals().loc[row.parameter.lower()]
        assert limits["lower"] == pytest.approx(row.ci_low, abs=row.tol_low_abs), row
        assert limits["upper"] == pytest.approx(row.ci_high, abs=row.tol_high_abs), row
