"""A panel with a drawing that the reader works by hand."""

from collections.abc import Mapping
from typing import Any, ClassVar

import anywidget
from traitlets import Dict

from lhwidgets.charts.base.view import View
from lhwidgets.widgets.base.assets import module
from lhwidgets.widgets.base.panel import Panel


class Stage(anywidget.AnyWidget):
    """The drawing of a `Scene`. Its script draws `picture`, and writes to `value`."""

    picture = Dict(help="What to draw, as plain data.").tag(sync=True)
    value = Dict(help="What the reader has done. It is empty at the start.").tag(sync=True)

    def __init__(self, script: str) -> None:
        self._esm = module(script)
        super().__init__()


class Scene(Panel):
    """A panel whose charts stand under a drawing.

    `compute` also takes `moves`, which is the stage's `value`, and so comes from the browser and
    must be checked. A subclass names its `script` and says what `picture` to draw.

    Attributes
    ----------
    stage : Stage
    """

    #: The name of the script, and of its style sheet, in the folder static.
    script: ClassVar[str]

    def __init__(self, inputs: Mapping[str, Any], options: Mapping[str, Any] | None = None) -> None:
        self.stage = Stage(self.script)
        super().__init__({**inputs, "moves": self.stage}, options, [self.stage])
        self._main.children = (self.stage, *self._main.children)
        self.add_class("lh-scene")

    def picture(self, *args: Any, **options: Any) -> dict[str, Any]:
        """What the stage draws, given what `present` is given."""
        raise NotImplementedError

    def _present(self, result: Any, **options: Any) -> View:
        self.stage.picture = self.picture(result, **options)
        return super()._present(result, **options)
