"""Charts of the case study: aged against measured lengths, and FOS against POS on real fish."""

from itertools import product

import numpy as np

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Boxes, Chart, Layer, Line, Rule
from lhwidgets.charts.base.parts import parameter_axis, rows_axis
from lhwidgets.charts.base.plotting import plots
from lhwidgets.charts.sampling.designs import design_color
from lhwidgets.core.bins import bin_counts
from lhwidgets.core.checks import check_choice
from lhwidgets.core.table_info import about
from lhwidgets.keys.inputs import usual_key_width
from lhwidgets.sampling.aged_lengths import LengthComparison
from lhwidgets.sampling.case_study import STRATEGIES, CaseStudyResult
from lhwidgets.sampling.design import Design

_BOX = ["lower", "q25", "estimate", "q75", "upper"]


def aged_lengths_chart(comparison: LengthComparison) -> Chart:
    """The length frequency of the aged fish over that of the unaged, with their means."""
    fish, means = comparison.data, comparison.table["mean"]
    width, known = usual_key_width(fish), fish["age"].notna()
    counts = bin_counts(width, fish["length"][~known], fish["length"][known])
    unaged, aged = 100 * counts / counts.sum(axis=1, keepdims=True)
    left = width * np.arange(aged.size)
    layers = [
        Bars(left, unaged, width, color=theme.PALE, label="Measured only"),
        Bars(left, aged, width, color=theme.PURPLE, opacity=0.35, label="Aged"),
        Rule(x=means["unaged"], color=theme.INK, label="Mean, measured only"),
        Rule(x=means["aged"], color=theme.PURPLE, label="Mean, aged"),
    ]
    x = Axis(theme.with_unit("Length", about(fish).unit))
    y, simulated = Axis("Share of fish (%)", low=0), about(fish).simulated
    return Chart("Aged against measured lengths", x, y, layers, simulated=simulated, wide=True)


def case_study_chart(study: CaseStudyResult, parameter: str) -> Chart:
    """The mean, middle 50 % and middle 95 % of "linf" or "k", after Figure 7 of the paper."""
    check_choice("The parameter", parameter, ("linf", "k"))
    fits = study.summary.index.unique("fit")
    rows = list(product(fits, STRATEGIES))
    layers: list[Layer] = []
    for row, (fit, strategy) in enumerate(rows):
        box = study.summary.loc[(fit, strategy, parameter), _BOX]
        layers.append(Boxes(-row, box, color=design_color(Design(strategy))))
    for row, fit in zip((0, -2), fits, strict=False):
        whole, span = [study.fits[fit].params[parameter]] * 2, [row + 0.45, row - 1.45]
        layers.append(Line(whole, span, color=theme.INK, width=1.3, dashed=True, label="All fish"))
    x = parameter_axis(parameter, study.key.unit)
    y = rows_axis([f"{strategy}, t₀ {fit}" for fit, strategy in rows])
    title = f"Estimates of {theme.SYMBOLS[parameter]}"
    return Chart(title, x, y, layers, simulated=study.key.simulated, height=230)


plots(LengthComparison, lengths=aged_lengths_chart)
plots(CaseStudyResult, estimates=lambda study, parameter="k": case_study_chart(study, parameter))
