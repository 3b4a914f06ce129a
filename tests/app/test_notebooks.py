import re

import nbformat
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.app.paths import NOTEBOOKS

TUTORIALS = sorted(NOTEBOOKS.glob("0*.ipynb"))
IN_MILLIMETRES = "stock = lh.Stock(640, 0.3, 60, 0.35, 14, 45, 10, name='Own', unit='mm')"


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


@pytest.mark.parametrize("path", TUTORIALS, ids=lambda path: path.stem)
def test_code_cells_are_short_public_and_without_outputs(path):
    for cell in code_cells(path):
        assert (cell.outputs, cell.execution_count) == ([], None)
        assert len(cell.source.splitlines()) <= 12
        assert not re.search(r"\._|import _", cell.source)


def test_another_stock_in_the_first_cell_carries_through_the_sampling_tutorial(monkeypatch):
    panels, names, start = [], {}, w.Panel.__init__

    def record(panel, *arguments):
        start(panel, *arguments)
        panels.append(panel)

    monkeypatch.setattr(w.Panel, "__init__", record)
    first, *rest = (cell.source for cell in code_cells(NOTEBOOKS / "01_sampling_design.ipynb"))
    for source in (first, IN_MILLIMETRES, *rest):
        exec(source, names)
    for panel in panels:
        panel.refresh()
        assert panel.state == ("waiting" if panel.on_request else "ready"), panel.message
        assert not any("(cm)" in chart.x.label + chart.y.label for chart in panel.view.charts)
    assert names["study"].value.simulation.stock.name == "Own"
    assert isinstance(names["advice"].value, lh.Comparison)
