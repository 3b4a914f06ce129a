"""Each widget's example, read from its docstring. The magic and the docs both use these.

An example names what it needs, a line each, and ends with the call that opens the widget.
"""

import doctest
from typing import Any

import lhwidgets as lh
import lhwidgets.widgets as w


def example_lines(name: str) -> list[str]:
    """The statements of a widget's example."""
    found = doctest.DocTestParser().get_examples(getattr(w, name).__doc__ or "")
    return [each.source.strip() for each in found]


def example(name: str) -> Any:
    """The widget `name`, open on simulated fish."""
    names = {"lh": lh, "w": w}
    exec("\n".join(example_lines(name)[:-1]), names)
    return eval(EXAMPLES[name], names)


def _arguments(panels: bool, *modules: str) -> dict[str, str]:
    return {
        name: call[len(name) + 3 : -1]
        for name, call in EXAMPLES.items()
        if issubclass(widget := getattr(w, name), w.Panel) == panels
        and widget.__module__.removeprefix(f"{w.__name__}.").startswith(modules)
    }


#: The call of every widget that can be opened by name.
EXAMPLES = {
    name: lines[-1]
    for name in w.__all__
    if (lines := example_lines(name)) and lines[-1].startswith(f"w.{name}(")
}
#: What those calls name.
INGREDIENTS = dict(line.split(" = ", 1) for name in EXAMPLES for line in example_lines(name)[:-1])
#: The arguments of each widget that feeds a panel.
INPUTS = _arguments(False, "")
#: By tutorial, the arguments of each panel.
PANELS = {
    "Which fish to age": _arguments(True, "population", "sampling", "papers.schemmel"),
    "Age–length keys": _arguments(True, "keys", "mortality.catch_curve"),
    "Growth and mortality": _arguments(
        True, "ageing", "growth", "mortality.natural", "papers.omalley"
    ),
    "Growth from tags": _arguments(True, "tagging", "lengths"),
    "Status from lengths": _arguments(True, "lbspr", "papers.hordyk"),
    "Your stock": _arguments(True, "assessment", "status"),
}
