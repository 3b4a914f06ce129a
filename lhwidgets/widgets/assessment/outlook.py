"""A stock through the years, and in the years ahead under a policy that the reader picks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lhwidgets.assessment.chain import Assessment
from lhwidgets.charts.base.table import Table
from lhwidgets.charts.base.theme import with_unit
from lhwidgets.charts.base.view import View
from lhwidgets.charts.dynamics import kobe_chart, projection_chart, trajectory_chart
from lhwidgets.status.past import past_of
from lhwidgets.status.projection import Projection
from lhwidgets.status.verdict import chance_text
from lhwidgets.widgets.assessment.files import ProjectEditor
from lhwidgets.widgets.assessment.steps import AssessmentPanel
from lhwidgets.widgets.base.fields import Choice, Field, Number


class PolicyEditor(ProjectEditor):
    """Choose how to fish in the years ahead. Its `value` is the arguments of `StockFit.project`."""

    def __init__(self, found: Any) -> None:
        super().__init__("Policy", found=found)

    def fields(self, found: Assessment) -> list[Field]:
        policies = {"Today's F": None, "A set F": "f", "The 40–10 rule": "rule"}
        amounts = [Number("f", "F (per year)", 0)]
        table = past_of(found.project.history).table
        if table is not None and table["catch"].notna().any():
            policies["A set catch"] = "catch"
            amounts.append(Number("catch", "Yearly catch", 0))
        return [
            Number("years", "Years ahead", 20, 5, 50, step=5),
            Choice("policy", "Fish by", None, policies),
            *amounts,
            Number("minimum_size", with_unit("Minimum size", found.data.unit), None, blank="none"),
        ]

    def follow(self, entered: Mapping[str, Any], found: Assessment) -> list[Field]:
        """Only the chosen policy's amount is shown, and it starts at that of the last year."""
        years, policy, *amounts, size = self.fields(found)
        amounts = [each for each in amounts if each.name == entered.get("policy")]
        if amounts and found.status is not None:
            fit, amount = found.status.joint, amounts[0]
            label, last = amount.label, fit.by_year["f"].iloc[-1]
            if amount.name == "catch":
                catches = found.project.tables["history"].dropna(subset="catch")
                label = with_unit(label, fit.catch_unit or "")
                last = catches.groupby("year")["catch"].sum().iloc[-1]
            amounts = [replace(amount, label=label, value=float(f"{last:.2g}"))]
        return [years, policy, *amounts, size]

    def build(self, values: Mapping[str, Any], found: Assessment) -> dict[str, Any]:
        name = values["policy"]
        policy = {} if name is None else {name: values.get(name, "40-10")}
        return {"years": values["years"], "minimum_size": values["minimum_size"] or 0, **policy}


class StockProjection(AssessmentPanel):
    """Run a stock forward under a policy, after a `StockStatus` or a `StockAdvice`.

    Its `value` is the `Projection`, or None where the stock's depletion is not known.

    Attributes
    ----------
    editor : PolicyEditor

    Examples
    --------
    >>> project = lh.example_project()
    >>> data = w.StockData(project)
    >>> status = w.StockStatus(w.StockMortality(w.StockGrowth(data)))
    >>> w.StockProjection(status)
    """

    def __init__(self, previous: Any) -> None:
        self.editor = PolicyEditor(previous)
        super().__init__({"found": previous, "policy": self.editor}, {"found": previous})

    def compute(self, found: Assessment, policy: Mapping[str, Any]) -> Projection | None:
        if found.status is None or not found.depletion_verdict.believable:
            return None
        project = found.project
        dying = project.advice.discard_mortality
        return found.status.joint.project(
            **policy, discard_mortality=dying, draws=project.draws, seed=project.seed
        )

    def present(self, ahead: Projection | None, found: Assessment) -> View:
        if ahead is None or found.status is None:
            return View([], f"There is no projection. {found.depletion_verdict.reasons[0]}")
        fit, points = found.status.joint, found.project.status
        limit, end = points.depletion_limit, ahead.by_year.iloc[-1]
        past = [name for name in ("recruitment", "biomass", "abundance") if name in fit.by_year]
        drawn = [
            projection_chart(ahead, "depletion", limit, points.depletion_target),
            projection_chart(ahead, "catch"),
            projection_chart(ahead, "f"),
            kobe_chart(fit, points),
            *(trajectory_chart(fit, name) for name in past if len(fit.by_year) > 1),
        ]
        reading = (
            f"Fished {ahead.policy}, the stock in {len(ahead.by_year)} years has a depletion of "
            f"{end['depletion']:.2f} ({end['depletion_lower']:.2f} to "
            f"{end['depletion_upper']:.2f}). The chance that it is then below the limit of "
            f"{limit:g} is {chance_text(ahead.chance_below(limit).iloc[-1])}."
        )
        table = Table("Projection", ahead.by_year, simulated=ahead.simulated)
        return View(drawn, reading, warnings=ahead.diagnostics, tables=[table])
