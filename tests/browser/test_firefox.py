import shutil

import pandas as pd
import pytest
from playwright.sync_api import expect

import lhwidgets as lh
from tests.browser.driving import Visit, eventually
from tests.support import unavailable

pytestmark = pytest.mark.slow


def test_a_tutorial_works_and_keeps_its_file_in_firefox(playwright, address):
    if not (path := shutil.which("firefox-esr") or shutil.which("firefox")):
        unavailable("Firefox is not installed")
    firefox = playwright.firefox.launch(channel="moz-firefox", executable_path=path)
    visit = Visit(firefox, f"{address}/voila/render/06_your_stock.ipynb")
    visit.settle()
    example = lh.example_project(seed=2)
    fish = pd.concat([example.ages, example.lengths])[["age", "length"]].to_csv(index=False)
    visit.step("do you have").upload("own.csv", fish.encode())
    status = visit.step("stock doing")
    expect(status.reading).to_contain_text("It needs the length at maturity")
    status.type("Assume 50 % mature", "38")
    expect(status.reading).to_contain_text("only a ceiling")
    eventually(lambda: not visit.page.evaluate("unsaved"))
    visit.page.reload()
    expect(status.reading).to_contain_text("only a ceiling")
    visit.settle()
    visit.page.screenshot(path="/tmp/ff.png")
    visit.assert_no_problems()
    firefox.close()
