"""Hand a page's settings and files to the browser to keep, and take them back after a reload."""

import hashlib
import json
import threading
import time
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

import anywidget
from traitlets import Dict

from lhwidgets.core.errors import InputError
from lhwidgets.widgets.base.assets import module
from lhwidgets.widgets.base.lock import LOCK
from lhwidgets.widgets.base.messages import explain
from lhwidgets.widgets.base.node import Node

_PAUSE_SECONDS = 0.1
_LONGEST_ENTRY = 1000


class Keeper(anywidget.AnyWidget):
    """Tells the page what has been entered into `nodes`, which come in the order they were made.

    A setting goes into the page's address, as ``stock.k=0.4``, unless it follows from an upload.
    Then it might give away the names of columns or of places, so it stays with the file.
    """

    _esm = module("keeper")

    kept = Dict(help="The `link`, the `private` entries, and a digest of each file.").tag(sync=True)

    def __init__(self, nodes: Iterable[Node]) -> None:
        super().__init__()
        self._nodes: dict[str, Node] = {}
        self._arriving: dict[str, bytearray] = {}
        self._changed = threading.Event()
        seen: Counter[str] = Counter()
        for node in nodes:
            if (form := node._kept_form()) is not None or hasattr(node, "load"):
                kind = type(node).__name__.strip("_").removesuffix("Editor").lower() or "editor"
                seen[kind] += 1
                self._nodes[f"{kind}{seen[kind] if seen[kind] > 1 else ''}"] = node
                node.observe(self._note_change, "revision")
                if form is not None:
                    form.observe(self._note_change, "edits")
        self.on_msg(self._on_message)

    def restore(
        self,
        link: Mapping[str, str],
        private: Mapping[str, Mapping[str, Any]],
        files: Mapping[str, tuple[str, bytes]],
    ) -> list[str]:
        """Take back what was kept, and return the names of whatever could not be used."""
        entries: dict[str, dict[str, Any]] = {}
        unused = [name for key, (name, _) in files.items() if key not in self._nodes]
        for name, text in link.items():
            key, _, field = name.partition(".")
            node = self._nodes.get(key)
            if node is None or hasattr(node, "load") or len(text) > _LONGEST_ENTRY:
                unused.append(name)
            else:
                entries.setdefault(key, {})[field] = _parse(text)
        entries |= {key: dict(own) for key, own in private.items()}
        for key, node in self._nodes.items():
            if key in files:
                node.load(*files[key])  # type: ignore[attr-defined]
            if key in entries:
                unused += [f"{key}.{field}" for field in node._enter(entries[key])]
            if key in files and node._file is None:
                unused.append(files[key][0])
        for key, node in self._nodes.items():
            if key in entries:
                unused += [f"{key}.{field}" for field in node._drop_stale_entries()]
        return unused

    def describe(self) -> dict[str, Any]:
        """What there is to keep now."""
        for node in self._nodes.values():
            node._drop_stale_entries()
        link, private, files = dict[str, str](), {}, {}
        with LOCK:
            for key, node in self._nodes.items():
                if node._file is not None:
                    files[key] = node._file
                if not (entries := node._entries()):
                    continue
                if any(each._file for each in (node, *node._lineage())):
                    private[key] = entries
                else:
                    link |= {f"{key}.{field}": _spell(entry) for field, entry in entries.items()}
        digests = {key: _digest(file) for key, file in files.items()}
        return {"link": link, "private": private, "files": digests}

    def _note_change(self, _change: object) -> None:
        self._changed.set()

    def _on_message(self, _self: object, message: dict[str, Any], buffers: list[bytes]) -> None:
        key = message.get("key", "")
        if message["action"] == "restore" and "unused" not in self.kept:
            self.kept = {"unused": None}
            threading.Thread(target=self._keep, args=[message], name="keeper", daemon=True).start()
        elif message["action"] == "piece" and hasattr(node := self._nodes.get(key), "load"):
            content = self._arriving.setdefault(key, bytearray())
            if message["start"] == len(content) <= node._drop.max_bytes:  # type: ignore[union-attr]
                content += b"".join(buffers)
        elif message["action"] == "fetch" and (file := self._nodes[key]._file) is not None:
            self.send({"key": key, "name": file[0], "digest": _digest(file)}, [file[1]])

    def _keep(self, message: dict[str, Any]) -> None:
        try:
            files = {
                key: (name, bytes(self._arriving.pop(key, b"")))
                for key, (name, _) in message["files"].items()
            }
            for key, (name, digest) in message["files"].items():
                if key in self._nodes and _digest(files[key]) != digest:
                    raise InputError(f"Only part of {name} arrived.")
            unused = self.restore(message["link"], message["private"], files)
            while True:
                self._changed.clear()
                self.kept = self.describe() | {"unused": unused}
                self._changed.wait()
                time.sleep(_PAUSE_SECONDS)
        except Exception as error:  # a thread's exception would otherwise vanish
            self.kept = {"unused": [], "error": explain(error)}


@lru_cache(maxsize=4)
def _digest(file: tuple[str, bytes]) -> str:
    return hashlib.sha256(file[0].encode(errors="replace") + file[1]).hexdigest()


def _parse(text: str) -> Any:
    """The entry that `text` spells. Anything that no form could send stays text, to be refused."""
    try:
        entry = json.loads(text, parse_int=lambda each: (int if len(each) < 16 else float)(each))
        json.dumps(entry, allow_nan=False)
    except (ValueError, RecursionError):
        return text
    words = isinstance(entry, list) and all(isinstance(each, str) for each in entry)
    return entry if words or not isinstance(entry, list | dict) else text


def _spell(entry: Any) -> str:
    plain = isinstance(entry, str) and _parse(entry) == entry
    return entry if plain else json.dumps(entry, ensure_ascii=False, separators=(",", ":"))
