import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest

import lhwidgets as lh
from lhwidgets._moved import MOVED

LINES = Path(__file__).with_name("released_names.txt").read_text("utf-8").splitlines()[1:]
RELEASED = {module: names for module, *names in map(str.split, LINES)}


def test_every_released_module_imports_with_its_names():
    lost = [
        f"{module}.{name}"
        for module, names in RELEASED.items()
        for name in names
        if isinstance(getattr(import_module(module), name, sys), ModuleType)
    ]
    assert [import_module(module) for module in RELEASED]
    assert lost == []


def test_the_table_holds_only_released_paths():
    assert {f"lhwidgets.{old}" for old in MOVED} <= set(RELEASED)


def test_every_way_to_import_an_old_path_works_in_a_new_process():
    code = """
from lhwidgets.data.public import download
from lhwidgets.charts.growth import *
from lhwidgets.papers import opakapaka
import lhwidgets.ageing.key
import lhwidgets.charts

assert download is lhwidgets.download
assert growth_chart is lhwidgets.charts.growth_chart
assert lhwidgets.ageing.key is lhwidgets.keys.key
assert lhwidgets.ageing.key.__name__ == "lhwidgets.keys.key"
assert lhwidgets.charts.theme.BLUE and opakapaka.data
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


def test_a_pickle_that_names_an_old_path_opens():
    design = lh.KeyDesign(500, 5)
    old = pickle.dumps(design, 0).replace(b"keys.design", b"sampling.key_design")
    assert b"key_design" in old
    assert pickle.loads(old) == design


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ImportError, match="nothing"):
        from lhwidgets.charts.growth import nothing  # noqa: F401
    with pytest.raises(ModuleNotFoundError):
        import_module("lhwidgets.data.nothing")
