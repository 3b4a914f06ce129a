"""Pieces of the sentences in messages and headlines."""

import re
from collections.abc import Callable, Iterable

_ARGUMENT = re.compile(r"( \()?`(\w+)(?:=([^`]+))?`(?(1)\))")


def joined(words: Iterable[str]) -> str:
    """Words as "a, b and c"."""
    *others, last = list(words) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def first_few(items: Iterable[object], most: int, separator: str = ", ") -> str:
    """A list that may be long, as "4, 9 and 3 more"."""
    every = list(items)
    shown = separator.join(map(str, every[:most]))
    return f"{shown} and {len(every) - most:,} more" if len(every) > most else shown


def labelled(noun: str, simulated: object) -> str:
    """`noun`, after the word "simulated" if it is."""
    return f"simulated {noun}" if simulated else noun


def reword_arguments(message: str, words_for: Callable[[str, str], str | None]) -> str:
    """`message`, with its arguments in the words of a form or a command line.

    A message puts an argument in backticks, as in "Give both `a` and `b`" or, as an aside,
    "Borrow ages (`empty_bins='borrow'`)". `words_for` takes its name and its value's repr, if any.
    Where it gives None, an aside is dropped, and any other is spelled as plain words.
    """

    def reworded(found: re.Match[str]) -> str:
        aside, name, value = found.groups("")
        words = words_for(name, value)
        if aside:
            return f" ({words})" if words else ""
        return words or name.replace("_", " ")

    return _ARGUMENT.sub(reworded, message)
