"""Progress and cancellation, without an argument to pass through every function."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Self, TypeVar

from lhwidgets.core.errors import CancelledError

Item = TypeVar("Item")

_current: ContextVar["Progress | None"] = ContextVar("lhwidgets_progress", default=None)


class Progress:
    """Watch, and be able to stop, whatever is computed inside a ``with`` block.

    Parameters
    ----------
    callback : callable, optional
        Called with the share of the work that is done, from 0 to 1.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> catch, shares = lh.simulate(lh.stocks["auricilla"], lh.Fishery(f=0.09, l50=20)), []
    >>> with lh.Progress(shares.append) as progress:  # another thread may call progress.cancel()
    ...     study = lh.evaluate(catch, lh.Design("FOS"))
    >>> round(shares[-1])
    1
    """

    def __init__(self, callback: Callable[[float], object] | None = None) -> None:
        self.callback = callback
        self.cancelled = False
        self._start, self._share = 0.0, 1.0  # the part of the whole that the current stage takes
        self._done = 0.0

    def cancel(self) -> None:
        """Make the computation raise `CancelledError` at its next report."""
        self.cancelled = True

    def __enter__(self) -> Self:
        self._start, self._share, self._done = 0.0, 1.0, 0.0
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)


def is_watched() -> bool:
    """Whether the code that is running is inside a `Progress` block."""
    return _current.get() is not None


def report(done: float) -> None:
    """Say what share of the current stage is done. Raises `CancelledError` after a cancel."""
    progress = _current.get()
    if progress is None:
        return
    if progress.cancelled:
        raise CancelledError("The computation was cancelled.")
    overall = progress._start + progress._share * done
    if overall > progress._done and progress.callback is not None:
        progress._done = overall
        progress.callback(overall)


@contextmanager
def part(start: float, stop: float) -> Iterator[None]:
    """Let the block stand for the span from `start` to `stop` of the current stage."""
    progress = _current.get() or Progress()
    outer = progress._start, progress._share
    progress._start, progress._share = outer[0] + outer[1] * start, outer[1] * (stop - start)
    try:
        report(0)
        yield
    finally:
        progress._start, progress._share = outer


def stages(items: Sequence[Item]) -> Iterator[Item]:
    """Loop over `items`, giving each an equal part of the current stage."""
    for index, item in enumerate(items):
        with part(index / len(items), (index + 1) / len(items)):
            yield item
    report(1)
