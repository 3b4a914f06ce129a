"""A progress bar for scripts."""

import sys
import time

from lhwidgets.core.progress import Progress

_WIDTH = 30


class ProgressBar(Progress):
    """Draw the progress of a ``with`` block on standard error, and wipe it at the end.

    In a terminal, every long study shows one by itself.

    Parameters
    ----------
    label : str
    delay : float
        Work that ends within this many seconds shows nothing.

    Examples
    --------
    >>> with lh.ProgressBar("Designs"):
    ...     studies = lh.compare_designs(sim, designs, catches=20)
    """

    def __init__(self, label: str = "Working", delay: float = 1.0) -> None:
        super().__init__(self._draw)
        self._label, self._delay = label, delay
        self._began, self._drawn = time.monotonic(), ""

    def __exit__(self, *error: object) -> None:
        super().__exit__(*error)
        self._write("")

    def _draw(self, done: float) -> None:
        if (elapsed := time.monotonic() - self._began) >= self._delay:
            bar, left = "#" * round(_WIDTH * done), elapsed * (1 - done) / done
            self._write(f"{self._label} [{bar:<{_WIDTH}}] {100 * done:3.0f} %, {left:.0f} s left")

    def _write(self, line: str) -> None:
        if line != self._drawn:
            print(f"\r{line:<{len(self._drawn)}}\r", end="", file=sys.stderr, flush=True)
            self._drawn = line


def bar_in_terminal(label: str = "Working") -> Progress:
    """A `ProgressBar` if someone is looking at a terminal, and else a `Progress` that is silent."""
    return ProgressBar(label) if sys.stderr is not None and sys.stderr.isatty() else Progress()
