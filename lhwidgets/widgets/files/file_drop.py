"""A button and drop area that hands a file to Python."""

from collections.abc import Callable
from typing import Any

import anywidget
from traitlets import Dict, Int, Unicode

from lhwidgets.core.errors import InputError
from lhwidgets.data.files.source import MAX_BYTES
from lhwidgets.widgets.base.assets import module
from lhwidgets.widgets.base.messages import explain


class FileDrop(anywidget.AnyWidget):
    """Calls `receive(name, content)` with each file, and shows any error that it raises.

    The file travels in pieces. ipywidgets' own upload sends it whole, and stops working in
    silence once a file passes the server's limit of 10 MB on a message.
    """

    _esm = module("file_drop")

    label = Unicode().tag(sync=True)
    status = Unicode().tag(sync=True)
    error = Unicode().tag(sync=True)
    template = Dict(help="The name and text of a file to offer. Cells can then be pasted.").tag(
        sync=True
    )
    preview = Dict(help="A file's name, top rows, and the role of each column.").tag(sync=True)
    left_out = Dict(help="The rows that were left out, by reason.").tag(sync=True)
    fates = Dict(help="What became of each column.").tag(sync=True)
    max_bytes = Int(MAX_BYTES, read_only=True).tag(sync=True)

    def __init__(
        self, label: str, receive: Callable[[str, bytes], None], max_bytes: int = MAX_BYTES
    ) -> None:
        super().__init__(label=label)
        self.set_trait("max_bytes", max_bytes)
        self._receive, self._content = receive, bytearray()
        self.on_msg(self._on_piece)

    def _on_piece(self, _self: object, piece: dict[str, Any], buffers: list[memoryview]) -> None:
        if piece["start"] == 0:
            self._content.clear()
        if piece["start"] == len(self._content) <= self.max_bytes:
            self._content += b"".join(buffers)
        if not piece["last"]:
            return
        content, self._content = bytes(self._content), bytearray()
        try:
            if len(content) != piece["size"]:
                raise InputError(f"Only part of {piece['name']} arrived. Upload it again.")
            self.error = ""
            self._receive(piece["name"], content)
        except Exception as error:
            self.error = explain(error)
        self.send({"received": True})
