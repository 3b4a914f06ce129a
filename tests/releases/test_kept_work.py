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


def todays_fields(notebook):
    earlier, names = set(made_widgets()), {}
    for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    made = [each for key, each in made_widgets().items() if key not in earlier]
    for key, node in Keeper(each for each in made if isinstance(each, Node))._nodes.items():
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
    for key, kind, *options in released:
        assert today[key]["kind"] == kind
        assert set(options) <= set(today[key].get("options", ()))
