"""Panels on the Bayesian models of growth from tags."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table, intervals_text
from lhwidgets.charts.base.theme import length_text, with_unit
from lhwidgets.charts.base.view import View
from lhwidgets.charts.tagging import bayes
from lhwidgets.core.phrases import labelled
from lhwidgets.core.table_info import about
from lhwidgets.papers.scherrer2021 import bayes as paper
from lhwidgets.papers.scherrer2021.opakapaka import is_real
from lhwidgets.tagging.bayes.compare import BayesModels, compare_tagging_bayes
from lhwidgets.tagging.bayes.fit import MODEL_WORDS, BayesFit, fit_tagging_bayes
from lhwidgets.tagging.bayes.priors import VARYING, Priors, check_priors
from lhwidgets.widgets.base.editor import Editor, control
from lhwidgets.widgets.base.fields import Choice, Field, Number
from lhwidgets.widgets.base.panel import Panel

_MODEL = Choice("model", "Model", 1, {f"{n}: {words}": n for n, words in MODEL_WORDS.items()})
_SHOW = Choice("spreads", "Show", False, {"L∞ and K": False, "The SDs": True})
_COMPARE = Choice("estimates", "Show", False, {"Both DICs": False, "Estimates and CVs": True})
_PRESETS = {"The paper's": Priors.paper(), "The authors' code": Priors.author_code()}
_GROWTH = ("linf", "k")


class _SettingsEditor(Editor):
    """Priors and chains. Its value holds those arguments of `fit_tagging_bayes`."""

    def follow(
        self, entered: Mapping[str, Any], tags: pd.DataFrame, priors: Any, draws: int, chains: int
    ) -> list[Field]:
        presets = _presets(tags, priors)
        first, unit = next(iter(presets)), about(tags).unit
        start = presets[entered.get("preset", first)]
        numbers = {
            "linf_mean": with_unit("Prior mean of L∞", unit),
            "linf_spread": with_unit("Prior SD of L∞", unit),
            "k_mean": "Prior mean of K (per year)",
            "k_spread": "Prior SD of K (per year)",
            "k_low": "Least mean K (per year)",
            "k_high": "Greatest mean K (per year)",
            "linf_sd": with_unit("Guess at the SD of L∞ among fish", unit),
            "k_sd": "Guess at the SD of K among fish (per year)",
            "sigma_tag": with_unit("Guess at the error SD", unit),
            "shape_max": "Greatest gamma shape of age",
            "rate_max": "Greatest gamma rate of age (per year)",
        }
        shown, blanks = _shown(start), {"k_spread": "beta prior"}
        return [
            Choice("preset", "Priors", first, {name: name for name in presets}),
            *(
                Number(name, label, shown[name], blank=blanks.get(name, ""), advanced=index > 3)
                for index, (name, label) in enumerate(numbers.items())
            ),
            Number("chains", "Chains", chains, 2, 8, step=1, advanced=True),
            Number("draws", "Draws from each chain", draws, 500, 5000, step=500, advanced=True),
        ]

    def build(
        self, values: Mapping[str, Any], tags: pd.DataFrame, priors: Any, **_effort: Any
    ) -> dict[str, Any]:
        made = _presets(tags, priors)[values["preset"]]
        # What the user has left alone keeps its full precision.
        edits = {name: values[name] for name, was in _shown(made).items() if values[name] != was}
        for name in [name for name in edits if name in ("linf_sd", "k_sd", "sigma_tag")]:
            made = made.with_typical_sd(name, edits.pop(name))
        low, high = edits.pop("k_low", made.k_limits[0]), edits.pop("k_high", made.k_limits[1])
        made = replace(made, k_limits=(low, high), k_max=max(made.k_max, high), **edits)
        return {"priors": made, "draws": values["draws"], "chains": values["chains"]}


class BayesExplorer(Panel):
    """One Bayesian model: its priors, posteriors and chains. Its `value` is a `BayesFit`.

    The arguments are those of `fit_tagging_bayes`. The paper's own fish start from its priors.

    Examples
    --------
    >>> tags = lh.simulate_tags(200)
    >>> w.BayesExplorer(tags)
    """

    on_request = "These are the priors. Press Run to sample the posterior, in a few seconds."

    def __init__(
        self,
        tags: Any,
        model: Any = 1,
        priors: Any = None,
        draws: Any = 2000,
        chains: Any = 4,
        seed: Any = 1,
    ) -> None:
        self.model = control(model, _MODEL)
        self.editor = _SettingsEditor(tags=tags, priors=priors, draws=draws, chains=chains)
        self.show = control(None, _SHOW)
        inputs = {"tags": tags, "model": self.model, "settings": self.editor, "seed": seed}
        super().__init__(inputs, {"spreads": self.show})

    def compute(self, settings: dict[str, Any], **inputs: Any) -> BayesFit:
        return fit_tagging_bayes(**inputs, **settings)

    def preview(self, tags: pd.DataFrame, model: int, settings: dict[str, Any], **_: Any) -> View:
        return _priors_view(tags, model, settings["priors"])

    def present(self, fit: BayesFit, spreads: bool) -> View:
        names = [*(f"{n}_sd" for n in VARYING[fit.model]), "sigma_tag"] if spreads else _GROWTH
        unit, simulated = about(fit.tags).unit, about(fit.tags).simulated
        rows = fit.summary.loc[fit.params.index]
        linf, k = rows.loc["linf"], rows.loc["k"]
        shown = {
            "Parameter": [bayes.bayes_label(name, fit.tags) for name in rows.index],
            "Mean": rows["mean"],
            "95 % interval": intervals_text(rows, "q025", "q975"),
            "R-hat": rows["rhat"].map("{:.3f}".format),
            "Effective draws": rows["ess"].round(),
        }
        note = (
            f"Marginal DIC {fit.dic_marginal:,.1f}; conditional DIC {fit.dic_conditional:,.0f}; "
            f"Bayesian p-value {fit.bayes_p:.3f}. In the charts, prior and posterior are each "
            "scaled to a height of 1."
        )
        draw = (bayes.posterior_chart, bayes.trace_chart)
        return View(
            [chart(fit, name) for name in names for chart in draw],
            f"Where {MODEL_WORDS[fit.model]} among {labelled('fish', simulated)}, L∞ is "
            f"{length_text(linf['mean'], unit)} (95 % interval {length_text(linf['q025'], '')} to "
            f"{length_text(linf['q975'], '')}) and K is {k['mean']:.3g} per year ({k['q025']:.3g} "
            f"to {k['q975']:.3g}). The chains {'agree' if fit.mixed else 'have not mixed'}.",
            paper=paper.quote_model(fit.model) if is_real(fit.tags) else "",
            warnings=fit.diagnostics,
            tables=[
                Table(
                    "Posterior", fit.summary, pd.DataFrame(shown), note=note, simulated=simulated
                ),
                Table("Every draw", fit.draws, simulated=simulated),
            ],
        )


class BayesComparison(Panel):
    """Who varies, L∞ or K? All four models, with both DICs. Its `value` is a `BayesModels`.

    The arguments are those of `compare_tagging_bayes`.

    Examples
    --------
    >>> tags = lh.simulate_tags(200)
    >>> w.BayesComparison(tags)
    """

    on_request = "Press Run to fit all four models from these priors. It takes several seconds."

    def __init__(
        self, tags: Any, priors: Any = None, draws: Any = 2000, chains: Any = 4, seed: Any = 1
    ) -> None:
        self.editor = _SettingsEditor(tags=tags, priors=priors, draws=draws, chains=chains)
        self.show = control(None, _COMPARE)
        inputs = {"tags": tags, "settings": self.editor, "seed": seed}
        super().__init__(inputs, {"estimates": self.show})

    def compute(self, settings: dict[str, Any], **inputs: Any) -> BayesModels:
        return compare_tagging_bayes(**inputs, **settings)

    def preview(self, tags: pd.DataFrame, settings: dict[str, Any], **_: Any) -> View:
        return _priors_view(tags, 1, settings["priors"])

    def present(self, models: BayesModels, estimates: bool) -> View:
        table, tags, (best, *close) = models.table, models.fits[1].tags, models.supported
        shown = {
            "Model": [f"{number}: {words}" for number, words in MODEL_WORDS.items()],
            with_unit("L∞", about(tags).unit): table["linf"],
            "K (per year)": table["k"],
            "Marginal DIC": table["dic_marginal"].map("{:.1f}".format),
            "Conditional DIC": table["dic_conditional"].round(),
        }
        note = (
            "The marginal DIC averages over each fish's own age, L∞ and K. The conditional DIC "
            "counts them as parameters, so it is noisy and tends to favour the model with fewest."
        )
        figures = [bayes.dic_chart(models, kind) for kind in ("marginal", "conditional")]
        if estimates:
            figures = [bayes.bayes_estimates_chart(models, name) for name in _GROWTH]
            figures.append(bayes.bayes_cv_chart(models))
        rivals = f", with {' and '.join(f'Model {m}' for m in close)} close behind" if close else ""
        simulated = about(tags).simulated
        return View(
            figures,
            f"The marginal DIC favours Model {best}, where {MODEL_WORDS[best]} among "
            f"{labelled('fish', simulated)}{rivals}. The conditional DIC is lowest for Model "
            f"{table['dic_conditional'].idxmin()}.",
            paper=paper.quote_dics() if is_real(tags) else "",
            warnings=models.diagnostics,
            tables=[
                Table("Four models", table, pd.DataFrame(shown), note=note, simulated=simulated)
            ],
        )


def _presets(tags: pd.DataFrame, given: Priors | None) -> dict[str, Priors]:
    """The sets of priors on offer, with the one to start from first."""
    own = {} if given is None else {"As given": check_priors(given, tags)}
    return own | (_PRESETS if is_real(tags) else {}) | {"Wide": Priors.wide(tags)}


def _shown(priors: Priors) -> dict[str, float | None]:
    """The numbers of the form, to three figures."""
    plain = ("linf_mean", "linf_spread", "k_mean", "k_spread", "shape_max", "rate_max")
    values = {name: getattr(priors, name) for name in plain}
    values |= {name: priors.typical_sd(name) for name in ("linf_sd", "k_sd", "sigma_tag")}
    values["k_low"], values["k_high"] = priors.k_limits
    return {name: value and float(f"{value:.3g}") for name, value in values.items()}


def _priors_view(tags: pd.DataFrame, model: int, priors: Priors) -> View:
    unit = about(tags).unit
    return View(
        [bayes.prior_chart(priors, model, name, tags) for name in _GROWTH],
        f"Before the fit, L∞ is taken to be {length_text(priors.linf_mean, unit)}, give or take "
        f"{length_text(priors.linf_spread, unit)}, and mean K to lie between "
        f"{priors.k_limits[0]:.3g} and {priors.k_limits[1]:.3g} per year.",
    )
