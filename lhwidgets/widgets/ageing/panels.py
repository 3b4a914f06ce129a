"""Widgets on decimal ages and on agreement between readers."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from lhwidgets.ageing.agreement import ReaderAgreement, ReaderPair, compare_readers
from lhwidgets.ageing.decimal_ages import (
    age_from_days,
    ages_by_month,
    negative_ages,
    with_decimal_ages,
)
from lhwidgets.ageing.readings import likely_readers
from lhwidgets.charts.ageing import age_bias_chart, decimal_age_chart, reader_differences_chart
from lhwidgets.charts.base.table import Table, decimal_text, p_text
from lhwidgets.charts.base.view import View
from lhwidgets.core.checks import check_type, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import labelled
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import check_ages
from lhwidgets.data.text.columns import numeric_columns
from lhwidgets.data.text.dates import MONTHS
from lhwidgets.widgets.base.editor import Editor, control
from lhwidgets.widgets.base.fields import MONTH_NUMBERS, Choice, Choices, Field, Number
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.files.upload_base import DATE_ORDER


class DecimalAgeExplorer(Panel):
    """From rings to an age, for an adult and for a larva. Its `value` is the adult's age.

    Examples
    --------
    >>> w.DecimalAgeExplorer(age_class=3, capture_month=10, spawning_month=6)
    """

    def __init__(
        self, age_class: Any = 3, capture_month: Any = 10, spawning_month: Any = 6, days: Any = 25
    ) -> None:
        fields = (
            (age_class, Number("age_class", "Age class (years)", 3, 0, 32, step=1)),
            (capture_month, Choice("capture_month", "Month of capture", 10, MONTH_NUMBERS)),
            (spawning_month, Choice("spawning_month", "Peak of spawning", 6, MONTH_NUMBERS)),
        )
        adult = {field.name: control(given, field) for given, field in fields}
        days = control(days, Number("days", "Daily rings of a larva", 25, 0, 500, step=1))
        super().__init__(adult, {**adult, "days": days})

    def compute(self, age_class: int, capture_month: int, spawning_month: int) -> float:
        month = check_whole("The month of capture", capture_month, at_most=12)
        return float(ages_by_month(age_class, spawning_month)[month])

    def present(
        self, age: float, age_class: int, capture_month: int, spawning_month: int, days: float
    ) -> View:
        caught, spawning = (MONTHS[int(month) - 1] for month in (capture_month, spawning_month))
        reading = (
            f"With spawning in {spawning}, a fish of age class {age_class:g} caught in {caught} is "
            f"{decimal_text(age)} years old. A larva with {days:g} daily rings is "
            f"{age_from_days(days):.3f} years old."
        )
        return View(
            [decimal_age_chart(age_class, capture_month, spawning_month)],
            reading,
            warnings=negative_ages(age),
            tables=[Table("Decimal ages", ages_by_month(age_class, spawning_month).to_frame())],
        )


class DecimalAges(Editor):
    """Make the ages of a table decimal. Its `value` is the table.

    The table passes through unchanged until both its `column` of capture months or dates and a
    `spawning_month` are chosen.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> ages = lh.example_ages(stock)
    >>> w.DecimalAges(ages.assign(month=9))
    """

    def __init__(self, ages: Any) -> None:
        super().__init__("Decimal ages", ages=ages)

    def fields(self, ages: pd.DataFrame) -> list[Field]:
        check_type("The table of ages", ages, pd.DataFrame)
        others = tuple(name for name in ages if name not in ("age", "length"))
        # All the headings stand for "none", so that the choices lapse when the headings change.
        columns = {"(use the ages as they are)": others, **{str(name): name for name in others}}
        return [
            Choice("column", "Column of capture months or dates", others, columns),
            Choice(
                "spawning_month", "Peak of spawning", None, {"(not chosen)": None, **MONTH_NUMBERS}
            ),
            DATE_ORDER,
        ]

    def follow(self, entered: Mapping[str, Any], ages: pd.DataFrame) -> list[Field]:
        column, spawning, order = self.fields(ages)
        values, notes = {column.name: column.value, spawning.name: None, **entered}, []
        if values["column"] != column.value and values["spawning_month"] is None:
            notes = ["The ages stay as they are until you choose a month."]
        else:
            with suppress(InputError):  # `build` raises it again, once the old note is gone
                made, earlier = self.build(values, ages), about(check_ages(ages)).diagnostics
                notes = [each.text for each in about(made).diagnostics if each not in earlier]
        return [column, replace(spawning, note=" ".join(notes)), order]

    def build(self, values: Mapping[str, Any], ages: pd.DataFrame) -> pd.DataFrame:
        if isinstance(values["column"], tuple) or values["spawning_month"] is None:
            return ages
        return with_decimal_ages(ages, **values)


class ReaderComparison(Panel):
    """Compare readings of the same fish. Its `value` is the `ReaderAgreement`.

    The charts set each reader against the first, and the tables hold every pair.

    Parameters
    ----------
    readings : DataFrame or widget
    columns : list of str or widget, optional
        The readers to start with.

    Attributes
    ----------
    columns : widget
        The choice of readers, in a field named "columns".

    Examples
    --------
    >>> w.ReaderComparison(w.ReadingsUpload(lh.example_readings()))
    """

    def __init__(self, readings: Any, columns: Any = None) -> None:
        self.columns = control(columns, _readers_field, readings=readings)
        super().__init__({"readings": readings, "columns": self.columns})

    def compute(self, readings: pd.DataFrame, columns: list[str]) -> ReaderAgreement:
        return compare_readers(readings, columns)

    def present(self, result: ReaderAgreement) -> View:
        simulated, pairs = result.simulated, list(result.pairs.values())
        charted = [pair for pair in pairs if pair.first == result.readers[0]]
        reading = (
            f"The readings agree on {result.percent_agreement:.1f}\u00a0% of {result.n:,} "
            f"{labelled('fish', simulated)}, with an APE of {result.ape:.1f}\u00a0% and an ACV of "
            f"{result.acv:.1f}\u00a0%."
        )
        precision = pd.DataFrame([{"n": result.n, "left_out": result.left_out, **result.params}])
        tests = result.symmetry.reset_index()
        shown = pd.DataFrame(
            {
                "Readers": [f"{a} and {b}" for a, b, _ in result.symmetry.index],
                "Test": tests["test"],
                "χ²": tests["chisq"],
                "Degrees of freedom": tests["df"],
                "p": tests["p"].map(p_text),
            }
        )
        note = "A small p says that the disagreements lean one way, and are not mere scatter."
        bias = pd.concat({(p.first, p.second): p.bias for p in pairs}, names=["first", "second"])
        cells = {(p.first, p.second): p.agreement.stack().rename("fish") for p in pairs}
        counts = pd.concat(cells).rename_axis(["first", "second", "first_age", "second_age"])
        return View(
            [draw(pair) for pair in charted for draw in (age_bias_chart, reader_differences_chart)],
            " ".join([reading, *map(_lean, charted)]),
            warnings=result.diagnostics,
            tables=[
                Table("Tests of symmetry", tests, shown, note=note, simulated=simulated),
                Table("Precision", precision, simulated=simulated),
                Table("Age bias", bias, simulated=simulated),
                Table("Agreement table", counts[counts > 0].to_frame(), simulated=simulated),
            ],
        )


def _readers_field(readings: pd.DataFrame) -> Choices:
    options = {str(name): name for name in numeric_columns(readings)}
    return Choices("columns", "Readings to compare", likely_readers(readings), options)


def _lean(pair: ReaderPair) -> str:
    return (
        f"Against {pair.first}, {pair.second} is higher for {pair.higher:,} fish and lower for "
        f"{pair.lower:,}."
    )
