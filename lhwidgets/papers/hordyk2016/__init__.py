"""Hordyk et al. (2016): the spawning potential ratio from lengths."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from lhwidgets.lbspr.conventions import Convention
from lhwidgets.lbspr.inputs import LbsprFishery, LbsprStock
from lhwidgets.lbspr.lee import apparent_growth, cross_fit, equal_fitness
from lhwidgets.lbspr.simulation import simulate_lbspr
from lhwidgets.papers.published import published
from lhwidgets.papers.reproduction import Reproduction, judge

CITATION = "Hordyk, Ono, Prince & Walters (2016), Can. J. Fish. Aquat. Sci. 73:1787–1799"
#: Table 1, whose lengths are in no unit: we call them cm.
#: The paper tries each of `MK`, with bins of 5 from 0 to 120.
STOCK = LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")
FISHERY = LbsprFishery(fm=1, sl50=50, sl95=55)
MK = (0.5, 1.0, 1.5, 2.0)
EDGES = np.arange(0, 121, 5)
EXPLANATIONS = {
    "selectivity": (
        "The authors' code takes the selectivity that kills from one bin too low, which raises "
        'SPR. convention="paper" does the same, and "equations" does not.'
    ),
    "bins": "The Palau lengths and their bin widths are not public. These are bins of 20 mm.",
    "fitness": (
        "The paper reports almost no effect of equal fitness. It does not say how it held mean "
        "growth fixed, and neither of the two ways that we tried gives that."
    ),
}


def palau() -> pd.DataFrame:
    """Table 2, by species and model: the published estimates and the life history, in mm."""
    return published("hordyk2016_palau").set_index(["species", "model"])


def palau_case(species: str, model: str = "gtg") -> tuple[LbsprStock, LbsprFishery]:
    """The stock and the estimated fishery of one row of Table 2."""
    row = palau().loc[species, model]
    stock = LbsprStock(*row[["linf", "mk", "l50", "l95", "cv_linf"]], name=species, unit="mm")
    return stock, LbsprFishery(*row[["fm", "sl50", "sl95"]])


def palau_forward(bin_width: float = 20) -> pd.DataFrame:
    """The SPR that each row's own estimates imply, under "paper" and under "equations".

    The lengths are not public, so Table 2 cannot be fitted again.
    """
    table = palau()[["spr", "fm"]].rename(columns={"spr": "published"})
    conventions: list[Convention] = ["paper", "equations"]
    for species, model in table.index:
        stock, fishery = palau_case(species, model)
        edges = bin_width * np.arange(math.ceil(1.22 * stock.linf / bin_width) + 1)
        for name in conventions:
            simulation = simulate_lbspr(stock, fishery, edges, name, model=model)
            table.loc[(species, model), name] = simulation.spr
    return table


def reproduce() -> Reproduction:
    """Recompute the numbers that the text quotes, and the SPR that Table 2 implies."""
    stocks, rates = [replace(STOCK, mk=mk) for mk in MK], np.linspace(0.1, 3, 20)

    def overestimate(convention: Convention) -> float:
        fits = pd.concat(cross_fit(s, FISHERY, rates, EDGES, convention).loc["age"] for s in stocks)
        return float(np.mean(fits["fm"] / fits.index - 1))

    lee = apparent_growth(stocks[-1], replace(FISHERY, fm=4), 17) / [STOCK.linf, 1] - 1
    fm = palau()["fm"].unstack()
    ratio, equal = fm["gtg"] / fm["age"], equal_fitness(STOCK, FISHERY)
    figure_6 = "Figure 6: error in L∞ at M/K 2 (ages and F/M 4 are our reading)"
    text = [
        ("Figure 5: F/M error of the age model, paper", 0.15, overestimate("paper"), 0.05, ""),
        ("The same, equations", 0.15, overestimate("equations"), 0.05, "selectivity"),
        (figure_6, -0.09, lee["linf"], 0.005, ""),
        ("Figure 6: error in K", 0.06, lee["k"], 0.005, ""),
        ("Table 2: least ratio of the models' F/M", 0.65, ratio.min(), 0.005, ""),
        ("Table 2: greatest ratio", 0.85, ratio.max(), 0.005, ""),
        ("Equal fitness: error in F/M", 0.0, equal["fm"] - 1, 0.05, "fitness"),
    ]
    quoted = pd.DataFrame(
        text, columns=["quantity", "published", "computed", "tolerance", "differs"]
    )
    keys, conventions = ["species", "model", "published"], ["paper", "equations"]
    forward = palau_forward().reset_index().melt(keys, conventions, "convention", "computed")
    grouped, as_paper = forward["model"] == "gtg", forward["convention"] == "paper"
    causes = np.select([~as_paper, grouped], ["selectivity", "bins"], "")
    # SPR is printed to 0.01 and F/M to 0.1, whose rounding moves SPR by up to 0.01 more.
    implied = judge(forward.assign(tolerance=0.015, differs=causes))
    tables = {"The text": judge(quoted), "Table 2: the SPR that its estimates imply": implied}
    return Reproduction(
        CITATION, "Figures 1 to 4 print no numbers. The tutorial draws them.", tables, EXPLANATIONS
    )
