"""Simulate a stock under a fishery, and describe its catch."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Flags, Floats, Ints
from lhwidgets.core.bins import bin_counts
from lhwidgets.core.checks import check_choice, check_number, check_type, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.core.replicates import run_tasks
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed, new_generator, new_stream
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.individuals import Growth, Hazards, follow_cohort, grow_without_deaths
from lhwidgets.population.stock import Stock

Convention = Literal["equations", "lhsampling"]

#: The most fish that one simulation may follow, over all its cohorts.
MAX_FISH = 100_000_000


class Fish(NamedTuple):
    """Ages and lengths, read-only because simulations share them."""

    age: Ints
    length: Floats


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Result):
    """One simulated year of a stock in a steady state, as returned by `simulate`."""

    stock: Stock
    fishery: Fishery
    recruits: int
    seed: int
    convention: Convention
    _caught: Fish
    _alive: Fish

    @cached_property
    def catch(self) -> pd.DataFrame:
        """Age and length of each fish caught during the year."""
        return self._table(self._caught)

    @cached_property
    def population(self) -> pd.DataFrame:
        """Age and length of each fish that outlives the year."""
        return self._table(self._alive)

    @cached_property
    def unfished(self) -> pd.DataFrame:
        """The population that the same recruits would form if F were 0."""
        return self._table(self._alive_unfished)

    @property
    def old_percent(self) -> float:
        """The percentage of the catch at or above the stock's old age."""
        return float(100 * np.mean(self._require_catch().age >= self.stock.first_old_age))

    def length_composition(self, bin_width: float | None = None) -> pd.DataFrame:
        """Shares by length bin of the `catch`, of the `unfished` population and in `common`."""
        width = self.stock.bin_width if bin_width is None else bin_width
        counts = bin_counts(width, self._require_catch().length, self._alive_unfished.length)
        if not counts[1].any():
            raise InputError(
                "No fish outlives a year, even without fishing. Lower M, or raise the number of "
                "recruits."
            )
        catch, unfished = counts / counts.sum(axis=1, keepdims=True)
        return pd.DataFrame(
            {"catch": catch, "unfished": unfished, "common": np.minimum(catch, unfished)},
            index=pd.Index(width * np.arange(catch.size), name="length_from"),
        )

    def representative_index(self, bin_width: float | None = None) -> float:
        """How much the catch's lengths resemble the unfished population's, from 0 to 1.

        RI = Σ min(catch share, unfished share) over length bins (Schemmel et al. 2022).
        """
        return float(self.length_composition(bin_width)["common"].sum())

    @property
    def _alive_unfished(self) -> Fish:
        no_fishing = Fishery(f=0, l50=0)
        return _follow_cohorts(self.stock, no_fishing, self.recruits, self.seed, "equations")[1]

    def _require_catch(self) -> Fish:
        if self._caught.age.size == 0:
            raise InputError(_no_catch_message(self))
        return self._caught

    def _another(self, number: int) -> "Simulation":
        """An independent repeat of this simulation. Number 0 is this one."""
        if number == 0:
            return self
        seed = int(new_stream(self.seed, "catch", number))
        caught, alive = _follow_cohorts.__wrapped__(
            self.stock, self.fishery, self.recruits, seed, self.convention
        )
        return replace(self, seed=seed, _caught=caught, _alive=alive)

    def _table(self, fish: Fish) -> pd.DataFrame:
        table = pd.DataFrame(fish._asdict())
        table.attrs.update(simulated=True, unit=self.stock.unit)
        return table

    def _describe(self) -> tuple[str, pd.DataFrame]:
        rows = {"catch": self.catch, "population": self.population}
        table = pd.DataFrame(
            [(len(fish), fish["age"].mean(), fish["length"].mean()) for fish in rows.values()],
            index=list(rows),
            columns=["fish", "mean_age", "mean_length"],
        )
        return f"Simulated {self.stock.name or 'stock'}, F = {self.fishery.f:g}", table


def simulate(
    stock: Stock,
    fishery: Fishery,
    recruits: int = 100_000,
    seed: int | None = 1,
    convention: Convention = "equations",
) -> Simulation:
    """Simulate a stock fish by fish, and return its catch and its surviving population.

    Each age has an independent cohort, followed from age 0 to that age. In a year a fish dies
    naturally with probability (M / Z)(1 − exp(−Z)) and is caught with probability
    (F / Z)(1 − exp(−Z)), where Z = M + F and both depend on its length.

    Parameters
    ----------
    stock : Stock
        How the fish grow and die, such as one of `stocks`.
    fishery : Fishery
        Fishing mortality per year, and selectivity in the stock's length unit.
    recruits : int, default 100_000
        Fish of age 0 in each cohort, or their mean if the stock's recruitment varies.
    seed : int or None, default 1
        The same seed gives the same fish. None picks a fresh seed, kept in the result.
    convention : {"equations", "lhsampling"}, default "equations"
        "equations" follows the paper's equations, as above. "lhsampling" follows the authors' R
        package, which the published numbers come from: selectivity sees last year's length, and
        only fish that escape natural death face the draw for capture.

    Returns
    -------
    Simulation
        `catch`, `population` and `unfished` each have a row for each fish, with its `age` in years
        and its `length` in the stock's unit.

    Raises
    ------
    InputError
        If F is above 0 and yet nothing is caught.

    See Also
    --------
    draw_sample : Choose fish to age from the catch.
    evaluate : Study a sampling design on it.
    stock_from_fit : Set up a stock and a fishery from your own data.

    References
    ----------
    Schemmel et al. (2022), ICES Journal of Marine Science, equations 1.1 to 1.13.

    Examples
    --------
    The mean age of the simulated stock, with fishing and without:

    >>> import lhwidgets as lh
    >>> year = lh.simulate(lh.stocks["auricilla"], lh.Fishery(f=0.18, l50=20), recruits=20_000)
    >>> [round(float(fish["age"].mean()), 1) for fish in (year.population, year.unfished)]
    [2.4, 5.3]
    """
    check_type("The stock", stock, Stock)
    check_type("The fishery", fishery, Fishery)
    check_choice("The convention", convention, ("equations", "lhsampling"))
    most = MAX_FISH // (stock.max_age + 1)
    settings = (
        stock,
        fishery,
        check_whole("The number of recruits", recruits, at_most=most),
        check_seed(seed),
        convention,
    )
    simulation = Simulation(*settings, *_follow_cohorts(*settings))
    if fishery.f > 0:
        simulation._require_catch()
    return simulation


