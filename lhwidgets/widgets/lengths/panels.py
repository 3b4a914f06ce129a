"""Panels that fit ELEFAN, bootstrap it, and read Z from the same lengths."""

from dataclasses import replace
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table, decimal_text
from lhwidgets.charts.base.theme import growth_text, length_text
from lhwidgets.charts.base.view import View
from lhwidgets.charts.lengths import elefan_chart, elefan_ridge_chart, length_catch_curve_chart
from lhwidgets.charts.resamples import resamples_chart
from lhwidgets.core.bootstrap import Bootstrap
from lhwidgets.core.diagnostics import serious
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import labelled
from lhwidgets.core.table_info import TableInfo, about, mark
from lhwidgets.data.units import shared_unit
from lhwidgets.lengths.catch_curve import LengthCatchCurve, length_catch_curve
from lhwidgets.lengths.elefan import ElefanFit, fit_elefan
from lhwidgets.tagging.fit import TagFit
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Number, Toggle, length_field
from lhwidgets.widgets.base.panel import Panel

_UNFIXED = "The modes do not fix growth"


class ElefanFitter(Panel):
    """Fit growth to monthly lengths by ELEFAN. Its `value` is the `ElefanFit`.

    The arguments are those of `fit_elefan`, or widgets that give them.

    Examples
    --------
    >>> monthly = lh.example_lengths(linf=50, k=0.6, z=1.2)
    >>> w.ElefanFitter(monthly)
    """

    def __init__(
        self,
        lengths: Any,
        seasonal: Any = False,
        *,
        bin_width: Any = None,
        moving_average: Any = None,
        **ranges: Any,
    ) -> None:
        width = length_field("bin_width", "Width of a length class", "auto")
        window = Number("moving_average", "Moving average (odd classes)", None, blank="auto")
        super().__init__(
            {
                "lengths": lengths,
                "seasonal": control(seasonal, Toggle("seasonal", "Growth has seasons", False)),
                "bin_width": control(bin_width, width, table=lengths),
                "moving_average": control(moving_average, window),
                **ranges,
            }
        )

    def compute(self, **settings: Any) -> ElefanFit:
        return fit_elefan(**settings)

    def present(self, fit: ElefanFit) -> View:
        simulated = about(fit.counts).simulated
        fish = f"{fit.counts.to_numpy().sum():,.0f} {labelled('fish', simulated)}"
        curve = growth_text(fit.params, about(fit.counts).unit, decimals=2)
        reading = (
            f"The modes of {fish} suggest roughly {curve}."
            if fit.identified
            else f"{_UNFIXED} for these {fish}. The curve drawn has {curve}, but do not use it."
        )
        reading += (
            f" It scores {fit.score:.2f} of a possible 1, with classes of {fit.bin_width:g} and a "
            f"moving average of {fit.moving_average}."
        )
        if fit.linf_guide:
            reading += " Along the ridge, it is drawn toward the length of the largest fish."
        estimates = fit.params.to_frame("estimate").assign(identified=fit.identified)
        tables = [
            Table("ELEFAN estimates", estimates, simulated=simulated),
            Table("Restructured frequencies", fit.restructured, simulated=simulated),
        ]
        charts = [elefan_chart(fit), elefan_ridge_chart(fit)]
        return View(charts, reading, warnings=fit.diagnostics, tables=tables)


class ElefanBootstrap(Panel):
    """Intervals for an ELEFAN fit, with the method's own error. Its `value` is the `Bootstrap`.

    Examples
    --------
    >>> monthly = lh.example_lengths(linf=50, k=0.6, z=1.2)
    >>> w.ElefanBootstrap(lh.fit_elefan(monthly), replicates=100)
    """

    on_request = "Refitting to each resample takes a few seconds in all."

    def __init__(self, fit: Any, replicates: Any = 200) -> None:
        count = Number("replicates", "Resamples", 200, 50, 1000, step=50)
        super().__init__({"fit": fit, "replicates": control(replicates, count)}, {"fit": fit})

    def compute(self, fit: ElefanFit, replicates: int) -> Bootstrap:
        return fit.bootstrap(replicates)

    def preview(self, fit: ElefanFit, **_inputs: Any) -> View:
        return View([resamples_chart(fit.params, None, "linf", "k", about(fit.counts))], "")

    def present(self, bootstrap: Bootstrap, fit: ElefanFit) -> View:
        table, info = bootstrap.intervals(), about(fit.counts)
        ends = table[["lower", "upper"]]
        low, high = (length_text(end, info.unit) for end in ends.loc["linf"])
        slow, fast = ends.loc["k"]
        reading = (
            f"With 95 % confidence, L∞ is from {low} to {high}, and K from {slow:.2f} to "
            f"{fast:.2f} per year."
            if fit.identified
            else f"{_UNFIXED}. The draws have L∞ from {low} to {high} and K from {slow:.2f} to "
            f"{fast:.2f} per year, and the truth may lie outside."
        )
        return View(
            [resamples_chart(fit.params, bootstrap, "linf", "k", info)],
            reading,
            warnings=fit.diagnostics + bootstrap.diagnostics,
            tables=[Table("ELEFAN intervals", table, simulated=info.simulated)],
        )


