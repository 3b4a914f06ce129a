"""The colour and the name of each sampling design."""

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.theme import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, SYMBOLS, VERMILLION
from lhwidgets.sampling.design import Design

_DESIGNS = {
    ("FOS", None): VERMILLION,
    ("POS", None): BLUE,
    ("POS", "small"): SKY,
    ("POS", "large"): GREEN,
    ("POS", "both"): PURPLE,
}


def design_color(design: Design) -> str:
    """The colour of a design, whatever its size."""
    if design.correction:
        return theme.CORRECTIONS[design.correction]
    other = ORANGE if design.strategy == "FOS" else GREY
    return _DESIGNS.get((design.strategy, design.supplement), other)


def design_text(design: Design, sized: bool = False) -> str:
    """A design's `approach`, or with `sized` its `label`, in the symbols of the page."""
    return (design.label if sized else design.approach).replace("t0", SYMBOLS["t0"])
