import os

import nbformat
from playwright.sync_api import expect

from tests.browser.driving import Step, Visit, serving

CELLS = [
    "import lhwidgets as lh\nimport lhwidgets.widgets as w",
    "stock = w.StockEditor(lh.stocks['auricilla'])\nstock",
    "w.CatchExplorer(stock, w.FisheryEditor(lh.Fishery(f=0.09, l50=20)))",
]
RUN_ALL = """async () => {
  await jupyterapp.restored;
  const notebook = await jupyterapp.commands.execute('docmanager:open', {path: 'own.ipynb'});
  await notebook.sessionContext.ready;
  await jupyterapp.commands.execute('notebook:run-all-cells');
}"""


def test_widgets_work_in_jupyterlab_alone_and_wired_together(browser, tmp_path):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in CELLS])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "own.ipynb")
    settings = [
        "--no-browser",
        "--allow-root",
        "--IdentityProvider.token=test",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    env = {**os.environ, "JUPYTER_CONFIG_DIR": str(tmp_path / "config")}
    with serving("jupyterlab", *settings, "--port", cwd=tmp_path, env=env) as address:
        visit = Visit(browser, f"{address}/lab?token=test")
        visit.page.set_viewport_size({"width": 1366, "height": 2000})  # Lab hides cells out of view
        visit.page.wait_for_function("() => window.jupyterapp")
        visit.page.evaluate(RUN_ALL)
        editor = Step(visit.page.locator(".lh-form:not(.lh-panel *)"))
        panel = Step(visit.page.locator(".lh-panel"))
        expect(panel.reading).to_contain_text("The Representative Index is 0.79")
        editor.type("Length at age 0", "50")
        expect(editor.panel.get_by_role("alert")).to_contain_text("must be below")
        expect(panel.status).to_contain_text("must be below")
        assert not [problem for problem in visit.problems if "outside request" in problem]
        visit.page.close()
