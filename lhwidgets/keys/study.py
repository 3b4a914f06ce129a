"""Replicated studies of age–length keys: bias, precision and cost."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice, check_number
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.limits import check_replicates
from lhwidgets.core.replicates import run_replicates
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed
from lhwidgets.keys.design import KeyDesign, key_designs, key_plan
from lhwidgets.keys.kernels import COLUMNS, sample_and_estimate
from lhwidgets.keys.replicate import PARAMETERS, true_values
from lhwidgets.population.age_structured import LifeHistory, history_streams

QUANTILES = {"lower": 0.05, "q25": 0.25, "median": 0.5, "q75": 0.75, "upper": 0.95}
MEASURES = ("scatter", "typical_error")
#: A design in which a larger share of samples gives no estimate is never recommended.
MOST_FAILED = 0.1


@dataclass(frozen=True, repr=False, eq=False)
class KeyStudy(Result):
    """Many simulated samples under each of some designs.

    Attributes
    ----------
    life : LifeHistory
    designs : tuple of KeyDesign
    seed : int
    estimates : DataFrame
        By the position of the design and by replicate: linf, k, t0, z and the number of fish
        `aged`. A replicate with no growth fit has NaN for the first three, and keeps its Z.
    """

    life: LifeHistory
    designs: tuple[KeyDesign, ...]
    seed: int
    estimates: pd.DataFrame

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each parameter and design. L∞ has so long a tail that no mean is given.

        `lower` and `upper` hold the middle 90 % of the estimates. In % of the true value, `bias`
        is the median error, `scatter` the interquartile range, and `typical_error` the median
        size of the error, which counts both. `failed` is the share of replicates with no
        estimate, and `aged` the mean number of fish aged.
        """
        columns = {
            name: values.to_numpy().reshape(len(self.designs), -1)
            for name, values in self.estimates.items()
        }
        rows = [
            {"parameter": name, "design": position, "n": design.n, "per_bin": design.per_bin}
            | _summarise(columns[name][position], true, relative=name != "t0")
            | {"aged": columns["aged"][position].mean()}
            for name, true in true_values(self.life).items()
            for position, design in enumerate(self.designs)
        ]
        return pd.DataFrame(rows).set_index(["parameter", "design"])

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """How many replicates gave no estimate."""
        found = []
        for name, what in (("k", "finite growth curve"), ("z", "Z")):
            if failed := self.estimates[name].isna().sum():
                shares = self.summary.loc[name]["failed"]
                text = (
                    f"{failed:,} of {len(self.estimates):,} samples gave no {what} and are left "
                    f"out of its summary. The share peaks at {100 * shares.max():.1f}\u00a0%, "
                    f"with {self.designs[shares.idxmax()].label}."
                )
                found.append(warning("failed_replicates", text))
        return found

    def costs(
        self, per_measured: float, per_aged: float, parameter: str = "k", measure: str = "scatter"
    ) -> pd.DataFrame:
        """The `summary` of one parameter with each design's mean `cost`, cheapest first.

        The cost is n · `per_measured` + aged · `per_aged`, in any currency. A design is
        `efficient` if none as cheap does better in `measure`, "scatter" or "typical_error".
        One in which over a tenth of the samples give no estimate is never efficient.
        """
        check_number("The cost of measuring a fish", per_measured, at_least=0)
        check_number("The cost of ageing a fish", per_aged, at_least=0)
        if per_measured == per_aged == 0:
            raise InputError("Both costs are 0. Give a cost for measuring, for ageing or for both.")
        check_choice("The parameter", parameter, ("linf", "k", "z"))
        check_choice("The measure", measure, MEASURES)
        table = self.summary.loc[parameter]
        table = table.assign(cost=per_measured * table["n"] + per_aged * table["aged"])
        table = table.sort_values(["cost", measure])
        score = table[measure].where(table["failed"] <= MOST_FAILED, np.inf)
        return table.assign(efficient=score < score.cummin().shift(fill_value=np.inf))

    def best_within(
        self, budget: float, per_measured: float, per_aged: float, **options: str
    ) -> pd.Series | None:
        """The best row of `costs` that `budget` can buy, or None. Options go to `costs`."""
        check_number("The budget", budget, at_least=0)
        table = self.costs(per_measured, per_aged, **options)
        affordable = table[table["efficient"] & (table["cost"] <= budget)]
        return affordable.iloc[-1] if len(affordable) else None

    def _describe(self) -> tuple[str, pd.DataFrame]:
        replicates = len(self.estimates) // len(self.designs)
        shown = self.summary[["n", "per_bin", "true", "median", "bias", "scatter", "failed"]]
        return f"Age–length keys: {replicates:,} simulated samples of each design", shown


