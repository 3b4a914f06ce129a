"""Panels on one population, its misread ages, and one sample with its key."""

from typing import Any

import pandas as pd

from lhwidgets.ageing.error import ErrorMethod, ageing_error_matrix
from lhwidgets.charts import Table
from lhwidgets.charts.base.table import percent
from lhwidgets.charts.base.theme import length_text, parameter_label
from lhwidgets.charts.base.view import View
from lhwidgets.charts.keys.key import key_chart
from lhwidgets.charts.keys.samples import (
    catch_at_age_chart,
    error_matrix_chart,
    history_chart,
    misreading_chart,
    replicate_catch_chart,
    replicate_growth_chart,
    spr_chart,
    subsample_chart,
)
from lhwidgets.charts.keys.study import KEY_SYMBOLS
from lhwidgets.core.checks import check_type, check_whole
from lhwidgets.keys.replicate import KeyReplicate, key_replicate
from lhwidgets.population.age_structured import AgeStructure, LifeHistory, simulate_ages
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Number
from lhwidgets.widgets.base.node import is_widget
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.keys.editors import AGEING_CV, DRAW, ERROR_METHOD, KeyDesignEditor


class AgeStructureExplorer(Panel):
    """One random history of a population, and its catch. Its `value` is an `AgeStructure`.

    Examples
    --------
    >>> life = lh.life_histories["LLS"]
    >>> w.AgeStructureExplorer(w.LifeHistoryEditor(life))
    """

    def __init__(self, life: Any, seed: Any = 1) -> None:
        super().__init__({"life": life, "seed": control(seed, DRAW)})

    def compute(self, life: LifeHistory, seed: int) -> AgeStructure:
        return simulate_ages(life, seed)

    def present(self, population: AgeStructure) -> View:
        life = population.life
        return View(
            [catch_at_age_chart(population), history_chart(population), spr_chart(life)],
            f"With M = {life.m:.3g} and F = {life.f:.3g}, total mortality Z is {life.z:.3g} a "
            f"year, and the SPR is {life.spr():.2f}.",
            tables=[
                Table("By age", population.by_age, simulated=True),
                Table("By year", population.by_year, simulated=True),
            ],
        )


class AgeingErrorExplorer(Panel):
    """How often each age is misread. Its `value` is the table from `ageing_error_matrix`.

    Examples
    --------
    >>> life = lh.life_histories["LLS"]
    >>> w.AgeingErrorExplorer(life)
    """

    def __init__(self, life: Any, cv: Any = None, method: Any = None, age: Any = None) -> None:
        errors = {"cv": control(cv, AGEING_CV), "method": control(method, ERROR_METHOD)}
        super().__init__({"life": life, **errors}, {"age": control(age, _age_field, life=life)})

    def compute(self, life: LifeHistory, cv: float, method: ErrorMethod) -> pd.DataFrame:
        check_type("The life history", life, LifeHistory)
        return ageing_error_matrix(life.ages, cv, method)

    def present(self, matrix: pd.DataFrame, age: int) -> View:
        age = check_whole("The true age", age, at_most=matrix.index[-1])
        chances = 100 * matrix.loc[age]
        return View(
            [error_matrix_chart(matrix), misreading_chart(matrix, age)],
            f"A fish of age {age} is read correctly {chances[age]:.0f}\u00a0% of the time, and to "
            f"within a year {chances.loc[age - 1 : age + 1].sum():.0f}\u00a0% of the time.",
            paper="The paper uses a CV of 0.1, near the middle of those reported for real fish.",
            tables=[Table("Ageing error", matrix)],
        )


class _ReplicatePanel(Panel):
    _in_view: tuple[str, ...] = ()

    def __init__(self, life: Any, design: Any = None, seed: Any = 1) -> None:
        design = design if is_widget(design) else KeyDesignEditor(design, life, self._in_view)
        super().__init__({"life": life, "design": design, "seed": control(seed, DRAW)})

    def compute(self, **settings: Any) -> KeyReplicate:
        return key_replicate(**settings)


class KeySampleExplorer(_ReplicatePanel):
    """Which fish of one sample are aged, and their key. Its `value` is a `KeyReplicate`.

    The arguments are those of `key_replicate`.

    Examples
    --------
    >>> life = lh.life_histories["LLS"]
    >>> w.KeySampleExplorer(life)
    """

    _in_view = ("n", "per_bin", "bin_width")

    def present(self, replicate: KeyReplicate) -> View:
        key, fish = replicate.key, replicate.fish
        fullest = key.bins["measured"].idxmax()
        measured, aged = key.bins.loc[fullest, ["measured", "aged"]]
        ages = key.aged.columns[key.aged.loc[fullest] > 0]
        read = f"{ages[0]}" if len(ages) == 1 else f"{ages[0]} to {ages[-1]}"
        return View(
            [subsample_chart(replicate), key_chart(key)],
            f"Of {len(fish):,} fish measured, {fish['aged'].sum():,} are aged. In the fullest bin, "
            f"from {length_text(fullest, replicate.life.unit)}, {aged:.0f} fish read as age {read} "
            f"stand for all {measured:.0f}.",
            tables=[
                Table("Key", key.proportions, simulated=True),
                Table("Sample", replicate.sample, simulated=True),
            ],
        )


class KeyEstimateExplorer(_ReplicatePanel):
    """One sample's catch curve and growth curve (Figure 1). Its `value` is a `KeyReplicate`.

    The arguments are those of `key_replicate`.

    Examples
    --------
    >>> life = lh.life_histories["LLS"]
    >>> w.KeyEstimateExplorer(life)
    """

    _in_view = ("n", "per_bin", "cv_ageing", "use_key")

    def present(self, replicate: KeyReplicate) -> View:
        table = replicate.summary.loc[list(KEY_SYMBOLS)]
        errors = table["percent_error"].dropna()
        told = [f"{percent(error, 0)} in {KEY_SYMBOLS[name]}" for name, error in errors.items()]
        labels = [parameter_label(name, replicate.life.unit) for name in ("linf", "k")]
        shown = {
            "Parameter": ["Total mortality Z (per year)", *labels],
            "True": table["true"],
            "Estimate": table["estimate"],
        }
        note = "The catch curve leaves out the pale dots: those ages are not fully vulnerable."
        return View(
            [replicate_catch_chart(replicate), replicate_growth_chart(replicate)],
            f"This sample is off by {', '.join(told)}."
            if told
            else "This sample gives no estimate.",
            warnings=replicate.diagnostics,
            tables=[
                Table(
                    "Estimates", replicate.summary, pd.DataFrame(shown), note=note, simulated=True
                ),
                Table("Catch curve", replicate.catch_curve, simulated=True),
                Table("Fish", replicate.fish, simulated=True),
            ],
        )


def _age_field(life: LifeHistory) -> Number:
    check_type("The life history", life, LifeHistory)
    return Number("age", "True age (years)", life.max_age // 2, 1, life.max_age, step=1)
