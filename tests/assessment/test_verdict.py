import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from lhwidgets.app.cli import main
from lhwidgets.assessment.bias import bias_diagnostics
from lhwidgets.assessment.report import sentences, views
from lhwidgets.assessment.report.methods import methods
from lhwidgets.charts import Line
from lhwidgets.status.verdict import level_of
from tests.status.stocks import STOCKS, fished_to, sample
from tests.support import codes, outside

QUICK = {"draws": 60, "twin": lh.TwinChoices(samples=20)}
EXAMPLE = replace(lh.example_project(), **QUICK)
FOUND = lh.assess(EXAMPLE)  # each step is worked out when a test first asks for it
AGED_SETS = {
    **{"BlackDrum2001": 600, "Bonito": 37, "BullTroutRML2": 350, "Cabezon": None, "CreekChub": 90},
    **{"Croaker2": 190, "DarterOnt": 45, "RedDrum": 800, "RockBassLO2": 150, "SnapperHG2": 26},
    **{"SiscowetMI2004": 450, "SpottedSucker1": 350, "TroutBR": 16, "WhiteGrunt2": 200},
    "YERockfish": None,
}


def decided(found):
    return found.verdict.level, found.verdict.diagnostics[0].code


def assessed(spr, stock="medium", **mortality):
    truth = fished_to(STOCKS[stock], spr)
    tables = sample(truth, np.random.default_rng(1), year_class_sd=0)
    status = lh.StatusChoices(l50=truth.l50, l95=truth.l95, maturity_error=0.02)
    mortality = lh.MortalityChoices(mortality_exponent=0, **mortality)
    return lh.assess(
        lh.Project(*tables, history="steady", mortality=mortality, status=status, **QUICK)
    )


@pytest.mark.parametrize(
    ("chances", "level"),
    [
        ((0.8, 1), "below limit"),
        ((0.79, 0.8), "below target"),
        ((0, 0.2), "above target"),
        ((0.1, 0.79), "undetermined"),
        ((0, 0.21), "undetermined"),
    ],
)
def test_the_level_is_the_first_with_a_chance_of_80_per_cent(chances, level):
    assert level_of(*chances) == level


@pytest.mark.parametrize(
    ("spr", "level"),
    [(0.1, "below limit"), (0.28, "below target"), (0.4, "undetermined"), (0.6, "above target")],
)
def test_a_known_m_gives_the_right_level(spr, level):
    found = assessed(spr, m=0.25, m_error=0.05)
    assert (found.verdict.level, views.status_view(found).tone) == (level, level)
    assert sentences.status(found).startswith(found.verdict.headline)


def test_the_oldest_fish_can_show_depletion_but_never_health_and_growth_shows_neither():
    healthy = assessed(0.5, "slow", m_error=0.05, estimators=["then_tmax"])
    assert healthy.status.risk.chance_below(0.4) < 0.2
    assert healthy.verdict.level == "undetermined"
    assert healthy.verdict.diagnostics[0].remedy == ("max_age", "m")
    assert assessed(0.1, "medium", m_error=0.05).verdict.level == "below target"
    assert decided(assessed(0.1, estimators=["jensen_K"])) == ("undetermined", "m_from_growth")


def test_neither_a_lone_old_fish_nor_an_outlived_greatest_age_gives_a_verdict():
    typo = replace(EXAMPLE, ages=EXAMPLE.ages.assign(age=[77, *EXAMPLE.ages["age"][1:]]))
    found = lh.assess(replace(typo, mortality=lh.MortalityChoices()))
    assert decided(found) == ("undetermined", "m_from_one_fish")
    found = lh.assess(replace(EXAMPLE, mortality=lh.MortalityChoices(max_age=18, m_error=0.05)))
    assert (found.params["spr"] > 0.5, found.verdict.level) == (True, "undetermined")
    assert "cannot say what is needed" in views.advice_view(found).reading


@pytest.mark.usefixtures("_undrawn")
def test_the_headline_is_the_joint_fit_and_lbspr_stays_beside_it():
    found, joint = FOUND, FOUND.status.joint
    assert found.params[joint.params.index].equals(joint.params)
    assert found.status.fit is found.cross_check.fit
    assert found.status.risk.chance_below(0.4) == pytest.approx(joint.chance_below(0.4), abs=0.01)
    assert f"an SPR of {found.status.fit.params['spr']:.2f}" in lh.report_html(found)


