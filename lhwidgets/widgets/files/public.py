"""A choice between a simulated example and public data."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from lhwidgets.core.checks import check_choice, check_type
from lhwidgets.core.errors import InputError
from lhwidgets.data.public.downloads import is_downloaded, load_public
from lhwidgets.data.public.registry import public_sets
from lhwidgets.widgets.base.fields import Choice, Field
from lhwidgets.widgets.base.job import Job
from lhwidgets.widgets.base.lock import LOCK
from lhwidgets.widgets.files.downloading import Downloader

_ABSENT = "is not on this computer yet. Press Download to fetch it from its source."


class PublicData(Downloader):
    """Choose a simulated example or a public data set. Its `value` is the table.

    A set that is not on disk is fetched only when Download is pressed.

    Parameters
    ----------
    start : DataFrame or widget
        The simulated example.
    kind : {"ages", "readings", "catch_at_age", "tags", "lengths", "fish"}
    names : sequence of str, optional
        The sets to offer. By default, all of `public_sets` that are of this kind.

    Attributes
    ----------
    button : Button
        Download, shown while the chosen set is not on disk.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> ages = lh.example_ages(stock)
    >>> w.PublicData(ages)
    """

    _assigns = "start"

    def __init__(self, start: Any, kind: str = "ages", names: Sequence[str] | None = None) -> None:
        check_choice("The kind of data", kind, sorted({s.kind for s in public_sets.values()}))
        known = [name for name, entry in public_sets.items() if entry.kind == kind]
        offered = [names] if isinstance(names, str) else known if names is None else list(names)
        for name in offered:
            check_choice(f"A data set of {kind}", name, known)
        options = {"Simulated fish": None, **{public_sets[name].title: name for name in offered}}
        self._field = Choice("name", "Example", None, options)
        super().__init__({"start": start})

    @property
    def name(self) -> str | None:
        """The chosen set, or None for the example."""
        return self._field.options.get(self._form.edits.get("name", ""))

    def set(self, name: str | None) -> None:
        """Choose a set by its name, or the example with None, as a user would."""
        self._form.edits = {"name": self._field.encode(name)}

    def compute(self, start: pd.DataFrame | None = None, name: str | None = None) -> pd.DataFrame:
        if name is None:
            check_type("The example", start, pd.DataFrame)
            return start
        if not is_downloaded(name):
            raise InputError(f"“{public_sets[name].title}” {_ABSENT}")
        return load_public(name)

    def _assign(self, value: Any) -> None:
        check_type("The table", value, pd.DataFrame)
        with LOCK:
            self._assigned = {"start": value}
            self.set(None)
            self._invalidate()

    def _new_job(self) -> Job:
        name = self.name
        return Job(self.compute, self._snapshot() if name is None else {"name": name})

    def _wanted(self) -> tuple[str, ...]:
        return () if self.name is None else (self.name,)

    def _noted(self, absent: bool, news: str, credit: str) -> Field:
        news = news or (f"This set {_ABSENT}" if absent else "")
        return replace(self._field, note=f"{news} {credit}".strip() or "Or choose real fish.")
