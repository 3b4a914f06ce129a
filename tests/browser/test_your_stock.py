import pandas as pd
import pytest
from playwright.sync_api import expect

import lhwidgets as lh
from tests.browser.driving import Visit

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