@pytest.mark.usefixtures("_undrawn")
def test_a_cross_check_that_contradicts_the_headline_is_in_the_summary():
    tight = lh.MortalityChoices(m=0.2, m_error=0, mortality_exponent=0)
    found = FOUND.changed(mortality=tight, history={-2: 0.1, 0: 1}, twin=lh.TwinChoices(samples=10))
    assert "cross_check_disagrees" in codes(found.cross_check)
    assert "The cross-check disagrees" in lh.report_html(found).split("</section>")[0]
    assert "cross_check_disagrees" not in codes(FOUND.cross_check)


def test_an_unknown_past_withholds_a_verdict_that_a_steady_one_gives_and_says_why():
    unknown = FOUND.changed(history=None)
    assert (FOUND.verdict.level, decided(unknown)) == (
        "below target",
        ("undetermined", "cases_disagree"),
    )
    assert "below the target, unless fishing has fallen by more than" in unknown.verdict.reasons[0]
    assert (FOUND.depletion_verdict.believable, unknown.depletion_verdict.believable) == (
        True,
        False,
    )
    assert unknown.growth is FOUND.growth


def test_too_few_ages_are_left_out_if_growth_is_known_and_say_so():
    project = replace(EXAMPLE, ages=EXAMPLE.ages[::40], growth=lh.GrowthChoices(linf=70, k=0.2))
    found = lh.assess(replace(project, status=lh.StatusChoices(l50=38)))
    assert (len(found.status.joint.fish), "too_few_ages" in codes(found)) == (0, True)
    assert "10 aged fish" in found.changed(growth=lh.GrowthChoices()).why_not("status")


def test_typed_growth_is_a_prior_and_a_clash_is_named():
    found = lh.assess(replace(EXAMPLE, growth=lh.GrowthChoices(linf=90, k=0.2)))
    assert FOUND.params["linf"] < found.params["linf"] < 80
    assert "known_growth_conflict" in codes(found)


def test_a_verdict_is_the_same_before_and_after_the_self_test():
    first, last = lh.assess(EXAMPLE), lh.assess(EXAMPLE)
    before = first.verdict, first.warnings
    assert abs(last.trust.summary.loc["spr", "bias"]) < 15
    assert before == (first.verdict, first.warnings) == (last.verdict, last.warnings)


@pytest.mark.parametrize(("bias", "changes"), [(0.0, False), (-0.12, True)])
def test_a_bias_that_would_change_the_verdict_is_named(bias, changes):
    estimates, chances = (
        pd.Series(0.23 + bias + np.linspace(-0.02, 0.02, 50)),
        FOUND.status.joint.chances_below,
    )
    found = bias_diagnostics(FOUND.verdict.level, 0.23, estimates, chances, FOUND.project.status)
    assert [each.code for each in found] == ["bias_changes_verdict"] * changes


def test_the_headline_names_its_year():
    years = pd.concat([EXAMPLE.lengths.assign(year=year) for year in (2020, 2021)])
    found = lh.assess(replace(EXAMPLE, lengths=years))
    assert "In year 2021, SPR is" in sentences.status(found)
    assert "In year 2020" in sentences.status(found.changed(status=lh.StatusChoices(year=2020)))


def test_columns_of_readings_are_found_and_a_readers_code_is_not_one():
    ages = EXAMPLE.ages.assign(reader=[1, 2] * 150)
    assert lh.assess(replace(EXAMPLE, ages=ages)).status.joint.settings["ageing_cv"] == 0
    ages["Reader 2"] = ages["age"] + ages.index % 2
    assert lh.assess(replace(EXAMPLE, ages=ages)).status.joint.settings["ageing_cv"] > 0.05


def test_an_exact_m_is_reported_as_exact():
    exact = lh.MortalityChoices(m=0.2, m_error=0)
    found = FOUND.changed(mortality=exact, twin=lh.TwinChoices(samples=10))
    assert "assumed, with a lognormal error of 0. Total" in methods(found)[0]
    assert list(found.estimates.loc["m", ["lower", "upper"]]) == pytest.approx([0.2, 0.2])


