"""The flags of declared choices, and the names of flags in messages."""

import argparse
from collections.abc import Collection
from typing import Any

from lhwidgets.core.diagnostics import InputNamer
from lhwidgets.core.options import Names, OneOf, Quantity, Switch, options_of


def add_flags(group: Any, choices: type) -> None:
    """Give an argparse `group` a flag for each option of a class. One that is not given is None."""
    for name, option in options_of(choices).items():
        default, meaning = getattr(choices, name), option.help
        takes: dict[str, Any] = {}
        if isinstance(option, Switch):
            takes["action"] = argparse.BooleanOptionalAction
            meaning += f" It is {'on' if default else 'off'} by default."
        elif isinstance(option, Quantity):
            takes = {"type": int if option.whole else float, "metavar": "NUMBER"}
            meaning += "" if default is None else f" The default is {default:g}."
        elif isinstance(option, OneOf):
            takes["choices"] = list(filter(None, option.values))
        elif isinstance(option, Names):
            takes = {"action": "extend", "nargs": "+", "choices": option.values, "metavar": "NAME"}
        # A console whose output is redirected may have no code for ∞.
        meaning = meaning.replace("L∞", "Linf").replace("%", "%%")
        group.add_argument(flag_of(name), help=meaning, **takes)


def flag_of(name: str, value: str = "") -> str:
    """The flag that sets an argument, to the `value` with this repr if there is one."""
    flag = name.replace("_", "-")
    if value in ("", "True", "False"):
        return f"--no-{flag}" if value == "False" else f"--{flag}"
    return f"--{flag} " + value.strip("'")


def flag_namer(names: Collection[str]) -> InputNamer:
    """Name these arguments by their flags, and no others."""
    return lambda name, value: flag_of(name, value) if name in names else None
