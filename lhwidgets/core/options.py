"""Declare a user's choice once. Its check, docstring, flag and control all follow from that.

A class of choices is a dataclass whose fields are annotated with an `Option`::

    ageing_cost: Annotated[float, Quantity("Cost to age a fish", "In any currency.", above=0)] = 15
"""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cache
from typing import Any, Literal, get_type_hints

from lhwidgets.core.checks import check_choice, check_number, check_type, check_whole
from lhwidgets.core.errors import InputError


@dataclass(frozen=True)
class Option:
    """What every kind of choice declares. Its default is that of its field.

    Attributes
    ----------
    label : str
        Its name on a form, in the report and in an error.
    help : str
        What it means, in whole sentences.
    shown : {"first", "plain", "folded", "never"}
        Its place on the form of its group.
    hint : bool
        Whether a form shows the `help` beneath the control.
    """

    label: str
    help: str
    _: KW_ONLY
    shown: Literal["first", "plain", "folded", "never"] = "plain"
    hint: bool = False

    def checked(self, value: Any) -> Any:
        """`value` in its usual form, if it is allowed."""
        check_type(self.label, value, str)
        return value

    def type_text(self) -> str:
        """Its type, as a docstring gives it."""
        return "str"


@dataclass(frozen=True, kw_only=True)
class Switch(Option):
    """Yes or no."""

    def checked(self, value: Any) -> Any:
        check_type(f"“{self.label}”", value, bool)
        return value

    def type_text(self) -> str:
        return "bool"


@dataclass(frozen=True, kw_only=True)
class Quantity(Option):
    """A number.

    Attributes
    ----------
    above, at_least, at_most : float, optional
        Its range.
    unit : str
        Such as "years", or "length" for the unit of the data.
    blank : str
        A word for what None means. Without one, None is not allowed.
    slider : (float, float, float), optional
        The ends and the step of its slider, which may cover less than the range.
    """

    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    whole: bool = False
    unit: str = ""
    blank: str = ""
    slider: tuple[float, float, float] | None = None

    def checked(self, value: Any) -> Any:
        if value is None and self.blank:
            return None
        name, limits = f"“{self.label}”", (self.above, self.at_least, self.at_most)
        check_number(name, value, above=limits[0], at_least=limits[1], at_most=limits[2])
        return check_whole(name, value, at_least=0) if self.whole else value

    def type_text(self) -> str:
        return "int" if self.whole else "float"


@dataclass(frozen=True, kw_only=True)
class OneOf(Option):
    """One of some `values`, each with its words on a form."""

    values: Mapping[Any, str]

    def checked(self, value: Any) -> Any:
        check_choice(f"“{self.label}”", value, self.values)
        return value

    def type_text(self) -> str:
        return "{" + ", ".join(map(repr, self.values)).replace("'", '"') + "}"


@dataclass(frozen=True, kw_only=True)
class Names(Option):
    """Any number of names: of `values` if there are any, and as `parse` reads them if it is set."""

    values: Mapping[str, str] | None = None
    parse: Callable[[Any], tuple[str, ...]] | None = None

    def checked(self, value: Any) -> Any:
        names = value if self.parse is None else self.parse(value)
        if not isinstance(names, list | tuple) or not all(isinstance(n, str) for n in names):
            raise InputError(f"“{self.label}” must be a list of names, not {value!r}.")
        for name in names:
            check_choice(f"Each of “{self.label}”", name, self.values or names)
        return tuple(names)

    def type_text(self) -> str:
        return "sequence of str"


class Choices:
    """The base of a frozen dataclass of declared choices, which checks and documents them."""

    def __init_subclass__(cls) -> None:
        doc = inspect.cleandoc(cls.__doc__ or "")
        lines = [doc] if "Parameters\n" in doc else [doc, "", "Parameters", "----------"]
        for name, option in options_of(cls).items():
            default = getattr(cls, name)
            stated = "optional" if default in (None, (), "") else f"default {default!r}"
            lines += [f"{name} : {option.type_text()}, {stated}"]
            lines += textwrap.wrap(option.help, 96, initial_indent="    ", subsequent_indent="    ")
        cls.__doc__ = "\n".join(lines)

    def __post_init__(self) -> None:
        for name, option in options_of(self).items():
            object.__setattr__(self, name, option.checked(getattr(self, name)))


def options_of(choices: Any) -> dict[str, Option]:
    """The declared options of a class or of an instance of it, by the name of the field."""
    return _options(choices if isinstance(choices, type) else type(choices))


@cache
def _options(choices: Any) -> dict[str, Option]:
    hints = get_type_hints(choices, include_extras=True)
    return {n: hint.__metadata__[0] for n, hint in hints.items() if hasattr(hint, "__metadata__")}
