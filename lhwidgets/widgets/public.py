"""A choice between a simulated example and public data."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import ipywidgets
import pandas as pd

from lhwidgets.charts.theme import BLUE
from lhwidgets.core.checks import check_choice, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.data.public import download, is_downloaded, load_public, public_sets
from lhwidgets.widgets.base.editor import Form
from lhwidgets.widgets.base.fields import Choice
from lhwidgets.widgets.base.job import Job
from lhwidgets.widgets.base.node import LOCK, Node, explain, snapshot

_ABSENT = "is not on this computer yet. Press Download to fetch it from its source."


class PublicData(Node, ipywidgets.VBox):
    """Choose a simulated example or a public data set. Its `value` is the table.

    A set that is not on disk is fetched only when Download is pressed.

    Parameters
    ----------
    start : DataFrame or widget
        The simulated example.
    kind : {"ages", "readings", "catch_at_age"}
    names : sequence of str, optional
        The sets to offer. By default, all of `public_sets` that are of this kind.

    Attributes
    ----------
    button : Button
        Download, shown while the chosen set is not on disk.
    """

    def __init__(self, start: Any, kind: str = "ages", names: Sequence[str] | None = None) -> None:
        check_choice("The kind of data", kind, sorted({s.kind for s in public_sets.values()}))
        known = [name for name, entry in public_sets.items() if entry.kind == kind]
        offered = [names] if isinstance(names, str) else known if names is None else list(names)
        for name in offered:
            check_choice(f"A data set of {kind}", name, known)
        options = {"Simulated fish": None, **{public_sets[name].title: name for name in offered}}
        self._field, self._form = Choice("name", "Example", None, options), Form()
        self._fetching: dict[str, threading.Thread] = {}
        self._failures: dict[str, str] = {}
        self.button = ipywidgets.Button(
            description="Download",
            style={"button_color": BLUE, "text_color": "white", "font_weight": "600"},
            layout={"margin": "2px 12px 8px"},
        )
        super().__init__({"start": start}, children=[self._form, self.button])
        self._form.observe(self._changed, "edits")
        self.button.on_click(lambda _button: self.download())
        self._describe()

    @property
    def name(self) -> str | None:
        """The chosen set, or None for the example."""
        return self._field.options.get(self._form.edits.get("name", ""))

    @property
    def status(self) -> str:
        """The words below the choice: whether the set is on disk, and its credit."""
        return str(self._form.described[0]["note"])

    def set(self, name: str | None) -> None:
        """Choose a set by its name, or the example with None, as a user would."""
        self._form.edits = {"name": self._field.encode(name)}

    def download(self, wait: bool = False) -> None:
        """Press Download. Returns at once, unless asked to `wait`."""
        with LOCK:
            if (name := self.name) is None:
                return
            if (worker := self._fetching.get(name)) is None:
                worker = threading.Thread(target=self._fetch, args=[name], daemon=True)
                self._fetching[name] = worker
                self._describe()
                worker.start()
        if wait:
            worker.join()

    def compute(self, start: pd.DataFrame | None = None, name: str | None = None) -> pd.DataFrame:
        if name is None:
            check_type("The example", start, pd.DataFrame)
            return start
        if not is_downloaded(name):
            raise InputError(f"“{public_sets[name].title}” {_ABSENT}")
        return load_public(name)

    def _new_job(self) -> Job:
        name = self.name
        return Job(self.compute, snapshot(self._inputs) if name is None else {"name": name})

    def _fetch(self, name: str) -> None:
        try:
            download(name)
            failure = ""
        except Exception as error:  # a thread's exception would otherwise vanish
            failure = explain(error)
        with LOCK:
            self._failures[name] = failure
            del self._fetching[name]
            if name == self.name:
                self._changed()

    def _changed(self, _change: object = None) -> None:
        with LOCK:
            self._describe()
            self._invalidate()

    def _describe(self) -> None:
        name, words = self.name, ["Or choose real fish."]
        absent = name is not None and not is_downloaded(name)
        if name is not None:
            entry = public_sets[name]
            words = [entry.credit, f"Licence: {entry.licence}."]
            if name in self._fetching:
                words.insert(0, "Downloading…")
            elif absent:
                words.insert(0, self._failures.get(name) or f"This set {_ABSENT}")
        self._form.described = [replace(self._field, note=" ".join(words)).describe()]
        self.button.layout.display = None if absent else "none"
        self.button.disabled = name in self._fetching
