"""Panels that fit growth to tags."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lhwidgets.charts import Chart, Table
from lhwidgets.charts.base.plotting import chart_of
from lhwidgets.charts.base.table import percent
from lhwidgets.charts.base.theme import growth_text, length_text, parameter_label
from lhwidgets.charts.base.view import View
from lhwidgets.charts.tagging.checks import estimates_map_chart, fabens_bias_chart
from lhwidgets.charts.tagging.fits import (
    growth_rates_chart,
    source_text,
    tag_fit_chart,
    tag_histograms,
)
from lhwidgets.core.diagnostics import warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import labelled
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.counts import counts_of
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.papers import scherrer2021
from lhwidgets.papers.scherrer2021.opakapaka import is_real
from lhwidgets.tagging.fabens_bias import compare_tag_fits
from lhwidgets.tagging.fit import TagFit, fit_integrated, fit_tagging
from lhwidgets.tagging.sources import source_names, usable_tags
from lhwidgets.widgets.base.editor import Editor, control
from lhwidgets.widgets.base.fields import Choice, Field, Number, Toggle
from lhwidgets.widgets.base.panel import Panel

_TRUTH = {"linf": 61.0, "k": 0.3}
_SPREAD = Number("linf_sd", "SD of L∞ among fish (cm)", 5, 0, 10, step=0.5)
_ERROR = Number("sigma_tag", "Error of a length (SD, cm)", 2, 0.5, 4, step=0.25)


def _estimates(fit: TagFit) -> Table:
    table = pd.DataFrame({"estimate": fit.params, "se": fit.se}).rename_axis("parameter")
    shown = {
        "Parameter": [parameter_label(name, fit.sources.unit) for name in table.index],
        "Estimate": table["estimate"],
        "Standard error": table["se"],
    }
    note = (
        "" if fit.sources.is_likelihood else "With unequal weights only a bootstrap gives errors."
    )
    return Table(
        "Estimates", table, pd.DataFrame(shown), note=note, simulated=fit.sources.simulated
    )


def _printed(model: str) -> str:
    linf, k = scherrer2021.published_estimates().loc[model].loc[["linf", "k"], "estimate"]
    slip = " We infer that those pair some lengths with an earlier recapture's date."
    return f"The paper's Model {model} has {linf:g} cm and {k:g}.{slip * (model in ('5', '11'))}"


def _rates_chart(tags: pd.DataFrame) -> Chart:
    try:
        fit = fit_tagging(tags, "fabens")
    except InputError:  # too few fish for a line, which the fits further down will say
        return growth_rates_chart(tags)
    return chart_of(fit) if fit.identified else growth_rates_chart(tags)


class TagExplorer(Panel):
    """What tagged fish show before any fit. Its `value` is those out for at least `min_days`.

    Examples
    --------
    >>> tags = lh.simulate_tags(200)
    >>> w.TagExplorer(w.TagsUpload(tags), min_days=60)
    """

    def __init__(self, tags: Any, min_days: Any = 60) -> None:
        days = control(min_days, Number("min_days", "Least days at liberty", 60, 0, 730, step=10))
        super().__init__({"tags": tags, "min_days": days}, {"everyone": tags})

    def compute(self, tags: pd.DataFrame, min_days: float) -> pd.DataFrame:
        return usable_tags(tags, min_days)[0]

    def present(self, tags: pd.DataFrame, everyone: pd.DataFrame) -> View:
        gained = tags["recapture_length"] - tags["release_length"]
        simulated = about(tags).simulated
        left_out = int(counts_of(everyone).sum()) - len(tags)
        brief = f" {left_out:,} were out too briefly." if left_out else ""
        return View(
            [_rates_chart(tags), *tag_histograms(tags)],
            f"{len(tags):,} {labelled('fish', simulated)} grew "
            f"{length_text(gained.mean(), about(tags).unit)} on average, in "
            f"{tags['years_at_liberty'].mean():.1f} years. {(gained < 0).sum()} measured shorter "
            f"at recapture, and are kept.{brief}",
            warnings=data_diagnostics(tags),
            tables=[Table("Tagged fish", tags, simulated=simulated)],
        )


class FabensBias(Panel):
    """Both fits, over many simulated tagging studies. Its `value` is that of `compare_tag_fits`.

    Examples
    --------
    >>> w.FabensBias(linf_sd=5, sigma_tag=2)
    """

    def __init__(
        self, linf_sd: Any = 5, sigma_tag: Any = 2, replicates: Any = 30, seed: Any = 1
    ) -> None:
        inputs = {"linf_sd": control(linf_sd, _SPREAD), "sigma_tag": control(sigma_tag, _ERROR)}
        super().__init__({**inputs, "replicates": replicates, "seed": seed})

    def compute(self, **settings: Any) -> pd.DataFrame:
        return compare_tag_fits(linf=_TRUTH["linf"], k=_TRUTH["k"], **settings)

    def present(self, studies: pd.DataFrame) -> View:
        fabens, laslett = (
            percent(100 * (studies[m, "k"].median() / _TRUTH["k"] - 1), 0)
            for m in ("fabens", "laslett")
        )
        failed = int(studies.xs("k", axis=1, level=1).isna().sum().sum())
        flat = studies.set_axis(studies.columns.map("_".join), axis=1)
        text = f"{failed} fits gave no finite curve and are left out."
        return View(
            [fabens_bias_chart(studies, name, value) for name, value in _TRUTH.items()],
            f"Over {len(studies)} simulated studies, the median error in K is {fabens} by Fabens's "
            f"fit and {laslett} by Laslett's.",
            warnings=[warning("failed_fits", text)] if failed else [],
            tables=[Table("Every study", flat, simulated=True)],
        )


def _lean(ratio: float) -> str:
    """Which of Fabens's two biases has won, given its K over Laslett's."""
    errors, differences = "errors of measurement", "differences among fish"
    if ratio > 1.05:
        return f". Its K is the higher, as when {errors} outweigh {differences}"
    if ratio < 0.95:
        return f". Its K is the lower, as when {differences} outweigh {errors}"
    return ""


class TagFitter(Panel):
    """Laslett's fit to tags, beside Fabens's. Its `value` is the `TagFit`.

    Examples
    --------
    >>> tags = lh.simulate_tags(200)
    >>> w.TagFitter(tags)
    """

    def __init__(self, tags: Any) -> None:
        super().__init__({"tags": tags})

    def compute(self, tags: pd.DataFrame) -> TagFit:
        return scherrer2021.fit_model("5", tags)

    def present(self, fit: TagFit) -> View:
        unit, fabens = fit.sources.unit, fit_tagging(fit.tags, "fabens")
        return View(
            [chart_of(fit, kind) for kind in ("growth", "release_ages", "predictions")],
            f"Laslett's fit gives {growth_text(fit.params, unit)}, with fish differing in L∞ by an "
            f"SD of {length_text(fit.params['linf_sd'], unit)}. Fabens's gives "
            f"{growth_text(fabens.params, unit)}{_lean(fabens.params['k'] / fit.params['k'])}.",
            paper=_printed("5") if is_real(fit.tags) else "",
            warnings=fit.diagnostics,
            tables=[_estimates(fit), Table("Each fish", fit.fish, simulated=fit.sources.simulated)],
        )


class _WeightsEditor(Editor):
    def follow(self, entered: Mapping[str, Any], tags: Any, ages: Any, modes: Any) -> list[Field]:
        pooled = entered.get("pool_ages", False)
        sourced = ages is not None and "source" in ages
        weightings = {"Every fish alike": "by_n", "Every source alike": "equal"}
        return [
            Choice("weighting", "Count", "by_n", weightings),
            *(
                Number(f"weight {name}", source_text(name), 1, 0, 3, step=0.1)
                for name in source_names(tags, ages, modes, pooled)
            ),
            *[Toggle("pool_ages", "All ages are one source", False)] * sourced,
        ]

    def build(self, values: Mapping[str, Any], **data: Any) -> dict[str, Any]:
        pooled = values.get("pool_ages", False)
        weights = {name: values[f"weight {name}"] for name in source_names(**data, pool=pooled)}
        return {**data, "weighting": values["weighting"], "weights": weights, "pool_ages": pooled}


class IntegratedFitter(Panel):
    """One curve from tags, ages and length modes, weighted as you choose. Gives a `TagFit`.

    Examples
    --------
    >>> tags = lh.simulate_tags(200)
    >>> w.IntegratedFitter(tags, w.AgesUpload(optional=True), None)
    """

    def __init__(self, tags: Any = None, ages: Any = None, modes: Any = None) -> None:
        self.editor = _WeightsEditor("Weights (0 is off)", tags=tags, ages=ages, modes=modes)
        super().__init__({"settings": self.editor}, {"settings": self.editor})

    def compute(self, settings: dict[str, Any]) -> TagFit:
        return fit_integrated(**settings, bounds=scherrer2021.bounds_for(settings["tags"]))

    def present(self, fit: TagFit, settings: dict[str, Any]) -> View:
        real = is_real(settings["tags"])
        count = len(fit.sources.weights)
        together = f"Together, these {count} sources give" if count > 1 else "This source gives"
        model = scherrer2021.model_of(settings) if real else None
        drawn, tables = [tag_fit_chart(fit)], [_estimates(fit)]
        if real:
            earlier = scherrer2021.earlier_estimates()
            drawn.append(estimates_map_chart({"This fit": fit}, earlier))
            tables.append(Table("Earlier studies", earlier))
        return View(
            drawn,
            f"{together} {growth_text(fit.params, fit.sources.unit)}.",
            paper=_printed(model) if model else "",
            warnings=fit.diagnostics,
            tables=tables,
        )
