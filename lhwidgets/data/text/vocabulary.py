"""The words that the readers know, from vocabulary.csv. A new language is a column there."""

import csv
import re
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files


@lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[str, ...]:
    """The words of a heading or a cell, without case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text[:200])
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold()
    return tuple(re.findall(r"[^\W_]+|[♀♂]", re.sub(r"(?<=l|h|n)(mm|cm)\b", r" \1", plain)))  # FLmm


def squashed(text: str) -> str:
    """The `tokens` of `text`, run together."""
    return "".join(tokens(text))


@cache
def _table() -> dict[str, frozenset[str]]:
    lines = (files(__package__) / "vocabulary.csv").read_text("utf-8").splitlines()
    return {
        meaning: frozenset(squashed(word) for cell in cells for word in cell.split("|") if word)
        for meaning, *cells in csv.reader(lines[1:])
    }


@cache
def words(*meanings: str) -> frozenset[str]:
    """Every word, `squashed`, that has one of these meanings."""
    return frozenset().union(*(_table()[meaning] for meaning in meanings))


def pattern(*meanings: str) -> str:
    """A regular expression for those `words`."""
    return f"(?:{'|'.join(sorted(words(*meanings), key=lambda word: (-len(word), word)))})"


def means(text: str, *meanings: str) -> bool:
    """Whether the whole of `text` has one of these meanings."""
    return squashed(text) in words(*meanings)


def mentions(text: str, *meanings: str) -> bool:
    """Whether a word of `text`, or a pair of its words, has one of these meanings."""
    own = tokens(text)
    return not words(*meanings).isdisjoint([*own, *map(str.__add__, own, own[1:]), "".join(own)])
