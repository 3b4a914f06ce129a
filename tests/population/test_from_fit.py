import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from tests.support import outside


def fit_of(t0=-1.0, factor=1.0):
    rng = np.random.default_rng(1)
    age = rng.integers(2, 26, 5000)
    length = factor * lh.von_bertalanffy(age, rng.normal(60, 4, age.size), 0.2, t0)
    return lh.fit_growth(pd.DataFrame({"age": age, "length": length}))


def test_a_known_stock_is_recovered_from_its_fish():
    fit = fit_of()
    made = lh.stock_from_fit(fit)
    stock = made.stock
    assert (stock.linf, stock.k, stock.linf_sd) == pytest.approx((60, 0.2, 4), rel=0.04)
    assert stock.t0 == pytest.approx(fit.params["t0"])
    assert (stock.max_age, made.bin_width) == (25, 3)
    assert made.fishery.f == stock.m == pytest.approx(4.899 * 25**-0.916)
    assert (fit.data["length"] < made.fishery.l50).mean() == pytest.approx(0.05, abs=0.001)


@pytest.mark.parametrize("factor", [0.01, 10])
def test_lengths_scale_with_the_unit_and_rates_do_not(factor):
    plain, scaled = (lh.stock_from_fit(fit_of(factor=f)).settings["value"] for f in (1, factor))
    expected = np.where(plain.index.isin(["k", "max_age", "m", "f"]), plain, plain * factor)
    assert scaled.to_numpy() == pytest.approx(expected)


def test_a_positive_t0_gives_an_l0_of_a_tenth_of_linf():
    made = lh.stock_from_fit(fit_of(t0=0.8))
    assert made.stock.l0 == pytest.approx(made.stock.linf / 10)
    assert "t0 is positive" in made.settings.loc["l0", "source"]


def test_the_defaults_follow_an_edited_value():
    made = lh.stock_from_fit(fit_of(), max_age=55, l50=40)
    assert made.fishery.f == made.stock.m == lh.m_from_max_age(55, "then_tmax")
    assert made.fishery.l50 == 40
    assert made.settings.query("source == 'your value'").index.tolist() == ["max_age", "l50"]


def test_a_light_fishery_gets_more_recruits_so_that_its_catch_is_ample():
    sim = lh.stock_from_fit(fit_of(), f=0.03).simulate()
    assert sim.recruits > 100_000
    assert len(sim.catch) == pytest.approx(10_000, rel=0.1)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [({"l0": 99}, "must be below"), ({"lmax": 1}, "'lmax'"), ({"max_age": None}, "finite number")],
)
def test_a_bad_edit_is_refused(edit, cause):
    with pytest.raises(lh.InputError, match=cause):
        lh.stock_from_fit(fit_of(), **edit)


def test_no_stock_comes_from_a_fit_with_no_optimum():
    fit = lh.fit_growth(pd.DataFrame({"age": [1, 2, 3, 4], "length": [10, 20, 30, 40]}))
    with pytest.raises(lh.InputError, match="do not level off"):
        lh.stock_from_fit(fit)


@pytest.mark.parametrize(
    ("name", "max_age", "width", "l0_from_fit"),
    [("RedDrum", 48, 50, True), ("BlackDrum2001", 61, 60, True), ("SiscowetMI2004", 21, 30, False)],
)
def test_a_real_file_leads_to_a_stock_and_to_advice(name, max_age, width, l0_from_fit):
    fit = lh.fit_growth(lh.read_ages(outside(f"fsadata/{name}.csv")))
    made = lh.stock_from_fit(fit)
    assert (made.stock.max_age, made.bin_width) == (max_age, width)
    assert made.stock.l0 == pytest.approx(fit.predict(0) if l0_from_fit else made.stock.linf / 10)
    studies = lh.compare_designs(made.simulate(), lh.usual_designs([300], made.bin_width), 200)
    best = lh.rank_designs(studies).loc[1]
    assert best["design"].strategy == "POS"
    assert best["error"] < 15
