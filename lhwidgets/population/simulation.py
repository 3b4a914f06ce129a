"""Simulate a stock under a fishery, and describe its catch."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Ints
from lhwidgets.core.bins import bin_counts
from lhwidgets.core.checks import check_choice, check_number, check_type, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed, new_generator, new_stream
from lhwidgets.core.table_info import mark
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.individuals import Growth, grow_without_deaths
from lhwidgets.population.past import Past, by_years_ago, check_past, cohort_conditions
from lhwidgets.population.schedules import summarise_lengths
from lhwidgets.population.stock import Stock, average_lengths
from lhwidgets.population.year_classes import (
    Convention,
    Fish,
    Settings,
    follow_cohorts,
    follow_years,
)

#: The most fish that one simulation may follow, over all its cohorts.
MAX_FISH = 100_000_000
# With more steps in a year than this, it may follow that many times fewer.
_AMPLE_STEPS = 24


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Result):
    """One simulated year of a stock, as returned by `simulate`.

    `stock`, `fishery` and `recruits` are those of that year, and `past` has what differed before.
    """

    stock: Stock
    fishery: Fishery
    recruits: int
    seed: int
    convention: Convention
    _caught: Fish
    _alive: Fish
    steps_per_year: int = 1
    past: tuple[Past, ...] = ()
    diagnostics = ()

    @property
    def all_year(self) -> bool:
        """Whether fish are caught all year round, so that a whole age a means a to a + 1."""
        return self.steps_per_year > 1

    @cached_property
    def catch(self) -> pd.DataFrame:
        """Age and length of each fish caught during the year."""
        return self._table(self._caught)

    @cached_property
    def population(self) -> pd.DataFrame:
        """Age and length of each fish that outlives the year.

        With finer steps, it has the fish alive on a random day, which is drawn for each of them.
        """
        return self._table(self._alive)

    @cached_property
    def unfished(self) -> pd.DataFrame:
        """The population that the same recruits would form if F had always been 0."""
        return self._table(self._alive_unfished)

    @property
    def history(self) -> pd.DataFrame:
        """By `years_ago`: `f`, `linf`, `k` and the mean number of `recruits`."""
        return by_years_ago(self.stock, self.fishery, self.recruits, self.past, self._ages)

    @cached_property
    def truth(self) -> pd.Series:
        """What a growth fit to whole ages should find: linf, k, l0, t0, cv_young and cv_old.

        Growth is today's, which a fish born in the sampled year would follow. If fish are caught
        `all_year`, the curve is that of mean length over each year of age. It has the same L∞ and
        K, and L∞ − L0 is multiplied by (1 − exp(−K)) / K, which puts t0 nearly half a year earlier.
        The CV of age 0 then includes the growth within that year.
        """
        stock, l0, l0_sd = self.stock, self.stock.l0, self.stock.l0_sd
        if self.all_year:
            l0, time = self.mean_lengths["true"].iloc[0], (np.arange(1000) + 0.5) / 1000
            gap, left = stock.linf - stock.l0, np.exp(-stock.k * time)
            by_linf, by_k = stock.linf_sd * (1 - left), stock.k_sd * gap * time * left
            among = by_linf**2 + by_k**2 + 2 * stock.linf_k_correlation * by_linf * by_k
            l0_sd = np.sqrt(np.mean(among + (stock.l0_sd * left) ** 2) + np.var(gap * left))
        values = {"linf": stock.linf, "k": stock.k, "l0": l0}
        values["t0"] = np.log1p(-l0 / stock.linf) / stock.k
        spreads = {"cv_young": l0_sd / l0, "cv_old": stock.linf_sd / stock.linf}
        return pd.Series(values | spreads, dtype=float)

    @cached_property
    def mean_lengths(self) -> pd.DataFrame:
        """The average fish of each whole `age`: by today's growth (`true`), and `as_grown`.

        The two differ only where growth has changed. Neither allows for deaths.
        """
        stock, history = self.stock, self.history
        true = average_lengths(stock.l0, *stock.growth_by_age(), self.all_year)
        grown = true.copy()
        for age in range(self._ages if self.growth_changed else 0):
            linf, k, _ = cohort_conditions(stock, history, age)
            grown[age] = average_lengths(stock.l0, linf, k, self.all_year)[-1]
        return pd.DataFrame({"true": true, "as_grown": grown}).rename_axis("age")

    @property
    def growth_changed(self) -> bool:
        """Whether L∞ or K has changed within the life of the oldest fish."""
        return bool(self.past) and bool((self.history[["linf", "k"]].nunique() > 1).any())

    def measure(
        self, n: int | None = None, years: int = 1, last_year: int = 2025, seed: int | None = 1
    ) -> pd.DataFrame:
        """Lengths of `n` random fish from each of the last `years` catches, or of all the fish.

        The table is as from `read_lengths`: `length`, `count` and `year`. It also has each fish's
        `true_age`, and its `date` if fish are caught `all_year`. The sampled year is called
        `last_year`, and every fish hatches on 1 January. Earlier catches share its year classes.
        """
        years = check_whole("The number of years to measure", years, at_most=50)
        last_year = check_whole("The last year", last_year, at_least=1800, at_most=2200)
        n = n if n is None else check_whole("The number of fish to measure", n)
        random, tables = new_generator(check_seed(seed), "measured"), []
        self._require_catch()
        cohorts = [caught for caught, _ in follow_years(self._settings, years)]
        age, length = np.concatenate(cohorts, axis=1)
        born = last_year - np.repeat(np.arange(len(cohorts)), [each.shape[1] for each in cohorts])
        for year in range(last_year + 1 - years, last_year + 1):
            caught = np.flatnonzero(born + np.floor(age) == year)
            if n is not None and n > caught.size:
                raise InputError(
                    f"{n:,} fish are to be measured, but only {caught.size:,} were caught in "
                    f"{year}. Measure fewer fish, or raise F or the number of recruits."
                )
            rows = random.permutation(caught)[:n]
            table = pd.DataFrame({"length": length[rows], "count": 1.0, "year": year})
            table["true_age"] = age[rows]
            if self.all_year:
                days = np.floor(age[rows] % 1 * pd.Timestamp(year, 12, 31).day_of_year)
                table["date"] = pd.Timestamp(year, 1, 1) + pd.to_timedelta(days, "D")
            tables.append(table)
        lengths = pd.concat(tables, ignore_index=True)
        return mark(lengths, simulated=True, unit=self.stock.unit)

    @property
    def old_percent(self) -> float:
        """The percentage of the catch at or above the stock's old age."""
        return float(100 * np.mean(self._require_catch().age >= self.stock.first_old_age))

    def length_composition(self, bin_width: float | None = None) -> pd.DataFrame:
        """Shares by length bin of the `catch`, of the `unfished` population and in `common`."""
        width = self.stock.bin_width if bin_width is None else bin_width
        counts = self._length_counts(check_number("The bin width", width, above=0))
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

    @cached_property
    def _catch_at_age(self) -> pd.DataFrame:
        return summarise_lengths(self.catch)

    @cached_property
    def _counted(self) -> dict[float, Ints]:
        return {}

    def _length_counts(self, width: float) -> Ints:
        if width not in self._counted:  # a panel asks for its chart, its index and its table
            lengths = self._require_catch().length, self._alive_unfished.length
            self._counted[width] = bin_counts(width, *lengths)
        return self._counted[width]

    @property
    def _alive_unfished(self) -> Fish:
        past = tuple(replace(each, f=0) for each in self.past)
        unfished = self._settings._replace(fishery=Fishery(0, 0), convention="equations", past=past)
        return follow_cohorts(unfished)[1]

    @property
    def _settings(self) -> Settings:
        return Settings(*(getattr(self, name) for name in Settings._fields))

    @property
    def _ages(self) -> int:
        return self.stock.max_age + 1

    def _require_catch(self) -> Fish:
        if self._caught.age.size == 0:
            raise InputError(_no_catch_message(self))
        return self._caught

    def _another(self, number: int) -> "Simulation":
        """An independent repeat of this simulation. Number 0 is this one."""
        if number == 0:
            return self
        seed = int(new_stream(self.seed, "catch", number))
        caught, alive = follow_cohorts.__wrapped__(self._settings._replace(seed=seed))
        return replace(self, seed=seed, _caught=caught, _alive=alive)

    def _table(self, fish: Fish) -> pd.DataFrame:
        table = pd.DataFrame({"age": fish.age, "length": fish.length})
        if fish.true_age is not None:
            table["true_age"] = fish.true_age
        return mark(table, simulated=True, unit=self.stock.unit)

    def _describe(self) -> tuple[str, pd.DataFrame]:
        rows = {"catch": self.catch, "population": self.population}
        table = pd.DataFrame(
            [(len(fish), fish["age"].mean(), fish["length"].mean()) for fish in rows.values()],
            index=list(rows),
            columns=["fish", "mean_age", "mean_length"],
        )
        headline = f"Simulated {self.stock.name or 'stock'}, F = {self.fishery.f:g}"
        headline += ", caught all year round" * self.all_year + ", after a change" * bool(self.past)
        return headline, table


