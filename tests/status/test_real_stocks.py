"""Real stocks, against accepted assessments. Those are estimates too, so only medians are held."""

import pandas as pd
import pytest

import lhwidgets as lh
from scripts.real_stocks import run, summary
from tests.status.real import NAMES, OPEN, load


@pytest.fixture(scope="module")
def m_fixed():
    return summary(pd.DataFrame([run(name, "M fixed") for name in NAMES]))


@pytest.mark.slow
def test_with_catches_and_m_fixed_every_fit_settles_and_no_verdict_is_wrong(m_fixed):
    assert (m_fixed["spr"] <= 0.1, m_fixed["wrong"], m_fixed["settled"]) == (True, 0, len(NAMES))
    assert m_fixed["right"] > 0


@pytest.mark.slow
@pytest.mark.xfail(reason="An aim that is not yet met. See docs/methods/status_trials.md.")
def test_six_of_the_eight_get_a_verdict_and_depletion_is_within_0_15(m_fixed):
    assert (m_fixed["right"] >= 6, m_fixed["depletion"] <= 0.15) == (True, True)


@pytest.mark.slow
def test_at_default_errors_the_interval_holds_the_accepted_spr():
    found = summary(pd.DataFrame([run(name, "Default errors") for name in OPEN]))
    assert (found["holds"] >= 7, found["width"] < 0.5, found["wrong"]) == (True, True, 0)


def test_black_rockfish_with_no_history_is_not_called_healthy_or_told_to_fish_harder():
    stock = load("black_wa")  # whose accepted SPR was then 0.35
    ages, lengths = (
        table.query("fleet == 'Recreational' and 2012 <= year <= 2016")
        for table in (stock.ages, stock.lengths)
    )
    fit = lh.fit_stock(ages, lengths, **{name: stock.options[name] for name in ("m", "l50", "l95")})
    assert fit.verdict(0.2, stock.target).level == "undetermined"
    assert fit.advice(stock.target).params["f_change"] <= 0
