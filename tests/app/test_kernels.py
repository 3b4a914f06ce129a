import asyncio

import psutil

from lhwidgets.app.kernels import Kernels


def test_stopping_while_a_kernel_starts_leaves_none_behind(tmp_path):
    async def start_and_stop():
        kernels = Kernels(connection_dir=str(tmp_path), root_dir=str(tmp_path))
        starting = asyncio.ensure_future(kernels.start_kernel())
        await asyncio.sleep(0)
        assert not starting.done()
        await kernels.shutdown_all(now=True)
        return await starting, kernels.list_kernel_ids()

    before = set(psutil.Process().children())
    started, left = asyncio.run(start_and_stop())
    assert started
    assert left == []
    assert set(psutil.Process().children()) <= before
