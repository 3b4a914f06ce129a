"""Where a table comes from, how large it may be, and how its bytes become text."""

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

# Windows-1252 serves every language of the vocabulary. A table has too few words to tell it from
# other code pages, so with those on offer "Año" or "âge" would often be misread.
_ENCODINGS = ["ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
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


def name_of(source: Source) -> str:
    """The name of a file, without its folder, or "" for bytes and pasted text."""
    path = source if isinstance(source, str | PathLike) else getattr(source, "name", "")
    return Path(path).name if isinstance(path, str | PathLike) and "\n" not in str(path) else ""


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
    """`content` as text, and a note if it is not Unicode."""
    from chardet import detect  # here, since most pages read no file

    found = detect(content, max_bytes=MAX_BYTES, include_encodings=_ENCODINGS)["encoding"]
    if not found or "\0" in (text := content.decode(found, "replace")) or text.startswith("%PDF"):
        raise InputError(_NOT_TEXT)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError("This is a web page or XML. Open it in a spreadsheet and save it as CSV.")
    told = f"The text was read as {found}. If any letters look wrong, save the file as CSV UTF-8."
    return text.removesuffix("\x1a"), [note("encoding", told)] if "1252" in found else []
