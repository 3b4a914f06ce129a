"""Projections and the advice that looks ahead, against an independent generator."""

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from tests.status.histories import project
from tests.status.support import MEDIUM, fitted, made
from tests.support import codes

# Even year classes and exact records, so that the fit's own error hardly enters.
DATA = made(sampled_years=10, year_class_sd=0, catch_error=0.03, effort_error=0.03, survey=True)
FIT = fitted(DATA, history=DATA.history("catches", "effort", "index"), domed=[])
LAST_CATCH = DATA.truth["catch"].iloc[-1]


@pytest.mark.parametrize("share", [0, 0.5, 1.5])
def test_a_change_of_f_moves_the_stock_and_its_catch_as_in_the_generator(share):
    """Each is relative to its own last year, which takes the fit's error in the scale away."""
    ours, theirs = (
        FIT.project(12, f=share * FIT.params["f"]),
        project(DATA, years=12, f=share * MEDIUM.f),
    )
    assert list(ours.depletion.columns) == list(theirs.index)
    for name, base in (("depletion", FIT.params["depletion"]), ("catch", LAST_CATCH)):
        expected = theirs[name] / DATA.truth[name].iloc[-1]
        assert list(getattr(ours, name).mean() / base) == pytest.approx(list(expected), rel=0.15)


def test_a_steady_f_settles_where_the_equilibrium_equations_say():
    advice = FIT.advice().params
    end = FIT.project(80, f=advice["f_msy"])
    assert end.depletion.iloc[:, -20:].mean(axis=None) == pytest.approx(
        advice["depletion_msy"], rel=0.06
    )
    assert end.catch.iloc[:, -20:].mean(axis=None) == pytest.approx(advice["msy"], rel=0.06)
    assert FIT.project(80, f=0).depletion.iloc[:, -20:].mean(axis=None) == pytest.approx(
        1, rel=0.03
    )


def test_a_catch_is_taken_exactly_or_its_shortfall_is_counted():
    catches = LAST_CATCH * np.array([0.5, 0, 0.8])
    assert FIT.project(3, catch=catches).catch.to_numpy() == pytest.approx(
        np.tile(catches, (1000, 1)), rel=2e-3
    )
    greedy = FIT.project(15, catch=3 * LAST_CATCH)
    assert (codes(greedy), greedy.chance_below(0.2).iloc[-1] > 0.9) == ({"catch_not_taken"}, True)


def test_a_rule_and_a_size_limit_meet_the_same_year_classes():
    plain, by_rule = FIT.project(f=0.1), FIT.project(rule=lambda depletion: 0.1 + 0 * depletion)
    assert plain.depletion.equals(by_rule.depletion)
    assert (FIT.project(f=0.1, minimum_size=40).depletion[2034] > plain.depletion[2034]).all()
    eased = FIT.project(rule="40-10")
    assert eased.f.max(axis=None) == pytest.approx(FIT.advice().params["f"])
    assert eased.f[2025].corr(eased.depletion[2025]) > 0.8


def test_the_catch_limit_fishes_past_the_target_as_often_as_the_risk():
    for risk in (0.1, 0.4):
        limit = FIT.advice(risk=risk, draws=1000).catch_limit
        assert (FIT.project(1, catch=limit).spr < 0.4).mean().item() == pytest.approx(
            risk, abs=0.02
        )


def test_less_fishing_rebuilds_sooner_and_ends_higher():
    advice = FIT.advice(depletion_target=0.5)
    years, table = advice.years_to_rebuild, advice.decision_table
    reached = project(DATA, f=0, years=20)["depletion"] >= 0.5
    assert years["no fishing"] == pytest.approx(reached.argmax(), abs=1)
    assert (years.is_monotonic_increasing, years["the last year's F"]) == (True, np.inf)
    assert table["middle"].is_monotonic_decreasing
    assert table.eval("low <= middle <= high").all()


def test_with_no_catches_the_catch_is_relative_and_cannot_be_set():
    fit = fitted(made("steady", year_class_sd=0), history="steady")
    halved = fit.project(1, f=fit.params["f"] / 2).catch.median().item()
    assert (fit.project(1).catch.median().item(), halved) == pytest.approx((1, 0.53), abs=0.1)
    assert (fit.advice().catch_limit, fit.advice().decision_table) == (None, None)
    with pytest.raises(lh.InputError, match="size of the stock is not known"):
        fit.project(catch=10)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"f": 0.1, "catch": 1}, "only one of"),
        ({"f": -MEDIUM.f}, "cannot be negative"),
        ({"catch": [1, 2]}, "one for each of the 10 years"),
        ({"rule": lambda depletion: -depletion}, "finite F of 0 or more"),
        ({"rule": "50-10"}, "must be one of"),
        ({"years": 0}, "number of years"),
        ({"minimum_size": 400}, "minimum size"),
    ],
)
def test_a_policy_that_cannot_be_followed_is_refused(arguments, cause):
    with pytest.raises(lh.InputError, match=cause):
        FIT.project(**arguments)


def test_the_catch_is_that_of_the_fleets_that_report_one():
    data = made("steady", fleets={"nets": (0.5, 27, 33), "lines": (0.5, 22, 28)}, sampled_years=3)
    catches = data.catches.query("fleet == 'nets'")
    history = pd.concat([catches, data.effort.query("fleet == 'lines'")])
    fit = fitted(data, history=history, domed=[])
    recent = catches["catch"][-3:].mean()
    assert fit.project(1).by_year["catch"].item() == pytest.approx(recent, rel=0.25)
    assert "fleet_size_unknown" in [each.code for each in fit.diagnostics]


def test_a_closed_year_is_no_yardstick():
    data = made()
    closed = data.effort[-1:].assign(year=2025, effort=0.0)
    fit = fitted(data, history=pd.concat([data.effort, closed]))
    assert 0.5 < fit.project(1, f=fit.params["f"]).by_year["catch"].item() < 2
    with pytest.raises(lh.InputError, match="no fishing in 2025"):
        fit.in_year(2025).advice()
