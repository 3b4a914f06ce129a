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
