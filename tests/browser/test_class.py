import json

import pytest
import requests
from playwright.sync_api import expect

from tests.browser.driving import Visit, eventually, serving

pytestmark = pytest.mark.slow


def test_a_class_needs_its_token_and_a_closed_tab_frees_its_kernel(browser):
    with serving("lhwidgets", "--no-browser", "--token", "test", "--port") as address:
        for path in ("/", "/voila/render/06_your_stock.ipynb", "/?token=wrong"):
            stranger = Visit(browser, address + path)
            expect(stranger.page.locator("h1")).to_have_text("This class needs its link")
            stranger.close()

        student = Visit(browser, f"{address}/?token=test")
        student.page.locator(".lh-card").last.click()
        expect(student.step("do you have").reading).to_contain_text("Simulated data")
        student.settle()  # a tab closed while busy gets no last word, and its kernel is culled
        student.assert_no_problems()
        kernel = json.loads(student.page.locator("#jupyter-config-data").text_content())["kernelId"]

        def status():
            return requests.get(
                f"{address}/api/kernels/{kernel}?token=test", timeout=60
            ).status_code

        assert status() == 200
        student.close()
        eventually(lambda: status() == 404)
