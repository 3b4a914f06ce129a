"""A chart as plain data: two axes and a few layers.

Every layer reduces to `Path`, `Rule` and `Text`, which are all that a renderer has to draw.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lhwidgets.charts.base.theme import BLUE, INK
from lhwidgets.core.arrays import Floats

# More points than this add nothing for the eye, and slow a browser down.
MAX_POINTS = 3000
Style = Literal["solid", "dashed", "dots"]


@dataclass(frozen=True)
class Path:
    """Lines, filled outlines or dots through points. NaN lifts the pen."""

    x: Floats
    y: Floats
    color: str
    width: float = 0.0
    opacity: float = 1.0
    fill: float = 0.0
    style: Style = "solid"


def _strokes(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    """Join rows of points into one run, with the pen lifted after each row."""
    xs, ys = np.broadcast_arrays(np.atleast_2d(np.asarray(x, float)), np.asarray(y, float))
    lift = np.full((len(xs), 1), np.nan)
    return np.hstack([xs, lift]).ravel(), np.hstack([ys, lift]).ravel()


def _rectangles(
    x0: ArrayLike, x1: ArrayLike, y0: ArrayLike, y1: ArrayLike
) -> tuple[Floats, Floats]:
    x0, x1, y0, y1 = np.broadcast_arrays(x0, x1, y0, y1)
    return _strokes(np.column_stack([x0, x0, x1, x1, x0]), np.column_stack([y0, y1, y1, y0, y0]))


@dataclass(frozen=True, kw_only=True)
class Layer:
    """What layers share. One with a `label` appears in the legend."""

    color: str = BLUE
    label: str = ""

    def paths(self) -> list[Path]:
        """The layer as paths. The first is its sample in the legend."""
        return []


@dataclass(frozen=True)
class Line(Layer):
    """A line or, where `y` has rows, a line for each row."""

    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    width: float = 2.2
    dashed: bool = False
    opacity: float = 1.0

    def paths(self) -> list[Path]:
        """One path for all the rows."""
        x, y = _strokes(self.x, self.y)
        style: Style = "dashed" if self.dashed else "solid"
        return [Path(x, y, self.color, self.width, self.opacity, style=style)]


@dataclass(frozen=True)
class Band(Layer):
    """The area between two lines."""

    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    _: KW_ONLY
    opacity: float = 0.18

    def paths(self) -> list[Path]:
        """Out along the lower edge and back along the upper."""
        points = np.array([self.x, self.low, self.high], dtype=float)
        x, low, high = points[:, np.isfinite(points).all(axis=0)]
        return [Path(np.r_[x, x[::-1]], np.r_[low, high[::-1]], self.color, fill=self.opacity)]


@dataclass(frozen=True)
class Polygon(Layer):
    """A filled outline."""

    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    opacity: float = 0.6

    def paths(self) -> list[Path]:
        """One path."""
        return [Path(*_strokes(self.x, self.y), self.color, fill=self.opacity)]


@dataclass(frozen=True)
class Points(Layer):
    """A scatter of dots. Past `MAX_POINTS`, evenly spaced rows stand for the rest."""

    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    size: float = 5.0
    opacity: float = 0.55

    def paths(self) -> list[Path]:
        """One path of dots."""
        x, y = np.asarray(self.x, float).ravel(), np.asarray(self.y, float).ravel()
        shown = np.linspace(0, x.size - 1, min(x.size, MAX_POINTS)).astype(int)
        x, y = _strokes(x[shown, None], y[shown, None])
        return [Path(x, y, self.color, self.size, self.opacity, style="dots")]


@dataclass(frozen=True)
class Bars(Layer):
    """Bars that start at `left`, are `width` wide and stand on `base`."""

    left: ArrayLike
    height: ArrayLike
    width: ArrayLike
    _: KW_ONLY
    base: ArrayLike = 0.0
    opacity: float = 0.6

    def paths(self) -> list[Path]:
        """An outline for each bar that has a height."""
        bars = np.array(np.broadcast_arrays(self.left, self.width, self.base, self.height), float)
        left, width, base, height = bars[:, np.abs(bars[3]) > 0]
        x, y = _rectangles(left, left + width, base, base + height)
        return [Path(x, y, self.color, 1.0, fill=self.opacity)]


@dataclass(frozen=True)
class Boxes(Layer):
    """Horizontal boxes. A row of `quantiles` is whisker, edge, centre, edge and whisker."""

    position: ArrayLike
    quantiles: ArrayLike
    _: KW_ONLY
    thickness: float = 0.5
    opacity: float = 0.55

    def paths(self) -> list[Path]:
        """The boxes, their whiskers and their centre marks."""
        low, left, centre, right, high = np.atleast_2d(np.asarray(self.quantiles, float)).T
        y = np.atleast_1d(np.asarray(self.position, float))
        bottom, top = y - self.thickness / 2, y + self.thickness / 2
        whiskers = np.c_[np.r_[low, right], np.r_[left, high]], np.r_[y, y][:, None]
        return [
            Path(*_rectangles(left, right, bottom, top), self.color, 1.3, fill=self.opacity),
            Path(*_strokes(*whiskers), self.color, 1.6),
            Path(*_strokes(centre[:, None], np.c_[bottom, top]), INK, 1.6),
        ]


@dataclass(frozen=True)
class HeatMap(Layer):
    """Cells shaded from white at 0 to `color` at the largest value. `values` has a row a y bin."""

    x_edges: ArrayLike
    y_edges: ArrayLike
    values: ArrayLike
    _: KW_ONLY
    shades: int = 10

    def paths(self) -> list[Path]:
        """A path for each shade, darkest first."""
        x, y, values = (np.asarray(a, float) for a in (self.x_edges, self.y_edges, self.values))
        levels = np.ceil(self.shades * values / (np.nanmax(values, initial=0) or 1))
        paths = []
        for level in range(self.shades, 0, -1):
            row, column = np.nonzero(levels == level)
            cells = _rectangles(x[column], x[column + 1], y[row], y[row + 1])
            paths.append(Path(*cells, self.color, fill=level / self.shades))
        return paths


@dataclass(frozen=True, kw_only=True)
class Rule(Layer):
    """A dashed line right across the chart, at one `x` or one `y`."""

    x: float | None = None
    y: float | None = None
    color: str = INK


@dataclass(frozen=True)
class Text(Layer):
    """Words at points on the chart."""

    x: Sequence[float]
    y: Sequence[float]
    text: Sequence[str]
    _: KW_ONLY
    align: Literal["start", "middle", "end"] = "middle"
    bold: bool = False
    color: str = INK


@dataclass(frozen=True)
class Axis:
    """An axis. A limit that is None follows the data. `names` replaces numbered ticks.

    A position is read out as its nearest name, unless `read` puts it into words.
    """

    label: str = ""
    low: float | None = None
    high: float | None = None
    names: Mapping[float, str] | None = None
    visible: bool = True
    read: Callable[[float], str] | None = field(default=None, compare=False)

    def name_at(self, at: float) -> str | None:
        """What a position stands for, or None if that is the number itself."""
        if self.read is not None:
            return self.read(at)
        if not self.names or all(name == f"{tick:g}" for tick, name in self.names.items()):
            return None
        return self.names[min(self.names, key=lambda tick: abs(tick - at))]


@dataclass(frozen=True)
class Chart:
    """A chart. `height` is in pixels, and a `wide` chart takes a row to itself."""

    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    _: KW_ONLY
    simulated: bool = False
    height: int = 300
    wide: bool = False
    large_text: bool = False
