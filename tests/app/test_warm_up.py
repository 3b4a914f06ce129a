"""An installation that its administrator has warmed up, and that its users cannot write to."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from lhwidgets.app.paths import NOTEBOOKS

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name == "nt", reason="it uses Unix modes")]
IS_COMPILED = "from lhwidgets.app.warm_up import is_compiled; print(is_compiled())"
COMPILED_LATE = """
from numba.core.event import install_recorder

import lhwidgets.widgets as w
from lhwidgets.app.examples import EXAMPLES, example

with install_recorder("numba:compile") as late:
    for name in EXAMPLES:
        if isinstance(widget := example(name), w.Panel):
            widget.refresh()
print([event.data["dispatcher"].py_func.__qualname__ for _, event in late.buffer])
"""
HAS_STILLS = """
from lhwidgets.app.paths import NOTEBOOKS
from lhwidgets.app.server.tutorials import Tutorials

print("<svg" in str(Tutorials(NOTEBOOKS).get("02_age_length_keys.ipynb").record["stills"]))
"""


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Runs the installation's Python, as someone with a home of their own."""
    root = tmp_path_factory.mktemp("hub")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", root / "env"], check=True)
    (site,) = root.glob("env/lib/python*/site-packages")
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    shutil.copytree(Path(__file__).parents[2] / "lhwidgets", site / "lhwidgets")
    others = shutil.ignore_patterns("0[!2]*")
    shutil.copytree(NOTEBOOKS, site / "lhwidgets/notebooks", ignore=others)
    # Root may write anywhere, unless it gives that right up.
    plain = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []

    def run(user, *words, **variables):
        (home := root / user).mkdir(exist_ok=True)
        env = {"HOME": str(home), "PATH": os.environ["PATH"], **variables}
        command = [*plain, root / "env/bin/python", *words]
        return subprocess.check_output(command, env=env, cwd=home, text=True).strip()

    assert run("early", "-c", IS_COMPILED) == "False"
    run("admin", "-m", "lhwidgets.app.warm_up", "--shared")
    subprocess.run(["chmod", "-R", "a-w", root / "env"], check=True)
    assert run("admin", "-c", f"import os; print(os.access({str(site)!r}, os.W_OK))") == "False"
    yield run
    subprocess.run(["chmod", "-R", "u+w", root / "env"], check=True)


def test_a_user_compiles_nothing_for_any_panel_and_finds_the_pages_drawn(python):
    assert python("early", "-c", IS_COMPILED) == "True"
    assert python("student", "-c", COMPILED_LATE) == "[]"
    assert python("student", "-c", HAS_STILLS) == "True"


def test_what_was_compiled_for_one_processor_or_path_does_not_count_for_another(python, tmp_path):
    assert python("student", "-c", IS_COMPILED, NUMBA_CPU_NAME="generic") == "False"
    shutil.copytree(Path(__file__).parents[2] / "lhwidgets", tmp_path / "lhwidgets")
    assert python("student", "-c", IS_COMPILED, PYTHONPATH=str(tmp_path)) == "False"
