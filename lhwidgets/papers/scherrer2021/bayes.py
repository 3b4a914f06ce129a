"""Scherrer et al. (2021): the Bayesian Models 1 to 4, beside what the paper prints."""

import numpy as np
import pandas as pd

from lhwidgets.papers.published import published
from lhwidgets.papers.reproduction import judge
from lhwidgets.tagging.bayes.compare import BayesModels, compare_tagging_bayes
from lhwidgets.tagging.bayes.priors import VARYING, Priors

EXPLANATIONS = {
    "hyperprior": (
        "One shared L∞ cannot fix the mean and SD of its hierarchy, so these echo the prior. We "
        "infer that the printed run had a prior SD near 12 cm, where the text gives 24.7."
    ),
    "higher K": (
        "Models 3 and 4 print K or its SD a little above ours. We infer a prior that the paper "
        "does not state, or slow mixing: the chains of Model 3 are worth as few as 290 draws."
    ),
    "earlier runs": (
        "The CVs in the text differ from those that Table 3 implies. We infer that they come from "
        "earlier runs: the priors in the authors' code give the large CVs of L∞."
    ),
}
_QUANTILES = {"q025": 0.025, "median": 0.5, "q975": 0.975}
_ERRORS = 4  # Monte Carlo standard errors, of the printed run and ours together


def quote_model(model: int) -> str:
    """What Table 3 prints for a model, in a sentence."""
    linf, k = (_table_3().loc[model, name] for name in ("linf_mu", "k_mu"))
    wider = " For a shared value it prints the mean of the hierarchy, whose interval is wider."
    return (
        f"Table 3 has L∞ {linf['mean']:.1f} cm ({linf['q025']:.1f} to {linf['q975']:.1f}) and K "
        f"{k['mean']:.2f} per year ({k['q025']:.2f} to {k['q975']:.2f}).{wider * (model != 1)}"
    )


def quote_dics() -> str:
    """The printed DICs, in a sentence."""
    dics = published("scherrer2021_bayes_fit").query("quantity == 'dic_conditional'")["published"]
    listed = ", ".join(f"{dic:.0f}" for dic in dics)
    return f"The paper gives conditional DICs of {listed} for Models 1 to 4, and no marginal DIC."


def tables(tags: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Judged tables by title, for the paper's own fish."""
    models = compare_tagging_bayes(tags, Priors.paper())
    return {
        "Table 3: Bayesian posteriors": judge(_posteriors(models)),
        "Models 1 to 4: DICs, p-values and CVs": judge(_measures(models)),
    }


def _table_3() -> pd.DataFrame:
    return published("scherrer2021_bayes").set_index(["model", "parameter"])


def _posteriors(models: BayesModels) -> pd.DataFrame:
    rows = []
    for (model, name), printed in _table_3().iterrows():
        draws, ours = models.fits[model].draws[name], models.fits[model].summary.loc[name]
        noise = _ERRORS * np.sqrt(1 / printed["n_eff"] + 1 / ours["ess"])
        errors = {"mean": noise * ours["sd"], "sd": noise * ours["sd"] * _sd_error(draws)}
        for statistic, p in _QUANTILES.items():
            ends = np.clip(p + noise * np.sqrt(p * (1 - p)) * np.array([-1, 1]), 0, 1)
            errors[statistic] = (draws.quantile(ends) - ours[statistic]).abs().max()
        cause = _cause(model, name)
        for statistic, error in errors.items():
            values = printed[statistic], ours[statistic]
            tolerance = error + 0.005  # the table has two decimals
            rows.append((model, name, statistic, *values, tolerance, cause))
    labels = ["model", "parameter", "statistic"]
    return pd.DataFrame(rows, columns=[*labels, "published", "computed", "tolerance", "differs"])


def _sd_error(draws: pd.Series) -> float:
    """The relative standard error of an SD, times the root of the number of draws."""
    return float(np.sqrt(draws.kurt() + 2) / 2)


def _cause(model: int, name: str) -> str:
    """The explanation of a value in Table 3 that differs, or "" if none is known."""
    if name.startswith("linf_") and "linf" not in VARYING[model]:
        return "hyperprior"
    return "higher K" if model in (3, 4) and name.startswith("k_") else ""


def _measures(models: BayesModels) -> pd.DataFrame:
    ours, rows = models.table, []
    for model, quantity, printed in published("scherrer2021_bayes_fit").itertuples(index=False):
        if quantity.startswith("bayes_p"):
            value, tolerance = ours["bayes_p"].agg(quantity.removeprefix("bayes_p_")), 0.002
        else:
            fit, value = models.fits[int(model)], ours.loc[int(model), quantity]
            name = "deviance" if quantity == "dic_conditional" else quantity.removeprefix("cv_pct_")
            effective = _table_3().loc[(int(model), name), "n_eff"], fit.summary.loc[name, "ess"]
            # Half a variance, or an SD, carries nearly all of the error in each.
            size = fit.draws[name].var() if name == "deviance" else value
            noise = _ERRORS * np.sqrt(np.reciprocal(effective).sum())
            tolerance = noise * size * _sd_error(fit.draws[name]) + 0.05
        cause = "earlier runs" if quantity.startswith("cv_") else ""
        rows.append((model, quantity, printed, value, tolerance, cause))
    columns = ["model", "quantity", "published", "computed", "tolerance", "differs"]
    return pd.DataFrame(rows, columns=columns)
