from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
from lhwidgets.assessment.example import BIOLOGY
from lhwidgets.assessment.self_test.operating_model import OperatingModel
from lhwidgets.assessment.self_test.survey import Survey
from lhwidgets.population.biology import Biology
from tests.support import codes, outside

QUICK = {"draws": 60, "twin": lh.TwinChoices(samples=10)}
EXAMPLE = replace(lh.example_project(), **QUICK)
FOUND = lh.assess(EXAMPLE)  # each step is worked out when a test first asks for it


def in_unit(table, factor, unit):
    scaled = table.assign(length=table["length"] * factor)
    scaled.attrs["unit"] = unit
    return scaled


@pytest.mark.parametrize(
    ("biology", "fm", "gear"),
    [(BIOLOGY, 1, (32, 42)), (Biology(300, 0.9, 1.5, l50=170, l95=200), 2, (120, 150))],
)
def test_an_operating_model_has_the_spr_of_the_equilibrium_equations(biology, fm, gear):
    expected = lh.simulate_lbspr(lh.LbsprStock.of(biology), lh.LbsprFishery(fm, *gear)).spr
    model = OperatingModel.of(biology, fm * biology.m, *gear, 1)
    assert model.spr == pytest.approx(expected, abs=0.015)


def test_a_large_fair_sample_gives_the_truth():
    model, survey = (
        OperatingModel.of(BIOLOGY, 0.1, 10, 14, 1),
        Survey(20_000, 8000, 8000, "random", 3, False),
    )
    data = survey.sample(model, np.random.default_rng(1), 0, "")
    project = lh.Project(data.ages, data.lengths, mortality=lh.MortalityChoices(m=0.2), draws=20)
    params = lh.assess(project).params
    assert list(params[["linf", "k", "l50", "z"]]) == pytest.approx([70, 0.2, 38, 0.3], rel=0.05)
    assert params["spr"] == pytest.approx(model.spr, abs=0.04)


def test_the_unit_changes_nothing_but_the_lengths():
    in_cm, in_mm = FOUND, lh.assess(replace(EXAMPLE, unit="mm"))
    scale = [10 if name[0] in "ls" and name != "spr" else 1 for name in in_cm.params.index]
    assert list(in_mm.params) == pytest.approx(list(in_cm.params * scale), rel=1e-3)
    assert list(in_mm.twin.truth) == pytest.approx(list(in_cm.twin.truth * [10, 1, 1, 1]), rel=0.01)
    assert in_mm.trust.survey.bin_width == 10 * in_cm.trust.survey.bin_width
    assert "unit_converted" in codes(in_mm)


def test_the_draws_of_the_cross_check_carry_those_of_growth_mortality_and_maturity():
    found = FOUND
    draws, growth = found.cross_check.risk.estimates, found.growth.draws
    assert list(draws["mk"]) == list(found.mortality.draws["m"] / growth["k"])
    assert (list(draws["linf"]), growth.corr().loc["linf", "k"] < -0.7) == (
        list(growth["linf"]),
        True,
    )
    assert list(draws["l50"]) == list(found.maturity.draws["l50"])


def test_several_estimators_are_averaged_and_widen_the_interval():
    def mortality(*names):
        choices = lh.MortalityChoices(estimators=names, m_error=0)
        return lh.assess(replace(EXAMPLE, mortality=choices)).mortality

    each, both = [mortality("then_tmax"), mortality("jensen_K")], mortality("then_tmax", "jensen_K")
    assert both.m == pytest.approx(np.sqrt(each[0].m * each[1].m))
    assert each[0].draws["m"].std() == pytest.approx(0) != both.draws["m"].std()


def test_values_from_the_literature_and_lengths_alone_give_a_status():
    project = lh.Project(
        lengths=EXAMPLE.lengths,
        growth=lh.GrowthChoices(linf=70, k=0.2),
        mortality=lh.MortalityChoices(m=0.2),
        status=lh.StatusChoices(l50=38, l95=46),
        **QUICK,
    )
    found = lh.assess(project)
    direct = lh.fit_lbspr(EXAMPLE.lengths, 70, 1, 38, 46)
    assert found.cross_check.fit.params["spr"] == direct.params["spr"]
    joint = lh.fit_stock(None, EXAMPLE.lengths, 0.2, l50=38, l95=46, linf=70, k=0.2)
    assert (
        found.params["spr"] == joint.params["spr"] == pytest.approx(direct.params["spr"], abs=0.05)
    )
    assert found.season.field_sheet["in_hand"].sum() == 0 < found.trust.estimates["spr"].count()


