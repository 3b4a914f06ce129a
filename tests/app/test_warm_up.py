import os
import subprocess
import sys

import pytest

AFTER_WARM_UP = """
from numba.core.event import install_recorder

import lhwidgets.widgets as w
from lhwidgets.app.examples import EXAMPLES, example
from lhwidgets.app.warm_up import call_every_kernel

with install_recorder("numba:compile") as ahead:
    call_every_kernel()
with install_recorder("numba:compile") as late:
    for name in EXAMPLES:
        if isinstance(widget := example(name), w.Panel):
            widget.refresh()
assert ahead.buffer
print(*{event.data["dispatcher"].py_func.__qualname__ for _, event in late.buffer})
"""


@pytest.mark.slow
def test_no_panel_compiles_a_kernel_after_the_warm_up(tmp_path):
    empty_cache = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    run = subprocess.run(
        [sys.executable, "-c", AFTER_WARM_UP], env=empty_cache, capture_output=True, text=True
    )
    assert (run.returncode, run.stdout.strip()) == (0, ""), run.stderr
