import re

import nbformat
import pytest
from playwright.sync_api import expect

import lhwidgets.widgets as w
from lhwidgets.widgets.base.assets import for_stills
from lhwidgets.widgets.base.still import still
from lhwidgets.widgets.keys.scene import ShareTheAges
from lhwidgets.widgets.sampling.scene import PickTheFish
from lhwidgets.widgets.tagging.scene import TagAndRecapture
from tests.browser.driving import Step, Visit, serving

pytestmark = pytest.mark.slow
CELLS = [
    """
import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.widgets.keys.scene import ShareTheAges
from lhwidgets.widgets.sampling.scene import PickTheFish
from lhwidgets.widgets.tagging.scene import TagAndRecapture
""",
    'PickTheFish(w.Scenario(lh.stocks["auricilla"]))',
    'ShareTheAges(w.LifeHistoryPicker(lh.life_histories["SSF"]))',
    "TagAndRecapture()",
]


class Phone:
    """A browser whose pages have a touch screen."""

    def __init__(self, browser):
        self.new_page = browser.new_context(has_touch=True, reduced_motion="reduce").new_page


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenes")
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(each) for each in CELLS])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "P", "language": "python"}
    nbformat.write(notebook, folder / "scenes.ipynb")
    with serving("lhwidgets", "serve", str(folder), "--no-browser", "--port") as address:
        yield f"{address}/voila/render/scenes.ipynb"


@pytest.fixture
def scenes(browser, url, request):
    phone = getattr(request, "param", "") == "phone"
    visit = Visit(Phone(browser), url, 390) if phone else Visit(browser, url)
    visit.settle()
    yield [Step(panel) for panel in visit.page.locator(".lh-scene").all()]
    visit.assert_no_problems()
    visit.close()


def options(step, **which):
    return step.panel.locator(".lh-stage").get_by_role("option", **which)


def middle(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_by_mouse(scenes):
    pick, share, tag = scenes
    mouse = pick.panel.page.mouse
    mouse.click(*middle(options(pick).nth(150)))
    expect(options(pick).nth(150)).to_have_attribute("aria-selected", "true")
    expect(pick.reading).to_contain_text("Your 1 fish")
    mouse.move(*middle(options(pick).first))
    mouse.down()
    mouse.move(*middle(options(pick).last), steps=30)
    mouse.up()
    expect(pick.reading).to_contain_text("give L∞")
    pick.press("FOS picks")
    expect(pick.reading).to_contain_text("The 50 fish of FOS")
    expect(options(pick, selected=True)).to_have_count(50)
    pick.choose("Species", "E. coruscans")
    expect(pick.reading).to_contain_text("a true 100")
    pick.press("Put back")
    expect(options(pick, selected=True)).to_have_count(0)

    options(share, name="180–200").click()
    expect(share.reading).to_contain_text("the key says that")
    share.press("Share all")
    expect(share.reading).to_contain_text("aged fish alone")
    expect(options(share, selected=False)).to_have_count(0)

    for words in ("Tag 5", "Wait a year", "Recapture"):
        tag.press(words)
    expect(tag.reading).to_contain_text("In 5 recaptures")
    assert tag.table("Recaptures")["years_at_liberty"].tolist() == [1] * 5


def test_by_keyboard(scenes):
    pick, share, tag = scenes

    def press(step, *keys):
        step.panel.locator(".lh-stage").get_by_role("listbox").focus()
        for key in keys:
            step.panel.page.keyboard.press(key)

    press(pick, "Home", "Space", "ArrowRight", "ArrowUp", "Enter", "End", "Space", "Space")
    expect(pick.reading).to_contain_text("Your 2 fish")
    press(pick, "Tab", "Tab", "Enter")
    expect(pick.reading).to_contain_text("of POS")

    press(share, "Home", "ArrowRight", "Space")
    expect(options(share).nth(1)).to_have_attribute("aria-selected", "true")
    expect(share.reading).to_contain_text(options(share).nth(1).get_attribute("aria-label")[:7])

    press(tag, "ArrowDown", "Space", "Tab", "Tab", "Enter", "Enter")
    press(tag, "Space")
    expect(tag.reading).to_contain_text("In 1 recapture,")
    expect(options(tag, name="in 2 years")).to_have_accessible_name(re.compile("^Fish 2,"))


@pytest.mark.parametrize("scenes", ["phone"], indirect=True)
def test_by_touch_on_a_phone(scenes):
    pick, share, tag = scenes
    page = pick.panel.page
    for words in ("Your 1 fish", "No fish is aged"):  # the second tap finds it in the tray
        page.touchscreen.tap(*middle(options(pick).last))
        expect(pick.reading).to_contain_text(words)
    options(share, name="180–200").tap()
    expect(share.reading).to_contain_text("the key says that")
    options(tag).nth(3).tap()
    tag.panel.get_by_role("button", name="Wait a year").tap()
    options(tag).nth(3).tap()
    expect(tag.reading).to_contain_text("In 1 recapture,")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize("width", [316, 740])
def test_a_still_is_drawn_without_a_kernel_and_keeps_its_height(browser, width):
    page = browser.new_page()
    for scene in (
        PickTheFish(w.Scenario()),
        ShareTheAges(w.LifeHistoryPicker()),
        TagAndRecapture(),
    ):
        empty = still(scene.stage)
        scene.refresh()
        scripts = for_stills(["readout", scene.script])
        page.set_content(f"{scripts}<div style='width:{width}px'>{empty}{still(scene.stage)}</div>")
        before, after = page.evaluate(
            """[...document.querySelectorAll("[data-script]")].map((el) => {
              const state = JSON.parse(el.dataset.model);
              const model = { get: (name) => state[name], on() {}, send() {} };
              lhScripts[el.dataset.script].render({ model, el })();
              return [el.offsetHeight, el.querySelectorAll("[role=option]").length];
            })"""
        )
        assert before == [after[0], 0]
        assert after[0] <= 340
        assert after[1] > 5
    page.close()
