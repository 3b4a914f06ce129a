"""A result as it is shown: charts, words, tables and downloads."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import partial

from lhwidgets.charts.base.description import Chart
from lhwidgets.charts.base.static import FORMATS, render
from lhwidgets.charts.base.table import Table
from lhwidgets.core.diagnostics import Diagnostic, by_severity, warning

#: By file name, the words on a download's button and the function that makes its bytes.
Downloads = Mapping[str, tuple[str, Callable[[], bytes]]]


@dataclass(frozen=True, eq=False)
class View:
    """What a panel or a report shows of a result.

    Attributes
    ----------
    charts : sequence of Chart
    reading : str
        A sentence that reads the charts.
    paper : str
        The published numbers that go beside ours.
    warnings : sequence of Diagnostic or str
        Usually the result's `diagnostics`. A panel shows each remedy as the control that sets it.
    tables : sequence of Table
    downloads : mapping
        Further files to offer.
    tone : str
        The level of a verdict, which colours the reading.
    """

    charts: Sequence[Chart]
    reading: str
    _: KW_ONLY
    paper: str = ""
    warnings: Sequence[Diagnostic | str] = ()
    tables: Sequence[Table] = ()
    downloads: Downloads = field(default_factory=dict)
    tone: str = ""

    def ordered_warnings(self) -> list[Diagnostic]:
        """The `warnings`, the most severe first, since a panel folds the later ones away."""
        return by_severity(warning("", w) if isinstance(w, str) else w for w in self.warnings)

    def files(self) -> Downloads:
        """Every download: the further files, then the tables, then the charts."""
        found: dict[str, tuple[str, Callable[[], bytes]]] = {
            f"{_slug(table.title)}.csv": (f"{table.title} (CSV)", table.to_csv)
            for table in self.tables
        }
        for kind in FORMATS if self.charts else ():
            name = f"{_slug(self.charts[0].title)}.{kind}"
            found[name] = kind.upper(), partial(render, self.charts, kind)
        return {**self.downloads, **found}


def _slug(title: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", title.lower()))[:60] or "lhwidgets"
