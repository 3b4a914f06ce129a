"""The decision tree of sampling designs."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Chart, Layer, Line, Text

# Each fork: its column, its heading, its left edge and the words for its branches.
_FORKS: tuple[tuple[str, str, float, Callable[[Any], object]], ...] = (
    ("small_fish", "Small fish", 0.03, {True: "Caught", False: "Absent"}.get),
    ("fishing", "Fishing", 0.22, str.capitalize),
    ("n", "Aged", 0.38, str),
)
_LEAF = 0.53
_CLASSES = {"good": "Index over 0.6", "moderate": "0.5 to 0.6", "poor": "Under 0.5"}


def tree_chart(leaves: pd.DataFrame, title: str) -> Chart:
    """Draw `schemmel2022.decision_tree`, with each leaf coloured by its Representative Index."""
    leaves = leaves.assign(y=-leaves.index.to_numpy(float))
    lefts = [fork[2] for fork in _FORKS] + [_LEAF]
    xs, ys, words = [], [], []
    branches: list[Layer] = []
    for depth, (column, _, left, say) in enumerate(_FORKS):
        path = [fork[0] for fork in _FORKS[: depth + 1]]
        nodes = leaves.groupby(path)["y"].mean().reset_index()
        stem = nodes.groupby(path[:-1])["y"].transform("mean") if depth else leaves["y"].mean()
        corners = pd.DataFrame({"from": stem, "corner": nodes["y"], "to": nodes["y"]})
        branches.append(Line([left, left, lefts[depth + 1]], corners, color=theme.PALE, width=1.6))
        xs += [left + 0.015] * len(nodes)
        ys += list(nodes["y"] + 0.25)
        words += [str(say(value)) for value in nodes[column]]

    for name, label in _CLASSES.items():
        rows = leaves.loc[leaves["ri_class"] == name, "y"]
        color = theme.REPRESENTATIVENESS[name]
        starts, heights = [_LEAF] * len(rows), [0.8] * len(rows)
        bars = Bars(starts, heights, 0.46, base=rows - 0.4, color=color, opacity=0.2, label=label)
        branches.append(bars)

    count, headings = len(leaves), [fork[1] for fork in _FORKS] + ["Best design"]
    best = [design.approach for design in leaves["design"]]
    errors = [f"{error:.1f} % off" for error in leaves["error"]]
    marked = [
        text if hit else f"{text} *"
        for text, hit in zip(errors, leaves["covers_truth"], strict=True)
    ]
    texts = [
        Text(xs, ys, words, align="start"),
        Text([0, *lefts[1:]], [0.95] * 4, headings, align="start", bold=True, color=theme.GREY),
        Text([_LEAF + 0.02] * count, leaves["y"], best, align="start", bold=True),
        Text([0.97] * count, leaves["y"], marked, align="end"),
    ]
    x, y = Axis("", -0.01, 1, visible=False), Axis("", 0.4 - count, 1.4, visible=False)
    return Chart(title, x, y, [*branches, *texts], simulated=True, height=380, wide=True)
