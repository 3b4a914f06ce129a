"""Who varies, L∞ or K? The four Bayesian models side by side."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass

import pandas as pd

from lhwidgets.core.diagnostics import Diagnostic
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
    def diagnostics(self) -> list[Diagnostic]:
        """Those of the fits, each once. One that holds for only some models names them."""
        found = []
        for each in dict.fromkeys(each for fit in self.fits.values() for each in fit.diagnostics):
            models = [str(n) for n, fit in self.fits.items() if each in fit.diagnostics]
            which = f"Model{'s' * (len(models) > 1)} {', '.join(models)}"
            found.append(each if len(models) == len(self.fits) else each.within(which))
        return found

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
        As from `read_tags`, in any unit.
    priors : Priors, optional
        By default `Priors.wide(tags)`, which scales with the data.
    draws, chains, seed, executor : optional
        As in `fit_tagging_bayes`.

    Returns
    -------
    BayesModels
        `table` is indexed by model, with `linf`, `k`, both DICs, and `delta_dic`, the marginal DIC
        above the lowest. `supported` lists the models within 4 of the lowest, the best first.
        `fits` has each `BayesFit`, by number. Read `diagnostics` for chains that did not mix.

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
