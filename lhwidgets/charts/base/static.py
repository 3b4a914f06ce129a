"""Draw charts with matplotlib, for a report, a manuscript or a script."""

import io
import pathlib
from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from lhwidgets.charts.base.description import Chart, Path
from lhwidgets.charts.base.scene import compose
from lhwidgets.charts.base.theme import GREY, GRID, INK, PALE
from lhwidgets.core.checks import check_choice
from lhwidgets.core.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")
_POINTS_PER_PIXEL = 0.75
_ALIGN = {"start": "left", "middle": "center", "end": "right"}


def draw(charts: Chart | Sequence[Chart], ax: "Axes | Sequence[Axes] | None" = None) -> "Figure":
    """A matplotlib figure of one chart, or of several in rows of two.

    With `ax`, which has an axes for each chart, they are drawn there and that figure is returned.
    """
    from matplotlib.axes import Axes  # slow to import, and most pages never need it
    from matplotlib.figure import Figure

    charts = [charts] if isinstance(charts, Chart) else list(charts)
    if ax is not None:
        places = np.ravel(np.array(ax, object))
        if len(places) != len(charts) or not all(isinstance(each, Axes) for each in places):
            raise InputError(f"`ax` must hold {len(charts)} matplotlib Axes, one for each chart.")
        for place, chart in zip(places, charts, strict=True):
            _draw_chart(place, chart)
        return cast(Figure, places[0].figure.figure)

    rows: list[list[Chart]] = []
    for chart in charts:
        if rows and len(rows[-1]) == 1 and not (chart.wide or rows[-1][0].wide):
            rows[-1].append(chart)
        else:
            rows.append([chart])
    figure = Figure(figsize=figure_size(rows), layout="constrained")
    heights = [figure_size([row])[1] for row in rows]
    grid = figure.add_gridspec(len(rows), max(map(len, rows)), height_ratios=heights)
    for r, row in enumerate(rows):
        for c, chart in enumerate(row):
            _draw_chart(figure.add_subplot(grid[r, :] if chart.wide else grid[r, c]), chart)
    return figure


def figure_size(rows: Sequence[Sequence[Chart]]) -> tuple[float, float]:
    """The width and the height, in inches, that suit these rows of charts."""
    width = 10 if max(map(len, rows)) == 2 else 8 if rows[0][0].wide else 5.5
    return width, sum(max(chart.height for chart in row) / 96 + 0.7 for row in rows)


def render(charts: Chart | Sequence[Chart], file_format: str = "png") -> bytes:
    """The bytes of a "png", "svg" or "pdf" picture."""
    check_choice("The picture's format", file_format, FORMATS)
    picture = io.BytesIO()
    figure = draw(charts)
    if (layout := figure.get_layout_engine()) is not None:
        layout.execute(figure)  # or savefig would draw everything once more, just to lay it out
        figure.set_layout_engine(None)
    figure.savefig(picture, format=file_format, dpi=200)
    return picture.getvalue()


def save(charts: Chart | Sequence[Chart], path: str | PathLike[str]) -> None:
    """Write a picture, in the format that the file's ending names."""
    file = pathlib.Path(path)
    file.write_bytes(render(charts, file.suffix.lstrip(".").lower()))


def _draw_chart(axes: "Axes", chart: Chart) -> None:
    scene, size = compose(chart), 12 if chart.large_text else 9
    artists = {id(path): _draw_path(axes, path) for path in scene.paths}
    for layer in scene.texts:
        font: dict[str, Any] = {"color": layer.color, "weight": "bold" if layer.bold else "normal"}
        for x, y, text in zip(layer.x, layer.y, layer.text, strict=True):
            axes.text(x, y, _literal(text), ha=_ALIGN[layer.align], va="center", size=size, **font)

    for axis, wanted, scale in ((axes.xaxis, chart.x, scene.x), (axes.yaxis, chart.y, scene.y)):
        axis.set_ticks(list(scale.ticks), [_literal(text) for text in scale.ticks.values()])
        axis.set_label_text(_literal(wanted.label), color=INK, size=size + 1)
        if wanted.names is None:
            axis.grid(color=GRID)
        axis.set_visible(wanted.visible)
    axes.set(xlim=(scene.x.low, scene.x.high), ylim=(scene.y.low, scene.y.high), axisbelow=True)
    axes.tick_params(color=PALE, labelcolor=GREY, labelsize=size)
    for side, spine in axes.spines.items():
        spine.set(color=PALE, visible=chart.x.visible and side in ("left", "bottom"))

    # A wide chart may have been given narrow axes.
    inches = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
    columns = 4 if chart.wide and inches > 5 else 2
    legend_rows = -(-len(scene.legend) // columns)
    title = _literal(chart.title) + (" (simulated)" if chart.simulated else "")
    axes.set_title(
        title, loc="left", y=1, size=size + 1, weight="bold", color=INK, pad=8 + 14 * legend_rows
    )
    if scene.legend:
        handles = [artists[id(path)] for path in scene.legend.values()]
        labels = [_literal(label) for label in scene.legend]
        place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0}
        axes.legend(handles, labels, ncols=columns, frameon=False, fontsize=size, **place)


def _draw_path(axes: "Axes", path: Path) -> Any:
    from matplotlib.colors import to_rgba
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path as Outline

    width, color = path.width * _POINTS_PER_PIXEL, to_rgba(path.color, path.opacity)
    if path.style == "dots":
        return axes.plot(path.x, path.y, "o", color=color, markersize=width, markeredgewidth=0)[0]
    if not path.fill:
        return axes.plot(path.x, path.y, linestyle=path.style, color=color, linewidth=width)[0]
    down = np.isfinite(path.x + path.y)
    codes = np.where(np.r_[False, down][:-1], Outline.LINETO, Outline.MOVETO)
    outline = Outline(np.c_[path.x, path.y][down], codes[down])
    face = to_rgba(path.color, path.fill)
    return axes.add_artist(PathPatch(outline, facecolor=face, edgecolor=color, linewidth=width))


def _literal(text: str) -> str:
    """Matplotlib would read text between dollar signs as mathematics."""
    return text.replace("$", r"\$")
