"""The base of the widgets that fetch public data at the press of a button."""

import threading
from collections.abc import Mapping
from typing import Any

import ipywidgets

from lhwidgets.charts.base.theme import BLUE
from lhwidgets.data.public.downloads import download, is_downloaded
from lhwidgets.data.public.registry import public_sets
from lhwidgets.widgets.base.editor import Form
from lhwidgets.widgets.base.fields import Field
from lhwidgets.widgets.base.lock import LOCK
from lhwidgets.widgets.base.messages import explain
from lhwidgets.widgets.base.node import NodeWidget


class Downloader(NodeWidget, ipywidgets.VBox):
    """A field with a note, above a Download button that works in the background.

    Attributes
    ----------
    button : Button
        Download, shown while a wanted set is not on disk.
    """

    def __init__(self, inputs: Mapping[str, Any]) -> None:
        self._form = Form()
        self._fetching: dict[tuple[str, ...], threading.Thread] = {}
        self._failures: dict[tuple[str, ...], str] = {}
        self.button = ipywidgets.Button(
            description="Download",
            style={"button_color": BLUE, "text_color": "white", "font_weight": "600"},
            layout={"margin": "2px 12px 8px"},
        )
        super().__init__(inputs, children=[self._form, self.button])
        self._form.observe(self._changed, "edits")
        self.button.on_click(lambda _button: self.download())
        self._describe()

    @property
    def status(self) -> str:
        """The words below the choice: whether the data is on disk, and its credit."""
        return str(self._form.described[0]["note"])

    def download(self, wait: bool = False) -> None:
        """Press Download. Returns at once, unless asked to `wait`."""
        with LOCK:
            if not (names := self._wanted()):
                return
            if (worker := self._fetching.get(names)) is None:
                worker = threading.Thread(target=self._fetch, args=[names], daemon=True)
                self._fetching[names] = worker
                self._describe()
                worker.start()
        if wait:
            worker.join()

    def _wanted(self) -> tuple[str, ...]:
        """The names of the sets that Download would fetch."""
        raise NotImplementedError

    def _noted(self, absent: bool, news: str, credit: str) -> Field:
        """The field to show. `news` tells of a download that is under way or has failed."""
        raise NotImplementedError

    def _enter(self, entries: dict[str, Any]) -> list[str]:
        offered = {field["name"]: field["options"] for field in self._form.described}
        self._form.edits = {k: entry for k, entry in entries.items() if entry in offered.get(k, [])}
        return [name for name in entries if name not in self._form.edits]

    def _fetch(self, names: tuple[str, ...]) -> None:
        try:
            download(names)
            failure = ""
        except Exception as error:  # a thread's exception would otherwise vanish
            failure = explain(error)
        with LOCK:
            self._failures[names] = failure
            del self._fetching[names]
            if names == self._wanted():
                self._changed()

    def _changed(self, _change: object = None) -> None:
        with LOCK:
            self._describe()
            self._invalidate()

    def _describe(self) -> None:
        names = self._wanted()
        absent, busy = not all(map(is_downloaded, names)), names in self._fetching
        news = "Downloading…" if busy else self._failures.get(names, "") * absent
        entries = [public_sets[name] for name in names]
        # Sets from one repository end their credits alike, and that is said once.
        words = [entry.credit.removesuffix(f" {entry.distributor}") for entry in entries]
        words += dict.fromkeys(f"{e.distributor} Licence: {e.licence}." for e in entries)
        self._form.described = [self._noted(absent, news, " ".join(words)).describe()]
        self.button.layout.display = None if absent else "none"
        self.button.disabled = busy
