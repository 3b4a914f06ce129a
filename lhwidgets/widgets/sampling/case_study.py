"""Panels for the steps of the Guam case study, on any aged and measured fish."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table, decimal_text, p_phrase, percent, percent_size
from lhwidgets.charts.base.theme import SYMBOLS, length_text, with_unit
from lhwidgets.charts.base.view import View
from lhwidgets.charts.sampling.case_study import aged_lengths_chart, case_study_chart
from lhwidgets.core.checks import check_type
from lhwidgets.core.phrases import labelled, significant
from lhwidgets.core.table_info import about
from lhwidgets.keys.key import AgeLengthKey
from lhwidgets.papers.schemmel2022 import guam
from lhwidgets.sampling.aged_lengths import LengthComparison, aged_against_measured
from lhwidgets.sampling.case_study import CaseStudyResult, case_study
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Number, width_field
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.growth.fits import FIXED_T0
from lhwidgets.widgets.keys.key import KeyBuilder
from lhwidgets.widgets.sampling.editors import FISH_TO_AGE, SAMPLES

_T0 = Number("t0", FIXED_T0.label, 0, -2, 0.5, step=0.1, advanced=True)


class AgedAgainstMeasured(Panel):
    """Lengths of aged and unaged fish, and Welch's test. Its `value` is a `LengthComparison`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> subsample = lh.example_ages(stock, 300, strategy="FOS")
    >>> w.AgedAgainstMeasured(w.AgesUpload(subsample))
    """

    def __init__(self, ages: Any) -> None:
        super().__init__({"ages": ages})

    def compute(self, ages: pd.DataFrame) -> LengthComparison:
        return aged_against_measured(ages)

    def present(self, test: LengthComparison) -> View:
        chart, (aged, unaged) = aged_lengths_chart(test), test.table["fish"]
        gap = length_text(abs(test.difference), about(test.data).unit or "units")
        reading = (
            f"The {aged:,} aged {labelled('fish', chart.simulated)} average {gap} "
            f"{'longer' if test.difference > 0 else 'shorter'} than the {unaged:,} that were only "
            f"measured (Welch's t = {decimal_text(test.t)}, df = {test.df:.1f}, "
            f"{p_phrase(test.p)})."
        )
        paper = (
            "In the paper's own fish, the aged were {difference} cm longer (t = {t:.2f}, "
            "df = {df}, p < 0.01)."
        )
        table = test.table.assign(t=test.t, df=test.df, p=test.p)
        return View(
            [chart],
            reading,
            paper=paper.format(**guam.WELCH),
            warnings=test.diagnostics,
            tables=[Table("Welch's test", table, simulated=chart.simulated)],
        )


class CaseStudy(Panel):
    """FOS and POS on fish that a key has given ages. Its `value` is a `CaseStudyResult`.

    The arguments are those of `case_study`. A `KeyBuilder` also supplies its rule for assigning
    ages.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> subsample = lh.example_ages(stock, 300, strategy="FOS")
    >>> w.CaseStudy(lh.age_length_key(subsample, empty_bins="borrow"))
    """

    def __init__(
        self,
        key: Any,
        n: Any = 300,
        bin_width: Any = None,
        replicates: Any = 1000,
        seed: Any = 1,
        t0: Any = 0.0,
    ) -> None:
        inputs = {
            "key": key,
            "n": control(n, FISH_TO_AGE),
            "bin_width": control(bin_width, _width_field, key=key),
            "replicates": control(replicates, replace(SAMPLES, advanced=True)),
            "t0": control(t0, _T0),
            "seed": seed,
        }
        super().__init__(inputs | ({"rule": key.rule} if isinstance(key, KeyBuilder) else {}))

    def compute(self, **settings: Any) -> CaseStudyResult:
        return case_study(**settings)

    def present(self, study: CaseStudyResult) -> View:
        simulated, printed = study.key.simulated, guam.published_table()
        fit = study.tests.index[0][0]  # "free", unless that gives no curve
        k = printed["estimate"].xs((fit, "k"), level=["fit", "parameter"])
        shares = (100 * study.tests.drop(columns="failed")).map(percent_size)
        shares = shares.rename(columns={"curve": "Curve", **SYMBOLS})
        tables = [
            Table(
                "Estimates and 95 % intervals",
                study.summary,
                _estimates(study.summary, study.key.unit, _three_figures),
                note="A box holds the middle half of the estimates and its whiskers 95 %; the bar "
                "is their mean. The intervals for all fish are by bootstrap, and take the assigned "
                "ages as known.",
                simulated=simulated,
            ),
            Table(
                "Samples that differ from all fish",
                study.tests,
                _labelled(shares),
                note="At p < 0.05: the curve by F test and then, where it differs, each parameter "
                "by likelihood ratio.",
                simulated=simulated,
            ),
            Table(
                "The paper's Table 4",
                printed,
                _estimates(printed, "cm", _as_printed),
                note=guam.TABLE_NOTE,
            ),
            Table("Every estimate", study.estimates, simulated=simulated),
        ]
        return View(
            [case_study_chart(study, name) for name in ("linf", "k")],
            f"Against the curve of all {study.key.n_measured:,} {labelled('fish', simulated)}, "
            f"with t₀ {fit}, {_verdict(study, fit, 'FOS')}; {_verdict(study, fit, 'POS')}.",
            paper=f"The paper's own fish, which are not these, gave K = {k['All']} in all, "
            f"{k['FOS']} by FOS and {k['POS']} by POS.",
            warnings=study.diagnostics,
            tables=tables,
        )


def _width_field(key: AgeLengthKey) -> Number:
    check_type("The key", key, AgeLengthKey)
    return width_field(with_unit("Sampling bins", key.unit), key.bin_width)


def _verdict(study: CaseStudyResult, fit: str, strategy: str) -> str:
    error = study.summary.loc[(fit, strategy, "k"), "percent_error"]
    if pd.isna(error):
        return f"{strategy} gives no curve"
    share = percent_size(100 * study.tests.loc[(fit, strategy), "curve"])
    return f"{strategy} changes K by {percent(error)} and differs in {share} of samples"


def _three_figures(value: float, name: str) -> str:
    return f"{value:z.2f}" if name == "t0" else significant(value, 3)


def _as_printed(value: float, name: str) -> str:
    return f"{value:.{2 if name == 'k' else 1}f}"


def _estimates(summary: pd.DataFrame, unit: str, text: Callable[[float, str], str]) -> pd.DataFrame:
    """A row for each fit and sample, and a column for each parameter with its interval."""
    headings = {"linf": with_unit("L∞", unit), "k": "K (per year)", "t0": "t₀ (years)"}
    rows: dict[tuple[str, str], dict[str, str]] = {}
    for (fit, sample, name), row in summary.dropna(subset="estimate").iterrows():
        cell = "{} ({} to {})".format(*(text(row[c], name) for c in ("estimate", "lower", "upper")))
        rows.setdefault((fit, sample), {})[headings[name]] = cell.replace("-", "−")
    return _labelled(pd.DataFrame(list(rows.values()), list(rows)))


def _labelled(table: pd.DataFrame) -> pd.DataFrame:
    names = [f"{sample}, t₀ {fit}" for fit, sample in table.index]
    return table.set_axis(pd.Index(names, name="Sample")).reset_index()
