"""Charts of the Bayesian growth models."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Boxes, Chart, Layer, Line, Text
from lhwidgets.charts.base.parts import BOX, rows_axis, solid_points
from lhwidgets.charts.base.plotting import plots
from lhwidgets.charts.tagging.fits import predictions_chart
from lhwidgets.core.arrays import Floats
from lhwidgets.core.checks import check_choice
from lhwidgets.core.table_info import about
from lhwidgets.tagging.bayes.compare import BayesModels
from lhwidgets.tagging.bayes.fit import MODEL_WORDS, BayesFit
from lhwidgets.tagging.bayes.priors import PRECISIONS, VARYING, Priors

_WORDS = {
    "k_sd": "SD of K among fish (per year)",
    "mean_age": "Mean age at release (years)",
    "shape": "Gamma shape of age at release",
}
_SHORT = {"linf": "L∞", "k": "K", "linf_sd": "SD of L∞", "k_sd": "SD of K", "sigma_tag": "Error SD"}
_CHAINS = (theme.BLUE, theme.ORANGE, theme.GREEN, theme.PURPLE)
_ROWS = rows_axis([f"{number}: {words}" for number, words in MODEL_WORDS.items()])
_TRACED = 300


def bayes_label(name: str, tags: pd.DataFrame) -> str:
    """One of a Bayesian fit's `params` in words, with its unit."""
    return _WORDS.get(name) or theme.parameter_label(name, about(tags).unit)


def trace_chart(fit: BayesFit, name: str) -> Chart:
    """The path of each chain through one of the fit's `params`."""
    check_choice("The parameter", name, fit.params.index)
    paths = fit.draws[name].unstack("chain")
    paths = paths.iloc[:: -(-len(paths) // _TRACED)]
    layers = [
        Line(paths.index, paths[chain], color=_CHAINS[index % 4], width=0.9, opacity=0.7)
        for index, chain in enumerate(paths)
    ]
    title = f"{fit.chains} chains, R-hat {fit.summary.loc[name, 'rhat']:.3f}"
    return _chart(title, Axis("Draw"), Axis(bayes_label(name, fit.tags)), layers, fit.tags)


def prior_chart(priors: Priors, model: int, name: str, tags: pd.DataFrame) -> Chart:
    """The prior of "linf" or "k" in a model."""
    check_choice("The parameter", name, ("linf", "k"))
    check_choice("The model", model, VARYING)
    own = priors.hierarchy(name)
    high = min(own.centre + 3 * (own.spread or np.inf), 1.05 * own.high)
    x = np.linspace(0, max(high, 2 * own.low), 201)[1:]
    return _densities(f"Prior of {_SHORT[name]}", name, [_prior(priors, model, name, x)], tags)


def posterior_chart(fit: BayesFit, name: str) -> Chart:
    """The posterior of L∞, K or an SD beside its prior, each scaled to its height in view."""
    check_choice("The parameter", name, [each for each in fit.params.index if each in _SHORT])
    low, high = fit.draws[name].quantile([0.001, 0.999])
    counts, edges = np.histogram(fit.draws[name], 30, (low, high))
    x = np.linspace(max(2 * low - high, high / 200), 2 * high - low, 200)
    if name in PRECISIONS:  # the peak of these priors lies near 0, and would flatten the rest
        x = np.linspace(0.8 * low, 1.2 * high, 200)
    layers = [
        Bars(edges[:-1], counts / counts.max(), np.diff(edges), label="Posterior"),
        _prior(fit.priors, fit.model, name, x),
    ]
    return _densities(f"{_SHORT[name]}, before and after", name, layers, fit.tags)


def bayes_estimates_chart(models: BayesModels, name: str) -> Chart:
    """The posterior of "linf" or "k" in each model: its median, middle half and 95 % interval."""
    check_choice("The parameter", name, ("linf", "k"))
    fits, tags = models.fits.values(), models.fits[1].tags
    quantiles = [fit.draws[name].quantile(BOX) for fit in fits]
    layers = [Boxes(-np.arange(len(fits)), quantiles)]
    return _chart(f"{_SHORT[name]} by model", Axis(bayes_label(name, tags)), _ROWS, layers, tags)


def bayes_cv_chart(models: BayesModels) -> Chart:
    """Posterior SD over mean of the hierarchy's two means: Figure 3 of Scherrer et al. (2021)."""
    table, rows = models.table, -np.arange(len(models.fits))
    style = (("linf", 0.12, theme.BLUE), ("k", -0.12, theme.ORANGE))
    layers = [
        solid_points(
            table[f"cv_pct_{name}_mu"], rows + shift, f"Mean {_SHORT[name]}", color, size=10
        )
        for name, shift, color in style
    ]
    x = Axis("Posterior SD over mean (%)", low=0)
    return _chart("Uncertainty of the means", x, _ROWS, layers, models.fits[1].tags)


def dic_chart(models: BayesModels, kind: str = "marginal") -> Chart:
    """How far each model's "marginal" or "conditional" DIC lies above the lowest."""
    check_choice("The kind of DIC", kind, ("marginal", "conditional"))
    dic, rows = models.table[f"dic_{kind}"].to_numpy(), -np.arange(len(models.fits), dtype=float)
    above = dic - dic.min()
    span, color = max(above.max(), 10), theme.BLUE if kind == "marginal" else theme.GREY
    layers = [
        Line(np.c_[0 * above, above], rows[:, None], color=color),
        solid_points(above, rows, color=color, size=10),
        Text(list(above + 0.05 * span), list(rows), [f"{d:,.0f}" for d in dic], align="start"),
    ]
    x = Axis("DIC above the lowest (less is better)", -0.04 * span, 1.3 * span)
    return _chart(f"{kind.capitalize()} DIC", x, _ROWS, layers, models.fits[1].tags)


def _prior(priors: Priors, model: int, name: str, x: Floats) -> Line:
    log_density = priors.log_density(name, x, model)
    height = np.exp(log_density - log_density.max())
    return Line(x, height, color=theme.VERMILLION, dashed=True, label="Prior")


def _densities(title: str, name: str, layers: Sequence[Layer], tags: pd.DataFrame) -> Chart:
    y = Axis("Relative density", 0, 1.05)
    return _chart(title, Axis(bayes_label(name, tags)), y, layers, tags)


def _chart(title: str, x: Axis, y: Axis, layers: Sequence[Layer], tags: pd.DataFrame) -> Chart:
    return Chart(title, x, y, layers, simulated=about(tags).simulated, height=230)


plots(
    BayesFit,
    posterior=lambda fit, parameter="k": posterior_chart(fit, parameter),
    trace=lambda fit, parameter="k": trace_chart(fit, parameter),
    predictions=predictions_chart,
)
plots(
    BayesModels,
    estimates=lambda models, parameter="k": bayes_estimates_chart(models, parameter),
    dic=lambda models, measure="marginal": dic_chart(models, measure),
    uncertainty=bayes_cv_chart,
)
