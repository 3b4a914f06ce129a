import pytest
from playwright.sync_api import expect

from tests.support import outside

pytestmark = pytest.mark.slow
NOTEBOOK = "05_spawning_potential"


def test_every_step_opens_with_its_figure(visit):
    assert set(visit.states()) == {"ready"}
    for panel in visit.page.locator(".lh-panel").all():
        expect(panel.locator(".bqplot .curve").first).to_be_attached()


def test_too_few_groups_bring_a_warning(visit):
    step = visit.step("let fish differ")
    expect(step.panel).to_contain_text("more than the bin width")
    step.slide("Growth-type groups", "End")
    expect(step.reading).to_contain_text("With 41 groups, 0.0 %")
    expect(step.panel).not_to_contain_text("more than the bin width")


def test_a_file_of_the_r_package_gives_its_spr_under_either_convention(visit):
    step = visit.step("my own lengths")
    step.type("95 % mature", "70")
    step.type("50 % mature", "66")
    step.upload("years.csv", outside("lbspr/LFreq_MultiYr.csv").read_bytes())
    expect(step.panel).to_contain_text("5,736 fish in 6 years")
    visit.settle()
    step.choose("Show year", "1")
    expect(step.reading).to_contain_text("In year 1, SPR is 0.40")
    step.choose("Compute by", "The R package LBSPR")
    expect(step.reading).to_contain_text("In year 1, SPR is 0.44")
    assert len(step.table("Estimates")) == 6


def test_the_verdict_waits_for_the_past(visit):
    step = visit.step("give back the SPR")
    expect(step.reading).to_contain_text("below the target, unless fishing has fallen")
    for past, words in (
        ("Steady", "stock is below"),
        ("Falling", "undetermined"),
        ("Rising", "stock is below"),
    ):
        step.choose("Fishing in recent years", past)
        expect(step.reading).to_contain_text(words)
