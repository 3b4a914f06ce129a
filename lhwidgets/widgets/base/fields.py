"""The fields of a form, as plain data."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from lhwidgets.charts.base.theme import with_unit
from lhwidgets.core.checks import check_choice, check_number, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.core.options import Names, OneOf, Quantity, Switch, options_of
from lhwidgets.core.table_info import about
from lhwidgets.data.text.dates import MONTHS

#: The options of a choice of length unit.
UNITS = {"not stated": "", "mm": "mm", "cm": "cm", "m": "m", "inches": "in"}
#: The options of a choice of month.
MONTH_NUMBERS = {name: number for number, name in enumerate(MONTHS, start=1)}


@dataclass(frozen=True)
class Field:
    """What fields share. `value` is the default, and an `advanced` field is folded away."""

    name: str
    label: str
    value: Any
    _: KW_ONLY
    note: str = ""
    advanced: bool = False

    def encode(self, value: Any) -> Any:
        """`value` as the page holds it."""
        return value

    def decode(self, entry: Any) -> Any:
        """The value that an entry from the page stands for."""
        return entry

    def describe(self) -> dict[str, Any]:
        """What the page needs to draw the field."""
        shared = {name: getattr(self, name) for name in ("name", "label", "note", "advanced")}
        return {**shared, "kind": type(self).__name__.lower(), "value": self.encode(self.value)}


@dataclass(frozen=True)
class Toggle(Field):
    """A tick box."""

    def decode(self, entry: Any) -> Any:
        if entry not in (True, False, None):
            raise InputError(f"{self.label} must be ticked or not, and cannot be “{entry}”.")
        return entry


@dataclass(frozen=True)
class Words(Field):
    """A box for a line of text."""

    def decode(self, entry: Any) -> Any:
        check_type(self.label, entry, str)
        return entry


@dataclass(frozen=True)
class Listed(Field):
    """A box for any number of items, with commas between them."""

    def encode(self, value: str | Sequence[str]) -> str:
        return value if isinstance(value, str) else ", ".join(value)

    def decode(self, entry: Any) -> tuple[str, ...]:
        check_type(self.label, entry, str)
        return tuple(filter(None, map(str.strip, entry.split(","))))

    def describe(self) -> dict[str, Any]:
        return {**super().describe(), "kind": "words", "longest": 1000}


@dataclass(frozen=True)
class Number(Field):
    """A box for a number, with a slider if it has `low` and `high`. Typing may go beyond them.

    With `blank`, the box may be left empty to mean None, and then shows that word.
    """

    low: float | None = None
    high: float | None = None
    _: KW_ONLY
    step: float | None = None
    blank: str = ""

    def encode(self, value: Any) -> Any:
        if value is None:
            return None
        number = check_number(self.label, value)
        return int(number) if number.is_integer() else number  # as the browser sends it

    def decode(self, entry: Any) -> Any:
        if isinstance(entry, str | bool | list):
            raise InputError(f"{self.label} must be a number such as 12.5, not “{entry}”.")
        if entry is None and not self.blank:
            raise InputError(f"{self.label} is empty. Type a number.")
        return entry

    def describe(self) -> dict[str, Any]:
        described = {**super().describe(), "blank": self.blank}
        if self.low is None or self.high is None:
            return described
        step = self.step or 10.0 ** math.floor(math.log10((self.high - self.low) / 40 or 1))
        low, high = self.low, self.high
        if not (self.step and all(float(each).is_integer() for each in (low, (high - low) / step))):
            low, high = (round(step * round(end / step), 12) for end in (low, high))
        return {**described, "low": low, "high": high, "step": step}


@dataclass(frozen=True)
class Choice(Field):
    """One of `options`, which maps the words on the page to values."""

    options: Mapping[str, Any]

    def encode(self, value: Any) -> Any:
        check_choice(self.label, value, self.options.values())
        return next(words for words, option in self.options.items() if option == value)

    def decode(self, entry: Any) -> Any:
        check_choice(self.label, entry, self.options)
        return self.options[entry]

    def describe(self) -> dict[str, Any]:
        return {**super().describe(), "options": list(self.options)}


@dataclass(frozen=True)
class Choices(Choice):
    """Any number of `options`, as a list."""

    def encode(self, value: Sequence[Any]) -> list[str]:
        return [Choice.encode(self, item) for item in value]

    def decode(self, entry: Sequence[str]) -> list[Any]:
        check_type(self.label, entry, list)
        return [Choice.decode(self, item) for item in entry]


@dataclass(frozen=True)
class Found(Choices):
    """Any number of names from the data. A tick goes when its name does, and "none" is alone."""

    def decode(self, entry: Sequence[str]) -> list[Any]:
        check_type(self.label, entry, list)
        return [option for words, option in self.options.items() if words in entry]

    def describe(self) -> dict[str, Any]:
        return {**super().describe(), "kind": "choices", "alone": "none"}


def field_of(choices: Any, name: str, unit: str = "", found: Sequence[str] = ()) -> Field:
    """The field for a declared choice, at its value in `choices`, a class or an instance of one.

    `Names` that declare no values are ticked among those `found` in the data, or else typed.
    """
    option = options_of(choices)[name]
    label, value = option.label, getattr(choices, name)
    shared: dict[str, Any] = {"note": option.help * option.hint}
    shared["advanced"] = option.shown == "folded" and not (isinstance(option, Names) and value)
    if isinstance(option, Quantity):
        if option.unit:
            label = with_unit(label, unit if option.unit == "length" else option.unit)
        low, high, step = option.slider or (None, None, None)
        return Number(name, label, value, low, high, step=step, blank=option.blank, **shared)
    if isinstance(option, Names) and option.values is None:
        if not found:
            return Listed(name, label, value, **shared)
        return Found(name, label, value, {each: each for each in (*found, *value)}, **shared)
    if isinstance(option, OneOf | Names):
        offered = {words: each for each, words in (option.values or {}).items()}
        kind = Choice if isinstance(option, OneOf) else Choices
        return kind(name, label, value, offered, **shared)
    return (Toggle if isinstance(option, Switch) else Words)(name, label, value, **shared)


def fields_of(choices: Any, unit: str = "", **found: Sequence[str]) -> list[Field]:
    """The form of a class of declared choices, or of an instance. `found` is as in `field_of`."""
    options = options_of(choices)
    return [
        field_of(choices, name, unit, found.get(name, ()))
        for place in ("first", "plain", "folded")
        for name, option in options.items()
        if option.shown == place
    ]


def folded(fields: Sequence[Field], show: Collection[str] = ()) -> list[Field]:
    """`fields`, with all but those named in `show` folded away."""
    show = [show] if isinstance(show, str) else show
    for name in show:
        check_choice("A setting to show", name, [field.name for field in fields])
    return [replace(field, advanced=field.name not in show) for field in fields]


def unit_field(unit: str) -> Choice:
    """The choice of a unit of length, which starts at `unit` even if that is no usual one."""
    options = UNITS if unit in UNITS.values() else {unit: unit, **UNITS}
    return Choice("unit", "Unit of length", unit, options)


def length_field(name: str, label: str, blank: str) -> Callable[..., Number]:
    """For `control`: an empty box for a length, in the unit of the `table` that it is given."""
    return lambda table: Number(name, with_unit(label, about(table).unit), None, blank=blank)


def width_field(label: str, usual: float) -> Number:
    """A slider of bin widths around the `usual` one."""
    return Number("bin_width", label, usual, usual / 2, usual * 5, step=usual / 2)
