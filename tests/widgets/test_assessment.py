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
    status.editor.set(target=0.35)
    status.refresh()
    before = status.value.verdict
    assert twin.value.trust is not None
    assert (twin.value.verdict, status.state) == (before, "ready")


def test_the_reports_run_leaves_no_step_waiting():
    status = w.StockStatus(w.StockMortality(w.StockGrowth(w.StockData(lh.example_project()))))
    season = w.NextSeason(twin := w.StockTwin(review := w.StockReview(status)))
    twin.editor.set(samples=20)
    _ = w.StockReport(season).value
    for step in (review, twin, season):
        step.refresh()
        assert step.state == "ready"


CATCHES = b"year,fleet,catch\n" + b"".join(b"%d,line,%d\n" % (2000 + n, 20 + n) for n in range(21))
INDEX = b"year,fleet,index\n2018,line,1.2\n2019,line,1.0\n2020,line,0.9\n"
FLEETS = EXAMPLE.lengths.assign(year=2020, fleet=["line", "net"] * 1000)
OWN = replace(EXAMPLE, ages=None, lengths=lh.read_lengths(FLEETS.to_csv(index=False)), history=None)


def past_page(project=EXAMPLE):
    data = w.StockData(project)
    return data.files, w.StockPast(w.StockMortality(w.StockGrowth(data)))


def shown(panel):
    panel.refresh()
    assert panel.state == "ready", panel.message
    return panel.view


@pytest.mark.parametrize("entry", [None, "steady", "rising", "drawn"])
def test_real_fish_never_inherit_what_was_said_of_the_examples_past(entry):
    files, past = past_page()
    assert past.value.project.history == "steady"
    past.editor.set(history=entry)
    files.ages.load("own.csv", EXAMPLE.ages.to_csv(index=False).encode())
    assert past.value.project.history is None
    assert "not known" in shown(past).reading


def test_a_drag_states_a_sketch_which_a_word_replaces_and_a_slip_is_named():
    _, past = past_page()
    past.stage.value = {"sketch": "-20=0.5, -8=2, 0=1"}
    assert past.value.project.history == {-20: 0.5, -8: 2, 0: 1}
    past.editor.set(history="falling")
    assert "halved" in shown(past).reading
    assert past.stage.picture["years"] == [-20, -15, -8, -3, 0]
    past.editor.set(history="drawn", sketch="-5=lots")
    past.refresh()
    assert (past.state, "“Points of the line”" in past.message) == ("error", True)


def test_two_files_are_joined_and_drawn_until_the_reader_changes_their_mind():
    _, past = past_page(OWN)
    past.editor.set(history="rising")
    past.upload.load("catch.csv", CATCHES)
    past.second_upload.load("index.csv", INDEX)
    view = shown(past)
    assert [chart.title for chart in view.charts] == ["Catches", "Indices of abundance"]
    assert ("catches and indices from 2000 to 2020" in view.reading, past.stage.picture) == (
        True,
        {},
    )
    past.editor.set(history="steady")
    assert "not in use" in shown(past).warnings[0]


@pytest.mark.parametrize("history", [None, "falling", {1990: 1 / 3, 2020: 150}, CATCHES])
def test_an_opened_project_shows_its_own_history_and_saves_it_again(history):
    files, past = past_page()
    past.upload.load("index.csv", INDEX)
    past.fleets.set(creep=0.1)
    history = lh.read_history(history) if isinstance(history, bytes) else history
    fleets = lh.FleetChoices(domed=["net"], borrows={"net": "line"})
    files.saved.load(
        "own.json", saved := project_json(replace(OWN, history=history, fleets=fleets))
    )
    assert project_json(past.value.project) == saved
    assert shown(past).charts or past.stage.picture


def test_fleets_are_ticked_and_pairs_typed_and_a_tick_goes_with_its_fleet():
    files, past = past_page(OWN)
    past.fleets.set(domed=["net"], selectivity_changes="line=2005, net = 2010,")
    assert past.value.project.fleets == lh.FleetChoices(
        domed=["net"], selectivity_changes=["line=2005", "net = 2010"]
    )
    (domed,) = (field for field in past.fleets.described if field["name"] == "domed")
    assert domed["options"] == ["line", "net", "all", "none"]
    files.lengths.load("own.csv", b"length\n30\n")
    assert past.value.project.fleets.domed == ()


def test_a_projection_follows_its_policy_and_needs_a_stated_past():
    _, past = past_page()
    ahead = w.StockProjection(status := w.StockStatus(past))
    ahead.editor.set(years=5, policy="f", f=0.05, minimum_size=40)
    direct = status.value.status.joint.project(5, f=0.05, minimum_size=40, draws=20)
    assert ahead.value.by_year.equals(direct.by_year)
    assert "Kobe plot" in [chart.title for chart in shown(ahead).charts]
    with pytest.raises(lh.InputError, match="Fish by"):
        ahead.editor.set(policy="catch")
    past.editor.set(history=None)
    assert ("“How has fishing changed?”" in shown(ahead).reading, ahead.value) == (True, None)


def test_a_catch_can_be_projected_where_there_are_catches():
    history = lh.read_history(CATCHES)
    _, past = past_page(replace(EXAMPLE, lengths=FLEETS, history=history))
    ahead = w.StockProjection(w.StockStatus(past))
    ahead.editor.set(policy="catch")
    assert ahead.editor.value["catch"] == 40
    ahead.editor.set(catch=10)
    assert ahead.value.by_year["catch"].iloc[0] == pytest.approx(10, rel=0.01)


def test_the_review_shows_residuals_at_once_and_refits_on_request():
    review = w.StockReview(w.StockStatus(past_page()[1]))
    review.refresh()
    assert (review.state, "residuals" in review.view.reading) == ("waiting", True)
    review.run()
    assert "one assumption changed" in shown(review).reading
