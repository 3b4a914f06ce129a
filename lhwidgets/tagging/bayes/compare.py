"""Who varies, L∞ or K? The four Bayesian models side by side."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass

import pandas as pd

from lhwidgets.core.progress import stages
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed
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
        if self.fits[1].tags.attrs.get("simulated"):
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
    """Fit all four Bayesian models. The arguments are those of `fit_tagging_bayes`."""
    settings = priors, draws, chains, check_seed(seed), executor
    return BayesModels({n: fit_tagging_bayes(tags, n, *settings) for n in stages(list(VARYING))})
