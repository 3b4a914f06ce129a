"""Where a table comes from, how large it may be, and how its bytes become text."""

import codecs
import re
from os import PathLike
from pathlib import Path
from typing import IO, Any

from lhwidgets.core.diagnostics import Diagnostic, note
from lhwidgets.core.errors import InputError

#: A path, an open file, a file's bytes, or cells pasted as text of more than one line.
Source = str | bytes | PathLike[str] | IO[Any]

MAX_BYTES = 50 * 2**20
MAX_ROWS = 1_000_000
MAX_CELLS = 30_000_000
MAX_COLUMNS = 5000
#: Rows allowed beyond `MAX_ROWS`, for titles, headings and totals.
MARGIN_ROWS = 100

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_LATIN_PAGES = ["cp1250", "cp1252", "cp1254", "cp1257", "cp1258", "mac_roman"]
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949"]
_NOT_TEXT = "This is not a table. Use a CSV or text file, or an xlsx, xls or ods workbook."


def load(source: Source, limit: int | None = None) -> bytes:
    """The bytes of `source`, if they are within the limit, by default `MAX_BYTES`."""
    limit = limit or MAX_BYTES
    content: str | bytes
    try:
        if isinstance(source, bytes) or (isinstance(source, str) and "\n" in source):
            content = source
        elif isinstance(source, str | PathLike):
            with Path(source).open("rb") as file:
                content = file.read(limit + 1)
        elif hasattr(source, "read"):
            content = source.read(limit + 1)
        else:
            raise InputError(f"Give a path or an open file, not a {type(source).__name__}.")
    except OSError as error:
        raise InputError(f"Cannot open {source!s}: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise InputError("The file was opened in another encoding. Pass its path.") from error
    if len(content) > limit:
        raise InputError(f"The file is larger than the limit of {limit // 2**20} MB.")
    return content.encode(errors="replace") if isinstance(content, str) else content


def check_extent(rows: int, columns: int = 1) -> None:
    """Refuse a table of too many rows or cells."""
    if rows > MAX_ROWS + MARGIN_ROWS:
        raise InputError(
            f"The table has more rows than the limit of {MAX_ROWS:,}. Split it, or delete any "
            "stray cells far below it."
        )
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"The table spans {rows:,} rows and {columns:,} columns, over the limit of "
            f"{MAX_CELLS:,} cells. Delete the columns that are not needed, and any stray cells."
        )


def decode(content: bytes) -> tuple[str, list[Diagnostic]]:
    """`content` as text, and a note if its encoding had to be inferred."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    notes = []
    try:
        text = content.decode(marked or _unmarked_utf(content))
    except UnicodeDecodeError as error:
        if marked or b"\0" in content:
            raise InputError(f"{_NOT_TEXT} If it is one, it is damaged: save it again.") from error
        text = content.decode(page := _code_page(content), errors="replace")
        notes.append(note("encoding", f"The text was read as {page}."))
    if "\0" in text or text.startswith("%PDF"):
        raise InputError(_NOT_TEXT)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError("This is a web page or XML. Open it in a spreadsheet and save it as CSV.")
    return text.removesuffix("\x1a"), notes


def _unmarked_utf(content: bytes) -> str:
    """In UTF-16, every other byte of a table of numbers is zero."""
    start = content[:2000]
    for name, half in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if half.count(0) > len(half) / 2:
            return name
    return "utf-8"


def _code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes  # seldom needed

    words = dict.fromkeys(re.findall(rb"[^\t\r\n;,]*[\x80-\xff][^\t\r\n;,]*", content[:200_000]))
    sample = b" ".join(words)[:20_000]
    # A word in a Latin alphabet is mostly plain letters, as Peñón is. One in another has few.
    marked = b"".join(w for w in re.findall(rb"[A-Za-z\x80-\xff]+", sample) if not w.isascii())
    latin = sum(byte < 0x80 for byte in marked) > len(marked) / 2
    matches = from_bytes(sample, cp_isolation=_LATIN_PAGES + ([] if latin else _OTHER_PAGES))
    if (best := matches.best()) is None:
        return "cp1252"
    # A few accented names fit several code pages equally, and the Western one is the commonest.
    western = (m for m in matches if "cp1252" in m.could_be_from_charset)
    return "cp1252" if any(m.chaos <= best.chaos + 0.02 for m in western) else best.encoding
