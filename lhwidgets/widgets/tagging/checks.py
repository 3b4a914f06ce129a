"""Panels that check a fit to tags: bootstrap, cross-validation and sensitivity."""

from functools import partial
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table, percent, percent_size
from lhwidgets.charts.base.theme import length_text, parameter_label
from lhwidgets.charts.base.view import View
from lhwidgets.charts.tagging.checks import (
    bootstrap_chart,
    estimates_map_chart,
    sensitivity_chart,
    validation_chart,
)
from lhwidgets.core.bootstrap import Bootstrap
from lhwidgets.core.progress import part
from lhwidgets.core.table_info import about
from lhwidgets.papers import scherrer2021
from lhwidgets.papers.scherrer2021.opakapaka import is_real
from lhwidgets.tagging.fit import TagFit
from lhwidgets.tagging.sensitivity import Sensitivity, tag_sensitivity
from lhwidgets.tagging.validation import CrossValidation, cross_validate
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Number
from lhwidgets.widgets.base.panel import Panel


def _count(label: str) -> Number:
    return Number("replicates", label, 1000, 500, 10_000, step=500)


class TagBootstrap(Panel):
    """Bootstrap a `TagFit`. Its `value` is the `Bootstrap`.

    Examples
    --------
    >>> tags = lh.simulate_tags(200)
    >>> w.TagBootstrap(lh.fit_tagging(tags), replicates=1000)
    """

    on_request = "Resample every source and fit again."

    def __init__(self, fit: Any, replicates: Any = 10_000, seed: Any = 1) -> None:
        super().__init__(
            {"fit": fit, "replicates": control(replicates, _count("Resamples")), "seed": seed},
            {"fit": fit},
        )

    def compute(self, fit: TagFit, replicates: int, seed: int) -> Bootstrap:
        return fit.bootstrap(replicates, seed)

    def preview(self, fit: TagFit, **_settings: Any) -> View:
        return View([bootstrap_chart(fit)], "")

    def present(self, bootstrap: Bootstrap, fit: TagFit) -> View:
        table = bootstrap.intervals().assign(median=bootstrap.estimates.median())
        unit = fit.sources.unit
        headings = {"estimate": "Estimate", "median": "Median", "lower": "2.5 %", "upper": "97.5 %"}
        shown = table[list(headings)].rename(
            columns=headings, index=lambda name: parameter_label(name, unit)
        )
        shown = shown.reset_index(names="Parameter")
        linf, k = table.loc["linf"], table.loc["k"]
        printed = "For Model 11 the paper has 65.4 to 69.6 cm, and 0.198 to 0.245."
        return View(
            [bootstrap_chart(fit, bootstrap)],
            f"95 % of {len(bootstrap.estimates):,} resamples put L∞ between "
            f"{length_text(linf['lower'], '')} and {length_text(linf['upper'], unit)}, and K "
            f"between {k['lower']:.3f} and {k['upper']:.3f}.",
            paper=printed * is_real(fit.sources.tags),
            warnings=bootstrap.diagnostics,
            tables=[Table("Intervals", table, shown, simulated=fit.sources.simulated)],
        )


class _ModelsPanel(Panel):
    """A panel on all of the paper's models, which shows their estimates until it is run."""

    def preview(self, tags: Any, ages: Any, modes: Any, **_settings: Any) -> View:
        fits = scherrer2021.likelihood_fits(tags, ages, modes)
        fits = {f"Model {model}": fit for model, fit in fits.items()}
        params = pd.DataFrame({name: fit.params for name, fit in fits.items()})
        table = Table("Estimates", params.T.rename_axis("model"), simulated=about(tags).simulated)
        return View([estimates_map_chart(fits)], "", tables=[table])


