"""Run the code of a Markdown page, for its tests and for its figures.

A ``python`` block is run. An ``output`` block after it states what it prints, and a comment
``<!-- figure: caption -->`` stands for the figure that it drew. A git host hides the comment.
"""

import io
import re
from collections.abc import Iterator
from contextlib import redirect_stdout
from typing import Any

import lhwidgets as lh

FIGURE = re.compile(r"<!-- figure: (.*?) -->", re.DOTALL)
BLOCK = re.compile(
    rf"```python\n(?P<code>.*?)```\s*(?:```output\n(?P<output>.*?)```\s*)?(?P<figure>{FIGURE.pattern})?",
    re.DOTALL,
)


def run(text: str) -> Iterator[tuple[re.Match[str], str]]:
    """Run each block in turn, in the current folder, and yield it with what it printed."""
    names: dict[str, Any] = {"lh": lh}
    for block in BLOCK.finditer(text):
        with redirect_stdout(io.StringIO()) as printed:
            exec(block["code"], names)
        yield block, printed.getvalue()
