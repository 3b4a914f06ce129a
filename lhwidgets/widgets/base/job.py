"""One computation on a snapshot of a widget's inputs."""

import threading
from collections.abc import Callable, Mapping
from typing import Any

from lhwidgets.core.errors import CancelledError
from lhwidgets.core.progress import Progress, report


class Job:
    """A call that runs at most once, in whichever thread first asks for its result.

    An argument that is itself a job is replaced by its result. No thread ever waits for work that
    has not begun, so reading a result cannot deadlock.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        arguments: Mapping[str, Any],
        on_progress: Callable[[float], object] | None = None,
    ) -> None:
        self._function, self._arguments = function, arguments
        self._progress = Progress(on_progress)
        self._lock = threading.Lock()
        self._value: Any = None
        self._error: Exception | None = None
        self.done = False

    @property
    def abandoned(self) -> bool:
        """Whether a cancel, of this job or of one that it needs, has cost it its result."""
        return isinstance(self._error, CancelledError) if self.done else self._progress.cancelled

    def cancel(self) -> None:
        """Stop at the next report of progress. A finished job keeps its result."""
        self._progress.cancel()

    def peek(self, otherwise: Any) -> Any:
        """The result if there is one already."""
        return self._value if self.done and self._error is None else otherwise

    def result(self) -> Any:
        """Compute or wait, then return the value or raise the error."""
        with self._lock:
            if not self.done:
                try:
                    arguments = {name: resolve(given) for name, given in self._arguments.items()}
                    with self._progress:
                        report(0)
                        self._value = self._function(**arguments)
                except Exception as error:  # kept for every reader, and raised below
                    self._error = error
                self.done = True
        if self._error is not None:
            raise self._error
        return self._value


def resolve(given: Any) -> Any:
    """`given`, with the result in place of a job or of each job in a list."""
    if isinstance(given, list):
        return [resolve(item) for item in given]
    return given.result() if isinstance(given, Job) else given
