"""Voila's scripts and its extensions', compressed once and sent from memory.

A page asks for over a hundred of them. Jupyter's own handlers would keep the server busy with one
class for most of a minute, and send four times the bytes through the room's network.
"""

import gzip
import hashlib
import mimetypes
from functools import lru_cache
from pathlib import Path

from tornado import web


class Libraries(web.RequestHandler):
    """Sends a file from the first of `folders` that has it. They hold only published code."""

    def initialize(self, folders: list[str]) -> None:
        """Take the folders to look in."""
        self._folders = tuple(folders)

    def get(self, name: str) -> None:
        """Send the file, unless the browser has it."""
        path = _find(self._folders, name)
        try:
            tag, kind, packed = _load(path, path.stat().st_mtime_ns)
        except OSError as error:
            raise web.HTTPError(404) from error
        self.set_header("Etag", tag)
        self.set_header("Vary", "Accept-Encoding")
        # An extension's files have a hash in their address. Voila's own do not.
        self.set_header("Cache-Control", "max-age=31536000" if self.request.query else "no-cache")
        if self.check_etag_header():
            self.set_status(304)
            return
        self.set_header("Content-Type", kind)
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(packed)
        else:
            self.write(gzip.decompress(packed))


@lru_cache(maxsize=1024)
def _find(folders: tuple[str, ...], name: str) -> Path:
    for folder in map(Path, folders):
        if ".." not in Path(name).parts and not Path(name).anchor and (folder / name).is_file():
            return folder / name
    raise web.HTTPError(404)


@lru_cache(maxsize=512)
def _load(path: Path, _changed: int) -> tuple[str, str, bytes]:
    content = path.read_bytes()
    # Windows's registry may call a script plain text.
    kind = "text/javascript" if path.suffix == ".js" else mimetypes.guess_type(path)[0]
    tag = f'"{hashlib.sha256(content).hexdigest()[:20]}"'
    return tag, kind or "application/octet-stream", gzip.compress(content, 3)
