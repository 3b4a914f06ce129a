"""A widget as plain HTML and SVG, to stand in its place on a page until it is live.

It has the live widget's classes and sizes, so that nothing moves when the two change places. Forms
and readouts carry their state, and the page draws them with the widget's own script.
"""

import json
from collections.abc import Iterator
from html import escape
from itertools import cycle

import bqplot
import ipywidgets
import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.widgets.base.assets import SCRIPTS, module

_GRID = 2000  # points are rounded to this many steps across a plot


def still(widget: ipywidgets.Widget) -> str:
    """`widget` as it looks now. Kinds of widget that panels do not use are left out."""
    own = " ".join(["jupyter-widgets", *widget._dom_classes])
    if widget.layout.display == "none":
        return ""
    if isinstance(widget, bqplot.Figure):
        return _figure(widget)
    if isinstance(widget, ipywidgets.Box):
        kind = "widget-vbox" if isinstance(widget, ipywidgets.VBox) else ""
        return f'<div class="widget-box {kind} {own}">{"".join(map(still, widget.children))}</div>'
    if isinstance(widget, ipywidgets.HTML):
        return f'<div class="widget-html {own}">{widget.value}</div>'
    if isinstance(widget, ipywidgets.Button):
        style = f"margin:{widget.layout.margin};background:{widget.style.button_color}"
        return f'<button class="lh-button" style="{style}">{escape(widget.description)}</button>'
    for name in SCRIPTS:
        if getattr(widget, "_esm", None) == module(name):
            state = {key: value for key, value in widget.get_state().items() if key[0] != "_"}
            words = escape(state.get("content", {}).get("reading", ""))
            model = escape(json.dumps(state, default=str), quote=False).replace("'", "&#39;")
            return f"<div data-script='{name}' data-model='{model}'>{words}</div>"
    return ""


def _figure(figure: bqplot.Figure) -> str:
    x, y = figure.axes
    edges = " ".join(f"{figure.fig_margin[side]}px" for side in ("top", "right", "bottom", "left"))
    lines, labels = list[str](), list[str]()
    for mark in figure.marks:
        across, down = _share(x, mark.x), 1 - _share(y, mark.y)
        if isinstance(mark, bqplot.Lines):
            lines += _paths(mark, np.atleast_2d(across), np.atleast_2d(down))
        else:
            labels += [
                f'<text x="{a:.2%}" y="{d:.2%}" dy=".35em" text-anchor="{mark.align}" '
                f'font-size="12" font-weight="{mark.font_weight}" fill="{mark.colors[0]}">'
                f"{escape(text)}</text>"
                for a, d, text in zip(across, down, mark.text, strict=True)
            ]
    return (
        f'<div class="lh-figure" style="height:{figure.layout.height};padding:{edges}"><svg>'
        f'{"".join(_axes(x, y))}<svg viewBox="0 0 {_GRID} {_GRID}" preserveAspectRatio="none">'
        f"{''.join(lines)}</svg>{''.join(labels)}</svg></div>"
    )


def _share(axis: bqplot.Axis, values: Floats) -> Floats:
    return np.asarray((values - axis.scale.min) / (axis.scale.max - axis.scale.min))


def _paths(mark: bqplot.Lines, across: Floats, down: Floats) -> Iterator[str]:
    dashes = ' stroke-dasharray="5 5"' if mark.line_style == "dashed" else ""
    looks = cycle(zip(mark.colors, mark.opacities, mark.fill_opacities, strict=True))
    for xs, ys, (color, opacity, fill) in zip(across * _GRID, down * _GRID, looks, strict=False):
        drawn = np.isfinite(xs + ys)
        starts = np.diff(drawn, prepend=False)[drawn]
        points = zip(starts, xs[drawn], ys[drawn], strict=True)
        route = "".join(f"{'M' if start else ' '}{a:.0f} {d:.0f}" for start, a, d in points)
        yield (
            f'<path d="{route}" stroke="{color}" stroke-width="{mark.stroke_width}"{dashes} '
            f'stroke-opacity="{opacity}" fill="{color}" fill-opacity="{fill}"/>'
        )


def _axes(x: bqplot.Axis, y: bqplot.Axis) -> Iterator[str]:
    if x.visible:
        for share, text in zip(_share(x, x.tick_values), x.tick_labels.values(), strict=True):
            if x.grid_lines != "none":
                yield f'<line x1="{share:.2%}" x2="{share:.2%}" y2="100%"/>'
            yield f'<text class="lh-x" x="{share:.2%}" y="100%" dy="17">{escape(text)}</text>'
        yield '<line class="lh-axis" x2="100%" y1="100%" y2="100%"/>'
        yield f'<text class="lh-name" x="50%" y="100%" dy="36">{escape(x.label)}</text>'
    if y.visible:
        for share, text in zip(1 - _share(y, y.tick_values), y.tick_labels.values(), strict=True):
            if y.grid_lines != "none":
                yield f'<line y1="{share:.2%}" y2="{share:.2%}" x2="100%"/>'
            yield f'<text class="lh-y" x="-9" y="{share:.2%}" dy=".32em">{escape(text)}</text>'
        yield '<line class="lh-axis" y2="100%"/>'
        yield (
            f'<svg y="50%"><text class="lh-name" transform="rotate(-90)" y="-{y.label_offset}">'
            f"{escape(y.label)}</text></svg>"
        )
