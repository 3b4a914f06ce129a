"""What a new process pays: the import, and the first compile of every kernel."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Row, best_times, seconds

_LIBRARIES = "import numba, numpy, pandas, scipy.optimize"


def run() -> Iterator[Row]:
    """The baseline is the import of the libraries alone."""
    imports = {
        "`import lhwidgets`": "import lhwidgets",
        "The same, and load `fit_growth`": "import lhwidgets; lhwidgets.fit_growth",
    }
    for job, code in imports.items():
        times = best_times(partial(_python, "-c", code), partial(_python, "-c", _LIBRARIES), 5)
        yield Row(job, *times, target="1.5 s")
    with tempfile.TemporaryDirectory() as empty:
        compile_all = partial(_python, "-m", "lhwidgets.app.warm_up", NUMBA_CACHE_DIR=empty)
        yield Row("Compile every kernel", seconds(compile_all), target="60 s")


def _python(*arguments: str, **variables: str) -> None:
    subprocess.run([sys.executable, *arguments], env=os.environ | variables, check=True)
