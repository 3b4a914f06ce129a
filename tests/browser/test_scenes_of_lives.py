import nbformat
import pytest
from playwright.sync_api import expect

import lhwidgets as lh
from lhwidgets.ageing.otoliths import simulate_otoliths
from lhwidgets.papers.hordyk2016 import STOCK
from lhwidgets.papers.omalley2021 import stand_in
from lhwidgets.widgets.ageing.scene import ReadTheOtolith
from lhwidgets.widgets.base.assets import for_stills
from lhwidgets.widgets.lbspr.scene import GrowThroughTheGear
from tests.browser.driving import Step, Visit, serving

pytestmark = pytest.mark.slow
CELLS = [
    """
import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.papers.hordyk2016 import STOCK
from lhwidgets.widgets.ageing.scene import ReadTheOtolith
from lhwidgets.widgets.lbspr.scene import GrowThroughTheGear
ReadTheOtolith(w.Jobfish("MHI"), t0=-0.16)
""",
    "GrowThroughTheGear(STOCK, lh.LbsprFishery(2, 30, 38, lh.Gear(legal_length=40)))",
]


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenes")
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in CELLS])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Py", "language": "python"}
    nbformat.write(notebook, folder / "scenes.ipynb")
    with serving("lhwidgets", "serve", str(folder), "--no-browser", "--port") as address:
        yield f"{address}/voila/render/scenes.ipynb"


@pytest.fixture
def page(browser, url):
    visit = Visit(browser, url)
    visit.settle()
    yield visit.page
    visit.assert_no_problems()
    visit.close()


def scene(page, kind):
    panel = page.locator(f".lh-panel:has(.lh-{kind})")
    panel.scroll_into_view_if_needed()
    return Step(panel)


def along(locator, share):
    box = locator.bounding_box()
    return box["x"] + share * box["width"], box["y"] + box["height"] / 2


def touch(page, *points):
    session = page.context.new_cdp_session(page)
    for index, (x, y) in enumerate(points):
        kind = "touchMove" if index else "touchStart"
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def expect_limit(step, length):
    fishery = lh.LbsprFishery(2, 30, 38, lh.Gear(legal_length=length))
    expect(step.box("Legal length")).to_have_value(str(length))
    expect(step.panel.locator(".lh-spr")).to_have_text(
        f"SPR {lh.simulate_lbspr(STOCK, fishery).spr:.2f}"
    )
    expect(step.panel.locator(".lh-sea")).to_have_attribute("aria-valuenow", str(length))


def test_otoliths_are_read_by_mouse_touch_and_keyboard(page):
    step, otoliths = scene(page, "otolith"), simulate_otoliths(stand_in("MHI"))
    line, lens = step.panel.locator(".lh-line"), step.panel.locator(".lh-lens")
    height = step.panel.locator(".lh-stage").bounding_box()["height"]
    for share in (*otoliths[0].rings, 0.3, 0.3):  # the second press on a mark removes it
        page.mouse.click(*along(line, share))
    expect(step.panel.locator(".lh-true")).to_have_count(0)
    step.press("Record 2 rings")
    expect(step.reading).to_contain_text("With 1 of 8 read, 100")
    expect(step.panel.locator(".lh-true")).to_have_count(2)

    step.press("Next otolith")
    for share in otoliths[1].rings[1:]:
        touch(page, along(line, share))
    step.press("Record")
    expect(step.reading).to_contain_text("With 2 of 8 read, 50")

    step.panel.get_by_role("radio", checked=True).press("ArrowRight")
    page.keyboard.press("Tab")
    whole = line.bounding_box()["width"]
    page.keyboard.press("+")
    assert line.bounding_box()["width"] > 1.5 * whole
    while float(lens.get_attribute("aria-valuenow")) < 100:
        page.keyboard.press("ArrowRight")
        if lens.get_attribute("aria-valuetext").startswith("dark ring"):
            page.keyboard.press("Space")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(step.reading).to_contain_text("With 3 of 8 read, 67")
    assert step.panel.locator(".lh-stage").bounding_box()["height"] == height < 365

    step.type("Draw number", "2")
    expect(step.reading).to_contain_text("No otolith is read yet")
    expect(step.panel.locator(".lh-mark, .lh-true")).to_have_count(0)


def test_a_ring_pressed_away_from_the_line_is_marked_where_it_crosses_it(page):
    step = scene(page, "otolith")
    first = simulate_otoliths(stand_in("MHI"))[0].rings[0]
    # A point on the upper side of the first ring's darkest band, as it is drawn.
    x, y = (
        step.panel.locator("path.lh-opaque")
        .nth(26)
        .evaluate(
            "(band) => { const { x, y } = band.getPointAtLength(0.08 * band.getTotalLength())"
            ".matrixTransform(band.getScreenCTM()); return [x, y]; }"
        )
    )
    crossing, level = along(step.panel.locator(".lh-line"), first)
    assert y < level - 30
    page.mouse.click(x, y)
    assert along(step.panel.locator(".lh-mark"), 0.5)[0] == pytest.approx(crossing, abs=7)


def test_the_limit_moves_by_mouse_touch_keyboard_and_typing_and_is_kept(page):
    step = scene(page, "gear")
    water = step.panel.locator(".lh-water")
    expect_limit(step, 40)
    page.mouse.move(*along(step.panel.locator(".lh-grip"), 0.5))
    page.mouse.down()
    page.mouse.move(*along(water, 60 / 120), steps=8)
    page.mouse.up()
    expect_limit(step, 60)
    step.type("Legal length", "45")
    expect_limit(step, 45)
    touch(page, *(along(water, length / 120) for length in (45, 50, 55, 60)))
    expect_limit(step, 60)
    for key in ("PageUp", "ArrowLeft", "ArrowLeft"):
        step.slide("Size limit", key)
    expect_limit(step, 68)
    page.wait_for_function("location.href.includes('legal_length=68')")
    page.reload()
    page.wait_for_function("!document.querySelector('.lh-still')")
    expect_limit(scene(page, "gear"), 68)


def test_the_cohort_plays_or_with_reduced_motion_steps(page):
    step = scene(page, "gear")
    alive, progress = step.panel.locator(".lh-sea .lh-alive"), step.panel.locator(".lh-progress")
    expect(alive).to_have_count(0)
    step.press("Play its life")
    expect(alive.first).to_be_attached()
    step.press("Pause")
    page.emulate_media(reduced_motion="reduce")
    step.slide("Step through", "Home")
    expect(alive).to_have_count(100)
    step.press("Step on")
    expect(progress).to_contain_text("At 12 cm: 82 % alive")
    assert 78 < alive.count() < 86


@pytest.mark.parametrize("width", [360, 800])
def test_a_still_is_as_tall_with_no_picture_as_with_one(browser, width):
    page = browser.new_page(viewport={"width": width, "height": 900})
    page.set_content(for_stills(["readout", "otolith_scene", "gear_scene"]))
    draw = """([script, picture]) => {
      const el = document.body.appendChild(document.createElement("div"));
      const model = { get: (name) => ({ picture, value: {} })[name], on() {}, send() {} };
      lhScripts[script].render({ model, el })();
      return el.offsetHeight;
    }"""
    fishery = lh.LbsprFishery(2, 30, 38)
    for widget in (ReadTheOtolith(stand_in("MHI")), GrowThroughTheGear(STOCK, fishery)):
        widget.refresh()
        empty, drawn = (page.evaluate(draw, [widget.script, p]) for p in ({}, widget.stage.picture))
        assert empty == drawn <= 360
    page.close()