def simulate_growth(stock: Stock, fish: int = 40, seed: int | None = 1) -> pd.DataFrame:
    """Lengths of individual fish (columns) at every age (rows), were none of them to die.

    Parameters
    ----------
    stock : Stock
        The mean growth, and how it varies among fish.
    fish : int, default 40
        The number of fish, up to 100,000.
    seed : int or None, default 1
        The same seed gives the same fish. None picks a fresh one.

    Returns
    -------
    DataFrame
        Lengths in the stock's unit, indexed by `age` from 0 to the maximum, with a column for each
        `fish`. ``attrs["simulated"]`` is set.

    See Also
    --------
    simulate : The same growth, with deaths and a fishery.
    life_table : The average fish at each age.

    References
    ----------
    Schemmel et al. (2022), ICES Journal of Marine Science, Table 1.

    Examples
    --------
    The mean and SD of length, in cm, among simulated fish of age 5:

    >>> import lhwidgets as lh
    >>> lengths = lh.simulate_growth(lh.stocks["auricilla"], fish=500)
    >>> lengths.loc[5].agg(["mean", "std"]).round(1).to_dict()
    {'mean': 31.4, 'std': 2.3}
    """
    check_type("The stock", stock, Stock)
    count = check_whole("The number of fish", fish, at_most=100_000)
    lengths = grow_without_deaths(new_stream(check_seed(seed), "growth"), count, Growth.of(stock))
    table = pd.DataFrame(lengths.T).rename_axis(index="age", columns="fish")
    table.attrs.update(simulated=True, unit=stock.unit)
    return table


def representativeness(index: float) -> str:
    """The paper's class for a Representative Index: "poor", "moderate" (0.5 to 0.6) or "good".

    Parameters
    ----------
    index : float
        The overlap of the length frequencies of the catch and of the unfished stock, from 0 to 1.

    Returns
    -------
    str
        "poor" below 0.5, "good" above 0.6, and otherwise "moderate".

    See Also
    --------
    Simulation.representative_index : Compute the index.
    simulate : Simulate the catch that it describes.

    References
    ----------
    Schemmel et al. (2022), ICES Journal of Marine Science, "Representative index".

    Examples
    --------
    How well a simulated catch represents its stock:

    >>> import lhwidgets as lh
    >>> catch = lh.simulate(lh.stocks["auricilla"], lh.Fishery(f=0.18, l50=20))
    >>> index = catch.representative_index()
    >>> round(index, 2), lh.representativeness(index)
    (0.74, 'good')
    """
    if check_number("The Representative Index", index) < 0.5:
        return "poor"
    return "moderate" if index <= 0.6 else "good"


# The steps of a tutorial share a few scenarios, and every fishery shares its unfished stock.
@lru_cache(maxsize=6)
def _follow_cohorts(
    stock: Stock, fishery: Fishery, recruits: int, seed: int, convention: Convention
) -> tuple[Fish, Fish]:
    stream = new_stream(seed, "cohorts")
    rules = Growth.of(stock), Hazards.of(stock, fishery, convention)
    luck = new_generator(seed, "recruitment").normal(size=stock.max_age + 1)
    sd = stock.recruitment_sd
    sizes = np.rint(recruits * np.exp(sd * luck - sd**2 / 2)).astype(int).tolist()
    cohorts = run_tasks(
        [partial(follow_cohort, stream, size, age, *rules) for age, size in enumerate(sizes)]
    )
    return _gather(cohorts, caught=True), _gather(cohorts, caught=False)


def _gather(cohorts: list[tuple[Floats, Flags]], caught: bool) -> Fish:
    lengths = [length[fate == caught] for length, fate in cohorts]
    ages = np.repeat(np.arange(len(cohorts)), [length.size for length in lengths])
    fish = Fish(ages, np.concatenate(lengths))
    fish.age.flags.writeable = fish.length.flags.writeable = False
    return fish


def _no_catch_message(simulation: Simulation) -> str:
    fishery, largest = simulation.fishery, simulation._alive.length.max(initial=0)
    if fishery.f == 0:
        cause = "F is 0. Raise the fishing mortality"
    elif 0 < largest < fishery.l50:
        cause = (
            f"it selects fish from about {fishery.l50:g} up, and the largest alive is "
            f"{largest:.4g}. Lower the length at 50 % selectivity"
        )
    else:
        cause = "too few fish live to meet it. Raise F or the number of recruits"
    return f"The fishery catches nothing: {cause}."
