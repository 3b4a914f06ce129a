import nbformat
import pytest
from playwright.sync_api import expect

from lhwidgets.app.paths import JUPYTER_DATA
from tests.browser.driving import Step, Visit, serving

pytestmark = pytest.mark.slow
CELL = """
import pandas as pd
from lhwidgets.widgets import CatchCurveExplorer
CatchCurveExplorer(pd.Series([20, 80, 41, 19, 11, 4, 2], range(1, 8)))
"""


def test_a_click_on_the_catch_curve_moves_the_nearer_end(browser, tmp_path, monkeypatch):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)])
    notebook.metadata.kernelspec = {
        "name": "python3",
        "display_name": "Python",
        "language": "python",
    }
    nbformat.write(notebook, tmp_path / "curve.ipynb")
    # Voila's own template would ask for style sheets from outside.
    monkeypatch.setenv("JUPYTER_PATH", str(JUPYTER_DATA))
    options = ["--no-browser", "--template=lhwidgets", "--Voila.ip=127.0.0.1", "--port"]
    with serving("voila", "curve.ipynb", *options, cwd=tmp_path) as address:
        visit = Visit(browser, address)
        visit.settle()
        step = Step(visit.page.locator(".lh-panel"))
        expect(step.reading).to_contain_text("ages 2 to 7")
        chart = step.panel.locator(".lh-chart").first
        expect(chart.locator(".lh-clicks")).to_be_attached()
        for age, expected in (("3", "ages 3 to 7"), ("6", "ages 3 to 6"), ("1", "ages 1 to 6")):
            # The ticks of the age axis come first, and lie below the plot.
            tick = chart.locator(".tick text").get_by_text(age, exact=True).first.bounding_box()
            visit.page.mouse.click(tick["x"] + tick["width"] / 2, tick["y"] - 100)
            expect(step.reading).to_contain_text(expected)
        expect(step.box("Last age")).to_have_value("6")
        assert set(step.table("Total mortality")["first_age"]) == {1}
        visit.assert_no_problems()
        visit.close()
