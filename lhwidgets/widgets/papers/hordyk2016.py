"""Panels on Lee's phenomenon and on the Palau fish of Hordyk et al. (2016)."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.charts.base.table import Table, percent
from lhwidgets.charts.base.view import View
from lhwidgets.charts.lbspr.model import (
    cross_fit_chart,
    lee_chart,
    lengths_chart,
    ogives_chart,
    palau_chart,
    survivors_chart,
)
from lhwidgets.core.diagnostics import warning
from lhwidgets.lbspr.conventions import Convention
from lhwidgets.lbspr.inputs import LbsprFishery, LbsprStock
from lhwidgets.lbspr.lee import apparent_growth, cross_fit, lee_variants, surviving_lengths
from lhwidgets.lbspr.simulation import simulate_lbspr
from lhwidgets.papers import hordyk2016
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Choice, Number
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.lbspr.editors import CONVENTION


class LeeExplorer(Panel):
    """Growth as it seems in a fished stock (Figure 6). Its `value` is that of `apparent_growth`.

    Examples
    --------
    >>> ratios = lh.LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")
    >>> gear = lh.LbsprFishery(fm=1, sl50=50, sl95=55)
    >>> w.LeeExplorer(ratios, w.LbsprFisheryEditor(gear, ratios))
    """

    def __init__(self, stock: Any, fishery: Any) -> None:
        inputs = {"stock": stock, "fishery": fishery}
        super().__init__(inputs, inputs)

    def compute(self, stock: LbsprStock, fishery: LbsprFishery) -> pd.Series:
        return apparent_growth(stock, fishery)

    def present(self, seems: pd.Series, stock: LbsprStock, fishery: LbsprFishery) -> View:
        curves = {
            fm: apparent_growth(stock, replace(fishery, fm=fm)) for fm in np.linspace(0, 4, 9)
        }
        errors, now = (
            100 * (each / [stock.linf, 1] - 1) for each in (pd.DataFrame(curves).T, seems)
        )
        variants = lee_variants(stock, fishery)
        shown = (
            variants.map("{:.2f}".format)
            .set_axis(["True SPR", "Estimated SPR"], axis=1)
            .reset_index(names="Case")
        )
        note = (
            "The paper reports almost no effect of equal fitness. At its settings we do find one, "
            "in F/M. The paper does not say how it held growth fixed."
        )
        return View(
            [survivors_chart(stock, surviving_lengths(stock, fishery)), lee_chart(errors)],
            f"A curve through the survivors is off by {percent(now['linf'])} in L∞ and "
            f"{percent(now['k'])} in K.",
            paper="At M/K = 2 and its highest F/M, the paper has −9 % and +6 %.",
            tables=[
                Table("What it does to SPR", variants, shown, note=note, simulated=True),
                Table("Errors by F/M", errors.rename_axis("fm"), simulated=True),
            ],
        )


class ModelComparison(Panel):
    """Each model, fitted to the other's catch (Figure 5). Its `value` is that of `cross_fit`.

    Examples
    --------
    >>> ratios = lh.LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")
    >>> gear = lh.LbsprFishery(fm=1, sl50=50, sl95=55)
    >>> w.ModelComparison(ratios, gear)
    """

    def __init__(self, stock: Any, fishery: Any, convention: Any = "paper") -> None:
        super().__init__(
            {"stock": stock, "fishery": fishery, "convention": control(convention, CONVENTION)}
        )

    def compute(
        self, stock: LbsprStock, fishery: LbsprFishery, convention: Convention
    ) -> pd.DataFrame:
        return cross_fit(stock, fishery, np.linspace(0.1, 3, 20), convention=convention)

    def present(self, table: pd.DataFrame) -> View:
        ages, failed = table.loc["age"], int(table["spr"].isna().sum())
        left_out = f"{failed} fits did not converge, and are left out."
        gap = f"{(ages['spr'] - ages['true_spr']).mean():+.3f}".replace("-", "−")
        return View(
            [cross_fit_chart(table, name) for name in ("fm", "spr")],
            "On average, the age-structured model is off by "
            f"{percent(100 * (ages['fm'] / ages.index - 1).mean(), 0)} in F/M, and by {gap} in "
            "SPR.",
            paper="The paper has about +15 % in F/M.",
            warnings=[warning("failed_fits", left_out)] if failed else [],
            tables=[Table("Cross fits", table, simulated=True)],
        )


class PalauExplorer(Panel):
    """The SPR that the estimates of Table 2 imply. Its `value` is that of `palau_forward`.

    Examples
    --------
    >>> w.PalauExplorer()
    """

    def __init__(self, bin_width: Any = 20) -> None:
        names = list(hordyk2016.palau().index.unique("species"))
        species = control(None, Choice("species", "Species", names[0], {n: n for n in names}))
        width = control(bin_width, Number("bin_width", "Bin width (mm)", 20, 2, 30, step=1))
        super().__init__({"bin_width": width}, {"species": species})

    def compute(self, bin_width: float) -> pd.DataFrame:
        return hordyk2016.palau_forward(bin_width)

    def present(self, table: pd.DataFrame, species: str) -> View:
        grouped = table.xs("gtg", level="model")
        simulation = simulate_lbspr(*hordyk2016.palau_case(species))
        own, by_age = grouped.loc[species], table.loc[(species, "age"), "published"]
        return View(
            [palau_chart(grouped), lengths_chart(simulation), ogives_chart(simulation)],
            f"For {species}, the printed F/M of {own['fm']:g} implies an SPR of "
            f"{own['paper']:.2f} by the paper's code, and {own['equations']:.2f} by its equations.",
            paper=(
                f"The paper has {own['published']:.2f}, and {by_age:.2f} by the age-structured "
                "model."
            ),
            tables=[Table("Implied SPR", table), Table("Table 2", hordyk2016.palau())],
        )
