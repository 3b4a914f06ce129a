"""Pieces of the sentences in messages and headlines."""

from collections.abc import Iterable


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
