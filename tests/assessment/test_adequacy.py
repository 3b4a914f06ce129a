"""Samples that cannot support a verdict get none, whichever way they come in."""

import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.app.cli import main
from lhwidgets.assessment.saved import project_json
from tests.support import codes

EXAMPLE = replace(lh.example_project(), draws=40, twin=lh.TwinChoices(samples=10))
AGES, LENGTHS = EXAMPLE.ages, EXAMPLE.lengths


def assessed(**changes):
    return lh.assess(replace(EXAMPLE, **changes))


def withheld(verdict):
    assert (verdict.level, verdict.believable) == ("undetermined", False)
    return codes(verdict, "serious")


def test_six_fish_in_a_new_year_do_not_take_over_the_headline():
    six = pd.DataFrame({"length": [41.0, 47, 52, 56, 61, 66], "count": 1, "year": 2024})
    lengths = pd.concat([LENGTHS.assign(year=2023), six])
    found, alone = assessed(lengths=lengths), assessed()
    assert (found.status.joint.year, "later_years_thin" in codes(found)) == (2023, True)
    assert found.verdict.level == alone.verdict.level
    assert found.params["spr"] == pytest.approx(alone.params["spr"], abs=0.03)
    asked = assessed(lengths=lengths, status=lh.StatusChoices(year=2024))
    assert "thin_year" in withheld(asked.verdict)


def test_a_lone_thin_year_gives_no_verdict():
    fit = lh.fit_stock(AGES, LENGTHS[:20], m=0.2, l50=38)
    assert "thin_year" in withheld(fit.verdict())


def test_ages_that_hold_no_growth_give_no_verdict_and_no_advice():
    ages = lh.read_ages(Path(__file__).with_name("ages_all_one_length.csv"))  # simulated
    assert "no_growth" in withheld(lh.fit_stock(ages, LENGTHS, m=0.2, l50=38, l95=46).verdict())
    assert "no_growth" in codes(lh.fit_stock(ages, LENGTHS, m=0.2, l50=38, linf=70, k=0.2))
    found = assessed(ages=ages, status=lh.StatusChoices(l50=38, l95=46))
    assert ("no_growth" in withheld(found.verdict), found.advice) == (True, None)


def test_raised_counts_keep_their_z():
    raised = assessed(lengths=LENGTHS.assign(count=2.3)).estimates.loc["z"]
    once = assessed().estimates.loc["z"]
    assert raised["estimate"] == pytest.approx(once["estimate"], rel=0.01)
    assert raised["upper"] - raised["lower"] > 0.95 * (once["upper"] - once["lower"])


@pytest.mark.parametrize("males", ["ages", "fish", "lengths"])
def test_males_alone_give_no_verdict_until_the_sexes_are_said_to_be_alike(males):
    tables = {males: (LENGTHS if males == "lengths" else AGES).assign(sex="male")}
    assert withheld(assessed(**tables).verdict) == {"males_only"}
    alike = assessed(**tables, growth=replace(EXAMPLE.growth, sexes_alike=True))
    assert alike.verdict.believable
    assert alike.params["spr"] == pytest.approx(assessed().params["spr"])


@pytest.mark.parametrize("read", [lh.read_lengths, lambda text: pd.read_csv(io.StringIO(text))])
def test_a_file_of_the_lengths_of_males_gives_no_verdict(read):
    lengths = read(LENGTHS.assign(Gender="male").to_csv(index=False))
    assert withheld(lh.fit_stock(AGES, lengths, m=0.2).verdict()) == {"males_only"}


@pytest.mark.parametrize("sexes", [["F"], ["F", "M"], ["U"]])
def test_other_sexes_leave_the_verdict_alone(sexes):
    ages = AGES.assign(sex=np.resize(sexes, len(AGES)))
    assert lh.fit_stock(ages, LENGTHS, m=0.2).verdict().believable


@pytest.mark.parametrize(
    ("sexes", "males_only"),
    [({"F": 25, "M": 1975}, True), ({"F": 400, "M": 1600}, False), ({"M": 12, "U": 1988}, False)],
)
def test_males_are_judged_by_their_share_of_a_large_sample(sexes, males_only):
    lengths = LENGTHS.assign(sex=np.repeat(list(sexes), list(sexes.values())))
    assert ("males_only" in codes(lh.fit_stock(AGES, lengths, m=0.2, l50=38))) == males_only


def test_males_are_noticed_where_only_their_lengths_are_used():
    growth = lh.GrowthChoices(sampling="random", linf=70, k=0.2)
    tables = {"ages": AGES.assign(sex="M"), "lengths": None}
    found = assessed(**tables, growth=growth, status=lh.StatusChoices(l50=38))
    assert "males_only" in withheld(found.verdict)


def test_a_filter_that_leaves_out_the_females_is_noticed():
    text = LENGTHS.assign(sex=np.resize(["M", "F", "U"], len(LENGTHS))).to_csv(index=False)
    lengths = lh.read_lengths(text, where={"sex": ["M", "U"]})
    assert withheld(assessed(lengths=lengths).verdict) == {"males_only"}