def simulate(
    stock: Stock,
    fishery: Fishery,
    recruits: int = 100_000,
    seed: int | None = 1,
    convention: Convention = "equations",
    *,
    steps_per_year: int = 1,
    past: Past | Iterable[Past] = (),
) -> Simulation:
    """Simulate a stock fish by fish, and return its catch and its surviving population.

    Each age has an independent cohort, followed from age 0 to that age. In a step of t years a fish
    dies naturally with probability (M / Z)(1 − exp(−Z t)) and is caught with probability
    (F / Z)(1 − exp(−Z t)), where Z = M + F and both depend on its length.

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
    steps_per_year : int, default 1
        With 1, as in the paper, a fish keeps the length of its birthday for the whole year. With
        more, up to 365, fish grow through the year and are caught all year round. 12 suits most.
    past : Past or list of Past, optional
        How F, growth or recruitment differed in earlier years. The other arguments describe the
        year that is sampled. By default nothing has changed.

    Returns
    -------
    Simulation
        `catch`, `population` and `unfished` each have a row for each fish, with its `age` in whole
        years, as an otolith shows it, and its `length` in the stock's unit. Finer steps add the
        decimal `true_age`. `measure` gives dated lengths, and `truth` what a fit should find.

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

    The mean age of a catch taken all year round, and of one whose F doubled three years ago:

    >>> setting = lh.stocks["auricilla"], lh.Fishery(f=0.18, l50=20), 20_000
    >>> for past in ([], lh.Past(3, f=0.09)):
    ...     catch = lh.simulate(*setting, steps_per_year=12, past=past).catch
    ...     print(round(catch["true_age"].mean(), 1))
    3.7
    4.5
    """
    check_type("The stock", stock, Stock)
    check_type("The fishery", fishery, Fishery)
    check_choice("The convention", convention, ("equations", "lhsampling"))
    steps = check_whole("The number of steps in a year", steps_per_year, at_most=365)
    if steps > 1 and convention == "lhsampling":
        raise InputError(
            "The authors' R package has only yearly steps. For finer ones, simulate by the paper's "
            "equations (`convention`)."
        )
    most = MAX_FISH * _AMPLE_STEPS // max(steps, _AMPLE_STEPS) // (stock.max_age + 1)
    in_steps = f", at {steps} steps a year," if steps > _AMPLE_STEPS else ""
    recruits = check_whole(f"The number of recruits{in_steps}", recruits, at_most=most)
    basics = stock, fishery, recruits, check_seed(seed), convention
    course = steps, check_past(past, stock, most)
    simulation = Simulation(*basics, *follow_cohorts(Settings(*basics, *course)), *course)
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
    return mark(table, simulated=True, unit=stock.unit)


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
    if check_number("The Representative Index", index, at_least=0, at_most=1 + 1e-9) < 0.5:
        return "poor"
    return "moderate" if index <= 0.6 else "good"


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
