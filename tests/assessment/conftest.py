import pytest

from lhwidgets.assessment.report import documents
from lhwidgets.charts.base.scene import compose


@pytest.fixture
def _undrawn(monkeypatch):
    """A report lays out its charts but skips matplotlib, which takes most of its time."""

    def render(charts, _format):
        return str([len(compose(chart).paths) for chart in charts]).encode()

    monkeypatch.setattr(documents, "render", render)
