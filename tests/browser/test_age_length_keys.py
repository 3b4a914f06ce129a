import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow
NOTEBOOK = "02_age_length_keys"


def test_every_step_opens_with_its_figure(visit):
    assert visit.states() == ["ready"] * 7 + ["waiting"] + ["ready"] * 2
    for panel in visit.page.locator(".lh-panel").all():
        expect(panel.locator(".bqplot .curve").first).to_be_attached()


def test_young_fish_are_seldom_misread(visit):
    step = visit.step("misread")
    expect(step.reading).to_contain_text("age 20 is read correctly 20")
    step.type("True age", "3")
    expect(step.reading).to_contain_text("age 3 is read correctly 99")


def test_better_reading_removes_the_bias_in_growth(visit):
    step = visit.step("age more")

    def bias_in_k():
        return step.table("Bias").query("parameter == 'k' and n == 1000")["bias"]

    assert (bias_in_k() < -40).all()
    before = step.reading.text_content()
    step.type("CV of an age reading", "0.01")
    expect(step.reading).not_to_have_text(before)
    assert (bias_in_k().abs() < 10).all()


def test_the_best_design_depends_on_the_aim(visit):
    step = visit.step("cost")
    expect(step.reading).to_contain_text("measure 500 fish and age 20 per bin")
    step.choose("Judge by", "Typical error (bias too)")
    step.choose("Parameter", "Total mortality Z")
    expect(step.reading).to_contain_text("measure 1,500 fish and age 5 per bin")


def test_the_findings_are_checked_on_request(visit):
    step = visit.step("findings hold")
    step.press("Run")
    expect(step.reading).to_contain_text("7 hold in our run and 5 hold in part")


def test_the_population_carries_through_and_a_bad_spr_is_explained(visit):
    step = visit.step("in the catch")
    step.choose("Population", "Short-lived, heavy fishing")
    expect(step.reading).to_contain_text("the SPR is 0.15")
    expect(visit.step("misread").reading).to_contain_text("A fish of age 4")
    step.type("SPR of", "25")
    expect(step.status).to_contain_text("must be a share")
    step.type("SPR of", "0.25")
    expect(step.reading).to_contain_text("F = 0.853")
    expect(visit.step("mortality and growth").panel).to_contain_text("1.403")


def test_a_file_with_unaged_fish_gives_a_key_and_a_z(visit):
    # Numbers halve each year, so Z = ln 2.
    rows = [
        f"{age if fish < 4 else ''},{10 * age + 0.5}"
        for age in range(1, 7)
        for fish in range(2 ** (8 - age))
    ]
    key, curve = (visit.step("your own file", position) for position in (0, 1))
    key.upload("mine.csv", "\n".join(["age,length", *rows]).encode())
    expect(key.reading).to_contain_text("252")
    expect(curve.panel).to_contain_text("0.693")
