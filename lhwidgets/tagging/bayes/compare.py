"""Who varies, L∞ or K? The four Bayesian models side by side."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass

import pandas as pd

from lhwidgets.core.progress import stages
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed
from lhwidgets.core.table_info import about
from lhwidgets.tagging.bayes.fit import BayesFit, fit_tagging_bayes
from lhwidgets.tagging.bayes.priors import VARYING, Priors

#: Models whose marginal DIC is within this of the lowest fit about as well.
CLOSE_DIC = 4


@dataclass(frozen=True, repr=False, eq=False)
class BayesModels(Result):
    """Models 1 to 4 on the same fish, from `compare_tagging_bayes`. `fits` is by number."""

    fits: Mapping[int, BayesFit]

    @property
    def table(self) -> pd.DataFrame:
        """By model: `linf`, `k`, the fit's `measures`, and the marginal DIC above the lowest."""
        rows = {n: pd.concat([f.params[["linf", "k"]], f.measures]) for n, f in self.fits.items()}
        table = pd.DataFrame(rows).T.rename_axis("model")
        return table.assign(delta_dic=table["dic_marginal"] - table["dic_marginal"].min())

    @property
    def supported(self) -> list[int]:
        """The model with the lowest marginal DIC, then any that are within 4 of it."""
        delta = self.table["delta_dic"].sort_values()
        return list(delta.index[delta < CLOSE_DIC])

    @property
    def warnings(self) -> list[str]:
        """The warnings of the fits, each once, with the models that it concerns."""
        models: dict[str, list[str]] = {}
        for number, fit in self.fits.items():
            for text in fit.warnings:
                models.setdefault(text, []).append(str(number))
        return [
            f"{'Models' if len(numbers) > 1 else 'Model'} {', '.join(numbers)}: {text}"
            for text, numbers in models.items()
        ]

    def _describe(self) -> tuple[str, pd.DataFrame]:
        shown = ["linf", "k", "dic_marginal", "delta_dic", "dic_conditional", "bayes_p"]
        headline = f"Model {self.supported[0]} has the lowest marginal DIC"
        if about(self.fits[1].tags).simulated:
            headline += " (simulated fish)"
        return headline, self.table[shown]


def compare_tagging_bayes(
    tags: pd.DataFrame,
    priors: Priors | None = None,
    draws: int = 2000,
    chains: int = 4,
    seed: int | None = 1,
    executor: Executor | None = None,
) -> BayesModels:
    """Fit all four Bayesian models of `fit_tagging_bayes`, to ask what varies among fish.

    Parameters
    ----------
    tags : DataFrame
        As from `read_tags`, in any unit. A `weight` column counts each fish that many times.
    priors : Priors, optional
        By default `Priors.wide(tags)`, which scales with the data.
    draws : int, default 2000
        Draws to keep from each chain, from 100 to 50,000.
    chains : int, default 4
        The number of chains, from 2 to 16.
    seed : int or None, default 1
        The same seed gives the same result. None takes a fresh one.
    executor : concurrent.futures.Executor, optional
        Where the work runs, by default on a thread for each core. The result does not depend on it.

    Returns
    -------
    BayesModels
        `table` is indexed by model, with `linf`, `k`, both DICs, and `delta_dic`, the marginal DIC
        above the lowest. `supported` lists the models within 4 of the lowest, the best first.
        `fits` has each `BayesFit`, by number. Read `warnings` for chains that did not mix.

    See Also
    --------
    fit_tagging_bayes : One model, and what the four are.
    Priors : The priors, and those of the paper.

    References
    ----------
    Scherrer et al. (2021), Fish. Res., doi:10.1016/j.fishres.2020.105753, Models 1 to 4.

    Examples
    --------
    In these simulated fish only L∞ varies, as in Model 2. These chains are far too short for real
    use, or to choose between Models 1 and 2.

    >>> import lhwidgets as lh
    >>> tags = lh.simulate_tags(n=200)
    >>> models = lh.compare_tagging_bayes(tags, draws=100, chains=2)
    >>> sorted(models.table["dic_marginal"].nsmallest(2).index)  # the best two
    [1, 2]
    """
    settings = priors, draws, chains, check_seed(seed), executor
    return BayesModels({n: fit_tagging_bayes(tags, n, *settings) for n in stages(list(VARYING))})
