"""Keep one kernel ready, so that a page does not wait for Python to start and import."""

import asyncio
from datetime import UTC, datetime
from typing import Any

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager

# numba spends over half a second on whichever kernel a process calls first.
_PRELOAD = "import lhwidgets.widgets; lhwidgets.simulate_growth(lhwidgets.stocks['auricilla'])"
# The page that took the spare gets the cores to itself while it loads.
_REFILL_DELAY_SECONDS = 6


class SpareKernels(AsyncMappingKernelManager):
    """Hands out a kernel that was started ahead of time, then starts another.

    Voila's own preheating keeps a kernel for every notebook. One that has only done the imports
    saves nearly as much time, and serves them all.
    """

    _spare: "asyncio.Task[str] | None" = None

    def prepare_spare(self) -> None:
        """Start a spare kernel, unless there is one."""
        if self._spare is None:
            preload = [f"--IPKernelApp.exec_lines={_PRELOAD}"]
            self._spare = asyncio.ensure_future(super().start_kernel(extra_arguments=preload))

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        """The id of a kernel for one page."""
        address = options.get("env", {}).get("VOILA_REQUEST_URL", "")
        # The gallery runs no code, and a notebook in a subfolder needs its own working folder.
        if "index.ipynb" not in address and not options.get("path"):
            spare, self._spare = self._spare, None
            asyncio.get_running_loop().call_later(_REFILL_DELAY_SECONDS, self.prepare_spare)
            if spare is not None and (kernel_id := await spare) in self:  # or it has died
                kernel: Any = self.get_kernel(kernel_id)
                kernel.last_activity = datetime.now(UTC)  # or its wait would count as idleness
                return kernel_id
        return str(await super().start_kernel(**options))

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        """Stop a kernel that has long been idle, unless it is the spare."""
        if not (self._spare and self._spare.done() and self._spare.result() == kernel_id):
            await super().cull_kernel_if_idle(kernel_id)
