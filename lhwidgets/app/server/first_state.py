"""The state of every widget, packed once for all the pages that are forked from one notebook.

ipywidgets would pack it for each page, which takes most of a page's start, and touches, and so
copies, memory that the pages could share.
"""

from typing import Any

import comm
import ipywidgets
from jupyter_client.session import json_packer

from lhwidgets.app.server.page_process import made_widgets
from lhwidgets.widgets.base.assets import SCRIPTS, module


class FirstState:
    """The answer to a page's first request for its widgets. Later ones go to ipywidgets."""

    def __init__(self) -> None:
        from ipywidgets.widgets.widget import _remove_buffers

        states = {name: _describe(widget) for name, widget in made_widgets().items()}
        states, paths, self._buffers = _remove_buffers(states)
        self._data = json_packer(
            {"method": "update_states", "states": states, "buffer_paths": paths}
        )

    def offer(self, kernel: Any) -> None:
        """Answer from `kernel`, in which no widget has yet changed."""

        def opened(control: Any, _message: object) -> None:
            ipywidgets.register_comm_target()
            control.on_msg(lambda request: answer(control, request))

        def answer(control: Any, request: dict[str, Any]) -> None:
            content = b'{"comm_id":%b,"data":%b}' % (json_packer(control.comm_id), self._data)
            kernel.session.send(
                kernel.iopub_socket, "comm_msg", content, request, control.topic, self._buffers
            )

        ipywidgets.register_comm_target()
        comm.get_comm_manager().register_target("jupyter.widget.control", opened)


def _describe(widget: ipywidgets.Widget) -> dict[str, Any]:
    state = widget.get_state()
    if isinstance(widget, ipywidgets.Layout):  # dozens of blanks, which the page fills in
        state = {name: value for name, value in state.items() if value is not None}
    for name in SCRIPTS:
        if state.get("_esm") == module(name):  # the page has it already, for its stills
            state["_esm"] = f"export default lhScripts.{name};"
    names = ("model_name", "model_module", "model_module_version")
    return {**{name: getattr(widget, f"_{name}") for name in names}, "state": state}
