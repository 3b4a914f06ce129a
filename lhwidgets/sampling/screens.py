"""Sets of designs: the paper's approaches, and its screens of sample size and bin width."""

from collections.abc import Iterable
from itertools import product
from typing import Any

from lhwidgets.core.checks import check_type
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
    """The six approaches of Schemmel et al. (2022), at each size and with each setting of t0.

    They are FOS, alone or with a supplement of small fish, and POS, alone or with a supplement of
    large fish, small fish or both.

    Parameters
    ----------
    sizes : iterable of int, default (300, 75)
        Numbers of fish to age.
    bin_width : float, optional
        In the stock's length unit. By default near L∞ / 20.
    t0 : iterable of float or None, default (None,)
        Ages at zero length to fix in the fit, in years, with None to estimate it. ``(None, -1)``
        adds the paper's constrained fits.

    Returns
    -------
    list of Design
        Ordered by t0, then by approach, then by size.

    See Also
    --------
    compare_designs : Study the designs on a simulated catch.
    Design : One design, and its settings.

    References
    ----------
    Schemmel et al. (2022), ICES Journal of Marine Science, Tables 2 and 3.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> [design.approach for design in lh.usual_designs(sizes=[200])]
    ['FOS', 'FOS + small', 'POS', 'POS + large', 'POS + small', 'POS + both']
    """
    check_type("The sizes", sizes, Iterable)
    check_type("The values of t0", t0, Iterable)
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
    """Study FOS and POS at each sample size.

    Parameters
    ----------
    simulation : Simulation
        The catch to sample, from `simulate`.
    sizes : iterable of int, optional
        Numbers of fish to age, none above the number caught. By default 11 sizes from 50 to 1000.
    bin_width : float, optional
        In the stock's length unit. By default near L∞ / 20.
    **options : dict, optional
        `replicates`, `seed`, `executor` and `catches`, as in `evaluate`.

    Returns
    -------
    Comparison
        A `Study` of FOS at each size, then one of POS at each. Its `summary` is indexed by the
        design's label and the parameter.

    See Also
    --------
    screen_bin_width : Vary the bin width instead.
    compare_designs : Study any set of designs.

    References
    ----------
    Schemmel et al. (2022), ICES Journal of Marine Science.

    Examples
    --------
    The mean % error in K and its precision (SD / mean), for a simulated catch:

    >>> import lhwidgets as lh
    >>> catch = lh.simulate(lh.stocks["auricilla"], lh.Fishery(f=0.18, l50=20))
    >>> summary = lh.screen_sample_size(catch, [100, 400], replicates=100).summary
    >>> k = summary.xs("k", level="parameter")
    >>> k[["percent_error", "precision"]].round({"percent_error": 0, "precision": 2})
                   percent_error  precision
    design
    FOS, 100 fish          -45.0       0.08
    FOS, 400 fish          -39.0       0.03
    POS, 100 fish           -6.0       0.12
    POS, 400 fish          -10.0       0.06
    """
    designs = [Design(strategy, n, bin_width) for strategy, n in product(_STRATEGIES, sizes)]
    return compare_designs(simulation, designs, **options)


def screen_bin_width(
    simulation: Simulation, widths: Iterable[float] | None = None, n: int = 300, **options: Any
) -> Comparison:
    """Study FOS and POS at each bin width: by default, half to five times the stock's usual one.

    Parameters
    ----------
    simulation : Simulation
        The catch to sample, from `simulate`.
    widths : iterable of float, optional
        In the stock's length unit. By default 0.5, 1, 2, 3, 4 and 5 times `Stock.bin_width`.
    n : int, default 300
        Fish to age in each sample.
    **options : dict, optional
        `replicates`, `seed`, `executor` and `catches`, as in `evaluate`.

    Returns
    -------
    Comparison
        A `Study` of FOS at each width, then one of POS at each. Labels omit the width, so tell the
        rows of `summary` apart by its `bin_width` column.

    See Also
    --------
    screen_sample_size : Vary the number of fish instead.
    compare_designs : Study any set of designs.

    References
    ----------
    Schemmel et al. (2022), ICES Journal of Marine Science.

    Examples
    --------
    The mean % error in K with bins of 2 and 6 cm, for a simulated catch:

    >>> import lhwidgets as lh
    >>> catch = lh.simulate(lh.stocks["auricilla"], lh.Fishery(f=0.18, l50=20))
    >>> summary = lh.screen_bin_width(catch, [2, 6], replicates=100).summary
    >>> summary.xs("k", level="parameter")[["bin_width", "percent_error"]].round()
                   bin_width  percent_error
    design
    FOS, 300 fish          2          -40.0
    FOS, 300 fish          6          -38.0
    POS, 300 fish          2           -9.0
    POS, 300 fish          6          -10.0
    """
    if widths is None:
        widths = [simulation.stock.bin_width * times for times in (0.5, 1, 2, 3, 4, 5)]
    designs = [Design(strategy, n, width) for strategy, width in product(_STRATEGIES, widths)]
    return compare_designs(simulation, designs, **options)
