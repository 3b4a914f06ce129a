import pandas as pd
import pytest
from playwright.sync_api import expect

import lhwidgets as lh
from tests.browser.driving import Step, Visit

pytestmark = pytest.mark.slow
NOTEBOOK = "06_your_stock"


def test_from_upload_to_report_and_back_again(visit, browser):
    data, status, report = map(visit.step, ("do you have", "stock doing", "Take it away"))
    expect(data.reading).to_contain_text("Simulated data")
    example = lh.example_project(seed=2)
    fish = pd.concat([example.ages, example.lengths])[["age", "length"]].to_csv(index=False)
    data.upload("own.csv", fish.encode())
    expect(data.reading).to_contain_text("and 2,000 with no age. The unit of length is not stated")
    expect(status.reading).to_contain_text("It needs the length at maturity")
    data.type("Name", "<b>Own</b>")
    status.type("Assume 50 % mature", "38")
    expect(status.panel).to_contain_text("the length at maturity is assumed")
    expect(status.reading).to_contain_text("only upper bounds")
    visit.step("do they die").type("Greatest known age", "50")
    expect(status.reading).to_contain_text("The stock is below the")
    expect(visit.step("would help").reading).to_contain_text("To bring SPR to 0.4")
    visit.settle()
    reading = status.reading.text_content()

    report.press("Run")
    page = report.download("Report (HTML)").decode()
    assert reading in page
    assert "<h1>&lt;b&gt;Own&lt;/b&gt;</h1>" in page
    assert "Simulated data" not in page
    expect(visit.step("next season").readout).to_have_attribute("data-state", "ready")
    assert visit.step("next season").table("Field sheet")["in_hand"].sum() == 300

    saved = visit.step("Come back").download("Project (JSON)")
    later = Visit(browser, visit.page.url)
    later.settle()
    file = {"name": "project.json", "mimeType": "application/json", "buffer": saved}
    later.page.locator(".lh-drop", has_text="Open a saved").locator("input").set_input_files(file)
    expect(later.step("stock doing").reading).to_have_text(reading)
    later.assert_no_problems()
    later.close()


def test_the_line_of_effort_is_dragged_and_survives_a_reload_as_a_file_does(browser, address):
    context = browser.new_context()
    visit = Visit(context, f"{address}/voila/render/{NOTEBOOK}.ipynb")
    visit.settle()
    page, status = visit.page, visit.step("stock doing")
    past, steady = Step(page.locator(".lh-scene")), status.reading.text_content()
    earlier, last = (past.panel.get_by_role("slider", name=n) for n in ("Effort 10 y", "Effort at"))
    earlier.hover()
    box = earlier.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"], box["y"] - 50, steps=5)
    page.mouse.up()
    for _ in range(3):
        last.press("ArrowUp")
    dragged = earlier.get_attribute("aria-valuenow")
    assert float(dragged) > 1.5
    page.wait_for_function("decodeURIComponent(location.search).includes('+0=1.3')")
    expect(status.reading).not_to_have_text(steady)
    visit.settle()
    reading = status.reading.text_content()

    page.reload()
    visit.settle()
    expect(earlier).to_have_attribute("aria-valuenow", dragged)
    expect(last).to_have_attribute("aria-valuenow", "1.3")
    expect(status.reading).to_have_text(reading)

    past.upload("catch.csv", b"year,catch\n2018,5\n2019,6\n2020,8\n")
    expect(past.reading).to_contain_text("the catches from 2018 to 2020")
    expect(earlier).to_be_hidden()
    expect(past.panel.get_by_role("button", name="Add a second file")).to_be_visible()
    page.wait_for_function("hasFiles && !unsaved")
    page.reload()
    visit.settle()
    expect(past.reading).to_contain_text("the catches from 2018 to 2020")
    visit.assert_no_problems()
    visit.close()
    context.close()