@pytest.mark.slow
def test_a_plan_adds_up_with_the_otoliths_in_hand_and_is_the_lowest_point_drawn():
    season = FOUND.season
    assert season.field_sheet["to_collect"].sum() == season.best["aged"] - 300
    assert season.best["spr"] == season.candidates["spr"].min()
    unstaged = EXAMPLE.ages[["age", "length"]].iloc[np.r_[:300, [*range(20)] * 5]]
    sentence = sentences.season(lh.assess(replace(EXAMPLE, ages=unstaged)).season)
    aged, used, new = re.search(
        r"age (\d+) in all.*which (\d+) count.*leaves (\d+)", sentence
    ).groups()
    assert int(aged) == int(used) + int(new)


@pytest.mark.parametrize(
    ("estimator", "spr"), [("then_tmax", 0.75), ("hamel_cope_tmax", 0.64), ("noaa_tmax", 0.32)]
)
def test_the_parrotfish_depends_on_the_estimator_of_m(estimator, spr):
    project = lh.Project(
        lengths=lh.read_lengths(outside("peers/chlorurus_lengths.csv")),
        growth=lh.GrowthChoices(linf=457, k=0.34),
        mortality=lh.MortalityChoices(max_age=14, estimators=[estimator]),
        status=lh.StatusChoices(l50=307, l95=308),
        **QUICK,
    )
    found = lh.assess(project)
    assert found.status.fit.params["spr"] == pytest.approx(spr, abs=0.01)
    at_m = found.by_m.spr_at(found.params["m"])
    assert at_m == pytest.approx(found.params["spr"], abs=0.01)
    assert f"only if M exceeds {found.by_m.break_even():.2f}" in sentences.caveat(found)


def test_juveniles_give_no_status_no_needle_and_no_advice():
    ages, lengths = (outside(f"opakapaka/{n}.csv") for n in ("direct_ages", "length_frequency"))
    status = lh.StatusChoices(l50=40)
    found = lh.assess(
        lh.Project(lh.read_ages(ages), lh.read_lengths(lengths), status=status, **QUICK)
    )
    view = views.status_view(found)
    assert (found.verdict.believable, "juveniles_only" in codes(found.verdict)) == (False, True)
    assert view.reading.startswith("No status can be given.")
    assert not any(isinstance(layer, Line) for layer in view.charts[0].layers)
    assert (found.advice, "spr" in found.estimates.index) == (None, True)
    assert "Widen the range" not in " ".join(found.warnings)


@pytest.mark.slow
@pytest.mark.parametrize("name", AGED_SETS)
def test_no_real_sample_is_called_healthy_on_its_own_oldest_fish(name):
    ages, status = (
        lh.read_ages(outside(f"fsadata/{name}.csv")),
        lh.StatusChoices(l50=AGED_SETS[name]),
    )
    found = lh.assess(
        lh.Project(ages, growth=lh.GrowthChoices(sampling="random"), status=status, draws=20)
    )
    assert found.verdict.level != "above target"
    assert not found.verdict.believable or found.params["linf"] < 1.5 * ages["length"].max()
    assert views.status_view(found).reading.startswith(found.verdict.headline)


@pytest.mark.usefixtures("_undrawn")
def test_a_plus_group_leads_and_the_command_line_names_its_flags(tmp_path, capsys):
    ages = outside("fsadata/SnapperHG2.csv")
    command = ["report", "--ages", str(ages), "-o", str(tmp_path / "r"), "--samples", "10"]
    command += ["--draws", "60"]
    assert main(command) == 0
    printed = capsys.readouterr()
    (warning,) = re.findall("Warning: .*", printed.out)
    assert ("(--plus-group)" in warning, "--l50" in printed.err) == (True, True)
    assert float(re.search(r"linf +([\d.]+)", printed.out)[1]) < 80
    assert main([*command, "--plus-group", "16", "--l50", "26", "--max-age", "60"]) == 0
    assert re.search("The stock is below the.*To bring SPR to 0.4", capsys.readouterr().out, re.S)
