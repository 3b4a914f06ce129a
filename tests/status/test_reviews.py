from dataclasses import replace

import pandas as pd
import pytest

import lhwidgets as lh
from tests.status.support import MEDIUM, fitted, made

DATA = made(truth=replace(MEDIUM, male_linf=0.8), sampled_years=4, measured=600, aged=100)
HISTORY = DATA.history("catches", "effort")
FIT = fitted(DATA, history=HISTORY)


def test_a_peel_is_the_fit_to_the_data_of_that_year():
    tables = {"ages": DATA.ages, "lengths": DATA.lengths, "history": HISTORY}
    then = fitted(DATA, **{name: table.query("year <= 2022") for name, table in tables.items()})
    table = FIT.retrospective().table
    assert list(table.index) == [2023, 2022, 2021]
    assert table.at[2022, "spr"] == pytest.approx(then.params["spr"], abs=0.02)
    with pytest.raises(lh.InputError, match="earlier years"):
        fitted(made(), history="steady").retrospective()


def test_a_sensitivity_and_a_profile_are_the_fits_with_those_values_typed():
    lower = fitted(DATA, history=HISTORY, m=0.8 * MEDIUM.m).params["spr"]
    assert FIT.sensitivities().table.at["M is 20 % lower", "spr"] == pytest.approx(lower, abs=0.01)
    steep = fitted(DATA, history=HISTORY, steepness=0.9).params["depletion"]
    assert FIT.profile("steepness").table.at[0.9, "depletion"] == pytest.approx(steep, abs=0.01)
    by_m = FIT.profile("m").table
    assert (by_m["spr"].is_monotonic_increasing, by_m["total"].min()) == (True, 0)


def test_most_scattered_starts_end_at_the_same_optimum_and_none_at_a_better():
    table = FIT.jitter(8).table
    assert (table["spr"] - FIT.params["spr"]).abs().lt(0.01).mean() > 0.7
    assert table["nll"].min() > -0.1


def test_the_self_test_has_the_stocks_years_sexes_and_ageing_error_and_little_bias():
    project = lh.Project(
        DATA.ages,
        DATA.lengths,
        history=HISTORY,
        growth=lh.GrowthChoices(ageing_cv=0.1),
        mortality=lh.MortalityChoices(m=MEDIUM.m, m_error=0, mortality_exponent=0),
        status=lh.StatusChoices(l50=MEDIUM.l50, l95=MEDIUM.l95),
        twin=lh.TwinChoices(recruitment_sd=0.6),
        draws=20,
    )
    found = lh.assess(project)
    summary, spr = found.trust.summary, found.estimates.loc["spr"]
    assert (summary.at["spr", "true"], summary["failed"].sum()) == (spr["estimate"], 0)
    assert summary["bias"].abs().max() < 10
    assert found.trust.estimates["spr"].std() == pytest.approx(
        (spr["upper"] - spr["lower"]) / 3.92, rel=0.4
    )


def test_a_retrospective_stops_where_a_short_record_does():
    data = made(sampled_years=4, measured=400, aged=60)
    assert list(fitted(data, history=data.catches[-2:]).retrospective().table.index) == [2023]
    index = pd.DataFrame({"year": [2024], "index": 1.0})
    assert len(fitted(data, history=index).retrospective().table) == 3


def test_a_sketch_keeps_its_years_in_a_retrospective():
    data = made(sampled_years=4, measured=400, aged=60)
    word, dated = (fitted(data, history=h).retrospective() for h in ("rising", {2019: 1, 2024: 2}))
    pd.testing.assert_frame_equal(word.table, dated.table, atol=1e-3)
