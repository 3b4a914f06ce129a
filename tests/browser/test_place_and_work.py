"""A page opens drawn, and keeps the reader's place, settings and files."""

import json

import pandas as pd
import pytest
import requests
from playwright.sync_api import expect

import lhwidgets as lh
from lhwidgets.app.paths import NOTEBOOKS
from tests.browser.driving import Visit, eventually, prepared_server

pytestmark = pytest.mark.slow
FIRST, OWN = "voila/render/01_sampling_design.ipynb", "voila/render/06_your_stock.ipynb"
BOXES = """() => [...document.querySelectorAll('h2, .lh-panel, .lh-chart, .lh-form, .lh-exercise')]
  .filter((each) => !each.closest('.lh-still + .lh-live'))
  .map((each) => Object.values(each.getBoundingClientRect().toJSON()).map(Math.round))"""
NO_STORAGE = (
    "IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError'); };"
)
STORED = """() => new Promise((done) => {
  const opening = indexedDB.open('lhwidgets');
  opening.onsuccess = () => {
    const all = opening.result.transaction('pages').objectStore('pages').getAll();
    all.onsuccess = () => done(JSON.stringify(all.result));
  };
})"""


@pytest.fixture
def context(browser):
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    yield context
    for page in context.pages:
        page.unroute_all()
        page.goto("about:blank")  # which stops its kernel
    context.close()


def own_fish():
    example = lh.example_project(seed=2)
    fish = pd.concat([example.ages, example.lengths])[["age", "length"]]
    return fish.to_csv(index=False).encode()


@pytest.mark.parametrize("width", [768, 1366])
@pytest.mark.parametrize("name", [path.name for path in sorted(NOTEBOOKS.glob("0*.ipynb"))])
def test_the_charts_come_with_the_page_and_nothing_moves_as_it_wakes(context, address, name, width):
    visit, held = Visit(context, "about:blank", width), []
    visit.page.route("**/voila.js", lambda route: held.append(route))
    visit.page.goto(f"{address}/voila/render/{name}", wait_until="domcontentloaded")
    visit.unfold()
    charts = visit.page.locator(".lh-figure:has(path)").count()
    expect(visit.page.get_by_role("textbox").first).to_be_disabled()
    label = "(still) => getComputedStyle(still, '::before').content"
    assert "waking" in visit.page.locator(".lh-still").first.evaluate(label)
    before = visit.page.evaluate(BOXES)
    held[0].continue_()
    visit.settle()
    assert charts == visit.page.locator(".bqplot.figure:has(.curve)").count() > 3
    assert visit.page.evaluate(BOXES) == before
    visit.assert_no_problems()


def test_the_contents_stay_a_link_opens_at_its_step_and_the_keys_scroll(context, address):
    visit = Visit(context, f"{address}/{FIRST}#step-7")
    expect(visit.step("how wide a bin").readout).to_have_attribute("data-state", "ready")
    expect(visit.page.locator("#step-7")).to_be_in_viewport()
    expect(visit.page.locator(".lh-contents [aria-current]")).to_contain_text("7. ")
    expect(visit.page.get_by_role("link", name="All tutorials")).to_be_in_viewport()
    for key in ("PageDown", "Space"):
        before = visit.page.evaluate("scrollY")
        visit.page.evaluate("window.ended = false; onscrollend = () => (ended = true); 0")
        visit.page.keyboard.press(key)
        visit.page.wait_for_function("ended")
        assert visit.page.evaluate("scrollY") > before + 600, key


def test_a_copied_link_opens_the_same_case_and_holds_no_token(context, browser, address):
    visit = Visit(context, f"{address}/{FIRST}?token=secret")
    visit.settle()
    step = visit.step("Do all fish grow alike")
    step.choose("Species", "E. coruscans")
    expect(step.box("Asymptotic length")).not_to_have_value("32.5")
    step.type("Growth coefficient", "0.05")
    visit.page.wait_for_url("**stock.k=0.05*")
    visit.settle()
    visit.page.get_by_role("button", name="Copy link").click()
    expect(visit.page.locator(".lh-keep")).to_contain_text("Copied.")
    link = visit.page.evaluate("navigator.clipboard.readText()")
    assert "secret" not in link + visit.page.url
    other = Visit(browser, link)
    other.settle()
    assert other.step("grow alike").reading.text_content() == step.reading.text_content()
    other.assert_no_problems()
    other.close()


