"""Editors of life histories, and of designs for age–length keys."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lhwidgets.charts.base.theme import parameter_label, with_unit
from lhwidgets.core.checks import check_type
from lhwidgets.keys.design import KeyDesign
from lhwidgets.papers import coggins2013
from lhwidgets.population.age_structured import LifeHistory, life_histories
from lhwidgets.widgets.base.editor import Control, Editor
from lhwidgets.widgets.base.fields import Choice, Field, Number, Toggle, folded, unit_field
from lhwidgets.widgets.growth.fits import FIXED_T0

AGEING_CV = Number("cv_ageing", "CV of an age reading", 0.1, 0, 0.5, step=0.01)
ERROR_METHOD = Choice(
    "error_method",
    "Chance of a reading",
    "density",
    {"Normal density at whole ages": "density", "Normal area within half a year": "interval"},
    advanced=True,
)
DRAW = Number("seed", "Draw number", 1, 1, 50, step=1)


class LifeHistoryPicker(Control):
    """Choose between `life` and the paper's four populations. Its `value` is a `LifeHistory`.

    Examples
    --------
    >>> life = lh.life_histories["LLS"]
    >>> w.LifeHistoryPicker(life)
    """

    _assigns = "life"

    def __init__(self, life: Any = life_histories["LLS"]) -> None:
        super().__init__(_population_field, life=life)


class LifeHistoryEditor(Editor):
    """Edit a `LifeHistory`. Its F is typed, or solved from an SPR where one is given.

    Parameters
    ----------
    life : LifeHistory or widget
    show : sequence of str
        The settings in view. The others are folded away.

    Examples
    --------
    >>> life = lh.life_histories["LLS"]
    >>> w.LifeHistoryEditor(life)
    """

    _assigns = "life"

    def __init__(
        self,
        life: Any = life_histories["LLS"],
        show: tuple[str, ...] = ("f", "spr", "sigma_recruitment", "sigma_f"),
    ) -> None:
        self._show = show
        super().__init__("Life history", life=life)

    def fields(self, life: LifeHistory) -> list[Field]:
        check_type("The life history", life, LifeHistory)

        def number(name: str, label: str, *ends: float, **options: Any) -> Number:
            return Number(name, label, getattr(life, name), *ends, **options)

        hardest, oldest = max(4 * life.m, 1.5 * life.f), life.max_age
        note = "Such as 0.4. It sets F, in place of the value above."
        fields = [
            number("f", "Fishing mortality F (per year)", hardest / 40, hardest),
            Number("spr", "Or fish to an SPR of", None, blank="use F", note=note),
            number("sigma_recruitment", "SD of log recruitment", 0, 1.5, step=0.05),
            number("sigma_f", "SD of log F", 0, 1, step=0.05),
            number("linf", "Asymptotic length L∞", life.linf / 4, 2 * life.linf),
            unit_field(life.unit),
            number("k", parameter_label("k", ""), life.k / 4, 2.5 * life.k),
            number("t0", parameter_label("t0", ""), -3, 0.9, step=0.1),
            number("cv_length", "CV of length at an age", 0, 0.3, step=0.01),
            number("m", "Natural mortality M (per year)", life.m / 4, 3 * life.m),
            number("max_age", "Maximum age (years)", 3, 2 * oldest, step=1),
            number("maturity_age", "Age at maturity (years)", 1, max(oldest - 2, 2), step=1),
        ]
        return folded(fields, self._show)

    def build(self, values: Mapping[str, Any], life: LifeHistory) -> LifeHistory:
        settings = dict(values)
        spr, f = settings.pop("spr"), settings.pop("f")
        edited = replace(life, **settings)
        return replace(edited, f=f) if spr is None else edited.at_spr(spr)


class KeyDesignEditor(Editor):
    """Edit a `KeyDesign`.

    Parameters
    ----------
    design : KeyDesign or widget, optional
    life : LifeHistory or widget, optional
        For its unit of length.
    show : sequence of str
        The settings in view. The others are folded away.
    sizes : bool
        False leaves out the numbers measured and aged, for a panel that varies them itself.

    Examples
    --------
    >>> life = lh.life_histories["LLS"]
    >>> w.KeyDesignEditor(lh.KeyDesign(1000, 10), life)
    """

    _assigns = "design"

    def __init__(
        self,
        design: Any = None,
        life: Any = None,
        show: tuple[str, ...] = ("n", "per_bin", "cv_ageing"),
        sizes: bool = True,
    ) -> None:
        self._show, self._sizes = show, sizes
        super().__init__("Sampling", life=life, design=KeyDesign() if design is None else design)

    def fields(self, design: KeyDesign, life: LifeHistory | None) -> list[Field]:
        check_type("The design", design, KeyDesign)
        width = with_unit("Bin width", life.unit if life else "")
        fields = [
            Number("n", "Fish measured", design.n, 100, 3000, step=50),
            Number("per_bin", "Fish aged per bin", design.per_bin, 1, 40, step=1),
            replace(AGEING_CV, value=design.cv_ageing),
            Toggle("use_key", "Give the unaged fish ages by the key", design.use_key),
            Number("bin_width", width, design.bin_width, blank="L∞ / 30"),
            replace(ERROR_METHOD, value=design.error_method),
            replace(FIXED_T0, value=design.t0, blank="estimate"),
        ]
        left_out = () if self._sizes else ("n", "per_bin")
        return [field for field in folded(fields, self._show) if field.name not in left_out]

    def build(self, values: Mapping[str, Any], design: KeyDesign, **_inputs: Any) -> KeyDesign:
        return replace(design, **values)


def _population_field(life: LifeHistory) -> Choice:
    check_type("The life history", life, LifeHistory)
    options = {}
    for name, label in coggins2013.PRINTED_F:
        preset = coggins2013.scenario(name, label)
        options[f"{preset.name}, {'heavy' if label == 0.25 else 'moderate'} fishing"] = preset
    if life not in options.values():
        edited = any(life.name == preset.name for preset in options.values())
        options = {(life.name or "Your fish") + (" (edited)" if edited else ""): life, **options}
    return Choice("life", "Population", life, options)
