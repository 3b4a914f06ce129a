"""The samples themselves: draw one, or see which fish a design tends to pick."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.ageing.error import ageing_error_matrix
from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bins import bin_index
from lhwidgets.core.results import Result
from lhwidgets.core.streams import Stream, check_seed, new_stream, substream
from lhwidgets.core.table_info import mark
from lhwidgets.population.simulation import Simulation
from lhwidgets.sampling.design import Design
from lhwidgets.sampling.draw import draw, new_marks
from lhwidgets.sampling.plan import Plan, design_bin_width, make_plan, true_ages
from lhwidgets.sampling.replicate import read_ages

_SAMPLES_AVERAGED = 400


@dataclass(frozen=True, repr=False, eq=False)
class Selection(Result):
    """Which fish a design picks, averaged over many samples.

    Attributes
    ----------
    by_length : DataFrame
        For each bin, the fish `caught`, the mean number `aged` and the `chance` that a caught
        fish is aged.
    by_age : DataFrame
        For each age, the mean number `aged`, the `true` mean length, the mean length of the
        `sampled` fish and its `percent_error`. If growth has changed, `true` is the length that
        the average fish of that age has reached, so that the error is the selection's alone.
    """

    simulation: Simulation
    design: Design
    by_length: pd.DataFrame
    by_age: pd.DataFrame
    diagnostics = ()

    @property
    def percent_too_long(self) -> float:
        """How much longer the average sampled fish is than the true mean for its age, in %."""
        return float(np.average(self.by_age["percent_error"], weights=self.by_age["aged"]))

    def _describe(self) -> tuple[str, pd.DataFrame]:
        return f"{self.design.label}: the average simulated sample", self.by_age


def draw_sample(simulation: Simulation, design: Design, seed: int | None = 1) -> pd.DataFrame:
    """One sample: `age`, `length`, and whether the fish came from a `supplement`.

    It is the first replicate of `evaluate` with the same seed.

    Parameters
    ----------
    simulation : Simulation
        The catch to sample, from `simulate`.
    design : Design
        The rule for choosing the fish to age. It may not ask for more than were caught.
    seed : int or None, default 1
        The same seed gives the same sample. None picks a fresh one.

    Returns
    -------
    DataFrame
        A row for each fish: `age` in whole years, as read with any ageing error of the design;
        `length` in the stock's unit; and `supplement`. A catch taken all year round adds the
        decimal `true_age`, which is never misread. ``attrs["simulated"]`` is set.

    See Also
    --------
    fit_growth : Fit a curve to the sample.
    evaluate : Draw and fit many samples.

    References
    ----------
    Schemmel et al. (2022), ICES Journal of Marine Science, "Sampling approaches".

    Examples
    --------
    A sample from a simulated catch, with small fish added from the population:

    >>> import lhwidgets as lh
    >>> catch = lh.simulate(lh.stocks["auricilla"], lh.Fishery(f=0.18, l50=20))
    >>> sample = lh.draw_sample(catch, lh.Design("POS", 200, supplement="small"))
    >>> len(sample), int(sample["supplement"].sum())
    (200, 11)
    """
    plan = make_plan(simulation, design)
    picks, ages = _draw_many(plan, seed := check_seed(seed), 1), np.empty(plan.n)
    stream = Stream(substream(new_stream(seed, "samples"), 0))
    read_ages(stream, plan, picks, misreading(simulation, design), ages)
    sample = pd.DataFrame({"age": ages.astype(np.int64), "length": plan.lengths[picks]})
    sample["supplement"] = picks >= simulation._caught.age.size
    if (decimal := true_ages(simulation, design)) is not None:
        sample["true_age"] = decimal[picks]
    return mark(sample, simulated=True, unit=simulation.stock.unit)


def describe_selection(simulation: Simulation, design: Design, seed: int | None = 1) -> Selection:
    """Find which lengths a design favours, and what that does to mean length at age.

    Parameters
    ----------
    simulation : Simulation
        The catch to sample, from `simulate`.
    design : Design
        The rule for choosing the fish to age. Its ageing error and its way of fitting play no part.
    seed : int or None, default 1
        For the 400 samples that are averaged. None picks a fresh one.

    Returns
    -------
    Selection
        `by_length` has the chance that a caught fish in each bin is aged, and `by_age` the sampled
        and true mean lengths. `percent_too_long` averages their % difference over the sampled fish.

    See Also
    --------
    draw_sample : One of the samples.
    evaluate : What the selection does to the growth curve.

    Examples
    --------
    Mean length at three ages, in cm, in samples from a simulated catch:

    >>> import lhwidgets as lh
    >>> catch = lh.simulate(lh.stocks["auricilla"], lh.Fishery(f=0.18, l50=20))
    >>> selection = lh.describe_selection(catch, lh.Design("FOS"))
    >>> selection.by_age.loc[[1, 5, 10], ["true", "sampled"]].round(1)
         true  sampled
    age
    1    20.2     19.9
    5    31.4     33.9
    10   32.4     35.2
    """
    plan, width = make_plan(simulation, design), design_bin_width(simulation, design)
    picks = _draw_many(plan, check_seed(seed), _SAMPLES_AVERAGED)
    ages, lengths, bins = plan.ages[picks], plan.lengths[picks], plan.quotas.size

    caught, index = np.diff(plan.starts)[:bins], bin_index(lengths, width)
    from_catch = np.bincount(index[picks < caught.sum()], minlength=bins) / _SAMPLES_AVERAGED
    by_length = pd.DataFrame(
        {"caught": caught, "aged": np.bincount(index, minlength=bins) / _SAMPLES_AVERAGED},
        index=pd.Index(width * np.arange(bins), name="length_from"),
    )
    by_length["chance"] = from_catch / by_length["caught"].where(caught > 0)

    by_age = pd.Series(lengths).groupby(ages.astype(np.int64)).agg(aged="size", sampled="mean")
    by_age["aged"] /= _SAMPLES_AVERAGED
    by_age["true"] = simulation.mean_lengths["as_grown"]
    by_age["percent_error"] = 100 * (by_age["sampled"] / by_age["true"] - 1)
    return Selection(simulation, design, by_length, by_age.rename_axis("age"))


def misreading(simulation: Simulation, design: Design) -> Floats:
    """For each true age, the cumulative chance of each age that could be read."""
    chances = ageing_error_matrix(range(simulation.stock.max_age + 1), design.ageing_cv)
    return np.ascontiguousarray(chances.cumsum(axis=1))


def _draw_many(plan: Plan, seed: int, samples: int) -> Ints:
    stream = new_stream(seed, "samples")
    marks, picks = new_marks(plan), np.empty((samples, plan.n), np.int64)
    for number, row in enumerate(picks):
        draw(Stream(substream(stream, number)), plan, marks, row)
    return picks.ravel()