def test_a_bad_link_says_what_is_wrong(context, address):
    visit = Visit(context, f"{address}/{FIRST}?stock.k=<b>fast</b>&gone.x=1")
    visit.settle()
    expect(visit.step("grow alike").status).to_contain_text("not “<b>fast</b>”")
    expect(visit.page.locator(".lh-banners")).to_contain_text("no place for them: gone.x")
    visit.assert_no_problems()


def test_your_stock_survives_a_lost_kernel_and_someone_elses_link_until_it_is_forgotten(
    context, address
):
    visit = Visit(context, f"{address}/{OWN}")
    visit.settle()
    data, status = visit.step("do you have"), visit.step("stock doing")
    data.upload("own.csv", own_fish())
    expect(status.reading).to_contain_text("It needs the length at maturity")
    status.type("Assume 50 % mature", "38")
    expect(status.reading).to_contain_text("only upper bounds")
    visit.step("do they die").type("Greatest known age", "50")
    expect(status.reading).to_contain_text("The stock is below the")
    visit.settle()
    reading = status.reading.text_content()
    eventually(lambda: ":50" in visit.page.evaluate(STORED))
    assert visit.page.url == f"{address}/{OWN}"

    kernel = json.loads(visit.page.locator("#jupyter-config-data").text_content())["kernelId"]
    same = {"cookies": {"_xsrf": "ab"}, "data": {"_xsrf": "ab"}, "timeout": 60}
    assert requests.post(f"{address}/voila/api/shutdown/{kernel}", **same).ok
    with visit.page.expect_navigation():
        visit.page.get_by_role("button", name="Reload").click()
    visit.settle()
    assert status.reading.text_content() == reading

    visit.page.goto(f"{address}/{OWN}?stockfiles.seed=5")
    visit.settle()
    expect(data.reading).to_contain_text("Simulated data")
    with visit.page.expect_navigation():
        visit.page.get_by_role("button", name="Go back to my files").click()
    expect(status.reading).to_have_text(reading)

    with visit.page.expect_navigation():
        visit.page.get_by_role("button", name="Forget my data").click()
    visit.settle()
    expect(data.reading).to_contain_text("Simulated data")
    assert visit.page.evaluate(STORED) == "[]"


def test_where_storage_fails_the_page_warns_and_still_works_if_the_reader_stays(context, address):
    context.add_init_script(NO_STORAGE)
    visit = Visit(context, f"{address}/{OWN}")
    visit.settle()
    (data := visit.step("do you have")).upload("own.csv", own_fish())
    expect(visit.page.locator(".lh-banners")).to_contain_text("would not keep your files")
    data.box("Name").click()
    with visit.page.expect_event("dialog") as asked:
        visit.page.evaluate("setTimeout(() => location.reload())")
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    status = visit.step("stock doing")
    # The upload resets this form when it gets there, so type only after that.
    expect(status.reading).to_contain_text("It needs the length at maturity")
    status.type("Assume 50 % mature", "38")
    expect(status.reading).to_contain_text("only upper bounds")


def test_a_server_that_does_not_fork_also_sends_charts_and_keeps_settings(context, address):
    with prepared_server("--no-fork") as (_, plain):
        visit = Visit(context, f"{plain}/{FIRST}?stock.k=0.3")
        assert visit.page.locator(".lh-still .lh-figure").count() > 20
        visit.settle()
        expect(visit.step("grow alike").box("Growth coefficient")).to_have_value("0.3")
        expect(visit.step("grow alike").reading).to_contain_text("by age 7")
        visit.assert_no_problems()
