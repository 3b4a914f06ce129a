import html
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lhwidgets as lh
from lhwidgets.assessment.project import CHOICES
from lhwidgets.assessment.saved import VERSION, project_json
from tests.support import codes

#: Simulated fish, saved in format 1. It must open for ever, so it is never written again.
VERSION_1 = Path(__file__).with_name("project_v1.json")


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_a_project_of_each_format_is_kept_and_every_value_in_it_is_opened(version):
    path = VERSION_1.with_name(f"project_v{version}.json")
    then, now = json.loads(path.read_text()), json.loads(project_json(lh.load_project(path)))
    assert then["version"] == version
    for name, table in then["tables"].items():
        assert now["tables"][name]["columns"] == table["columns"]
        opened = lh.load_project(path).tables[name].attrs | now["tables"][name]["attrs"]
        assert opened.items() >= table["attrs"].items()
    assert now["sketch"] == then.get("sketch")
    unstated = [("mortality_exponent", 0), ("discard_mortality", 0)] * (version < 4)
    for step, choices in then["choices"].items():
        kept = {k: v for k, v in choices.items() if k != "method" and (k, v) not in unstated}
        assert now["choices"][step].items() >= kept.items()


def test_an_older_projects_silent_assumptions_become_unknown_and_it_says_so():
    saved = json.loads(VERSION_1.with_name("project_v3.json").read_text())
    saved["choices"]["mortality"]["mortality_exponent"] = 0.0
    saved["choices"]["advice"]["discard_mortality"] = 0.0
    saved["choices"]["status"]["method"] = "lbspr"
    project = lh.load_project(json.dumps(saved).encode())
    unknown = (
        project.history,
        project.mortality.mortality_exponent,
        project.advice.discard_mortality,
    )
    assert (unknown, codes(project)) == ((None,) * 3, {"new_unknowns", "two_steps_now_cross_check"})


@pytest.mark.parametrize("history", [None, "falling", {-10: 0.5, 0: 1.0}, {1990: 0.0, 2020: 2.5}])
def test_a_sketch_and_a_stated_zero_come_back_in_the_project_and_in_its_script(history):
    project = lh.Project(history=history, mortality=lh.MortalityChoices(mortality_exponent=0))
    opened = lh.load_project(project_json(project))
    assert (opened.history, opened.mortality, opened.diagnostics) == (
        history,
        project.mortality,
        (),
    )
    assert f"history={history!r}," in lh.project_script(opened)


def test_a_version_4_file_opens_whole():
    project = lh.load_project(VERSION_1.with_name("project_v4.json"))
    assert (project.history.attrs["catch_unit"], project.fleets.domed) == ("t", ("nets",))
    assert "biomass" in lh.assess(project).status.joint.by_year


def test_a_version_1_file_opens_whole():
    project = lh.load_project(VERSION_1)
    assert (project.name, project.unit, project.draws, project.seed) == ("Simulated", "cm", 40, 7)
    assert [len(table) for table in project.tables.values()] == [150, 400, 20]
    assert project.growth == lh.GrowthChoices(sampling="FOS", use_tags=False)
    assert project.mortality == lh.MortalityChoices(max_age=33, estimators=("then_tmax", "then_K"))
    assert (project.simulated, lh.assess(project).why_not("status")) == (True, "")


@pytest.mark.parametrize("saved_again", [False, True])
def test_a_version_1_project_opens_on_todays_defaults_and_says_so(saved_again):
    saved = json.loads(VERSION_1.read_text())
    saved["choices"]["mortality"]["estimators"] = []
    if saved_again:  # as version 0.2 wrote it
        saved |= {"version": 2, "pinned": True}
        saved["choices"]["status"] |= {"method": "lbspr", "weight_exponent": 3.0}
        saved["choices"]["mortality"]["estimators"] = ["then_tmax"]
    found = lh.assess(lh.load_project(json.dumps(saved).encode()))
    assert (found.why_not("status"), found.mortality.m) == ("", 5.4 / 33)
    assert found.project.status.weight_exponent is None
    assert {"new_defaults", "new_estimator"} <= codes(found)
    assert "new_estimator" not in codes(lh.load_project(VERSION_1))  # which names its own
    assert "new_defaults" not in codes(lh.load_project(project_json(found.project)))