@pytest.mark.parametrize(
    ("project", "step", "cause"),
    [
        (lh.Project(), "growth", "needs ages, tags"),
        (lh.Project(), "season", "needs a growth curve"),
        (lh.Project(growth=lh.GrowthChoices(k=0.2)), "growth", "both L∞ and K"),
        (replace(EXAMPLE, lengths=None), "status", "sample of lengths"),
        (replace(EXAMPLE, ages=EXAMPLE.ages[["age", "length"]]), "status", "length at maturity"),
        (replace(EXAMPLE, status=lh.StatusChoices(l50=380)), "status", "same unit"),
        (replace(EXAMPLE, season=lh.SeasonChoices(budget=100)), "season", "must be 510 or more"),
    ],
)
def test_a_step_that_cannot_be_done_says_what_it_lacks(project, step, cause):
    found = lh.assess(project)
    assert (getattr(found, step), cause in found.why_not(step)) == (None, True)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"ages": EXAMPLE.ages.query("age >= 6")}, "no_young_fish"),
        ({"ages": EXAMPLE.ages.query("age <= 3 or (age == 4 and index % 8 == 0)")}, "no_old_fish"),
        ({"ages": EXAMPLE.ages.assign(age=EXAMPLE.ages["age"].clip(upper=8))}, "likely_plus_group"),
        ({"growth": lh.GrowthChoices()}, "ages_unlike_catch"),
        ({"lengths": in_unit(EXAMPLE.lengths, 10, "")}, "table_set_aside"),
        ({"lengths": in_unit(EXAMPLE.lengths, 10, "mm")}, "unit_converted"),
        (
            {"ages": lh.read_ages("age,FL\n3,40\n"), "lengths": lh.read_lengths("TL\n40\n")},
            "measures_differ",
        ),
    ],
)
def test_the_data_are_flagged_only_when_there_is_cause(changes, code):
    assert code in codes(lh.assess(replace(EXAMPLE, **changes)))
    assert code not in codes(FOUND)


def test_empty_classes_do_not_put_the_lengths_off_scale():
    classes = pd.DataFrame({"year": 2020, "length": np.arange(20, 220, 5)})
    lengths = classes.assign(count=5 * (classes["length"] < 70))
    assert lh.assess(replace(EXAMPLE, lengths=lengths)).data.diagnostics == []


def test_variants_share_their_earlier_steps_and_keep_their_own():
    found = lh.assess(EXAMPLE)
    mortality, other = found.mortality, found.changed(mortality=lh.MortalityChoices(m=0.3))
    assert (other.mortality.m, other.growth is found.growth) == (0.3, True)
    assert found.mortality is mortality


@pytest.mark.slow
def test_with_no_status_the_twin_shows_the_bias_of_an_uncorrected_fit_and_of_the_oldest_fish():
    found = lh.assess(replace(EXAMPLE, ages=EXAMPLE.ages[["age", "length"]]))
    oldest = found.changed(mortality=lh.MortalityChoices(estimators=["then_tmax"]))
    plain = found.changed(growth=lh.GrowthChoices(sampling="FOS", correction="none"))
    assert (
        plain.trust.summary.loc["linf", "bias"] > abs(found.trust.summary.loc["linf", "bias"]) + 2
    )
    assert oldest.trust.summary.loc["m", "bias"] > 0


def test_a_plan_keeps_to_its_budget_and_its_sheet_adds_up():
    season = lh.assess(replace(EXAMPLE, season=lh.SeasonChoices(budget=9000, aim="k"))).season
    sheet, best = season.field_sheet, season.best
    assert season.designs["cost"].between(8900, 9000).all()
    assert best["cost"] == best["measured"] + 15 * best["aged"]
    assert (sheet["wanted"].sum(), sheet["in_hand"].sum()) == (best["aged"], 300)
    assert sheet["to_collect"].equals((sheet["wanted"] - sheet["in_hand"]).clip(0))
    assert best["small"] > 0


@pytest.mark.parametrize(("precision", "met"), [(0.05, True), (0.001, False)])
def test_a_target_gets_the_cheapest_design_that_meets_it_or_a_warning(precision, met):
    choices = lh.SeasonChoices(precision=precision, aim="linf", budget=12_000)
    season = lh.assess(replace(EXAMPLE, season=choices)).season
    assert (season.best["linf"] <= 100 * precision, not season.diagnostics) == (met, met)
    assert not met or season.best["cost"] < 6000


def test_opakapaka_has_growth_from_tags_and_ages_but_no_status():
    ages, tags = (outside(f"opakapaka/{name}.csv") for name in ("direct_ages", "tagging"))
    project = lh.Project(lh.read_ages(ages), tags=lh.read_tags(tags), **QUICK)
    found, direct = lh.assess(project), lh.fit_integrated(project.tags, project.ages)
    assert found.params["linf"] == pytest.approx(direct.params["linf"])
    assert "lengths from the catch, and the length at maturity" in found.why_not("status")
    assert list(found.trust.summary.index) == ["linf", "k", "m"]


@pytest.mark.slow
@pytest.mark.usefixtures("_undrawn")
@pytest.mark.parametrize(("name", "l50"), [("SnapperHG2", 26), ("RockBassLO2", 150)])
def test_a_length_sample_with_an_aged_subsample_runs_the_whole_chain(name, l50):
    ages = lh.read_ages(outside(f"fsadata/{name}.csv"))
    found = lh.assess(lh.Project(ages, status=lh.StatusChoices(l50=l50), **QUICK))
    assert found.growth.source.startswith("reweighted")
    assert "t0_fixed" in codes(found.growth)
    assert pd.notna([found.params["spr"], found.season.best["spr"]]).all()
    assert "the length at maturity is assumed" in lh.report_html(found)


def test_every_step_has_the_sentences_of_its_warnings():
    found = lh.assess(replace(EXAMPLE, mortality=lh.MortalityChoices()))
    for step in ("data", "growth", "mortality", "maturity", "weight", "status", "trust", "season"):
        result = getattr(found, step)
        assert len(result.warnings) == sum(d.severity != "note" for d in set(result.diagnostics))
    assert found.mortality.warnings[0] in found.warnings
