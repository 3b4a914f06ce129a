"""Follow every year class of a stock, side by side, and gather its fish into one year."""

from functools import lru_cache, partial
from typing import Literal, NamedTuple

import numpy as np

from lhwidgets.core.arrays import Flags, Floats, Ints
from lhwidgets.core.replicates import run_tasks
from lhwidgets.core.streams import Stream, new_generator, new_stream, substream
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.individuals import Growth, Hazards, follow_cohort, follow_in_steps
from lhwidgets.population.past import Past, by_years_ago, cohort_conditions
from lhwidgets.population.stock import Stock, average_lengths

Convention = Literal["equations", "lhsampling"]


class Fish(NamedTuple):
    """Whole ages and lengths, read-only because simulations share them."""

    age: Ints
    length: Floats
    true_age: Floats | None = None  # only for fish that are met all year round


class Settings(NamedTuple):
    """The arguments of `simulate`, once checked."""

    stock: Stock
    fishery: Fishery
    recruits: int
    seed: int
    convention: Convention
    steps_per_year: int
    past: tuple[Past, ...]


# The steps of a tutorial share a few scenarios, and every fishery shares its unfished stock.
@lru_cache(maxsize=6)
def follow_cohorts(settings: Settings) -> tuple[Fish, Fish]:
    """The sampled year's catch and population."""
    stock, fishery, recruits, seed, convention, steps, past = settings
    if steps > 1 or past:
        caught, alive = zip(*follow_years(settings, 1), strict=True)
        return _join(caught, steps > 1), _join(alive, steps > 1)
    stream = new_stream(seed, "cohorts")
    rules = Growth.of(stock), Hazards.of(stock, fishery, convention)
    sizes = _year_classes(settings, np.full(stock.max_age + 1, recruits))
    cohorts = run_tasks(
        [partial(follow_cohort, stream, size, age, *rules) for age, size in enumerate(sizes)]
    )
    return _gather(cohorts, caught=True), _gather(cohorts, caught=False)


def follow_years(settings: Settings, years: int) -> list[tuple[Floats, Floats]]:
    """`follow_in_steps` over the last `years`, for each year class from the youngest."""
    stock, fishery, recruits, seed, convention, steps, past = settings
    growth, hazards = Growth.of(stock), Hazards.of(stock, fishery, convention)
    m1, stream = hazards.m1, new_stream(seed, "cohorts")
    if steps > 1 and m1:  # survival to the maximum age is still that under a constant M
        linf, k = (np.repeat(by_age[:-1], steps) for by_age in stock.growth_by_age())
        m1 = stock.m / np.mean(1 / average_lengths(stock.l0, linf, k / steps, all_year=True))
    hazards = hazards._replace(m_constant=hazards.m_constant / steps, m1=float(m1 / steps))
    history, tasks = by_years_ago(stock, fishery, recruits, past, stock.max_age + years), []
    for born, size in enumerate(_year_classes(settings, history["recruits"].to_numpy())):
        linf, k, f = (np.repeat(each, steps) for each in cohort_conditions(stock, history, born))
        own = growth._replace(linf=linf, k=k / steps, decay=np.exp(-k / steps))
        cohort = Stream(substream(stream, born)), size, steps, max(born + 1 - years, 0)
        tasks.append(partial(follow_in_steps, *cohort, own, hazards, f / steps))
    return run_tasks(tasks)


def _year_classes(settings: Settings, means: Floats) -> list[int]:
    deviates = new_generator(settings.seed, "recruitment").normal(size=means.size)
    sd = settings.stock.recruitment_sd
    return list(map(int, np.rint(means * np.exp(sd * deviates - sd**2 / 2))))


def _gather(cohorts: list[tuple[Floats, Flags]], caught: bool) -> Fish:
    return _as_fish([length[fate == caught] for length, fate in cohorts])


def _join(cohorts: tuple[Floats, ...], all_year: bool) -> Fish:
    true_age = np.concatenate([age for age, _ in cohorts]) if all_year else None
    return _as_fish([length for _, length in cohorts], true_age)


def _as_fish(lengths: list[Floats], true_age: Floats | None = None) -> Fish:
    ages = np.repeat(np.arange(len(lengths)), [length.size for length in lengths])
    fish = Fish(ages, np.concatenate(lengths), true_age)
    for column in fish:
        if column is not None:
            column.flags.writeable = False
    return fish
