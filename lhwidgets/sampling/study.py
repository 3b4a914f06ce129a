"""Replicated studies: how far a design's estimates fall from the truth."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_type, check_whole
from lhwidgets.core.diagnostics import Diagnostic, by_severity, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.limits import LIKELIHOOD_COST, check_replicates
from lhwidgets.core.progress import part, stages
from lhwidgets.core.replicates import run_replicates
from lhwidgets.core.results import Result
from lhwidgets.core.streams import Stream, check_seed, new_stream
from lhwidgets.core.table_info import mark
from lhwidgets.growth.corrections import Correction
from lhwidgets.growth.profile import scan_table
from lhwidgets.population.simulation import Simulation
from lhwidgets.sampling.design import Design
from lhwidgets.sampling.plan import design_bin_width, make_plan
from lhwidgets.sampling.replicate import COLUMNS, sample_and_fit, sample_misread_and_correct
from lhwidgets.sampling.samples import misreading

PARAMETERS = ("linf", "k", "l0", "cv_young", "cv_old")
_QUANTILES = {"lower": 0.025, "q25": 0.25, "median": 0.5, "q75": 0.75, "upper": 0.975}
# One sample that moves a mean by more than this share of the true value earns a warning.
_MOST_INFLUENCE = 0.05
# About 10 ms of work: enough to hide the cost of handing it out, and soon over on Cancel.
_FISH_IN_A_TASK = 1_500_000


@dataclass(frozen=True, repr=False, eq=False)
class Study(Result):
    """Many samples taken by one design, each with its growth fit.

    Attributes
    ----------
    simulation : Simulation
        The first (or only) catch that was sampled.
    design : Design
    seed : int
    estimates : DataFrame
        A row a replicate: linf, k, l0, t0, cv_young, cv_old and the number of its catch.
        A replicate with no fit keeps its row, filled with NaN.
    """

    simulation: Simulation
    design: Design
    seed: int
    estimates: pd.DataFrame

    @property
    def truth(self) -> pd.Series:
        """The values that errors are measured against, from `Simulation.truth`."""
        return self.simulation.truth[list(PARAMETERS)]

    @property
    def failed(self) -> int:
        """The number of replicates with no finite least-squares curve."""
        return int(self.estimates["k"].isna().sum())

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each of L∞, K, L0, CV young and CV old.

        `percent_error` is 100 (mean − true) / true, and `precision` is SD / mean. `lower` and
        `upper` hold the middle 95 % of the estimates, and `covers_truth` says whether the true
        value lies between them. `sd_between_catches` is the SD of `percent_error` over catches,
        and `typical_catch_error` its median over them, which one wild sample cannot move.
        `replicates` counts the estimates used, and `failed` those missing.
        """
        return pd.DataFrame(self._rows, index=pd.Index(PARAMETERS, name="parameter"))

    @cached_property
    def _rows(self) -> list[dict[str, float]]:
        columns = dict(zip(self.estimates.columns, self.estimates.to_numpy().T, strict=True))
        truth = self.simulation.truth
        return [_summarise(columns[name], truth[name], columns["catch"]) for name in PARAMETERS]

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """Failed and extreme replicates, and growth that is not one curve."""
        found, label, truth = [], self.design.label, self.simulation.truth
        if self.failed:
            text = (
                f"{label}: {self.failed:,} of {len(self.estimates):,} samples gave no finite "
                "growth curve and are left out."
            )
            found.append(warning("failed_replicates", text))
        for name, symbol in (("linf", "L∞"), ("k", "K"), ("l0", "L0")):
            if _influence(self.estimates[name].dropna().to_numpy()) > _MOST_INFLUENCE * truth[name]:
                text = (
                    f"{label}: one extreme sample moves the mean error in {symbol} by over "
                    f"{100 * _MOST_INFLUENCE:g} points. Go by the median and the 95 % interval."
                )
                found.append(warning("extreme_replicate", text))
        if self.simulation.stock.stanzas:
            text = "Growth changes with age, so errors are measured against the first stanza."
            found.append(warning("growth_stanzas", text))
        if self.simulation.growth_changed:
            text = (
                "Growth has changed over the years, so errors are measured against today's. The "
                "older fish did not grow by it, and no design can mend that."
            )
            found.append(warning("growth_changed", text))
        return found

    def _describe(self) -> tuple[str, pd.DataFrame]:
        columns = ["true", "mean", "percent_error", "precision", "lower", "upper", "covers_truth"]
        headline = f"{self.design.label}: {len(self.estimates):,} simulated samples"
        return headline, self.summary[[*columns, "failed"]]


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Result):
    """Studies of several designs on the same catches. Loop over it, or index it by position."""

    studies: tuple[Study, ...]

    def __iter__(self) -> Iterator[Study]:
        return iter(self.studies)

    def __getitem__(self, position: int) -> Study:
        return self.studies[position]

    def __len__(self) -> int:
        return len(self.studies)

    @property
    def simulation(self) -> Simulation:
        """The first (or only) catch that was sampled."""
        return self.studies[0].simulation

    @cached_property
    def summary(self) -> pd.DataFrame:
        """Every study's summary, with a row for each design and parameter."""
        rows = [vars(study.design) | row for study in self for row in study._rows]
        labels = [study.design.label for study in self]
        index = pd.MultiIndex.from_product([labels, PARAMETERS], names=["design", "parameter"])
        table = pd.DataFrame(rows, index=index)
        for name in vars(self[0].design):  # a setting of None is not a missing number
            if None in (values := [row[name] for row in rows]):
                table[name] = pd.Series(values, index, dtype=object)
        return table

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The findings of all the studies, each once."""
        return by_severity(each for study in self for each in study.diagnostics)

    def _describe(self) -> tuple[str, pd.DataFrame]:
        errors = [study.summary["percent_error"].rename(study.design.label) for study in self]
        table = pd.DataFrame(errors)
        widths = [design_bin_width(self.simulation, study.design) for study in self]
        if len(set(widths)) > 1:
            table.insert(0, "bin_width", widths)
        return "Mean % error in simulated samples", table


def evaluate(
    simulation: Simulation,
    design: Design,
    replicates: int = 1000,
    seed: int | None = 1,
    executor: Executor | None = None,
    correction: Correction | None = None,
    *,
    catches: int = 1,
) -> Study:
    """Sample a simulated catch many times by one design, and fit a growth curve to each sample.

    Parameters
    ----------
    simulation : Simulation
        The catch to sample, from `simulate`.
    design : Design
        The rule for choosing the fish to age.
    replicates : int, default 1000
        Samples from each catch. Each is drawn without replacement.
    seed : int or None, default 1
        The same seed gives the same result on any executor, with any number of workers. None picks
        a fresh seed, kept in the result.
    executor : concurrent.futures.Executor, optional
        Where the replicates run. By default, one thread for each core.
    correction : {None, "reweighted", "age_given_length"}, default None
        Correct each fit as `fit_growth` does. This takes the place of the design's `correction`,
        which None leaves as it is.
    catches : int, default 1
        Independent catches to sample, up to 100. FOS takes every fish of the thinnest bins, so its
        error moves from catch to catch in a way that more replicates of one catch cannot show.

    Returns
    -------
    Study
        `summary` has a row for each of linf, k, l0, cv_young and cv_old, with its `percent_error`,
        `precision` and 95 % interval. `estimates` has every fit, and `failed` counts the samples
        that gave none.

    See Also
    --------
    compare_designs : Study several designs on the same catches.
    describe_selection : See which fish the design picks.

    References
    ----------
    Schemmel et al. (2022), ICES Journal of Marine Science, "Sampling approaches" and
    "Model fitting".

    Examples
    --------
    The mean % errors of FOS, in samples from a simulated catch:

    >>> import lhwidgets as lh
    >>> catch = lh.simulate(lh.stocks["auricilla"], lh.Fishery(f=0.18, l50=20))
    >>> study = lh.evaluate(catch, lh.Design("FOS", n=300), replicates=100)
    >>> study.summary.loc[["linf", "k"], "percent_error"].round().to_dict()
    {'linf': 13.0, 'k': -40.0}
    """
    check_type("The design", design, Design)
    design = design if correction is None else replace(design, correction=correction)
    return compare_designs(simulation, [design], replicates, seed, executor, catches=catches)[0]


def compare_designs(
    simulation: Simulation,
    designs: Iterable[Design],
    replicates: int = 1000,
    seed: int | None = 1,
    executor: Executor | None = None,
    *,
    catches: int = 1,
) -> Comparison:
    """Evaluate several designs on the same catches. The arguments are those of `evaluate`.

    Parameters
    ----------
    simulation : Simulation
        The catch to sample, from `simulate`.
    designs : iterable of Design
        One or more rules for choosing the fish to age.
    replicates : int, default 1000
        Samples by each design from each catch.
    seed : int or None, default 1
        The same seed gives the same result on any executor, with any number of workers. None picks
        a fresh seed, kept in the result.
    executor : concurrent.futures.Executor, optional
        Where the replicates run. By default, one thread for each core.
    catches : int, default 1
        Independent catches to sample, up to 100. The first is that of `simulation`.

    Returns
    -------
    Comparison
        A `Study` for each design, in order: loop over it, or index it by position. Its `summary`
        joins theirs, indexed by the design's label and the parameter.

    See Also
    --------
    evaluate : Study one design.
    usual_designs : The designs of the paper.
    rank_designs : Order the studies from best to worst.

    References
    ----------
    Schemmel et al. (2022), ICES Journal of Marine Science, Tables 2 and 3.

    Examples
    --------
    The mean % error in K, in samples from a simulated catch:

    >>> import lhwidgets as lh
    >>> catch = lh.simulate(lh.stocks["auricilla"], lh.Fishery(f=0.18, l50=20))
    >>> studies = lh.compare_designs(catch, [lh.Design("FOS"), lh.Design("POS")], replicates=100)
    >>> studies.summary["percent_error"].xs("k", level="parameter").round().to_dict()
    {'FOS, 300 fish': -40.0, 'POS, 300 fish': -9.0}
    """
    check_type("The simulation", simulation, Simulation)
    designs, seed = list(designs), check_seed(seed)
    if not designs:
        raise InputError("There is no design to evaluate. Give at least one.")
    for design in designs:
        check_type("A design", design, Design)
    catches = check_whole("The number of catches", catches, at_most=100)
    slow = any(design.correction == "age_given_length" for design in designs)
    fish = sum(min(design.n, len(simulation.catch)) for design in designs)
    check_replicates(
        replicates, catches * len(designs), catches * fish * (LIKELIHOOD_COST if slow else 1)
    )
    chunk = 100 if slow else max(_FISH_IN_A_TASK // max(design.n for design in designs), 1)
    by_catch = []
    for number in stages(range(catches)):
        with part(0, 0.5):
            catch = simulation._another(number)
        with part(0.5, 1):
            jobs = [_job(catch, design, new_stream(seed, "samples", number)) for design in designs]
            by_catch.append(run_replicates(jobs, replicates, executor, chunk))
    estimates = map(_name_estimates, zip(*by_catch, strict=True))
    pairs = zip(designs, estimates, strict=True)
    return Comparison(tuple(Study(simulation, design, seed, table) for design, table in pairs))


def _job(simulation: Simulation, design: Design, stream: Stream) -> partial[Floats]:
    plan = make_plan(simulation, design)
    t0 = np.nan if design.t0 is None else float(design.t0)
    scan = scan_table(np.arange(simulation.stock.max_age + 1.0), t0)
    arguments = stream, plan, t0, *scan, simulation.stock.first_old_age
    if design.correction is None and not design.ageing_cv:
        return partial(_run_chunk, None, *arguments)
    corrections = design.correction == "reweighted", design.correction == "age_given_length"
    return partial(_run_chunk, (misreading(simulation, design), *corrections), *arguments)


def _run_chunk(extras: tuple[Floats, bool, bool] | None, *arguments: Any) -> Floats:
    # This pickles by name. A kernel would pickle as code, for each process to compile again.
    if extras is None:
        return sample_and_fit(*arguments)
    return sample_misread_and_correct(*extras, *arguments)


def _name_estimates(by_catch: Sequence[Floats]) -> pd.DataFrame:
    columns = dict(zip(COLUMNS, np.concatenate(by_catch).T, strict=True))
    catch = np.repeat(np.arange(len(by_catch)), len(by_catch[0]))
    return mark(pd.DataFrame(columns | {"catch": catch}, copy=False), simulated=True)


def _influence(values: Floats) -> float:
    """The most that leaving out one value can move the mean."""
    if values.size < 2:
        return 0.0
    return float(np.abs(values - values.mean()).max() / (values.size - 1))


def _summarise(values: Floats, true: float, catches: Floats) -> dict[str, float]:
    usable = np.isfinite(values)
    count = int(usable.sum())
    kept = values[usable] if count >= 2 else np.full(2, np.nan)
    mean, scale = kept.mean(), 100 / true if true else np.nan
    quantiles = dict(zip(_QUANTILES, np.quantile(kept, list(_QUANTILES.values())), strict=True))
    means = [values[usable & (catches == catch)].mean() for catch in np.unique(catches[usable])]
    return {
        "true": true,
        "mean": mean,
        "percent_error": (mean - true) * scale,
        "precision": kept.std(ddof=1) / abs(mean) if mean else np.nan,
        **quantiles,
        "covers_truth": bool(quantiles["lower"] <= true <= quantiles["upper"]),
        "sd_between_catches": np.std(means, ddof=1) * scale if len(means) > 1 else np.nan,
        "typical_catch_error": (np.median(means) - true) * scale if count >= 2 else np.nan,
        "replicates": count,
        "failed": values.size - count,
    }
