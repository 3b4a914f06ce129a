"""The server's kernels: one kept ready, a limit on the rest, and none left behind."""

import asyncio
import os
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

import psutil
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyter_server.utils import ApiPath
from traitlets import Int

# numba spends over half a second on whichever kernel a process calls first.
_PRELOAD = "import lhwidgets.widgets; lhwidgets.simulate_growth(lhwidgets.stocks['auricilla'])"
# The page that took the spare gets the cores to itself while it loads.
_REFILL_DELAY_SECONDS = 6
MEGABYTE = 2**20
#: What a page needs, and what is always left for the host.
PAGE_BYTES, RESERVE_BYTES = 300 * MEGABYTE, 400 * MEGABYTE


class FullError(Exception):
    """There is no room for another page. The message says why, to a student."""


class Kernels(AsyncMappingKernelManager):
    """Gives each page a kernel, while there is room, and keeps one started ahead of time.

    Voila's own preheating keeps a kernel for every notebook. One that has only done the imports
    saves nearly as much time, and serves them all.
    """

    most = Int(40, help="The most pages that may be open at once.").tag(config=True)
    _spare: "asyncio.Task[str] | None" = None
    _waiting = 0

    @cached_property
    def _turns(self) -> asyncio.Semaphore:
        # With a whole class starting at once, no kernel would answer before its time ran out.
        return asyncio.Semaphore((os.cpu_count() or 1) + 1)

    @cached_property
    def _in_use(self) -> dict[asyncio.Task[Any] | None, str]:
        """The kernel that each request has, for as long as it is still sending its page."""
        return {}

    @cached_property
    def _given(self) -> set[str]:
        return set()

    @asynccontextmanager
    async def place(self) -> AsyncIterator[None]:
        """Hold a place for one page while it starts, or raise `FullError`."""
        self._given.intersection_update(self.list_kernel_ids())
        if len(self._given - set(self._in_use.values())) + self._waiting >= self.most:
            raise FullError(f"This server holds {self.most} open tutorials, and all are in use.")
        self._waiting += 1
        try:
            async with self._turns:
                if psutil.virtual_memory().available < RESERVE_BYTES + PAGE_BYTES:
                    raise FullError("This server has no memory free for another tutorial.")
                yield
        finally:
            self._waiting -= 1
            self._in_use.pop(asyncio.current_task(), None)

    def prepare_spare(self) -> None:
        """Start a spare kernel, unless there is one or memory is short."""
        if (
            self._spare is None
            and psutil.virtual_memory().available > RESERVE_BYTES + 2 * PAGE_BYTES
        ):
            preload = [f"--IPKernelApp.exec_lines={_PRELOAD}"]
            self._spare = asyncio.ensure_future(
                super().start_kernel(path=ApiPath(""), extra_arguments=preload)
            )

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        """The id of a kernel for one page."""
        spare, self._spare = self._spare, None
        asyncio.get_running_loop().call_later(_REFILL_DELAY_SECONDS, self.prepare_spare)
        if spare is None or (kernel_id := await spare) not in self:  # or it has died
            kernel_id = await super().start_kernel(**options)
        kernel: Any = self.get_kernel(kernel_id)
        kernel.last_activity = datetime.now(UTC)  # or a spare's wait would count as idleness
        self._given.add(kernel_id)
        self._in_use[asyncio.current_task()] = kernel_id
        return kernel_id

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        """Stop a kernel whose tab has gone. A spare or a starting one has no tab yet."""
        if kernel_id in self._given and kernel_id not in self._in_use.values():
            await super().cull_kernel_if_idle(kernel_id)

    def finish_pending(self, loop: asyncio.AbstractEventLoop) -> None:
        """Run the server's stopped `loop` again, until no kernel is half started or half stopped.

        Voila stops the kernels from a new loop, where such a kernel would never finish.
        """
        while pending := [task for task in self._pending_kernels.values() if not task.done()]:
            loop.run_until_complete(asyncio.wait(pending))

    async def keep_reserve(self) -> None:
        """If the host is short of memory, stop the largest page, should it be unusually large."""
        if psutil.virtual_memory().available >= RESERVE_BYTES:
            return
        sizes = {each: self._size(each) for each in self._given if each in self}
        if sizes and sizes[largest := max(sizes, key=sizes.__getitem__)] > 2 * PAGE_BYTES:
            print("Memory is short, so the page that used most was closed.", file=sys.stderr)
            await self.shutdown_kernel(largest, now=True)

    def _size(self, kernel_id: str) -> int:
        kernel: Any = self.get_kernel(kernel_id)
        try:
            process = psutil.Process(kernel.provisioner.pid)
            # On Windows, a virtual environment's python.exe runs the real one as its child.
            return sum(each.memory_info().rss for each in [process, *process.children()])
        except psutil.NoSuchProcess:
            return 0
