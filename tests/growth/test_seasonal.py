import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit

import lhwidgets as lh
from tests.support import codes, outside


def curve(t, linf, k, t0, c, ts):
    def s(t):
        return c * k / (2 * np.pi) * np.sin(2 * np.pi * (t - ts))

    return linf * (1 - np.exp(-k * (t - t0) - s(t) + s(t0)))


def fish(truth, seed=0):
    rng = np.random.default_rng(seed)
    age = rng.uniform(0.4, 2.5 / truth[1], 300)
    return pd.DataFrame({"age": age, "length": rng.normal(curve(age, *truth), truth[0] / 50)})


def test_the_anchoveta_matches_r_and_joins_a_comparison_only_when_asked():
    ages = lh.read_ages(outside("peers/AnchovetaChile.csv"))
    fit = lh.fit_growth(ages, "seasonal")
    assert list(fit.params) == pytest.approx([21.959, 0.3673, -0.604, 0.955, 0.290], abs=6e-4)
    assert 2 * (fit.loglik - lh.fit_growth(ages).loglik) - 4 == pytest.approx(29.0, abs=0.1)
    assert "seasonal" not in lh.compare_curves(ages).fits


@pytest.mark.parametrize("ts", [0.1, 0.35, 0.6, 0.85])
@pytest.mark.parametrize("t0", [None, -0.3])
def test_it_finds_the_optimum_and_errors_that_scipy_finds_from_the_truth(ts, t0):
    truth = [300, 0.8 - ts / 2, -0.3, 0.8, ts]
    table, free = fish(truth), [0, 1, 2, 3, 4] if t0 is None else [0, 1, 3, 4]
    own = curve if t0 is None else lambda t, linf, k, c, ts: curve(t, linf, k, t0, c, ts)
    best, spread = curve_fit(own, table["age"], table["length"], np.take(truth, free))
    fit = lh.fit_growth(table, "seasonal", t0)
    assert list(fit.params.iloc[free]) == pytest.approx(best, rel=1e-4)
    assert list(fit.se.iloc[free]) == pytest.approx(np.sqrt(np.diag(spread)), rel=1e-2)


def test_resamples_do_not_wrap_around_the_new_year():
    fit = lh.fit_growth(fish([30, 0.6, -0.2, 0.7, 0]), "seasonal")
    assert fit.bootstrap(60).intervals().loc["ts", "se"] == pytest.approx(fit.se["ts"], rel=0.4)


def test_it_says_when_there_is_no_season_or_the_ages_cannot_show_one():
    assert "no_season" in codes(lh.fit_growth(lh.example_seasonal_ages(0), "seasonal"))
    assert "seasonal_shrinking" in codes(lh.fit_growth(fish([30, 0.6, -0.2, 1.6, 0.3]), "seasonal"))
    with pytest.raises(lh.InputError, match="three different months"):
        lh.fit_growth(lh.example_ages(lh.stocks["auricilla"]), "seasonal")
