"""Checks of user input. Each raises `InputError` with a sentence that names the cause."""

import sys
from collections.abc import Collection, Hashable, Iterable
from numbers import Real
from typing import Any

from lhwidgets.core.errors import InputError

_LARGEST: Any = sys.float_info.max


def check_number(
    name: str,
    value: Any,
    *,
    above: float | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
) -> float:
    """Return `value` as a float, if it is a finite number within the limits."""
    # Not `math.isfinite`, which raises for a whole number that is too large for a float.
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(value) <= _LARGEST:
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    number = float(value)
    if above is not None and number <= above:
        raise InputError(f"{name} must be above {above:,.10g}, but it is {number:,.10g}.")
    if at_least is not None and number < at_least:
        limit = "cannot be negative" if at_least == 0 else f"must be at least {at_least:,.10g}"
        raise InputError(f"{name} {limit}, but it is {number:,.10g}.")
    if at_most is not None and number > at_most:
        raise InputError(f"{name} can be at most {at_most:,.10g}, but it is {number:,.10g}.")
    return number


def check_whole(name: str, value: Any, *, at_least: int = 1, at_most: int | None = None) -> int:
    """Return `value` as an int, if it is a whole number within the limits."""
    if not check_number(name, value, at_least=at_least, at_most=at_most).is_integer():
        raise InputError(f"{name} must be a whole number, but it is {value:g}.")
    return int(value)


def check_choice(name: str, value: Any, choices: Collection[Any]) -> None:
    """Refuse a `value` that is not one of `choices`."""
    if not isinstance(value, Hashable) or value not in list(choices):
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def check_type(name: str, value: Any, kind: type) -> None:
    """Refuse a `value` that is not an instance of `kind`."""
    if not isinstance(value, kind):
        wanted = "list" if kind is Iterable else kind.__name__
        raise InputError(f"{name} must be a {wanted}, not a {type(value).__name__}.")


def check_pair(name: str, pair: Any, **limits: Any) -> tuple[float, float]:
    """Return `pair` as two floats, if each is within the `limits` of `check_number`."""
    if not isinstance(pair, Collection) or len(pair) != 2:
        raise InputError(f"{name} must be a pair of numbers, not {pair!r}.")
    low, high = (check_number(name, each, **limits) for each in pair)
    return low, high


def check_level(level: Any) -> float:
    """Return the level of an interval, if it is a share between 0 and 1."""
    if not 0 < check_number("The interval's level", level) < 1:
        raise InputError(f"The interval's level must be a share such as 0.95, not {level:g}.")
    return float(level)
