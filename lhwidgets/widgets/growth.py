"""Panels that fit growth curves."""

from typing import Any

import pandas as pd

from lhwidgets import charts
from lhwidgets.charts import Table
from lhwidgets.charts.table import cell_text
from lhwidgets.growth.fit import GrowthFit, fit_growth
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Number
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.base.readout import View

FIXED_T0 = Number("t0", "Fix t₀ at (years)", None, blank="free")


class GrowthFitter(Panel):
    """Fit a growth curve to a table of ages and lengths. Its `value` is the `GrowthFit`."""

    def __init__(self, ages: Any, t0: Any = None) -> None:
        super().__init__({"ages": ages, "t0": control(t0, FIXED_T0)})

    def compute(self, ages: pd.DataFrame, t0: float | None) -> GrowthFit:
        return fit_growth(ages, t0=t0)

    def present(self, fit: GrowthFit) -> View:
        linf, k, t0 = map(cell_text, fit.params)
        unit, simulated = fit.data.attrs.get("unit", ""), fit.data.attrs.get("simulated", False)
        fish = f"{fit.n:,} {'simulated ' * simulated}fish"
        curve = f"L∞ = {f'{linf} {unit}'.strip()}, K = {k} per year and t₀ = {t0} years"
        estimates = fit.params.rename_axis("parameter").to_frame("estimate")
        return View(
            [charts.growth_chart(fit)],
            f"{fish} give {curve if fit.identified else 'no growth curve'}.",
            warnings=fit.warnings,
            tables=[Table("Estimates", estimates, simulated=simulated)],
        )
