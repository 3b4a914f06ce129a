"""Make a change visible: hold a chart's axes still, and leave its earlier state behind it."""

import math
from dataclasses import replace

import numpy as np

from lhwidgets.charts.base.description import Axis, Chart, Path
from lhwidgets.charts.base.scene import Scale, Scene, compose
from lhwidgets.charts.base.theme import GREY

#: Drawings that follow each other sooner than this are one movement of a control.
_MOVEMENT_SECONDS = 1.5
#: Axes start afresh where what they show would fill less than this share of them.
_LEAST_FILL = 0.2
_HEADROOM = 0.2
_MOST_GHOST_DOTS = 60


class History:
    """The states of one chart. `next` gives each new one on held axes, over its ghost.

    Attributes
    ----------
    ghost : list of Path
        What the last scene showed of the state before it, or of the pinned one.
    pinned : bool
    """

    def __init__(self) -> None:
        self.ghost: list[Path] = []
        self._chart: Chart | None = None
        self._own: Scene | None = None
        self._scales: tuple[Scale, ...] = ()
        self._before: list[Path] = []
        self.pinned, self._when = False, -math.inf

    def next(self, chart: Chart, now: float) -> Scene:
        """The scene to draw for `chart`, which has come at the time `now`, in seconds."""
        own, last = compose(chart), self._own
        if self._chart is None or last is None or not _comparable(self._chart, chart):
            self._scales, self._before, self.pinned = (own.x, own.y), [], False
        elif not _all_same(own.paths, last.paths):
            if not self.pinned and now - self._when > _MOVEMENT_SECONDS:
                self._before = last.paths
            self._scales = tuple(map(_held, self._scales, (own.x, own.y)))
            self._when = now
        self._chart, self._own = chart, own
        return self.scene()

    def pin(self, pinned: bool) -> None:
        """Keep the present state as the ghost through every change, or let it go."""
        self.pinned = pinned
        self._before = self._own.paths if pinned and self._own else []

    def clear(self) -> None:
        """Drop the ghost, and fit the axes to the present state."""
        self._before, self.pinned, self._when = [], False, -math.inf
        self._scales = (self._own.x, self._own.y) if self._own else ()

    def scene(self) -> Scene:
        """The present state."""
        chart, scene = self._chart, self._own
        assert chart is not None
        assert scene is not None
        changed = [p for p in self._before if not any(_same(p, now) for now in scene.paths)]
        self.ghost = [_faded(path) for path in changed if _readable(path)]
        if self._scales != (scene.x, scene.y):
            x, y = (
                replace(axis, low=scale.low, high=scale.high)
                for axis, scale in zip((chart.x, chart.y), self._scales, strict=True)
            )
            scene = compose(replace(chart, x=x, y=y))
        return replace(scene, paths=[*scene.paths, *self.ghost])


def _comparable(one: Chart, other: Chart) -> bool:
    """Whether both show the same quantities. Simulated fish never stay behind real ones."""

    def meaning(axis: Axis) -> Axis:
        return replace(axis, low=None, high=None)

    alike = (meaning(one.x), meaning(one.y)) == (meaning(other.x), meaning(other.y))
    return alike and one.simulated == other.simulated and one.x.visible


def _held(held: Scale, wanted: Scale) -> Scale:
    """The old limits, widened with room to spare if need be, so that they seldom move."""
    low, high = min(held.low, wanted.low), max(held.high, wanted.high)
    span, slack = high - low, 0.02 * (held.high - held.low)
    if wanted.high - wanted.low < _LEAST_FILL * span:
        return wanted
    # The slack lies within the padding that a chart leaves around its data.
    low = held.low if low > held.low - slack else low - _HEADROOM * span * (low != 0)
    high = held.high if high < held.high + slack else high + _HEADROOM * span
    if wanted.low >= 0 > low and held.low >= 0:
        low = 0.0
    return held if (low, high) == (held.low, held.high) else Scale(low, high, {})


def _same(one: Path, other: Path) -> bool:
    return all(
        np.array_equal(a, b, equal_nan=True) for a, b in ((one.x, other.x), (one.y, other.y))
    )


def _all_same(one: list[Path], other: list[Path]) -> bool:
    return len(one) == len(other) and all(map(_same, one, other))


def _readable(path: Path) -> bool:
    """Clouds, shadings and bundles of faint lines would only smudge what lies over them."""
    if path.style == "dots":
        return path.x.size <= 2 * _MOST_GHOST_DOTS
    return path.width > 0 and path.opacity > 0.6


def _faded(path: Path) -> Path:
    dots, outline = path.style == "dots", path.fill > 0
    width = path.width if dots else 1.0 if outline else 3.0
    return Path(path.x, path.y, GREY, width, 0.35, style="dots" if dots else "solid")
