"""How the estimates would change if every size of fish had been tagged equally often."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import bin_index
from lhwidgets.core.checks import check_type, check_whole
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import labelled
from lhwidgets.core.progress import part, stages
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.tagging.bayes.fit import BayesFit
from lhwidgets.tagging.fit import TagFit
from lhwidgets.tagging.search import climb

_GROWTH = ["linf", "k"]
_THIN_BIN = 5


@dataclass(frozen=True, repr=False, eq=False)
class Sensitivity(Result):
    """Refits with equal numbers in each bin of release length, from `tag_sensitivity`.

    `table` has a row for the L∞ and the K of each model: the `original` estimate, its 95 % interval
    (`lower`, `upper`), the `refit`, its `percent_change`, and whether it lies `inside`.
    """

    table: pd.DataFrame
    diagnostics: list[Diagnostic]

    @property
    def robust(self) -> pd.Series:
        """By model, whether the refitted L∞ and K both lie within the original intervals."""
        return self.table["inside"].groupby("model", sort=False).all()

    def _describe(self) -> tuple[str, pd.DataFrame]:
        fish = labelled("fish", about(self.table).simulated)
        return f"Refits with every size of {fish} counting equally", self.table


def tag_sensitivity(
    fits: Mapping[str, TagFit | BayesFit],
    bin_width: float | None = None,
    per_bin: int | None = 200,
    replicates: int = 1000,
    seed: int | None = 1,
    executor: Executor | None = None,
) -> Sensitivity:
    """Resample the tagged fish to equal numbers by release length, and refit each model.

    The tags keep their total weight against any other data.

    Parameters
    ----------
    fits : mapping of name to TagFit or BayesFit
        Fits that include tagged fish.
    bin_width : float, optional
        In the unit of the lengths. By default near a seventh of the range of release lengths,
        which is 5 cm for the paper.
    per_bin : int or None, default 200
        Fish drawn from each bin, with replacement. None gives the limit of a very large number.
    replicates : int, default 1000
        Resamples in the bootstraps that give the original intervals. A Bayesian fit uses its
        posterior instead.
    seed : int or None, default 1
        The same seed gives the same result. None takes a fresh one.
    executor : concurrent.futures.Executor, optional
        Where the work runs, by default on a thread for each core. The result does not depend on it.

    Returns
    -------
    Sensitivity
        `table` is indexed by model and parameter (`linf`, `k`): the `original` estimate, its 95 %
        `lower` and `upper` limits, the `refit`, its `percent_change`, and whether it lies `inside`.
        `robust` says, by model, whether both do.

    See Also
    --------
    cross_validate : Compare models by how well they predict.
    fit_tagging, fit_tagging_bayes : The fits to check.

    References
    ----------
    Scherrer et al. (2021), Fish. Res., doi:10.1016/j.fishres.2020.105753, section 2.10.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> fit = lh.fit_tagging(lh.simulate_tags(linf=61))
    >>> check = lh.tag_sensitivity({"tags": fit}, replicates=200)
    >>> check.table.loc[("tags", "linf"), ["original", "refit"]].astype(float).round(1).to_dict()
    {'original': 63.1, 'refit': 60.2}
    >>> check.robust.to_dict()
    {'tags': True}
    """
    if not fits:
        raise InputError("There is no model to refit. Give at least one.")
    seed, rows, found = check_seed(seed), {}, []
    for name, fit in stages(list(fits.items())):
        if not isinstance(fit, BayesFit):
            check_type(f"Model {name}", fit, TagFit)
        weight, thin = _equal_bins(fit.tags["release_length"].to_numpy(), bin_width, per_bin, seed)
        found += data_diagnostics(fit.tags) + thin
        refit: TagFit | BayesFit
        with part(0, 0.9):
            if isinstance(fit, BayesFit):
                limits, refit = fit.intervals(), fit._reweighted(weight, executor)
            else:
                bootstrap, refit = fit.bootstrap(replicates, seed, executor), _refit(fit, weight)
                limits = bootstrap.intervals()
                found += [each.within(f"Model {name}") for each in bootstrap.diagnostics]
        table = limits.loc[_GROWTH, ["lower", "upper"]]
        rows[name] = table.assign(original=fit.params[_GROWTH], refit=refit.params[_GROWTH])
        new = [each for each in refit.diagnostics if each not in fit.diagnostics]
        found += [each.within(f"Model {name}, refitted") for each in new]
    table = pd.concat(rows, names=["model", "parameter"])[["original", "lower", "upper", "refit"]]
    table["percent_change"] = 100 * (table["refit"] / table["original"] - 1)
    table["inside"] = table["refit"].between(table["lower"], table["upper"])
    mark(table, unit=about(fit.tags).unit, simulated=about(fit.tags).simulated)
    return Sensitivity(table, list(dict.fromkeys(found)))


def _equal_bins(
    release: Floats, width: float | None, per_bin: int | None, seed: int
) -> tuple[Floats, list[Diagnostic]]:
    """Weights that average 1, and a warning about bins that rest on a few fish."""
    width = float(f"{np.ptp(release) / 7 or 1:.1g}") if width is None else width
    bins = bin_index(release, width)
    counts = np.bincount(bins)
    weight = 1 / counts[bins]
    if per_bin is not None:
        draws = check_whole("Fish per bin", per_bin, at_most=10**9)
        rng = new_generator(seed, "bins")
        for b in np.flatnonzero(counts):
            weight[bins == b] = rng.multinomial(draws, weight[bins == b])
    thin = [
        f"{counts[b]} at {width * b:g}–{width * (b + 1):g}"
        for b in np.flatnonzero((counts > 0) & (counts < _THIN_BIN))
    ]
    text = f"Some length bins hold very few fish ({', '.join(thin)}), which then weigh heavily."
    return weight / weight.mean(), [warning("thin_bins", text, "bin_width")] if thin else []


def _refit(fit: TagFit, weight: Floats) -> TagFit:
    data = fit.sources.observations
    data = data._replace(tag_weight=data.tag_weight * weight)
    return TagFit(fit.sources, climb(fit._optimum.x, data, fit._optimum.space), [])
