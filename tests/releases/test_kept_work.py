"""A browser keeps each entry by its form, its field and its option's words, so those must stay."""

import json
from pathlib import Path

import pytest

from lhwidgets.app.server.page_process import made_widgets
from lhwidgets.widgets.base.editor import Editor
from lhwidgets.widgets.base.keeper import Keeper
from lhwidgets.widgets.base.node import Node

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
#: A line a field: the tutorial's number and the key, the kind of control, and any options.
RECORDS = sorted(Path(__file__).parent.glob("kept_in_browser_*.txt"))
#: Fields that have gone. An entry under one of them is ignored.
RETIRED = {"06 choices3.method"}


def run(notebook):
    """The keeper of a tutorial's page, and the names that its cells define."""
    earlier, names = set(made_widgets()), {}
    for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    made = [each for key, each in made_widgets().items() if key not in earlier]
    return Keeper(each for each in made if isinstance(each, Node)), names


def todays_fields(notebook):
    for key, node in run(notebook)[0]._nodes.items():
        ready = isinstance(node, Editor) and not node._held()
        for field in node._current_fields() if ready else node._own_fields():
            yield f"{notebook.name[:2]} {key}.{field.name}", field.describe()


@pytest.mark.slow
@pytest.mark.parametrize("notebook", sorted(NOTEBOOKS.glob("0[1-6]*.ipynb")), ids=lambda p: p.stem)
def test_every_released_field_and_option_is_still_there(notebook):
    lines = [line for record in RECORDS for line in record.read_text("utf-8").splitlines()]
    released = [line.split("|") for line in lines if line.startswith(notebook.name[:2])]
    today = dict(todays_fields(notebook))
    assert len(released) > 30
    assert not RETIRED & today.keys()
    for key, kind, *options in (line for line in released if line[0] not in RETIRED):
        assert today[key]["kind"] == kind
        assert set(options) <= set(today[key].get("options", ()))


def test_an_earlier_releases_entries_for_your_stock_open_whole():
    keeper, names = run(NOTEBOOKS / "06_your_stock.ipynb")
    link = {
        "choices2.mortality_exponent": "0",
        "choices3.method": "Two steps (LB-SPR)",
        "choices3.target": "0.5",
        "choices4.discard_mortality": "0.2",
        "choices5.samples": "50",
        "choices6.budget": "900",
    }
    assert keeper.restore(link, {}, {}) == []
    project = names["season"].editor.value.project
    assert (project.mortality.mortality_exponent, project.advice.discard_mortality) == (0, 0.2)
    assert (project.status.target, project.twin.samples, project.season.budget) == (0.5, 50, 900)
    assert link.keys() - keeper.describe()["link"].keys() == {"choices3.method"}


def test_the_past_and_the_policy_are_kept_under_keys_of_their_own():
    keeper, names = run(NOTEBOOKS / "06_your_stock.ipynb")
    link = {
        "past.history": "As drawn",
        "past.sketch": "-10=0.5, 0=1",
        "fleets.domed": '["none"]',
        "policy.policy": "The 40–10 rule",
    }
    assert (keeper.restore(link, {}, {}), keeper.describe()["link"]) == ([], link)
    project = names["season"].editor.value.project
    assert (project.history, project.fleets.domed) == ({-10: 0.5, 0: 1}, ("none",))
    assert {"historyupload", "historyupload2"} <= keeper._nodes.keys()
