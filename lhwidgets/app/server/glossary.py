"""One glossary for every tutorial: a term is explained where it is hovered or focused."""

import csv
import re
from functools import cache
from html import escape
from pathlib import Path

# Tags, and the elements whose words are left alone.
_MARKUP = re.compile(
    r"(<(?:h\d|a|math|code|summary)\b.*?</(?:h\d|a|math|code|summary)>|<[^>]*>)", re.S
)


def explained(html: str) -> str:
    """`html` with the first use of each term marked, and carrying its meaning."""
    meanings, seen = _meanings(), set[str]()
    terms = "|".join(map(re.escape, sorted(meanings, key=len, reverse=True)))

    def mark(found: re.Match[str]) -> str:
        word = found[0]
        meaning = meanings.get(word) or meanings.get(word[0].lower() + word[1:])
        if meaning is None or meaning in seen:
            return word
        seen.add(meaning)
        return (
            f'<span class="lh-term" tabindex="0" aria-description="{escape(meaning)}">{word}</span>'
        )

    parts = _MARKUP.split(html)
    parts[::2] = [re.sub(rf"(?i)\b(?:{terms})\b", mark, text) for text in parts[::2]]
    return "".join(parts)


@cache
def _meanings() -> dict[str, str]:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8") as file:
        return {
            term: row["meaning"] for row in csv.DictReader(file) for term in row["terms"].split("|")
        }
