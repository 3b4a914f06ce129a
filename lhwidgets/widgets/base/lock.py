"""The one lock on the state of every widget."""

import threading
from collections.abc import Callable


class _Lock:
    """A re-entrant lock. Nothing slow is done while it is held, so such work can be put off."""

    def __init__(self) -> None:
        self._lock, self._depth = threading.RLock(), 0
        self._put_off: list[Callable[[], None]] = []

    def __enter__(self) -> None:
        self._lock.acquire()
        self._depth += 1

    def __exit__(self, *_error: object) -> None:
        self._depth -= 1
        due: list[Callable[[], None]] = []
        if not self._depth:
            due, self._put_off = self._put_off, due
        self._lock.release()
        for call in due:
            call()

    def afterwards(self, call: Callable[[], None]) -> None:
        """Make `call` in this thread, once it has let go of the lock altogether."""
        with self:
            self._put_off.append(call)


LOCK = _Lock()
