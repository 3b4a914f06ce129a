"""SPR on a dial."""

from collections.abc import Mapping

import numpy as np

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Chart, Layer, Line, Polygon, Text
from lhwidgets.charts.base.parts import dot
from lhwidgets.lbspr.uncertainty import LIMIT, TARGET
from lhwidgets.status.verdict import LEVELS, Verdict

_COLORS = theme.VERMILLION, theme.ORANGE, theme.GREEN


def spr_dial_chart(
    spr: float, limit: float = LIMIT, target: float = TARGET, simulated: bool = False
) -> Chart:
    """A known SPR as a needle on a dial, with the zones that the limit and the target mark."""
    words = "Below the limit", "Below the target", "Above it"
    zones = [
        _arc(*ends, color, label)
        for ends, color, label in zip(_zones(limit, target), _COLORS, words, strict=True)
    ]
    return _dial([*zones, *_needle(spr)], f"SPR {spr:.2f}", limit, target, simulated)


def verdict_dial_chart(
    verdict: Verdict,
    spr: Mapping[str, float],
    limit: float = LIMIT,
    target: float = TARGET,
    simulated: bool = False,
) -> Chart:
    """The `estimate`, `lower` and `upper` of SPR on a dial. Only the verdict's zones have colour.

    An SPR whose verdict is withheld has no needle.
    """
    # A stock that is below the target may be below the limit too.
    lit = dict(zip(LEVELS, ([0], [0, 1], [2], []), strict=True))[verdict.level]
    layers: list[Layer] = [
        _arc(*ends, _COLORS[lit[-1]] if zone in lit else theme.PALE)
        for zone, ends in enumerate(_zones(limit, target))
    ]
    if not verdict.believable:
        return _dial(layers, "No status", limit, target, simulated)
    if spr["lower"] < spr["upper"]:
        span = 0.58 * _rim(np.linspace(spr["lower"], spr["upper"], 40))
        layers.append(Line(span.real, span.imag, color=theme.GREY, width=4, label="95 % interval"))
    words = f"SPR {spr['estimate']:.2f}, {verdict.level}"
    return _dial([*layers, *_needle(spr["estimate"])], words, limit, target, simulated)


def _zones(limit: float, target: float) -> list[tuple[float, float]]:
    gap = 0.004  # so that zones of one colour stay apart
    return [(0, limit - gap), (limit + gap, target - gap), (target + gap, 1)]


def _rim(spr: np.ndarray) -> np.ndarray:
    return np.asarray(np.exp(1j * np.pi * (1 - spr)))


def _arc(low: float, high: float, color: str, label: str = "") -> Layer:
    rim = _rim(np.linspace(low, max(high, low), 40))
    ring = np.r_[rim, 0.68 * rim[::-1]]
    return Polygon(ring.real, ring.imag, color=color, opacity=0.75, label=label)


def _needle(spr: float) -> list[Layer]:
    needle = _rim(np.array(spr)) * np.array([0, 0.9])
    return [Line(needle.real, needle.imag, color=theme.INK, width=4), dot(0, 0, size=12)]


def _dial(layers: list[Layer], words: str, limit: float, target: float, simulated: bool) -> Chart:
    marks = 1.17 * _rim(np.array([limit, target]))
    places = [*marks.real, -0.84, 0.84], [*marks.imag, -0.12, -0.12]
    texts = [
        Text(*places, [f"{limit:g}", f"{target:g}", "0", "1"]),
        Text([0], [-0.26], [words], bold=True),
    ]
    x, y = Axis("", -1.35, 1.35, visible=False), Axis("", -0.4, 1.3, visible=False)
    return Chart("Spawning that is left", x, y, [*layers, *texts], simulated=simulated, height=220)
