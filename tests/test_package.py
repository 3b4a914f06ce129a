import subprocess
import sys

import pytest

from tests.support import shared, unavailable


def test_the_science_loads_no_widget_or_plotting_library():
    code = "import sys, lhwidgets, lhwidgets.charts; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    loaded = {name.split(".")[0] for name in run.stdout.split()}
    assert "numba" in loaded
    assert not loaded & {"anywidget", "bqplot", "IPython", "ipywidgets", "matplotlib", "voila"}


@pytest.mark.parametrize(
    ("ci", "outcome"),
    [("", "skip"), ("false", "skip"), ("0", "skip"), ("true", "fail"), ("1", "fail")],
)
@pytest.mark.parametrize("need", [unavailable, shared])
def test_a_missing_resource_skips_a_test_except_in_ci(monkeypatch, need, ci, outcome):
    monkeypatch.setenv("CI", ci)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match="absent") as raised:
        need("absent")
    assert raised.type is getattr(pytest, outcome).Exception
