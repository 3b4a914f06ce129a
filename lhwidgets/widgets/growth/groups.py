"""Panels that compare the growth of groups."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table, intervals_text, p_text
from lhwidgets.charts.base.theme import effects_text
from lhwidgets.charts.base.view import View
from lhwidgets.charts.growth.groups import (
    ellipses_chart,
    group_curves_chart,
    group_models_chart,
    model_weights_chart,
)
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import first_few, labelled
from lhwidgets.core.table_info import about
from lhwidgets.growth.covariates import GroupModels, compare_groups
from lhwidgets.growth.factors import usable_factors
from lhwidgets.growth.groups import GroupFits, fit_groups
from lhwidgets.papers import omalley2021
from lhwidgets.widgets.base.editor import Editor, control
from lhwidgets.widgets.base.fields import Choice, Choices, Field
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.growth.fits import FIXED_T0, criteria_for_reading, is_simulated

NO_FACTORS = "These fish have no column, such as sex, that sorts them into groups."
TOO_FEW_CURVES = "Too few groups have a curve to compare."
_UNKNOWN = {"Leave them out": "leave_out", "Share them out": "share"}
_BY = {"Which factors matter": "factor", "Which parameters differ": "parameter"}


def first_factor(usable: Sequence[str]) -> Sequence[str]:
    """What to sort the fish by at the start: sex, or else the first column that will do."""
    return [name for name in usable if str(name).lower() == "sex"] or usable[:1]


def groups_for_reading(table: pd.DataFrame) -> pd.DataFrame:
    """Each group's `n`, and its `linf` and `k` with their limits, with words for headings."""
    shown = pd.DataFrame({"Group": table.index, "Fish": table["n"]})
    for name, symbol in (("linf", "L∞"), ("k", "K")):
        shown[symbol] = table[name]
        shown[f"95 % for {symbol}"] = intervals_text(table, f"{name}_lower", f"{name}_upper")
    return shown


class _GroupsEditor(Editor):
    def fields(
        self, ages: pd.DataFrame, factors: Sequence[str] | None, t0: float | None
    ) -> list[Field]:
        usable = usable_factors(ages)
        factors = first_factor(usable) if factors is None else factors
        factors = [factors] if isinstance(factors, str) else list(factors)
        return [
            Choices(
                "factors", "Sort the fish by", factors, {str(n): n for n in [*usable, *factors]}
            ),
            replace(FIXED_T0, value=t0),
            Choice("unknown", "Fish of no known group", "leave_out", _UNKNOWN),
        ]

    def build(
        self, values: Mapping[str, Any], ages: pd.DataFrame, **_inputs: Any
    ) -> dict[str, Any]:
        if not values["factors"] and not usable_factors(ages):
            raise InputError(NO_FACTORS)
        return {"ages": ages, **values}


class GroupComparison(Panel):
    """Ask whether groups grow differently. Its `value` is that of `compare_groups`.

    Examples
    --------
    >>> jobfish = w.Jobfish("HI")
    >>> w.GroupComparison(jobfish, ["sex", "location"])
    """

    def __init__(self, ages: Any, factors: Any = None, t0: Any = None, by: Any = "factor") -> None:
        self.editor = _GroupsEditor("Groups", ages=ages, factors=factors, t0=t0)
        super().__init__(
            {"settings": self.editor, "by": control(by, Choice("by", "Ask", None, _BY))}
        )

    def compute(self, settings: dict[str, Any], by: Any) -> GroupModels:
        return compare_groups(**settings, by=by)

    def present(self, models: GroupModels) -> View:
        table, info = models.table, about(models.fish)
        shown = criteria_for_reading(table, "What differs", [effects_text(m) for m in table.index])
        shown["p"] = table["p"].map(p_text)
        fits = {
            name: pd.DataFrame({"estimate": f.params, "se": f.se})
            for name, f in models.fits.items()
        }
        note = "p is from the likelihood-ratio test against one curve for all the fish."
        simulated = info.simulated
        return View(
            [group_models_chart(models), model_weights_chart(models)],
            f"Among {models.n:,} {labelled('fish', simulated)}, {_verdict(table)}",
            paper=_published(info.data_set, table),
            warnings=models.diagnostics,
            tables=[
                Table("Models", table, shown, note=note, simulated=simulated),
                Table(
                    "Coefficients", pd.concat(fits, names=["model", "term"]), simulated=simulated
                ),
            ],
        )


class GroupEllipses(Panel):
    """A curve and a bootstrap ellipse for each group. Its `value` is that of `fit_groups`.

    Examples
    --------
    >>> jobfish = w.Jobfish("HI")
    >>> w.GroupEllipses(jobfish, ["sex", "location"])
    """

    def __init__(self, ages: Any, factors: Any = None, t0: Any = None, seed: Any = 1) -> None:
        self.editor = _GroupsEditor("Groups", ages=ages, factors=factors, t0=t0)
        super().__init__({"settings": self.editor, "seed": seed})

    def compute(self, settings: dict[str, Any], seed: int) -> GroupFits:
        return fit_groups(**settings, seed=seed)

    def present(self, groups: GroupFits) -> View:
        table, first = groups.table, next(iter(groups.fits.values()))
        apart = [f"({a}) and ({b})" for a, b in groups.apart()]
        reading = f"These ellipses do not touch: {first_few(apart, 4, '; ')}."
        if not apart:
            several = len(groups.bootstraps) > 1
            reading = "Every ellipse overlaps every other." if several else TOO_FEW_CURVES
        printed = {
            ("HI", 4): "In the paper's Figure 3, all four overlap.",
            ("All", 4): "In the paper's Figure 4, only EIO females and HI males are apart.",
        }
        return View(
            [group_curves_chart(groups), ellipses_chart(groups)],
            reading,
            paper=printed.get((about(first.data).data_set, len(table)), ""),
            warnings=groups.diagnostics,
            tables=[
                Table("Groups", table, groups_for_reading(table), simulated=is_simulated(first))
            ],
        )


def _verdict(table: pd.DataFrame) -> str:
    if table["aicc"].isna().all():
        return "the models cannot be ranked."

    def choice(criterion: str) -> str:
        best = table[criterion].idxmin()
        return "one curve for all" if best == "none" else f"a difference in {effects_text(best)}"

    second = "BIC agrees" if choice("aicc") == choice("bic") else f"BIC prefers {choice('bic')}"
    return f"AICc prefers {choice('aicc')}, and {second}."


def _published(data_set: Any, table: pd.DataFrame) -> str:
    if data_set not in ("HI", "All") or "sex+location" not in table.index:
        return ""
    printed = omalley2021.published_models(data_set)
    sex, location = printed.loc[["sex", "location"], "p"]
    return (
        f"With the paper's own fish, {_verdict(printed)} Its table implies "
        f"p = {sex:.3f} for sex and {location:.3f} for location."
    )
