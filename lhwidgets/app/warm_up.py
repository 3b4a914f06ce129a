"""Compile the kernels before the first page needs them. Run as a module, it does just that."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import lhwidgets as lh
from lhwidgets.core.jit import cache_folder, package_digest
from lhwidgets.papers.scherrer2021 import opakapaka

_MARK = f"complete-{package_digest()}"


def call_every_kernel() -> None:
    """Run a small case of each analysis."""
    stock, fishery, design = lh.stocks["auricilla"], lh.Fishery(0.2, 15), lh.Design("POS", 50)
    fishery.selectivity([10.0])
    lh.simulate_growth(stock)
    catch = lh.simulate(stock, fishery, recruits=2000)
    lh.evaluate(catch, design, replicates=2)
    lh.evaluate(catch, design, replicates=2, correction="age_given_length")
    lh.fit_growth(lh.draw_sample(catch, design), correction="age_given_length").intervals()
    lh.fit_growth(lh.draw_sample(catch, design), t0=-1).bootstrap(2)
    lh.simulate_ages(lh.life_histories["SSF"])
    lh.key_replicate(lh.life_histories["SSF"])
    data = opakapaka.data(real=False)
    lh.fit_integrated(data.tags, data.ages, lh.length_modes(data.lengths)).bootstrap(2)
    lh.fit_tagging(data.tags).fish.mean()
    lh.fit_tagging_bayes(data.tags[:40], draws=100)
    lh.assess(lh.example_project()).why_not("advice")
    lh.fit_lbspr(catch.catch, stock.linf, 0.3, 20, 24)


@contextmanager
def compiled_kernels() -> Iterator[None]:
    """Within the block, processes that this one starts find every kernel compiled."""
    with ExitStack() as cleanup:
        if (folder := cache_folder()) is None:
            print("No cache folder can be written to. Set NUMBA_CACHE_DIR to keep compiled code.")
            os.environ["NUMBA_CACHE_DIR"] = cleanup.enter_context(tempfile.TemporaryDirectory())
            cleanup.callback(os.environ.pop, "NUMBA_CACHE_DIR")
        if folder is None or not (folder / _MARK).exists():
            print("Compiling the simulators for this computer. Later launches skip this step.")
            # A new process, since this one chose its cache folder on import.
            subprocess.run([sys.executable, "-m", __name__], check=True)
        yield


if __name__ == "__main__":
    call_every_kernel()
    if (cache := cache_folder()) is not None:
        (cache / _MARK).touch()
