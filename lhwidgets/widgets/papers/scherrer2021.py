"""The data of Scherrer et al. (2021), real or simulated."""

from lhwidgets.papers.scherrer2021 import opakapaka
from lhwidgets.widgets.base.fields import Choice, Field
from lhwidgets.widgets.files.downloading import Downloader

_REAL, _STAND_IN = "Real opakapaka", "Simulated stand-in"


class Opakapaka(Downloader):
    """The paper's tags, ages and lengths. Its `value` is the `GrowthSources`.

    It gives the real fish if they are on disk. Until Download is pressed it gives a stand-in.

    Examples
    --------
    >>> w.Opakapaka()
    """

    def __init__(self) -> None:
        super().__init__({"real": False})

    def compute(self, real: bool) -> opakapaka.GrowthSources:
        return opakapaka.data(real)

    def _wanted(self) -> tuple[str, ...]:
        return opakapaka.SETS

    def _noted(self, absent: bool, news: str, credit: str) -> Field:
        # Settled here, so that the value and the words cannot disagree.
        real = not absent and self._form.edits.get("fish") != _STAND_IN
        self._inputs["real"] = real
        words = "The paper's real fish are in use."
        if not real:
            words = "A stand-in, simulated from the paper's Model 11, is in use."
            words += " Press Download to fetch the real fish." if absent else ""
        options = {name: name for name in ([_STAND_IN] if absent else [_REAL, _STAND_IN])}
        note = f"{news} {words} {credit}".strip()
        return Choice("fish", "Fish", next(iter(options)), options, note=note)
