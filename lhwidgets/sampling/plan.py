"""Turn a design and a catch into the arrays that the drawing kernels read."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lhwidgets.core.arrays import Flags, Floats, Ints
from lhwidgets.core.bins import bin_index
from lhwidgets.core.checks import check_type
from lhwidgets.core.errors import InputError
from lhwidgets.population.simulation import Simulation
from lhwidgets.sampling.design import Design


class Plan(NamedTuple):
    """The fish on offer, sorted into strata, and how many to take from each.

    The strata are the length bins of the catch, followed by the same bins of the population.
    """

    ages: NDArray[np.uint16]
    lengths: Floats
    starts: Ints  # stratum s holds the fish from starts[s] up to starts[s + 1]
    quotas: Ints  # for each bin of the catch; those of FOS may add up to more than n
    supplemented: Flags  # the bins to top up
    n: int
    fixed: bool
    random: bool
    all_year: bool = False  # a whole age a means a to a + 1


def design_bin_width(simulation: Simulation, design: Design) -> float:
    """The design's bin width, or the stock's where it has none."""
    return simulation.stock.bin_width if design.bin_width is None else design.bin_width


def make_plan(simulation: Simulation, design: Design) -> Plan:
    """Check that the catch can supply `design`, and lay it out."""
    check_type("The simulation", simulation, Simulation)
    check_type("The design", design, Design)
    caught = simulation._require_catch().age.size
    if design.n > caught:
        raise InputError(
            f"The design asks for {design.n:,} fish, but only {caught:,} were caught. "
            "Age fewer fish, or raise F or the number of recruits."
        )
    width = design_bin_width(simulation, design)
    ages, lengths, starts, _ = _stratify(simulation, width, design.supplement is not None)
    available = np.diff(starts)[: starts.size // 2]
    fixed = design.strategy == "FOS"
    quotas = (fixed_quotas if fixed else proportional_quotas)(available, design.n)

    first = int(bin_index(simulation.stock.l0, width))
    middle = (first + np.flatnonzero(available)[-1]) / 2 if fixed else np.argmax(quotas)
    bins = np.arange(available.size)
    small = (bins < middle) & (design.supplement in ("small", "both"))
    large = (bins > middle) & (design.supplement in ("large", "both"))
    supplemented = (bins >= first) & (small | large)
    random = design.strategy == "random"
    rules = design.n, fixed, random, simulation.all_year
    return Plan(ages, lengths, starts, quotas, supplemented, *rules)


def true_ages(simulation: Simulation, design: Design) -> Floats | None:
    """The decimal age of each fish of the design's `Plan`, if they are caught all year round."""
    width = design_bin_width(simulation, design)
    return _stratify(simulation, width, design.supplement is not None)[3]


def fixed_quotas(available: Ints, n: int) -> Ints:
    """FOS: the smallest cap on every bin with which the bins supply `n` fish or more."""
    caps = np.arange(min(n, available.max()) + 1)
    bins_reaching = available.size - np.searchsorted(np.sort(available), caps[1:])
    return np.minimum(available, caps[1:][np.searchsorted(np.cumsum(bins_reaching), n)])


def proportional_quotas(available: Ints, n: int) -> Ints:
    """POS: `n` times each bin's share, rounded, with the total mended in the fullest bin."""
    quotas = np.round(n * available / available.sum()).astype(np.int64)
    while quotas.sum() > n:
        quotas[np.argmax(quotas)] -= 1
    while quotas.sum() < n:
        # The share of the catch, always under 1, breaks ties between equal quotas.
        fullness = quotas + available / (available.sum() + 1)
        quotas[np.argmax(np.where(quotas < available, fullness, -1))] += 1
    return quotas


# The designs of one comparison share these, and sorting a population costs more than a study.
@lru_cache(maxsize=2)
def _stratify(
    simulation: Simulation, width: float, with_population: bool
) -> tuple[NDArray[np.uint16], Floats, Ints, Floats | None]:
    sources = [simulation._caught, simulation._alive] if with_population else [simulation._caught]
    ages = np.concatenate([fish.age for fish in sources], dtype=np.uint16, casting="unsafe")
    lengths = np.concatenate([fish.length for fish in sources])
    strata = bin_index(lengths, width).astype(np.uint16)  # numpy sorts 16 bits in linear time
    bins = int(strata.max()) + 1
    strata[simulation._caught.age.size :] += bins
    order = np.argsort(strata, kind="stable")
    starts = np.concatenate([[0], np.cumsum(np.bincount(strata, minlength=2 * bins))])
    decimal = [fish.true_age for fish in sources if fish.true_age is not None]
    return ages[order], lengths[order], starts, np.concatenate(decimal)[order] if decimal else None
