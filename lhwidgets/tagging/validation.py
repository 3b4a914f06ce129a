"""How well each model predicts the growth of fish that it has not seen."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_type
from lhwidgets.core.diagnostics import Diagnostic, by_severity, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.limits import LIKELIHOOD_COST, check_replicates
from lhwidgets.core.phrases import labelled
from lhwidgets.core.replicates import run_replicates
from lhwidgets.core.results import Result
from lhwidgets.core.streams import Stream, check_seed, new_stream
from lhwidgets.tagging.fabens import recapture_length
from lhwidgets.tagging.fit import TagFit
from lhwidgets.tagging.likelihood import Observations
from lhwidgets.tagging.search import Optimum


@dataclass(frozen=True, repr=False, eq=False)
class CrossValidation(Result):
    """The errors of several models on the same splits, as returned by `cross_validate`.

    `rmse` has a row a split and a column a model, with NaN where a fit failed.
    """

    rmse: pd.DataFrame
    unit: str
    simulated: bool
    diagnostics: list[Diagnostic]

    @property
    def summary(self) -> pd.DataFrame:
        """By model: the `mean` and `sd` of its RMSE, and the number of fits that `failed`.

        The first model is the baseline. Of the splits that every model fitted, `beats_first` is
        the share in which another does better, and `best` that in which it leads the others.
        """
        whole, first = self.rmse.dropna(), self.rmse.columns[0]
        others = whole.drop(columns=first)
        columns = {
            "mean": whole.mean(),
            "sd": whole.std(),
            "best": others.eq(others.min(axis=1), axis=0).mean(),
            "beats_first": others.lt(whole[first], axis=0).mean(),
            "failed": self.rmse.isna().sum(),
        }
        return pd.DataFrame(columns).loc[self.rmse.columns].rename_axis("model")

    def _describe(self) -> tuple[str, pd.DataFrame]:
        splits = f"{len(self.rmse):,} splits of the {labelled('fish', self.simulated)}"
        return f"Error in predicted recapture length, over {splits}", self.summary


def cross_validate(
    fits: Mapping[str, TagFit],
    splits: int = 1000,
    seed: int | None = 1,
    executor: Executor | None = None,
) -> CrossValidation:
    """Refit each model to two thirds of the tagged fish, and score it on the other third.

    The score is the root mean square error (RMSE) of the predicted recapture lengths. A model's
    ages and modes are all used in every split.

    Parameters
    ----------
    fits : mapping of name to TagFit
        Fits to the same tags, by Laslett's likelihood. The first is the one to beat.
    splits : int, default 1000
        The number of random splits. Every model meets the same ones.
    seed : int or None, default 1
        The same seed gives the same result. None takes a fresh one.
    executor : concurrent.futures.Executor, optional
        Where the work runs, by default on a thread for each core. The result does not depend on it.

    Returns
    -------
    CrossValidation
        `rmse` has a row a split and a column a model, in the unit of the lengths. `summary` has
        each model's `mean` and `sd`, and the share of the splits in which it `beats_first`.

    See Also
    --------
    fit_integrated : Add ages and length modes to the tags.
    tag_sensitivity : Check that a fit does not depend on the sizes that were tagged.

    References
    ----------
    Scherrer et al. (2021), Fish. Res., doi:10.1016/j.fishres.2020.105753.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> from lhwidgets.papers.scherrer2021 import opakapaka
    >>> data = opakapaka.data(real=False)  # simulated
    >>> fits = {"tags": lh.fit_tagging(data.tags), "both": lh.fit_integrated(data.tags, data.ages)}
    >>> lh.cross_validate(fits, splits=20).summary["mean"].round(2).to_dict()
    {'tags': 3.66, 'both': 3.63}
    """
    if not fits:
        raise InputError("There is no model to validate. Give at least one.")
    stream, jobs, first = new_stream(check_seed(seed), "splits"), [], next(iter(fits.values()))
    for name, fit in fits.items():
        check_type(f"Model {name}", fit, TagFit)
        if not fit.tags.equals(first.tags):
            raise InputError(f"Model {name} was fitted to other tagged fish than the first model.")
        rescale = fit.sources.weighting == "equal"
        jobs.append(partial(_score, fit.sources.observations, fit._optimum, rescale, stream))
    check_replicates(splits, len(jobs), len(jobs) * len(first.tags) * LIKELIHOOD_COST)
    scores = run_replicates(jobs, splits, executor, 50)
    rmse = pd.DataFrame(dict(zip(fits, scores, strict=True)))
    found = by_severity(each for fit in fits.values() for each in fit.sources.diagnostics)
    if lost := int(rmse.isna().any(axis=1).sum()):
        text = f"In {lost:,} of {len(rmse):,} splits a fit failed. They are left out."
        found.append(warning("failed_splits", text))
    return CrossValidation(rmse, first.sources.unit, first.sources.simulated, found)


def _score(
    data: Observations, optimum: Optimum, rescale: bool, stream: Stream, start: int, stop: int
) -> Floats:
    count, scores = data.release.size, []
    for split in range(start, stop):
        held = np.random.default_rng([int(stream), split]).permutation(count) < count // 3
        weight = data.tag_weight * ~held / (np.mean(~held) if rescale else 1)
        linf, _, k = optimum.refit(data._replace(tag_weight=weight))[:3]
        predicted = recapture_length(data.release[held], data.liberty[held], linf, k)
        scores.append(np.sqrt(np.mean((predicted - data.recapture[held]) ** 2)))
    return np.array(scores)
