"""Panels that build many keys, to compare designs and their costs."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table, percent, percent_size
from lhwidgets.charts.base.view import View
from lhwidgets.charts.keys.study import (
    KEY_SYMBOLS,
    KEY_WORDS,
    MEASURE_WORDS,
    key_cost_chart,
    key_designs_chart,
    printed_f_chart,
)
from lhwidgets.core.checks import check_type
from lhwidgets.keys.design import PER_BIN, SIZES, KeyDesign, key_designs
from lhwidgets.keys.study import MOST_FAILED, KeyStudy, evaluate_keys
from lhwidgets.papers import coggins2013
from lhwidgets.papers.reproduction import Reproduction
from lhwidgets.population.age_structured import LifeHistory
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Choice, Number
from lhwidgets.widgets.base.node import is_widget
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.keys.editors import KeyDesignEditor

_PARAMETER = Choice("parameter", "Parameter", "z", {w: name for name, w in KEY_WORDS.items()})
_MEASURE = Choice(
    "measure",
    "Judge by",
    "scatter",
    {"Scatter (precision alone)": "scatter", "Typical error (bias too)": "typical_error"},
)
_PER_MEASURED = Number("per_measured", "Cost to measure a fish", 1, 0, 10, step=0.1)
_PER_AGED = Number("per_aged", "Cost to age a fish", 10, 0, 50, step=1)
_BUDGET = Number("budget", "Budget", 3000, 500, 10_000, step=100)
_size = partial(percent_size, decimals=0)
_TERMS = (
    "Bias is the median error, and scatter is the width of the middle half of the estimates, "
    "both as a share of the true value."
)


class _StudyPanel(Panel):
    def compute(
        self,
        life: LifeHistory,
        design: KeyDesign,
        sizes: Sequence[int],
        per_bin: Sequence[int],
        **options: Any,
    ) -> KeyStudy:
        check_type("The design", design, KeyDesign)
        shared = {name: v for name, v in asdict(design).items() if name not in ("n", "per_bin")}
        return evaluate_keys(life, key_designs(sizes, per_bin, **shared), **options)


class KeyDesignComparison(_StudyPanel):
    """Measure more fish, or age more (Figures 2 and 3)? Its `value` is a `KeyStudy`.

    Parameters
    ----------
    life : LifeHistory or widget
    design : KeyDesign or widget, optional
        What the designs share: the bins, the ageing error and the analysis.
    sizes, per_bin : sequence of int
        The numbers of fish to measure, and to age in each bin. Every pair is a design.
    replicates, seed : int or widget

    Examples
    --------
    >>> life = lh.life_histories["LLS"]
    >>> w.KeyDesignComparison(life)
    """

    def __init__(
        self,
        life: Any,
        design: Any = None,
        sizes: Any = SIZES,
        per_bin: Any = PER_BIN,
        replicates: Any = 1000,
        seed: Any = 1,
    ) -> None:
        if not is_widget(design):
            design = KeyDesignEditor(design, life, ("cv_ageing", "use_key"), sizes=False)
        inputs = {"life": life, "design": design, "sizes": sizes, "per_bin": per_bin}
        options = {"parameter": control(None, replace(_PARAMETER, label="Put into words"))}
        super().__init__(inputs | {"replicates": replicates, "seed": seed}, options)

    def present(self, study: KeyStudy, parameter: str) -> View:
        table = study.summary.loc[parameter].drop_duplicates(["n", "per_bin"])
        cells = table.set_index(["n", "per_bin"]).sort_index()
        (fewest, least), (most, greatest) = cells.index[0], cells.index[-1]
        base, symbol = cells.loc[fewest, least], KEY_SYMBOLS[parameter]
        reading = f"With {fewest:,} fish and {least} aged per bin, {symbol} has {_verdict(base)}."
        if most > fewest:
            reading += f" Measuring {most:,} gives {_verdict(cells.loc[most, least])}."
        if greatest > least:
            reading += f" Ageing {greatest} per bin instead gives "
            reading += f"{_verdict(cells.loc[fewest, greatest])}."
        texts = cells.apply(lambda c: f"{percent(c['bias'], 0)} ({_size(c['scatter'])})", axis=1)
        shown = texts.unstack().rename(columns="{} per bin".format)
        note = (
            f"{_TERMS} A box holds that half, and its whiskers 90 %, which may run off the chart."
        )
        return View(
            [key_designs_chart(study, name) for name in KEY_SYMBOLS],
            reading,
            paper="The paper finds that the number measured matters more than the number aged, "
            "and advises 500 to 1,000 fish with 10 aged per bin.",
            warnings=study.diagnostics,
            tables=[
                Table(
                    f"Bias (and scatter) in {symbol}",
                    study.summary,
                    shown.rename_axis("Fish measured").reset_index(),
                    note=note,
                    simulated=True,
                ),
                Table("Every estimate", study.estimates, simulated=True),
            ],
        )


class KeyCosts(_StudyPanel):
    """Precision against cost, and the best design for a budget. Its `value` is a `KeyStudy`.

    `per_measured` and `per_aged` are the costs of a fish, in the currency of `budget`. The other
    arguments are those of `KeyDesignComparison`.

    Examples
    --------
    >>> life = lh.life_histories["LLS"]
    >>> w.KeyCosts(life, per_measured=1, per_aged=10, budget=3100)
    """

    def __init__(
        self,
        life: Any,
        per_measured: Any = None,
        per_aged: Any = None,
        budget: Any = None,
        design: Any = None,
        sizes: Any = SIZES,
        per_bin: Any = PER_BIN,
        replicates: Any = 1000,
        seed: Any = 1,
    ) -> None:
        design = KeyDesign() if design is None else design
        inputs = {"life": life, "design": design, "sizes": sizes, "per_bin": per_bin}
        options = {
            "per_measured": control(per_measured, _PER_MEASURED),
            "per_aged": control(per_aged, _PER_AGED),
            "budget": control(budget, _BUDGET),
            "parameter": control("k", _PARAMETER),
            "measure": control(None, _MEASURE),
        }
        super().__init__(inputs | {"replicates": replicates, "seed": seed}, options)

    def present(self, study: KeyStudy, budget: float, **options: Any) -> View:
        parameter, measure = options["parameter"], options["measure"]
        costs, best = study.costs(**options), study.best_within(budget, **options)
        efficient, words = costs[costs["efficient"]], MEASURE_WORDS[measure]
        if best is not None:
            reading = (
                f"Of these designs, the best for {KEY_SYMBOLS[parameter]} within {budget:,.10g} "
                f"is to measure {best['n']:,} fish and age {best['per_bin']} per bin. It costs "
                f"{best['cost']:,.0f}, for a {words.lower()} of {_size(best[measure])} and a bias "
                f"of {percent(best['bias'], 0)}."
            )
        elif len(efficient):
            cheapest = efficient["cost"].iloc[0]
            reading = f"The budget is too small: the cheapest sound design costs {cheapest:,.0f}."
        else:
            reading = f"No design gives an estimate of {KEY_SYMBOLS[parameter]} often enough."
        shown = {
            "Measured": efficient["n"],
            "Per bin": efficient["per_bin"],
            "Aged in all": efficient["aged"].round(),
            "Cost": efficient["cost"].round(),
            words: efficient[measure].map(_size),
        }
        note = (
            f"{_TERMS} Half of the estimates miss by more than the typical error. A design with no "
            f"estimate in over {100 * MOST_FAILED:g} % of its samples is passed over."
        )
        return View(
            [key_cost_chart(costs, parameter, measure, budget)],
            reading,
            warnings=study.diagnostics,
            tables=[
                Table("Best for their cost", costs, pd.DataFrame(shown), note=note, simulated=True)
            ],
        )


class KeyFindings(Panel):
    """The findings of Coggins et al. (2013) beside ours. Its `value` is the `Reproduction`.

    Examples
    --------
    >>> w.KeyFindings()
    """

    on_request = "Run the paper's whole study and its sensitivity runs, to check twelve findings."

    def __init__(self, replicates: Any = 1000, seed: Any = 1) -> None:
        super().__init__({"replicates": replicates, "seed": seed})

    def compute(self, replicates: int, seed: int) -> Reproduction:
        return coggins2013.reproduce(replicates, seed)

    def preview(self, **_settings: Any) -> View:
        chart = printed_f_chart(coggins2013.spr_table())
        return View([chart], "", paper=coggins2013.SPR_NOTE)

    def present(self, result: Reproduction) -> View:
        findings = result.tables[coggins2013.FINDINGS]
        ours = [result.explanations[f"finding {number}"] for number in findings["number"]]
        shown = pd.DataFrame(
            {
                "No.": findings["number"],
                "The paper finds": findings["finding"],
                "Holds": findings["holds"].str.replace(" ", "\u00a0"),
                "We find": ours,
            }
        )
        marked = pd.DataFrame(False, shown.index, shown.columns)
        marked["Holds"] = findings["holds"] != "yes"
        full, partly, never = ((findings["holds"] == how).sum() for how in ("yes", "in part", "no"))
        preview, rest = self.preview(), f" The rest, {never}, did not hold." if never else ""
        return View(
            preview.charts,
            f"Of the paper's {len(findings)} findings, {full} hold in our run and {partly} hold in "
            f"part.{rest}",
            paper=preview.paper,
            tables=[
                Table(
                    "Findings",
                    findings.assign(evidence=ours),
                    shown,
                    marked=marked,
                    note=result.method,
                    simulated=True,
                )
            ],
        )


def _verdict(row: pd.Series) -> str:
    if pd.isna(row["bias"]):
        return "no estimate"
    return f"a bias of {percent(row['bias'], 0)} and a scatter of {_size(row['scatter'])}"