def test_a_finding_is_told_once_where_the_ages_give_the_lengths_too():
    ages = lh.read_ages(AGES.assign(species=np.resize(["A", "B"], len(AGES))).to_csv(index=False))
    found = assessed(ages=ages, lengths=None, growth=lh.GrowthChoices(sampling="random"))
    assert [each.code for each in found.diagnostics].count("several_species") == 1


def test_a_serious_finding_reaches_the_verdict_even_if_there_is_no_fit():
    mixed = LENGTHS.assign(length=LENGTHS["length"] * np.resize([1, 10], len(LENGTHS)))
    assert withheld(assessed(lengths=mixed).verdict) == {"no_status", "two_units"}


@pytest.mark.parametrize(
    "arguments",
    [
        {"m": 10**400},
        {"m_error": 1e-300},
        {"linf": 70, "linf_error": 1e-300},
        {"plus_group": 0.3},
        {"year": np.array([1, 2])},
        {"maturity_draws": pd.DataFrame({"l50": ["a"] * 3, "l95": ["b"] * 3})},
        {"maturity_draws": pd.DataFrame({"l50": [37, 38, 39], "l95": [np.inf] * 3})},
        {"linf_error": 0.1},
        {"k_error": 0.1},
        {"l50": None, "maturity_error": 0.2},
        {"ageing_cv": 0.1, "readings": AGES[["age"]].assign(again=AGES["age"])},
    ],
    ids=lambda arguments: " ".join(arguments),
)
def test_an_argument_that_is_extreme_or_cannot_apply_is_refused(arguments):
    with pytest.raises(lh.InputError):
        lh.fit_stock(AGES, LENGTHS, **{"m": 0.2, "l50": 38, **arguments})


@pytest.mark.parametrize("k", [1e-9, 35, 1e308])
def test_a_project_with_an_impossible_k_opens_and_gives_no_status(k):
    project = replace(EXAMPLE, growth=lh.GrowthChoices(linf=70, k=k))
    opened = lh.load_project(project_json(project))
    assert "known K" in assessed(growth=opened.growth).why_not("status")


@pytest.mark.parametrize(
    ("group", "name"),
    [
        (lh.GrowthChoices, "linf"),
        (lh.SeasonChoices, "measuring_cost"),
        (lh.SeasonChoices, "ageing_cost"),
    ],
)
def test_a_choice_that_would_overflow_is_refused(group, name):
    with pytest.raises(lh.InputError, match="at most"):
        group(**{name: 1e308})


def test_a_whole_number_serves_as_m():
    assert lh.assess(lh.Project(mortality=lh.MortalityChoices(m=1))).params["m"] == 1


@pytest.mark.usefixtures("_undrawn")
@pytest.mark.parametrize("kind", ["ages", "lengths"])
def test_two_species_in_a_file_withhold_the_verdict_by_every_way_in(kind, tmp_path, capsys):
    table = getattr(EXAMPLE, kind)
    table.assign(species=np.resize(["Brown", "Rainbow"], len(table))).to_csv(
        file := tmp_path / "two.csv", index=False
    )
    read = getattr(lh, f"read_{kind}")(file)
    project = replace(EXAMPLE, **{kind: read})
    verdicts = [
        lh.fit_stock(project.ages, project.lengths, m=0.2).verdict(),
        lh.assess(project).verdict,
        lh.assess(lh.load_project(project_json(project))).verdict,
        assessed(**{kind: pd.read_csv(file)}).verdict,
    ]
    panel = w.StockData(lh.Project(mortality=EXAMPLE.mortality, draws=40))
    for name in ("ages", "lengths"):
        text = file.read_text() if name == kind else getattr(EXAMPLE, name).to_csv(index=False)
        getattr(panel.files, name).load(f"{name}.csv", text.encode())
    for verdict in [*verdicts, panel.value.verdict]:
        assert withheld(verdict) == {"several_species"}

    lh.save_project(EXAMPLE, saved := tmp_path / "stock.json")
    command = ["report", "--project", str(saved), f"--{kind}", str(file), "-o", f"{file}.html"]
    assert main(command) == 0
    assert "No status can be given" in capsys.readouterr().out
    assert main([*command, "--where", "species=Brown"]) == 0
    assert "No status can be given" not in capsys.readouterr().out


def test_two_tiny_recruits_are_not_taken_for_another_unit():
    lengths = pd.concat([LENGTHS, pd.DataFrame({"length": [4.4, 4.6], "count": 1})])
    found = assessed(lengths=lengths)
    assert ("two_units" in codes(found, "warning"), found.verdict.level) == (True, "below target")


def test_a_finding_that_the_user_has_mended_is_dropped():
    text = AGES.assign(species=np.resize(["Brown", "Rainbow"], len(AGES))).to_csv(index=False)
    ages = lh.read_ages(text)
    assert "several_species" in codes(ages)
    assert assessed(ages=ages[ages["species"] == "Brown"]).verdict.believable


def test_a_vast_count_is_refused_by_name():
    with pytest.raises(lh.InputError, match="not a possible count"):
        assessed(lengths=LENGTHS.assign(count=[1e300, *LENGTHS["count"][1:]]))
