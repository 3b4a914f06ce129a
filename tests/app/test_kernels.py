import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil

from lhwidgets.app.server.kernels import Kernels


def test_stopping_while_a_kernel_starts_leaves_none_behind(tmp_path):
    with ThreadPoolExecutor(1) as pool:  # a browser test may have left a loop in this thread
        pool.submit(stop_while_starting, tmp_path).result()


def stop_while_starting(tmp_path):
    before = set(psutil.Process().children())
    kernels = Kernels(connection_dir=str(tmp_path), root_dir=str(tmp_path))
    with closing(asyncio.new_event_loop()) as loop:
        starting = loop.create_task(kernels.start_kernel())
        loop.run_until_complete(asyncio.sleep(0))
        assert (starting.done(), kernels.list_kernel_ids()) == (False, [])
        kernels.finish_pending(loop)
        assert len(kernels.list_kernel_ids()) == 1
        asyncio.run(kernels.shutdown_all(now=True))  # on a new loop, as Voila does
    assert kernels.list_kernel_ids() == []
    assert set(psutil.Process().children()) <= before
