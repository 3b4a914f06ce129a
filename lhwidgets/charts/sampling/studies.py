"""Charts of samples and of replicated sampling studies."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.charts.base import theme
from lhwidgets.charts.base.description import Axis, Bars, Boxes, Chart, Layer, Line, Points, Rule
from lhwidgets.charts.base.parts import AGE, length_axis, parameter_axis, rows_axis
from lhwidgets.charts.base.plotting import plots
from lhwidgets.charts.base.theme import SYMBOLS
from lhwidgets.charts.growth.fits import fitted_curve
from lhwidgets.charts.population import true_curves
from lhwidgets.charts.sampling.designs import design_color, design_text
from lhwidgets.core.bins import bin_counts
from lhwidgets.core.checks import check_choice
from lhwidgets.growth.fit import GrowthFit
from lhwidgets.population.simulation import Simulation
from lhwidgets.sampling.design import Design
from lhwidgets.sampling.plan import design_bin_width
from lhwidgets.sampling.samples import Selection
from lhwidgets.sampling.study import Comparison, Study

_BOX = ["lower", "q25", "mean", "q75", "upper"]


def sample_chart(simulation: Simulation, design: Design, fit: GrowthFit) -> Chart:
    """A sample from `draw_sample` with its fitted curve, beside the true one."""
    color, stock = design_color(design), simulation.stock
    caught, added = (fit.data[fit.data["supplement"] == flag] for flag in (False, True))
    layers: list[Layer] = [Points(caught["age"], caught["length"], color=color, opacity=0.4)]
    if len(added):
        layers.append(Points(added["age"], added["length"], color=theme.INK, label="Supplement"))
    layers += [*([fitted_curve(fit, color)] if fit.identified else []), *true_curves(simulation)]
    title, y = design_text(design, sized=True), length_axis(stock.unit)
    return Chart(title, AGE, y, layers, simulated=True, height=340)


def sample_lengths_chart(simulation: Simulation, design: Design, sample: pd.DataFrame) -> Chart:
    """A sample's length frequency over that of the catch."""
    width = design_bin_width(simulation, design)
    counts = bin_counts(width, simulation.catch["length"], sample["length"])
    catch, aged = 100 * counts / counts.sum(axis=1, keepdims=True)
    left = width * np.arange(catch.size)
    layers = [
        Bars(left, catch, width, color=theme.PALE, label="Catch"),
        Bars(left, aged, width, color=design_color(design), opacity=0.35, label="Sample"),
    ]
    x, y = length_axis(simulation.stock.unit), Axis("Share of fish (%)", low=0)
    return Chart("Lengths of the aged fish", x, y, layers, simulated=True, height=340)


def chance_chart(selections: Sequence[Selection]) -> Chart:
    """The chance that a caught fish is aged, by its length, under each design."""
    layers = []
    for selection in selections:
        chance, design = 100 * selection.by_length["chance"].dropna(), selection.design
        middles = chance.index + design_bin_width(selection.simulation, design) / 2
        layers += _series(middles, chance, design)
    x = Axis(theme.with_unit("Length", selections[0].simulation.stock.unit))
    y = Axis("Chance of being aged (%)", low=0)
    return Chart("Which fish get picked", x, y, layers, simulated=True)


def length_error_chart(selections: Sequence[Selection]) -> Chart:
    """How far the sampled fish are from the true mean length for their age."""
    layers: list[Layer] = [Rule(y=0, label="Truth")]
    for selection in selections:
        # An age that most samples lack would add only noise.
        errors = selection.by_age.query("aged >= 0.5")["percent_error"]
        layers += _series(errors.index, errors, selection.design)
    y = Axis("Above the true mean (%)")
    return Chart("Their length, for their age", AGE, y, layers, simulated=True)


def estimates_chart(studies: Iterable[Study], parameter: str) -> Chart:
    """Each design's mean, middle 50 % and middle 95 %, after Figures 5 and 6 of the paper."""
    studies = list(studies)
    approaches = list(dict.fromkeys(design_text(study.design) for study in studies))
    sizes = sorted({study.design.n for study in studies}, reverse=True)
    shades = dict(zip(sizes, np.linspace(0.65, 0.05, len(sizes)), strict=True))
    slot = 0.8 / len(sizes)
    layers: list[Layer] = [Rule(x=studies[0].truth[parameter], label="Truth")]
    for study in studies:
        design = study.design
        row = approaches.index(design_text(design)) + slot * (sizes.index(design.n) + 0.5) - 0.4
        box = study.summary.loc[parameter, _BOX]
        color, shade = design_color(design), shades[design.n]
        layers.append(Boxes(-row, box, color=color, thickness=min(0.75 * slot, 0.5), opacity=shade))
    for n in sizes if len(sizes) > 1 else []:  # only for the legend
        layers.append(Bars([], [], 0, color=theme.GREY, opacity=shades[n], label=f"{n} fish"))
    x = parameter_axis(parameter, studies[0].simulation.stock.unit)
    height = max(190, 60 + len(approaches) * (16 + 10 * len(sizes)))
    title = f"Estimates of {SYMBOLS[parameter]}"
    return Chart(title, x, rows_axis(approaches), layers, simulated=True, height=height)


