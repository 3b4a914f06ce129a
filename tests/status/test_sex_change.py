from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import lhwidgets as lh
from tests.status.support import MEDIUM, fitted, made
from tests.support import codes


def test_males_that_become_females_are_noticed_and_modelled():
    ages = lh.read_ages(Path(__file__).with_name("ages_sex_change.csv"))  # simulated, SPR 0.286
    project = lh.Project(
        ages,
        growth=lh.GrowthChoices(sampling="random"),
        mortality=lh.MortalityChoices(m=0.3, m_error=0.05),
        status=lh.StatusChoices(l50=25, l95=29.4),
        draws=40,
    )
    found = lh.assess(project)
    assert found.params["spr"] == pytest.approx(0.286, abs=0.04)
    assert "sex_change_inferred" in codes(found)
    assert found.changed(status=replace(project.status, sex_change="none")).params["spr"] > 0.4


def test_females_that_become_males_give_the_spr_of_eggs_and_a_case_that_counts_the_males():
    stocks = [
        made("steady", seed=seed, sex_change=(42, 50), year_class_sd=0.3) for seed in range(7)
    ]
    fits = [fitted(data, history="steady") for data in stocks]
    assert {fit.settings["sex_change"] for fit in fits} == {"protogyny"}
    eggs, both = np.median([fit.cases["spr"] for fit in fits], axis=0)
    assert (eggs, both) == pytest.approx((stocks[0].truth["spr"].iloc[-1], 0.3), abs=0.04)


@pytest.mark.parametrize("male_linf", [0.6, 0.8, 1.3])
def test_sexes_that_only_differ_in_size_are_not_taken_to_change(male_linf):
    for seed in range(4):
        data = made("steady", replace(MEDIUM, male_linf=male_linf), seed)
        assert fitted(data, history="steady").settings["sex_change"] is None


def test_a_ratio_of_sexes_that_only_hints_at_a_change_gets_a_warning():
    data = made("steady", aged=400)
    male = np.random.default_rng(1).random(400) < np.interp(
        data.ages["length"], [30, 50], [0.23, 0.9]
    )
    fit = fitted(data, ages=data.ages.assign(sex=np.where(male, "M", "F")), history="steady")
    assert (fit.settings["sex_change"], "sex_change_possible" in codes(fit)) == (None, True)
