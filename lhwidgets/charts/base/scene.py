"""Settle a chart's limits, ticks and legend, so that every renderer draws the same picture."""

import math
from dataclasses import dataclass

import numpy as np

from lhwidgets.charts.base.description import Axis, Chart, Path, Rule, Text
from lhwidgets.core.arrays import Floats

_PADDING = 0.04
_MOST_TICKS = 7


@dataclass(frozen=True)
class Scale:
    """An axis's limits, and the text at each of its ticks."""

    low: float
    high: float
    ticks: dict[float, str]


@dataclass(frozen=True)
class Scene:
    """All that a renderer draws."""

    x: Scale
    y: Scale
    paths: list[Path]
    texts: list[Text]
    legend: dict[str, Path]


def compose(chart: Chart) -> Scene:
    """Reduce `chart` to paths and text on fixed scales."""
    drawn = [layer.paths() for layer in chart.layers]
    rules = [layer for layer in chart.layers if isinstance(layer, Rule)]
    flat = [path for paths in drawn for path in paths]
    x = _scale(chart.x, [p.x for p in flat] + [np.array([r.x], float) for r in rules])
    y = _scale(chart.y, [p.y for p in flat] + [np.array([r.y], float) for r in rules])

    legend: dict[str, Path] = {}
    for layer, paths in zip(chart.layers, drawn, strict=True):
        if isinstance(layer, Rule):
            xs = [x.low, x.high] if layer.x is None else [layer.x] * 2
            ys = [y.low, y.high] if layer.y is None else [layer.y] * 2
            paths.append(Path(np.array(xs), np.array(ys), layer.color, 1.3, style="dashed"))
        if layer.label and paths:
            legend.setdefault(layer.label, paths[0])
    texts = [layer for layer in chart.layers if isinstance(layer, Text)]
    return Scene(x, y, [path for paths in drawn for path in paths], texts, legend)


def _scale(axis: Axis, coordinates: list[Floats]) -> Scale:
    limits = [limit for limit in (axis.low, axis.high) if limit is not None]
    values = np.concatenate([*coordinates, limits])
    values = values[np.isfinite(values)]
    least, most = (values.min(), values.max()) if values.size else (0.0, 1.0)
    least = least if axis.low is None else axis.low
    most = most if axis.high is None else axis.high
    flat = most - least <= 1e-9 * abs(most)
    padding = _PADDING * ((abs(most) or 1.0) if flat else most - least)
    low = float(least - padding * (axis.low is None))
    high = float(most + padding * (axis.high is None or flat))
    ticks = _round_ticks(low, high) if axis.names is None else dict(axis.names)
    return Scale(low, high, ticks)


def _round_ticks(low: float, high: float) -> dict[float, str]:
    power = math.floor(math.log10((high - low) / _MOST_TICKS))
    step = next(
        s * 10.0**power for s in (1, 2, 5, 10) if (high - low) / 10.0**power < s * _MOST_TICKS
    )
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    steps = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    values = [round(i * step, decimals) for i in steps]
    spec = f",.{decimals}f" if max(abs(low), abs(high)) < 1e6 else ".3g"
    return {value: format(value, spec).replace("-", "−") for value in values}
