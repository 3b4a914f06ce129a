"""Serve the tutorials with Voila."""

import os
import webbrowser
from threading import Thread
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from tornado.ioloop import IOLoop
from tornado.web import RedirectHandler
from traitlets.config import Config
from voila.app import Voila

from lhwidgets.app.kernels import SpareKernels
from lhwidgets.app.paths import JUPYTER_DATA, NOTEBOOKS
from lhwidgets.app.warm_up import compiled_kernels
from lhwidgets.core.checks import check_whole
from lhwidgets.core.errors import InputError

_USUAL_PORT, _PORTS_TRIED = 8866, 50


class _OwnPython(KernelSpecManager):
    """Offers only this interpreter. A user's own "python3" kernel may lack lhwidgets."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


class _Server(Voila):
    """Voila, with the gallery at its root address."""

    port: int

    def init_handlers(self) -> list[Any]:
        gallery = {"url": f"{self.base_url}voila/render/index.ipynb", "permanent": False}
        return [(self.base_url, RedirectHandler, gallery), *super().init_handlers()]

    def listen(self) -> None:
        self._bind()
        print(f"The tutorials are at {self.display_url}\nPress Ctrl-C to stop.")
        if self.open_browser:
            Thread(target=webbrowser.open, args=[self.display_url], daemon=True).start()
        self.ioloop = IOLoop.current()
        self.ioloop.add_callback(self.kernel_manager.prepare_spare)
        try:
            self.ioloop.start()
        except KeyboardInterrupt:
            print("Stopping.")

    def _bind(self) -> None:
        for port in range(self.port, self.port + self.port_retries + 1):
            try:
                self.app.listen(port, self.ip)
            except OSError as error:
                reason = error.strerror
            else:
                self.port = port
                return
        raise InputError(
            f"Cannot listen on port {self.port}: {reason}. Choose another with --port."
        )


def serve(port: int | None = None, open_browser: bool = True) -> None:
    """Serve the gallery on this computer until Ctrl-C. A `port` that is given must be free."""
    config = Config()
    config.Voila.update(
        root_dir=str(NOTEBOOKS),
        port=_USUAL_PORT if port is None else check_whole("The port", port, at_most=65535),
        port_retries=_PORTS_TRIED if port is None else 0,
        open_browser=open_browser,
        log_level="ERROR",
        tornado_settings={"ws_ping_timeout": 30_000},  # tornado objects to the default
    )
    config.VoilaConfiguration.update(
        template="lhwidgets",
        allow_template_override="NO",
        allow_theme_override="NO",
        file_allowlist=[],
        multi_kernel_manager_class=SpareKernels,
        kernel_spec_manager_class=_OwnPython,
    )
    config.KernelManager.transport_encryption = "auto"
    # A tab that is killed cannot stop its kernel.
    config.MappingKernelManager.update(cull_idle_timeout=600, cull_interval=60)
    search = [str(JUPYTER_DATA), os.environ.get("JUPYTER_PATH", "")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, search))

    with compiled_kernels():
        server = _Server.instance(config=config)
        server.initialize([])
        try:
            server.start()
        finally:
            server.stop()
