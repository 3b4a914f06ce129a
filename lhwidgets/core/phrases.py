"""Pieces of the sentences in messages and headlines."""

import re
from collections.abc import Callable, Collection, Iterable

_ARGUMENT = re.compile(r"`(\w+)(?:=([^`]+))?`")
_ASIDE_OR_ARGUMENT = re.compile(r" \(`[^`]+`(?: or `[^`]+`)*\)|`\w+(?:=[^`]+)?`")


def significant(value: float, digits: int = 4) -> str:
    """`value` to some significant figures, with no exponent for large numbers."""
    if abs(value) >= 10**digits - 0.5 or float(value).is_integer():
        return f"{value:.0f}"
    return f"{value:#.{digits}g}".rstrip(".")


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
        arguments = _ARGUMENT.findall(found[0])
        words = " or ".join(filter(None, (words_for(*each) for each in arguments)))
        if found[0].startswith(" "):
            return f" ({words})" if words else ""
        return words or str(arguments[0][0]).replace("_", " ")

    return _ASIDE_OR_ARGUMENT.sub(reworded, message)


def arguments_in(message: str) -> tuple[str, ...]:
    """The arguments that `message` puts in backticks, each as "name" or "name=value"."""
    return tuple(dict.fromkeys(found[0].strip("`") for found in _ARGUMENT.finditer(message)))


def list_rows(rows: Collection[object], most: int = 8) -> str:
    """Row numbers for a message: "rows 4, 9 and 3 more"."""
    return f"{'rows' if len(rows) > 1 else 'row'} {first_few(rows, most)}"
