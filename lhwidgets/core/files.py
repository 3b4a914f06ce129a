"""Write a file so that no reader, and no crash, ever meets half of it."""

import os
from pathlib import Path

from lhwidgets.core.errors import InputError


def write_whole(path: str | os.PathLike[str], content: bytes) -> None:
    """Replace the file at `path` in one step."""
    file = Path(path)
    partial = file.with_name(f"{file.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(file)
    except OSError as error:
        if partial.is_file():
            partial.unlink()
        raise InputError(f"Cannot write {file}: {error.strerror}.") from error
