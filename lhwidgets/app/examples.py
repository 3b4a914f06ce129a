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


#: The call of every widget that can be opened by name.
EXAMPLES = {
    name: lines[-1]
    for name in w.__all__
    if (lines := example_lines(name)) and lines[-1].startswith(f"w.{name}(")
}
