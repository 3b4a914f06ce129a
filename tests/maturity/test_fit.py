import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.special import log_expit

import lhwidgets as lh
from tests.support import codes


def staged(n=2000, seed=1):
    rng = np.random.default_rng(seed)
    length = rng.uniform(200, 700, n)
    mature = rng.random(n) < 1 / (1 + 19 ** (-(length - 400) / 80))
    return pd.DataFrame({"length": length, "Maturity": np.where(mature, "Mature", "immature")})


def test_the_ogive_is_the_maximum_likelihood_one_and_its_interval_holds_the_truth():
    fit = lh.fit_maturity(fish := staged())
    signs = np.where(fish["Maturity"] == "Mature", 1, -1)

    def nll(ends):
        return -log_expit(signs * np.log(19) * (fish["length"] - ends[0]) / np.diff(ends)).sum()

    best = minimize(nll, [350, 500], method="Nelder-Mead").x
    assert list(fit.params) == pytest.approx(best, rel=1e-5)
    limits = fit.bootstrap(200).intervals()
    assert ((limits["lower"] < [400, 480]) & (limits["upper"] > [400, 480])).all()


@pytest.mark.slow
@pytest.mark.parametrize("n", [80, 400])
def test_the_intervals_hold_the_truth_about_as_often_as_they_say(n):
    limits = [lh.fit_maturity(staged(n, seed)).intervals() for seed in range(300)]
    held = np.mean(
        [(each["lower"] < [400, 480]) & (each["upper"] > [400, 480]) for each in limits], 0
    )
    assert held == pytest.approx([0.95, 0.95], abs=0.04)  # three SDs of a share of 300


def test_males_and_unstaged_fish_are_left_out():
    females = staged(300).assign(sex="F")
    others = pd.DataFrame({"length": 250, "Maturity": ["mature ", "Unknown"], "sex": ["male", "F"]})
    fit = lh.fit_maturity(pd.concat([females, others], ignore_index=True))
    assert fit.params.equals(lh.fit_maturity(females).params)
    assert (fit.sex, codes(fit, "warning")) == ("F", {"other_sex_left_out"})


@pytest.mark.parametrize(
    ("stages", "cause"),
    [([1, 2, 3, 4], "not plain"), ([0, 0, 1, 1], "overlapping"), ([1, 0, 1, 0], "No ogive")],
)
def test_stages_that_fix_no_ogive_are_refused(stages, cause):
    with pytest.raises(lh.InputError, match=cause):
        lh.fit_maturity(pd.DataFrame({"length": [1, 2, 3, 4], "mature": stages}))


@pytest.mark.parametrize(("length", "stage"), [(4820, 0), (4.8, 1)])
@pytest.mark.parametrize("with_ages", [True, False])
def test_a_slip_that_moves_the_ogive_is_named_and_left_out(length, stage, with_ages):
    fish = lh.example_project().ages.reset_index(drop=True)[["age", "length", "maturity"]]
    fish = fish if with_ages else fish.drop(columns="age")
    slipped = fish.copy()
    slipped.loc[77, ["length", "maturity"]] = length, stage
    fit = lh.fit_maturity(slipped)
    pd.testing.assert_series_equal(fit.params, lh.fit_maturity(fish.drop(77)).params)
    assert codes(fit, "warning") == {"far_lengths_left_out"}
    (found,) = (each for each in fit.diagnostics if each.code == "far_lengths_left_out")
    assert f"row 77 ({length})" in found.text


def test_a_far_length_that_agrees_with_the_ogive_is_kept():
    fish = lh.example_project().ages.reset_index(drop=True)
    fish.loc[77, ["length", "maturity"]] = 482, 1
    fit = lh.fit_maturity(fish)
    assert (len(fit.fish), codes(fit)) == (len(fish), {"far_lengths"})


def test_an_ogive_says_whose_it_is():
    fish, stages = lh.example_fish(), {"mature": ["II", "III", "IV"]}
    unstaged_females = fish.assign(stage=fish["stage"].where(fish["sex"] == "M"))
    for males in (fish[fish["sex"] == "M"], unstaged_females):
        fit = lh.fit_maturity(males, **stages)
        assert (fit.sex, codes(fit)) == ("M", {"male_maturity"})
    assert lh.fit_maturity(fish.drop(columns="sex"), **stages).sex == "all"
    assert lh.fit_maturity(fish, sex="M", **stages).sex == "M"