def error_chart(studies: Sequence[Study], parameter: str) -> Chart:
    """The % error of each design in turn, with its middle 50 % and 95 %."""
    layers: list[Layer] = [Rule(x=0, label="Truth")]
    for row, study in enumerate(studies):
        layers.append(Boxes(-row, _errors(study, parameter), color=design_color(study.design)))
    x = Axis(f"Error in {SYMBOLS[parameter]} (%)")
    y = rows_axis([design_text(study.design) for study in studies])
    height = 60 + 26 * len(studies)
    return Chart(theme.WORDS[parameter], x, y, layers, simulated=True, height=height)


def paired_error_chart(cases: Mapping[str, Comparison], parameter: str) -> Chart:
    """As `error_chart`, with a box in each row for each of the `cases`, from pale to dark."""
    layers: list[Layer] = [Rule(x=0, label="Truth")]
    slot, shades = 0.8 / len(cases), np.linspace(0.05, 0.65, len(cases))
    for place, ((name, studies), shade) in enumerate(zip(cases.items(), shades, strict=True)):
        for row, study in enumerate(studies):
            errors, color = _errors(study, parameter), design_color(study.design)
            y = 0.4 - row - slot * (place + 0.5)
            layers.append(Boxes(y, errors, color=color, thickness=0.75 * slot, opacity=shade))
        layers.append(Bars([], [], 0, color=theme.GREY, opacity=shade, label=name))
    rows = [design_text(study.design) for study in next(iter(cases.values()))]
    x, height = Axis(f"Error in {SYMBOLS[parameter]} (%)"), 60 + 36 * len(rows)
    return Chart(theme.WORDS[parameter], x, rows_axis(rows), layers, simulated=True, height=height)


def screen_chart(
    studies: Iterable[Study],
    setting: Literal["n", "bin_width"],
    parameter: str,
    measure: Literal["percent_error", "precision"],
) -> Chart:
    """Accuracy or precision against sample size or bin width, with a line for each approach."""
    studies, accuracy = list(studies), measure == "percent_error"
    layers: list[Layer] = [Rule(y=0)] if accuracy else []
    for approach in dict.fromkeys(design_text(study.design) for study in studies):
        own = [study for study in studies if design_text(study.design) == approach]
        values = np.array([study.summary.loc[parameter, measure] for study in own])
        settings = [getattr(study.design, setting) for study in own]
        layers += _series(settings, values * (1 if accuracy else 100), own[0].design)
    width = theme.with_unit("Bin width", studies[0].simulation.stock.unit)
    x = Axis("Fish aged" if setting == "n" else width, low=0)
    y = Axis("Mean error (%)") if accuracy else Axis("SD as % of the mean", low=0)
    title = f"{'Bias' if accuracy else 'Scatter'} in {SYMBOLS[parameter]}"
    return Chart(title, x, y, layers, simulated=True, height=220)


def _errors(study: Study, parameter: str) -> pd.Series:
    summary = study.summary.loc[parameter]
    return 100 * (summary[_BOX] / summary["true"] - 1)


def _series(x: ArrayLike, y: ArrayLike, design: Design) -> list[Layer]:
    color = design_color(design)
    return [
        Line(x, y, color=color, label=design_text(design)),
        Points(x, y, color=color, opacity=1),
    ]


def _of_studies(chart: Callable[[Sequence[Study], str], Chart]) -> Callable[..., Chart]:
    def of_result(result: Study | Comparison, parameter: str = "k") -> Chart:
        studies = [result] if isinstance(result, Study) else list(result)
        check_choice("The parameter", parameter, studies[0].truth.dropna().index)
        return chart(studies, parameter)

    return of_result


plots(Study, estimates=_of_studies(estimates_chart), errors=_of_studies(error_chart))
plots(Comparison, estimates=_of_studies(estimates_chart), errors=_of_studies(error_chart))
plots(
    Selection, chance=lambda one: chance_chart([one]), lengths=lambda one: length_error_chart([one])
)
