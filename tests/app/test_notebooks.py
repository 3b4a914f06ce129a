import re

import nbformat
import pytest

import lhwidgets.widgets as w
from lhwidgets.app.paths import NOTEBOOKS

TUTORIALS = sorted(NOTEBOOKS.glob("0*.ipynb"))
OWN_AGES = "my_ages = lh.example_ages(stock).assign(sex=['F', 'M'] * 200)"
OWN_STOCK = "stock = lh.Stock(640, 0.3, 60, 0.35, 14, 45, 10, name='Own', unit='mm')"


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


@pytest.mark.parametrize("path", TUTORIALS, ids=lambda path: path.stem)
def test_code_cells_are_short_public_and_without_outputs(path):
    for cell in code_cells(path):
        assert (cell.outputs, cell.execution_count) == ([], None)
        assert len(cell.source.splitlines()) <= 12
        assert not re.search(r"\._|import _", cell.source)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("01_sampling_design", OWN_STOCK),
        ("03_growth_and_mortality", f"{OWN_STOCK}\n{OWN_AGES}\nt0 = None"),
        ("05_spawning_potential", "stock = lh.LbsprStock(640, 1.1, 300, 380, unit='mm')"),
    ],
    ids=lambda value: value[:2],
)
def test_a_change_in_the_first_cell_carries_through_the_tutorial(monkeypatch, name, change):
    panels, names, start = [], {}, w.Panel.__init__

    def record(panel, *arguments, **keywords):
        start(panel, *arguments, **keywords)
        panels.append(panel)

    monkeypatch.setattr(w.Panel, "__init__", record)
    first, *rest = (cell.source for cell in code_cells(NOTEBOOKS / f"{name}.ipynb"))
    for source in (first, change, *rest):
        exec(source, names)
    labels = ""
    for panel in panels:
        panel.refresh()
        assert panel.state == ("waiting" if panel._held() else "ready"), panel.message
        if not isinstance(
            panel, w.AgedAgainstMeasured | w.KeyBuilder | w.CaseStudy | w.PalauExplorer
        ):  # a paper's own
            labels += "".join(chart.x.label + chart.y.label for chart in panel.view.charts)
    assert ("(mm)" in labels, "(cm)" in labels) == (True, False)
