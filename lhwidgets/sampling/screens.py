"""Sets of designs: the paper's approaches, and its screens of sample size and bin width."""

from collections.abc import Iterable
from itertools import product
from typing import Any

from lhwidgets.population.simulation import Simulation
from lhwidgets.sampling.design import Design, Strategy, Supplement
from lhwidgets.sampling.study import Comparison, compare_designs

SAMPLE_SIZES = (50, 75, 100, 150, 200, 250, 300, 400, 500, 750, 1000)
_STRATEGIES: tuple[Strategy, ...] = ("FOS", "POS")
_APPROACHES: tuple[tuple[Strategy, Supplement | None], ...] = (
    ("FOS", None),
    ("FOS", "small"),
    ("POS", None),
    ("POS", "large"),
    ("POS", "small"),
    ("POS", "both"),
)


def usual_designs(
    sizes: Iterable[int] = (300, 75),
    bin_width: float | None = None,
    t0: Iterable[float | None] = (None,),
) -> list[Design]:
    """The six approaches of Schemmel et al. (2022), at each size and with each setting of t0."""
    return [
        Design(strategy, n, bin_width, supplement, t0=fixed)
        for fixed, (strategy, supplement), n in product(t0, _APPROACHES, sizes)
    ]


def screen_sample_size(
    simulation: Simulation,
    sizes: Iterable[int] = SAMPLE_SIZES,
    bin_width: float | None = None,
    **options: Any,
) -> Comparison:
    """Study FOS and POS at each sample size. `options` are those of `evaluate`."""
    designs = [Design(strategy, n, bin_width) for strategy, n in product(_STRATEGIES, sizes)]
    return compare_designs(simulation, designs, **options)


def screen_bin_width(
    simulation: Simulation, widths: Iterable[float] | None = None, n: int = 300, **options: Any
) -> Comparison:
    """Study FOS and POS at each bin width: by default, half to five times the stock's usual one."""
    if widths is None:
        widths = [simulation.stock.bin_width * times for times in (0.5, 1, 2, 3, 4, 5)]
    designs = [Design(strategy, n, width) for strategy, width in product(_STRATEGIES, widths)]
    return compare_designs(simulation, designs, **options)
