"""What every tutorial offers its reader."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from lhwidgets.app.paths import NOTEBOOKS
from tests.browser.driving import Visit

pytestmark = pytest.mark.slow
NOTEBOOK = "01_sampling_design"


def serious(page):
    found = Axe().run(page).response["violations"]
    return [
        (v["id"], v["nodes"][0]["html"]) for v in found if v["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("name", [path.name for path in sorted(NOTEBOOKS.glob("0*.ipynb"))])
def test_a_tutorial_fits_a_phone_passes_axe_and_leads_on(browser, address, name):
    visit = Visit(browser, f"{address}/voila/render/{name}", width=390)
    visit.settle()
    page = visit.page
    assert serious(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    clipped = "(all) => all.filter((each) => each.scrollWidth > each.clientWidth + 1).length"
    assert page.locator("math[display=block]").evaluate_all(clipped) == 0
    assert page.locator(".lh-probe[aria-label]").count() == page.locator(".lh-chart").count()
    assert (NOTEBOOKS / page.locator("p:has-text('Next:') a").get_attribute("href")).exists()
    visit.assert_no_problems()
    visit.close()


def test_axe_would_notice_a_fault(browser):
    (page := browser.new_page()).set_content("<button></button>")
    assert "button-name" in dict(serious(page))
    page.close()


def test_a_deeper_step_is_folded_until_its_link_is_followed(browser, address):
    visit = Visit(browser, f"{address}/voila/render/{NOTEBOOK}.ipynb")
    step = visit.step("How many fish, and how wide")
    expect(step.panel).to_be_hidden()
    visit.page.get_by_role("link", name="7. How many fish").click()
    expect(step.readout).to_have_attribute("data-state", "ready")
    expect(step.panel).to_be_in_viewport()
    visit.close()


def test_a_term_and_a_charts_values_show_on_hover_and_on_focus(visit):
    visit.page.locator(".lh-term", has_text="asymptotic length").first.focus()
    expect(visit.page.get_by_role("tooltip")).to_contain_text("stops growing")
    panel = visit.step("grow alike").panel
    panel.locator(".lh-probe").press("ArrowRight")
    expect(panel.locator(".lh-value")).to_contain_text("Age (years): 1\nLength (cm): 20.15")
    box = panel.locator(".lh-probe").bounding_box()
    visit.page.mouse.move(box["x"] + 0.97 * box["width"], box["y"] + 0.25 * box["height"])
    expect(panel.locator(".lh-value")).to_contain_text("Age (years): 32\nLength (cm): 32.5")


def test_the_axes_hold_and_a_pinned_state_stays(visit):
    step = visit.step("grow alike")
    ticks, reading = step.panel.locator(".tick").all_text_contents(), step.reading.text_content()
    step.press("Pin to compare")
    for linf in ("20", "25"):
        step.type("Asymptotic length", linf)
        visit.page.wait_for_url(f"**linf={linf}*")
        visit.settle()
    expect(step.panel.locator(".lh-compare")).to_contain_text(reading)
    assert step.panel.locator(".tick").all_text_contents() == ticks
    step.press("Refit the axes")
    expect(step.panel.locator(".tick")).not_to_have_text(ticks)


@pytest.mark.parametrize("width", [390, 768])
def test_the_chart_and_its_sentence_stay_in_view_with_a_slider(visit, width):
    visit.page.set_viewport_size({"width": width, "height": 780})
    step = visit.step("Does the catch look")
    step.panel.locator(".lh-chart").last.evaluate(
        "(chart) => scrollBy(0, chart.getBoundingClientRect().top - 130)"
    )
    for part in (
        step.reading,
        step.panel.locator(".lh-probe").last,
        step.panel.get_by_role("slider").first,
    ):
        expect(part).to_be_in_viewport(ratio=0.95)
    visit.page.set_viewport_size({"width": 1366, "height": 900})


def test_a_students_work_downloads_as_one_page(visit, browser):
    exercise = visit.page.locator(".lh-exercise").first
    exercise.get_by_role("button", name="It will rise").click()
    expect(exercise).to_contain_text("You predict")
    visit.page.set_viewport_size({"width": 800, "height": 900})  # charts out of view do not follow
    with visit.page.expect_download() as download:
        visit.page.get_by_role("button", name="Download my work").click()
    visit.page.set_viewport_size({"width": 1366, "height": 900})
    (page := browser.new_page()).set_content(html := download.value.path().read_text("utf-8"))
    assert "You predict that it will rise" in html
    assert (
        page.locator(".lh-reading").all_text_contents()
        == visit.page.locator(".lh-reading").all_text_contents()
    )
    assert (
        page.locator(".lh-chart:has(.curve)").count()
        == visit.page.locator(".lh-chart:has(.curve)").count()
    )
    layers = page.locator(".bqplot > svg")  # each chart's axes, and then its marks
    boxes = layers.evaluate_all("(all) => all.map((svg) => svg.getAttribute('viewBox'))")
    assert all(boxes)
    assert boxes[::2] == boxes[1::2] != []
    assert page.locator("script").count() == 0
    page.close()


def test_an_axis_takes_new_names(browser, address):
    visit = Visit(browser, f"{address}/voila/render/02_age_length_keys.ipynb")
    visit.settle()
    scene = visit.page.locator(".lh-scene")
    expect(scene.locator(".tick", has_text="4+")).to_have_count(1)
    scene.get_by_role("combobox").first.select_option("Long-lived, heavy fishing")
    expect(scene.locator(".tick", has_text="10–")).to_have_count(1)
    expect(scene.locator(".tick", has_text="–")).to_have_count(4)
    visit.close()
