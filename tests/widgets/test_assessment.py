from dataclasses import replace

import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.assessment.saved import project_json

EXAMPLE = replace(lh.example_project(), draws=20)


@pytest.fixture
def page():
    data = w.StockData(EXAMPLE)
    return data.files, w.StockMortality(w.StockGrowth(data))


def test_the_first_upload_clears_the_example_and_its_choices_away(page):
    files, mortality = page
    mortality.editor.set(m=0.3)
    files.ages.load("own.csv", EXAMPLE.ages.to_csv(index=False).encode())
    project = mortality.value.project
    assert (project.lengths, project.simulated, project.name) == (None, False, "")
    assert (project.growth, project.mortality) == (lh.GrowthChoices(), lh.MortalityChoices())


def test_opening_a_project_replaces_uploads_and_entries_and_a_bad_file_changes_nothing(page):
    files, mortality = page
    mortality.editor.set(m=0.3)
    before = mortality.value
    files.saved.load("bad.json", project_json(EXAMPLE)[:-9])
    assert ("damaged" in files.saved.error, mortality.value) == (True, before)
    files.saved.load("same.json", project_json(EXAMPLE))
    assert mortality.value.estimates.equals(lh.assess(EXAMPLE).estimates)
    files.lengths.load("own.csv", b"length\n30\n")
    files.saved.load("same.json", project_json(EXAMPLE))
    assert len(mortality.value.project.lengths) == 2000


def test_the_example_can_be_put_aside_for_typed_values(page):
    files, mortality = page
    files.set(keep=False)
    mortality.editor.set(max_age=20)
    assert (mortality.value.project.tables, list(mortality.value.params.index)) == ({}, ["m"])


def test_the_form_of_a_stocks_files_shows_each_field_once(page):
    files, _ = page
    files.refresh()
    names = [field["name"] for field in files.described]
    assert [names.count(name) for name in ("name", "keep", "draws", "seed")] == [1, 1, 1, 1]


@pytest.mark.slow
def test_the_self_test_leaves_the_verdict_above_it_alone(page):
    _, mortality = page
    status = w.StockStatus(mortality)
    twin = w.StockTwin(w.StockAdvice(status))
    mortality.editor.set(m=0.22, m_error=0.01)
    status.editor.set(method="lbspr", target=0.35)
    status.refresh()
    before = status.value.verdict
    assert twin.value.trust.summary.loc["spr", "bias"] > 0
    assert (twin.value.verdict, status.state) == (before, "ready")
    assert "choose “Joint” under “Method”" in status.view.reading


def test_the_reports_run_leaves_no_step_waiting():
    status = w.StockStatus(w.StockMortality(w.StockGrowth(w.StockData(lh.example_project()))))
    season = w.NextSeason(twin := w.StockTwin(status))
    twin.editor.set(samples=20)
    _ = w.StockReport(season).value
    for step in (twin, season):
        step.refresh()
        assert step.state == "ready"