class TagValidation(_ModelsPanel):
    """Cross-validate Models 5 to 11. Its `value` is that of `cross_validate`.

    Examples
    --------
    >>> tags = lh.simulate_tags(200)
    >>> w.TagValidation(tags, None, None)
    """

    on_request = "Fit each model to two thirds of the tagged fish, and test it on the rest."

    def __init__(
        self, tags: Any, ages: Any = None, modes: Any = None, splits: Any = 1000, seed: Any = 1
    ) -> None:
        inputs = {"tags": tags, "ages": ages, "modes": modes, "seed": seed}
        super().__init__({**inputs, "splits": control(splits, _count("Splits"))}, {"tags": tags})

    def compute(self, splits: int, seed: int, **data: Any) -> CrossValidation:
        return cross_validate(scherrer2021.likelihood_fits(**data), splits, seed)

    def present(self, result: CrossValidation, tags: pd.DataFrame) -> View:
        table = result.summary
        winner, gap = table["mean"].idxmin(), table["mean"].iloc[0] - table["mean"].min()
        shares = (100 * table[["best", "beats_first"]]).map(percent_size, decimals=0)
        shown = {
            "Model": table.index.str.replace("7", "7 and 9"),
            "Mean error": table["mean"].map(partial(length_text, unit=""), na_action="ignore"),
            "Best of 6 to 11": shares["best"],
            "Beats Model 5": shares["beats_first"],
        }
        lead = (
            f", which is {length_text(gap, result.unit)} less than with tags alone"
            if winner != "5"
            else ""
        )
        verdict = "predicts best" if len(table) > 1 else "is the only one that tags alone can fit"
        printed = (
            "In the paper Model 11 is best in 22 % of splits and beats Model 5 in 57 %, with an "
            "error of 3.9 cm."
        )
        return View(
            [validation_chart(result)],
            f"Model {winner} {verdict}, with an error of "
            f"{length_text(table['mean'].min(), result.unit)}{lead}.",
            paper=printed * is_real(tags),
            warnings=result.diagnostics,
            tables=[
                Table("Cross-validation", table, pd.DataFrame(shown), simulated=result.simulated)
            ],
        )


class TagSensitivity(_ModelsPanel):
    """Refit up to eleven models to equal numbers of every size. Gives a `Sensitivity`.

    Examples
    --------
    >>> tags = lh.simulate_tags(200)
    >>> w.TagSensitivity(tags, None, None)
    """

    on_request = "Fit, bootstrap and refit each model that these data allow, in up to a minute."

    def __init__(
        self, tags: Any, ages: Any = None, modes: Any = None, bin_width: Any = None, seed: Any = 1
    ) -> None:
        width = control(bin_width, Number("bin_width", "Width of the bins", None, blank="usual"))
        super().__init__(
            {"tags": tags, "ages": ages, "modes": modes, "bin_width": width, "seed": seed},
            {"tags": tags},
        )

    def compute(self, bin_width: float | None, seed: int, **data: Any) -> Sensitivity:
        with part(0, 0.3):
            fits = scherrer2021.all_fits(**data)
        with part(0.3, 1):
            return tag_sensitivity(fits, bin_width, seed=seed)

    def present(self, result: Sensitivity, tags: pd.DataFrame) -> View:
        robust = result.robust
        change = result.table["percent_change"].unstack(sort=False).map(percent)
        changes = {"Change in L∞": change["linf"], "Change in K": change["k"]}
        shown = pd.DataFrame({"Model": robust.index, **changes, "Robust": robust}, robust.index)
        which = ", ".join(robust.index[robust]) or "none"
        printed = (
            "The paper finds Model 11 robust. We resample as its text describes, while its code "
            "simulates fish."
        )
        return View(
            [sensitivity_chart(result, name) for name in ("linf", "k")],
            f"Models whose refitted L∞ and K both stay within their 95 % intervals: {which}.",
            paper=printed * is_real(tags),
            warnings=result.diagnostics,
            tables=[Table("Sensitivity", result.table, shown, simulated=about(tags).simulated)],
        )
