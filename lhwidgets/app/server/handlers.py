"""The request handlers that serve a folder of notebooks, in our own server and in Jupyter's."""

from pathlib import Path
from typing import Any

from tornado import web
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from lhwidgets.app.server.kernels import FullError, Kernels
from lhwidgets.app.server.pages import GALLERY, gallery, notice, titles

_RETRY_SECONDS = 20


class Page(TornadoVoilaHandler):
    """A notebook as an app. The gallery is served as it is, without a kernel."""

    def initialize(self, folder: Path, **options: Any) -> None:
        """Take the folder that holds the notebooks, beside Voila's own options."""
        super().initialize(**options)
        self._folder = folder

    @web.authenticated
    async def get(self, path: str) -> None:
        """Send the page of the notebook at `path`."""
        if path == GALLERY and (page := gallery(self._folder)) is not None:
            await self.finish(page)
        elif path not in (GALLERY, *titles(self._folder)):
            self.set_status(404)
            await self.finish(notice("No such page", f"There is no notebook called {path}."))
        else:
            await self.run_notebook(path)

    async def run_notebook(self, path: str) -> None:
        """Start a kernel, and send each cell as it runs."""
        await super().get(path)


class ClassPage(Page):
    """A `Page` that waits its turn, and turns a visitor away politely when there is no room."""

    _gone = False

    async def run_notebook(self, path: str) -> None:
        """Run the notebook, if the server has a place for it."""
        kernels: Kernels = self.kernel_manager
        try:
            async with kernels.place():
                if not self._gone:
                    await super().run_notebook(path)
        except FullError as error:
            self.set_status(503)
            self.set_header("Retry-After", _RETRY_SECONDS)
            text = (
                f"{error} This page will try again by itself. If you have other tutorials open, "
                "closing them will free a place."
            )
            await self.finish(notice("The class is full just now", text, _RETRY_SECONDS))

    def on_connection_close(self) -> None:
        """A visitor who gives up while waiting needs no kernel."""
        self._gone = True


class KernelSocket(VoilaKernelWebsocketHandler):
    """A page's connection to its kernel, in either of Jupyter's two message formats.

    A page that reconnects may fall back on the older format. Voila would misread a binary
    message in that format, and hang the whole server while it filled the memory.
    """

    def write_message(self, message: Any, binary: bool = False) -> Any:
        """Send one message to the page."""
        if binary and self.selected_subprotocol is None:
            return super(VoilaKernelWebsocketHandler, self).write_message(message, binary)
        return super().write_message(message, binary)


class NoToken(web.RequestHandler):
    """Where a visitor lands who came without the token."""

    def get(self) -> None:
        """Say how to get in."""
        self.set_status(403)
        text = "Use the whole link that your instructor gave you, including its token."
        self.finish(notice("This class needs its link", text))
