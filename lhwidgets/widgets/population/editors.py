"""Editors of stocks and fisheries."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lhwidgets.charts.base.theme import parameter_label, with_unit
from lhwidgets.core.checks import check_type
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import about
from lhwidgets.growth.fit import GrowthFit
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.from_fit import FittedStock, default_settings, stock_from_fit
from lhwidgets.population.stock import Stanza, Stock, stocks
from lhwidgets.widgets.base.editor import Control, Editor
from lhwidgets.widgets.base.fields import Choice, Field, Number, folded

#: The words for each setting. "{}" stands for the unit of length.
_WORDS = {
    "linf": "Asymptotic length L∞ ({})",
    "k": parameter_label("k", ""),
    "l0": "Length at age 0 ({})",
    "linf_sd": "SD of L∞ among fish ({})",
    "l0_sd": "SD of length at age 0 ({})",
    "k_sd": "SD of K among fish",
    "linf_k_correlation": "Correlation of L∞ and K",
    "m": "Natural mortality M (per year)",
    "recruitment_sd": "Unevenness of year classes (SD of log)",
    "max_age": "Maximum age (years)",
    "f": "Fishing mortality F (per year)",
    "l50": "Length half selected ({})",
    "sd": "Spread of selectivity ({})",
    "dome_l50": "Dome: back to half at ({})",
    "dome_sd": "Dome: spread of fall ({})",
    "bin_width": "Bin width ({})",
}
_MORTALITY = {"Falls with length (Lorenzen)": "lorenzen", "The same at every length": "constant"}


def _label(name: str, unit: str) -> str:
    return _WORDS[name].format(unit).removesuffix(" ()")


def species_field(stock: Stock) -> Choice:
    """A choice between `stock` and the presets."""
    check_type("The stock", stock, Stock)
    options = {preset.name: preset for preset in stocks.values()}
    if stock not in options.values():
        name = stock.name or "Your stock"
        options = {f"{name} (edited)" if name in options else name: stock, **options}
    return Choice("stock", "Species", stock, options)


class StockPicker(Control):
    """Choose between `stock` and the presets. Its `value` is a `Stock`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> w.StockPicker(stock)
    """

    _assigns = "stock"

    def __init__(self, stock: Any = stocks["auricilla"]) -> None:
        super().__init__(species_field, stock=stock)


class StockEditor(Editor):
    """Edit a `Stock`.

    Parameters
    ----------
    stock : Stock or widget
    show : sequence of str
        The settings in view. The others are folded away.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> w.StockEditor(stock, show=("linf", "k", "linf_sd"))
    """

    _assigns = "stock"

    def __init__(
        self,
        stock: Any = stocks["auricilla"],
        show: tuple[str, ...] = ("linf", "k", "l0", "m", "max_age"),
    ) -> None:
        self._show = show
        super().__init__("Stock", stock=stock)

    def fields(self, stock: Stock) -> list[Field]:
        check_type("The stock", stock, Stock)
        ranges = {
            "linf": (stock.linf / 2, stock.linf * 1.5),
            "k": (stock.k / 4, stock.k * 2.5),
            "l0": (stock.linf / 20, stock.linf / 2),
            "linf_sd": (0, stock.linf / 5),
            "l0_sd": (0, stock.l0 / 2),
            "k_sd": (0, stock.k / 2),
            "linf_k_correlation": (-1, 1),
            "m": (stock.m / 4, stock.m * 3),
            "recruitment_sd": (0, 1),
        }
        change = vars(stock.stanzas[0]) if stock.stanzas else dict.fromkeys(("age", "k", "linf"))
        new_linf = with_unit("L∞ after the change", stock.unit)
        fields = [
            *(Number(n, _label(n, stock.unit), getattr(stock, n), *r) for n, r in ranges.items()),
            Number("max_age", _WORDS["max_age"], stock.max_age, 2, 2 * stock.max_age, step=1),
            Choice("mortality", "Natural mortality", stock.mortality, _MORTALITY),
            Number("stanza_age", "Growth changes at age", change["age"], blank="never"),
            Number("stanza_k", "K after the change", change["k"], blank="same"),
            Number("stanza_linf", new_linf, change["linf"], blank="same"),
        ]
        return folded(fields, self._show)

    def build(self, values: Mapping[str, Any], stock: Stock) -> Stock:
        settings = dict(values)
        age, k, linf = (settings.pop(f"stanza_{name}") for name in ("age", "k", "linf"))
        if age is None and (k, linf) != (None, None):
            raise InputError("Give the age at which growth changes, or clear the new K and L∞.")
        first = () if age is None else (Stanza(age, k=k, linf=linf),)
        return replace(stock, **settings, stanzas=first + stock.stanzas[1:])


class FisheryEditor(Editor):
    """Edit a `Fishery`. Give the `stock` as well, for its unit and for ranges that suit it.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> fishery = lh.Fishery(f=0.09, l50=20)
    >>> w.FisheryEditor(fishery, stock)
    """

    _assigns = "fishery"

    def __init__(self, fishery: Any, stock: Any = None) -> None:
        super().__init__("Fishery", stock=stock, fishery=fishery)

    def fields(self, fishery: Fishery, stock: Stock | None) -> list[Field]:
        check_type("The fishery", fishery, Fishery)
        longest = stock.linf if stock else 2 * fishery.l50 + 4 * fishery.sd
        hardest = max(4 * stock.m if stock else 1, 1.5 * fishery.f)

        def number(name: str, *ends: float, **options: Any) -> Number:
            label = _label(name, stock.unit if stock else "")
            return Number(name, label, getattr(fishery, name), *ends, **options)

        return [
            number("f", hardest / 50, hardest),
            number("l50", 0, longest),
            number("sd", longest / 100, longest / 4),
            number("dome_l50", blank="no dome", advanced=True),
            number("dome_sd", blank="same", advanced=True),
        ]

    def build(self, values: Mapping[str, Any], **_inputs: Any) -> Fishery:
        return Fishery(**values)


class FittedStockEditor(Editor):
    """Edit the stock that `stock_from_fit` sets up from a growth fit. Gives a `FittedStock`.

    Each setting says where its default comes from, and follows the settings that it depends on.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> ages = lh.example_ages(stock)
    >>> w.FittedStockEditor(lh.fit_growth(ages))
    """

    def __init__(self, fit: Any) -> None:
        super().__init__("Simulated stock", fit=fit)

    def follow(self, entered: Mapping[str, float], fit: GrowthFit) -> list[Field]:
        unit, in_view = about(fit.data).unit, ("max_age", "m", "f", "l50", "bin_width")
        return [
            Number(name, _label(name, unit), value, note=source, advanced=name not in in_view)
            for name, value, source in default_settings(fit, **entered).itertuples()
        ]

    def build(self, values: Mapping[str, float], fit: GrowthFit) -> FittedStock:
        # Only what differs from the default that it would otherwise take is "your value".
        entered: dict[str, float] = {}
        for name, value in values.items():
            if value != default_settings(fit, **entered).loc[name, "value"]:
                entered[name] = value
        return stock_from_fit(fit, **entered)
