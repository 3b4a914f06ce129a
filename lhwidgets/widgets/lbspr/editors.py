"""Editors of the stock and the fishery of LB-SPR."""

from collections.abc import Mapping
from typing import Any

from lhwidgets.core.checks import check_number, check_type
from lhwidgets.lbspr.inputs import LbsprFishery, LbsprStock
from lhwidgets.lbspr.simulation import simulate_lbspr
from lhwidgets.population.gear import Gear
from lhwidgets.widgets.base.editor import Editor
from lhwidgets.widgets.base.fields import Choice, Field, Number, Words, folded, unit_field

CONVENTION = Choice(
    "convention",
    "Compute by",
    "equations",
    {"The equations": "equations", "The R package LBSPR": "lbspr", "The paper's code": "paper"},
)
MODEL = Choice("model", "Model", "gtg", {"Growth-type groups": "gtg", "Age-structured": "age"})
PAST = Choice(
    "history",
    "Fishing in recent years",
    None,
    {"Not known": None, "Steady": "steady", "Rising": "rising", "Falling": "falling"},
)

_GEAR_WORDS = {
    "legal_length": "Legal length",
    "discard_mortality": "Share of discards that die",
    "legal_scale": "Spread about it",
    "dome_l50": "Dome: down to 50 % at",
    "dome_l5": "Dome: down to 5 % at",
}


def _length(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


class LbsprStockEditor(Editor):
    """Edit an `LbsprStock`. The settings in `show` are in view, and the others folded away.

    Examples
    --------
    >>> ratios = lh.LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")
    >>> w.LbsprStockEditor(ratios)
    """

    _assigns = "stock"

    def __init__(self, stock: Any, show: tuple[str, ...] = ("linf", "mk", "l50", "l95")) -> None:
        self._show = show
        super().__init__("Life history", stock=stock)

    def follow(self, entered: Mapping[str, Any], stock: LbsprStock) -> list[Field]:
        check_type("The stock", stock, LbsprStock)
        linf, c, unit = stock.linf, stock.mortality_exponent, entered.get("unit", stock.unit)
        fields = [
            Number("linf", _length("Asymptotic length L∞", unit), linf, 0.7 * linf, 1.3 * linf),
            Number("mk", "Mortality over growth M/K", stock.mk, 0.2, 3, step=0.05),
            Number("l50", _length("Length 50 % mature", unit), stock.l50, 0.2 * linf, 0.9 * linf),
            Number("l95", _length("Length 95 % mature", unit), stock.l95, 0.2 * linf, linf),
            Number("ratio", "Or give L∞ by L50 / L∞", None, blank="use L∞"),
            Number("cv_linf", "CV of L∞ among fish", stock.cv_linf, 0.02, 0.25, step=0.01),
            Number("mortality_exponent", "Fall of M with length, c", c, 0, 0.5, step=0.05),
            Number("fecundity_exponent", "Eggs rise as length to the", stock.fecundity_exponent),
            Number("weight_exponent", "Weight rises as length to the", stock.weight_exponent),
            Number("steepness", "Steepness of recruitment", stock.steepness, 0.3, 1, step=0.05),
            unit_field(stock.unit),
            Words("name", "Species", stock.name),
        ]
        return folded(fields, self._show)

    def build(self, values: Mapping[str, Any], stock: LbsprStock) -> LbsprStock:
        settings = dict(values)
        if (ratio := settings.pop("ratio")) is not None:
            settings["linf"] = settings["l50"] / check_number("L50 / L∞", ratio, above=0, at_most=1)
        return LbsprStock(**settings)


def gear_fields(gear: Gear, stock: LbsprStock) -> list[Field]:
    """The settings of a `Gear` that LB-SPR takes as known."""

    def number(name: str, *ends: float, **options: Any) -> Number:
        label = _length(_GEAR_WORDS[name], "" if name == "discard_mortality" else stock.unit)
        return Number(name, label, getattr(gear, name), *ends, **options)

    return [
        number("legal_length", 0.2 * stock.linf, stock.linf, blank="none"),
        number("discard_mortality", 0, 1, step=0.05),
        number("legal_scale", blank="2 %"),
        number("dome_l50", blank="no dome"),
        number("dome_l5", blank="+10 %"),
    ]


def take_gear(values: dict[str, Any]) -> Gear:
    """The `Gear` of a form's values, which are removed from them."""
    return Gear(**{name: values.pop(name) for name in _GEAR_WORDS})


class LbsprFisheryEditor(Editor):
    """Edit an `LbsprFishery` for a `stock`. F/M may be given, or follow from a target SPR.

    Examples
    --------
    >>> ratios = lh.LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")
    >>> gear = lh.LbsprFishery(fm=1, sl50=50, sl95=55)
    >>> w.LbsprFisheryEditor(gear, ratios)
    """

    _assigns = "fishery"

    def __init__(
        self, fishery: Any, stock: Any, show: tuple[str, ...] = ("fm", "sl50", "spr")
    ) -> None:
        self._show = show
        super().__init__("Fishery", stock=stock, fishery=fishery)

    def fields(self, fishery: LbsprFishery, stock: LbsprStock) -> list[Field]:
        check_type("The fishery", fishery, LbsprFishery)
        linf, unit, sl50, rise = stock.linf, stock.unit, fishery.sl50, fishery.sl95 - fishery.sl50
        fields = [
            Number("fm", "Fishing over mortality F/M", fishery.fm, 0, 4, step=0.05),
            Number("spr", "Or fish to an SPR of", None, blank="use F/M"),
            Number("sl50", _length("Length 50 % selected", unit), sl50, 0.05 * linf, 0.9 * linf),
            Number("rise", _length("More to be 95 % selected", unit), rise, linf / 100, linf / 3),
            *gear_fields(fishery.gear, stock),
        ]
        return folded(fields, self._show)

    def build(self, values: Mapping[str, Any], stock: LbsprStock, **_inputs: Any) -> LbsprFishery:
        sl95 = values["sl50"] + values["rise"]
        fishery = LbsprFishery(values["fm"], values["sl50"], sl95, take_gear(dict(values)))
        if values["spr"] is None:
            return fishery
        return simulate_lbspr(stock, fishery, spr=values["spr"]).fishery
