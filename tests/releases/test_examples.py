"""The examples of each released manual still run, though what they print may have changed."""

from pathlib import Path

import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from tests.releases.record import FOLDER, recorded_programs, todays_programs
from tests.test_docs import FISH, SLOW_PAGES

RECORDS = {path.stem: recorded_programs(path) for path in sorted(FOLDER.glob("*.txt"))}


def is_slow(name):
    return name.startswith(("notebooks/", "docs/widgets/", "w.")) or Path(name).stem in SLOW_PAGES


def since_changed():
    """An example that is still in the manual is run by the manual's own tests."""
    seen = set(todays_programs().values())
    for version, programs in RECORDS.items():
        for name, code in programs.items():
            if code not in seen:
                seen.add(code)
                marks = [pytest.mark.slow] * is_slow(name)
                yield pytest.param(code, id=f"{version} {name}", marks=marks)


def test_this_version_has_been_recorded():
    assert {"README.md", "lh.fit_growth", "w.GrowthFitter"} <= set(RECORDS[lh.__version__])


@pytest.mark.parametrize("code", list(since_changed()))
def test_a_released_example_runs(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("fish.csv").write_text(FISH)
    # A panel shows an error in place of raising it, so each one that is made must be asked.
    panels, start = [], w.Panel.__init__

    def listed(panel, *arguments, **options):
        start(panel, *arguments, **options)
        panels.append(panel)

    monkeypatch.setattr(w.Panel, "__init__", listed)
    exec(code, {"lh": lh, "w": w})
    for panel in list(panels):
        panel.refresh()
        assert panel.state in ("ready", "waiting"), panel.message