class LengthCatchCurveExplorer(Panel):
    """Total mortality from lengths and a growth curve. Its `value` is the `LengthCatchCurve`.

    The arguments are those of `length_catch_curve`, or widgets that give them. `growth` is a fit
    that supplies whichever of `linf` and `k` is left blank.

    Examples
    --------
    >>> monthly = lh.example_lengths(linf=50, k=0.6, z=1.2)
    >>> w.LengthCatchCurveExplorer(monthly, linf=50, k=0.6)
    """

    def __init__(
        self,
        lengths: Any,
        linf: Any = None,
        k: Any = None,
        first_length: Any = None,
        last_length: Any = None,
        *,
        growth: Any = None,
    ) -> None:
        fitted = "needed" if growth is None else "fitted"

        def length(given: Any, name: str, label: str, blank: str = "auto") -> Any:
            return control(given, length_field(name, label, blank), table=lengths)

        controls = {
            "linf": length(linf, "linf", "Asymptotic length L∞", fitted),
            "k": control(k, Number("k", "Growth coefficient K (per year)", None, blank=fitted)),
            "first_length": length(first_length, "first_length", "First length used"),
            "last_length": length(last_length, "last_length", "Last length used"),
        }
        super().__init__({"lengths": lengths, "growth": growth, **controls})

    def compute(self, lengths: pd.DataFrame, growth: Any, **settings: Any) -> LengthCatchCurve:
        blank = [name for name in ("linf", "k") if settings[name] is None]
        if blank and growth is None:
            raise InputError(f"Lengths have no ages without a growth curve. Give `{blank[0]}`.")
        if blank and not {"linf", "k"} <= set(growth.params.index):
            raise InputError("That curve is not von Bertalanffy's. Give both `linf` and `k`.")
        settings |= {name: growth.params[name] for name in blank}
        info = _about(growth if blank else None)
        if "linf" in blank:
            shared_unit({"the lengths": about(lengths).unit, "the growth curve": info.unit})
        curve = length_catch_curve(lengths, **settings)
        if info.simulated:
            mark(curve.table, simulated=True)
        if blank and not getattr(growth, "identified", True):
            text = "The data do not fix the growth curve, so they do not fix Z either."
            found = [serious("growth_not_identified", text), *curve.diagnostics]
            return replace(curve, diagnostics=found)
        return curve

    def present(self, curve: LengthCatchCurve) -> View:
        table, unit = curve.intervals(), about(curve.table).unit
        simulated = about(curve.table).simulated
        z, _, low, high = map(decimal_text, table.loc["z"])
        first, last = length_text(curve.first_length, unit), length_text(curve.last_length, unit)
        reading = (
            f"The classes from {first} to {last} put total mortality Z at {z} per year. Its 95 % "
            f"interval, {low} to {high}, takes L∞ and K as exact."
        )
        tables = [
            Table("Total mortality per year", table, simulated=simulated),
            Table("Length classes", curve.table, simulated=simulated),
        ]
        return View(
            [length_catch_curve_chart(curve)], reading, warnings=curve.diagnostics, tables=tables
        )


def _about(growth: Any) -> TableInfo:
    """The `unit` of the fish behind any kind of growth fit, and whether they were `simulated`."""
    if isinstance(growth, TagFit):
        return growth.sources.info
    tables = (getattr(growth, name, None) for name in ("data", "counts", "tags"))
    return about(next((table for table in tables if table is not None), None))