def test_the_sentences_of_an_older_file_become_findings_and_its_columns_keep_their_meaning():
    saved = json.loads(VERSION_1.with_name("project_v2.json").read_text())
    flag = "'sp' holds several species, which were pooled: 'A', 'B'. To keep one, filter on 'sp'."
    saved["tables"]["lengths"]["attrs"] |= {"notes": ["Read as cm.", flag], "flags": [flag]}
    ages = saved["tables"]["ages"]
    ages["attrs"]["fates"] = {"count": "kept"}
    ages["columns"].append({"name": "count", "kind": "whole number", "values": [2] * 150})
    found = lh.assess(lh.load_project(json.dumps(saved).encode()))
    assert [each.severity for each in found.project.lengths.diagnostics] == ["serious", "note"]
    assert ("several_species" in codes(found.verdict), len(found.data.ages)) == (True, 150)


def test_a_version_2_file_opens_whole():
    project = lh.load_project(VERSION_1.with_name("project_v2.json"))
    assert [len(table) for table in project.tables.values()] == [150, 400, 20]
    assert project.growth == lh.GrowthChoices(
        plus_group=12, readers=["age", "reader 2"], survey=True
    )
    assert project.mortality == lh.MortalityChoices(m=0.2, m_error=0, mortality_exponent=1)
    assert project.advice.discard_mortality == 0.1
    assert lh.assess(project).status.joint.settings["ageing_cv"] > 0


def test_a_saved_project_and_its_script_give_the_same_numbers(tmp_path):
    name = "Peñón '''\"\"\"\nraise SystemExit(3)"
    project = replace(lh.example_project(), name=name, draws=40, twin=lh.TwinChoices(samples=10))
    lh.save_project(project, tmp_path / "project.json")
    before, after = lh.assess(project), lh.assess(lh.load_project(tmp_path / "project.json"))
    assert (after.project.name, after.estimates.equals(before.estimates)) == (name, True)
    assert after.season.designs.equals(before.season.designs)

    (script := tmp_path / "assessment.py").write_text(lh.project_script(project))
    printed = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    for table in (before.estimates.drop(columns="source"), before.trust.summary):
        assert table.to_csv(lineterminator="\n") in printed.stdout


def test_every_kind_of_column_and_every_note_comes_back(tmp_path):
    ages = lh.read_ages("age,FL (mm),sex,site,n\n1,20.1,f,=A1,4\n,30,,,5\n2,0,M,x,6\n")
    ages["ratio"] = [float("inf"), float("-inf")]
    lengths = lh.read_lengths("length,date,n\n20,2019-04-03,3\n22,2020-01-01,4\n")
    lh.save_project(project := lh.Project(ages, lengths), path := tmp_path / "p.json")
    opened = lh.load_project(path)
    for name, table in project.tables.items():
        pd.testing.assert_frame_equal(opened.tables[name], table, check_dtype=False)
        assert opened.tables[name].attrs["left_out"] == table.attrs["left_out"]
        assert opened.tables[name].diagnostics == table.diagnostics
    assert opened.ages["site"].isna().tolist() == [False, True]
    assert (opened.ages.attrs["measure"], opened.lengths.attrs["bin_width"]) == ("fork", 2)
    assert [getattr(opened, name) for name in CHOICES] == [kind() for kind in CHOICES.values()]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', f'"version": {VERSION + 1}', "newer lhwidgets"),
        ('"version": 1', '"version": "1"', "damaged"),
        ("lhwidgets project", "other", "not a project"),
        ('"FOS"', "", "damaged"),
        ('"FOS"', '"__import__"', "must be one of"),
        ('"choices"', '"choicez"', "It has no 'choices'"),
        ('"values": [', '"values": [1, ', "damaged"),
        ('"name": "age"', '"name": "x"', "no 'age' column"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_with_its_cause(old, new, cause):
    with pytest.raises(lh.InputError, match=cause):
        lh.load_project(VERSION_1.read_text().replace(old, new, 1).encode())


@given(st.data(), st.sampled_from([None, -1, "x", [], {}, [[]], 1e308, True]))
def test_any_one_wrong_value_opens_or_is_refused_as_bad_input(data, wrong):
    part = saved = json.loads(VERSION_1.read_text())
    while True:
        key = data.draw(st.sampled_from(list(part) if isinstance(part, dict) else range(len(part))))
        if not (isinstance(part[key], dict | list) and part[key] and data.draw(st.integers(0, 4))):
            break
        part = part[key]
    part[key] = wrong
    try:
        outcome = lh.load_project(json.dumps(saved).encode())
    except lh.InputError as error:
        outcome = error
    assert isinstance(outcome, lh.Project) or "project" in str(outcome)


@pytest.mark.usefixtures("_undrawn")
def test_a_report_says_what_changed_in_its_summary_and_in_one_step():
    project = replace(lh.load_project(VERSION_1), draws=20, twin=lh.TwinChoices(samples=10))
    page = html.unescape(lh.report_html(lh.assess(project)))
    assert page.count(project.diagnostics[0].text.removesuffix(".")) == 2
