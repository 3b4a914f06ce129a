"""What each step that waits for Run gives at its starting settings, computed once and kept.

A page shows that in place of a preview. It is kept in the cache, under the notebook's stamp.
"""

import hashlib
import os
import pickle
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from lhwidgets.app.server import stamps
from lhwidgets.core.errors import InputError
from lhwidgets.core.files import write_whole
from lhwidgets.core.jit import cache_folder


def cache_file(notebook: Path, suffix: str) -> Path | None:
    """Where something is kept for `notebook`, if there is a cache."""
    name = hashlib.sha256(os.fsencode(notebook)).hexdigest()[:16]
    return None if (cache := cache_folder()) is None else cache / f"page-{name}.{suffix}"


def run_and_store(notebook: Path, stamp: str, read: dict[str, str], widgets: list[Any]) -> None:
    """Press Run on each of `widgets` that has it. One that fails keeps its preview."""
    views = []
    for panel in _waiting(widgets):
        with panel._drawing:  # so that the page's own worker does not draw it too
            panel.run()
            panel._draw()
        views.append(replace(panel.view, downloads={}) if panel.state == "ready" else None)
    if file := cache_file(notebook, "runs"):
        with suppress(InputError):  # a full disk leaves the previews
            write_whole(file, pickle.dumps((stamp, read)) + pickle.dumps(views))


def show_stored(notebook: Path, stamp: str, widgets: list[Any]) -> bool:
    """Give `widgets` their stored results. Returns whether none is lacking."""
    if not (panels := _waiting(widgets)):
        return True
    if (path := cache_file(notebook, "runs")) is None or not path.is_file():
        return False
    with path.open("rb") as file:
        made_for, read = pickle.load(file)  # first, since another version's views may not load
        if made_for != stamp or not stamps.unchanged(read):
            return False
        for panel, view in zip(panels, pickle.load(file), strict=False):
            panel._stored = view
    return True


def _waiting(widgets: list[Any]) -> list[Any]:
    return [each for each in widgets if getattr(each, "on_request", "") and each._storable]