def evaluate_keys(
    life: LifeHistory,
    designs: KeyDesign | Iterable[KeyDesign] | None = None,
    replicates: int = 1000,
    seed: int | None = 1,
    executor: Executor | None = None,
) -> KeyStudy:
    """Repeat `key_replicate` under each design, by default the 12 of Coggins et al. (2013).

    Each replicate has a population history of its own. The designs share those histories and
    their first fish, so that differences between designs are not lost in the noise.

    Parameters
    ----------
    life : LifeHistory
        The population to sample, and the true values.
    designs : KeyDesign or iterable of KeyDesign, optional
        By default, those of ``key_designs()``.
    replicates : int, default 1000
        Samples under each design.
    seed : int or None, default 1
        The same seed gives the same result on any executor, with any number of workers. None picks
        a fresh seed, kept in the result.
    executor : concurrent.futures.Executor, optional
        Where the replicates run. By default, one thread for each core.

    Returns
    -------
    KeyStudy
        `summary` is indexed by parameter (linf, k, t0, z) and the design's position, with `bias`
        and `scatter` in % of the truth. `estimates` has every replicate, and `costs` and
        `best_within` weigh precision against price.

    See Also
    --------
    key_designs : Build a grid of designs.
    key_replicate : Look inside one replicate.

    References
    ----------
    Coggins, Gwinn & Allen (2013), Transactions of the American Fisheries Society 142:832–840.

    Examples
    --------
    The % bias and scatter of Z, in simulated samples of a short-lived fish:

    >>> import lhwidgets as lh
    >>> designs = lh.key_designs(sizes=[200, 1000], per_bin=[10])
    >>> study = lh.evaluate_keys(lh.life_histories["SSF"], designs, replicates=200)
    >>> study.summary.loc["z"][["n", "bias", "scatter"]].round()
               n  bias  scatter
    design
    0        200 -17.0     32.0
    1       1000 -15.0     24.0
    """
    designs = key_designs() if designs is None else designs
    grid = tuple(designs) if isinstance(designs, Iterable) else (designs,)
    if not grid:
        raise InputError("There is no design to evaluate. Give at least one.")
    seed = check_seed(seed)
    stream = history_streams(seed)
    jobs = [partial(_run_chunk, stream, key_plan(life, design)) for design in grid]
    check_replicates(replicates, len(grid), sum(design.n for design in grid))
    # Small chunks for large samples, so that Cancel is heard soon.
    chunk = min(1000, 2_000_000 // max(design.n for design in grid))
    rows = run_replicates(jobs, replicates, executor, chunk)
    index = pd.MultiIndex.from_product(
        [range(len(grid)), range(len(rows[0]))], names=["design", "replicate"]
    )
    estimates = pd.DataFrame(np.concatenate(rows), index, COLUMNS)
    return KeyStudy(life, grid, seed, estimates[[*PARAMETERS, "aged"]])


def _summarise(estimates: Floats, true: float, relative: bool) -> dict[str, float]:
    missing = np.isnan(estimates)
    found = estimates if missing.all() else estimates[~missing]
    box = dict(zip(QUANTILES, np.quantile(found, list(QUANTILES.values())), strict=True))
    scale = 100 / true if relative else np.nan
    return {
        "true": true,
        **box,
        "bias": scale * (box["median"] - true),
        "scatter": scale * (box["q75"] - box["q25"]),
        "typical_error": scale * float(np.median(np.abs(found - true))),
        "failed": missing.mean(),
    }


def _run_chunk(*arguments: Any) -> Floats:
    # This pickles by name. A kernel would pickle as code, for each process to compile again.
    return sample_and_estimate(*arguments)
