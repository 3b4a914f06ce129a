import socket
import subprocess
import sys
from unittest.mock import Mock

import pandas as pd
import pytest

from lhwidgets.app import cli, warm_up
from lhwidgets.app.server import tutorials
from lhwidgets.papers.reproduction import Reproduction, judge


@pytest.mark.parametrize(
    ("computed", "differs", "status", "verdict"),
    [(1.05, "", 0, "agrees"), (2.0, "slip", 0, "known to differ"), (2.0, "", 1, "MISMATCH")],
)
def test_reproduce_fails_only_on_an_unexplained_difference(
    monkeypatch, capsys, computed, differs, status, verdict
):
    row = {"published": 1.0, "computed": computed, "tolerance": 0.1, "differs": differs}
    paper = Reproduction("A paper", "", {"Table 1": judge(pd.DataFrame([row]))}, {})
    monkeypatch.setattr("lhwidgets.papers.hordyk2016.reproduce", lambda: paper)
    assert cli.main(["reproduce", "hordyk2016"]) == status
    assert verdict in capsys.readouterr().out.split("Table 1")[1].splitlines()[2]


def test_init_copies_the_notebooks_and_never_overwrites_an_edited_one(tmp_path, capsys):
    folder = tmp_path / "new" / "course"
    assert cli.main(["init", str(folder)]) == 0
    (edited := folder / "01_sampling_design.ipynb").write_text("mine")
    (folder / "index.ipynb").unlink()
    assert cli.main(["init", str(folder)]) == 0
    assert "Copied 1 notebook. Kept your own 01_sampling_design.ipynb." in capsys.readouterr().out
    assert (edited.read_text(), len(list(folder.iterdir()))) == ("mine", 7)
    assert cli.main(["init", str(edited)]) == cli.main(["serve", str(tmp_path)]) == 2


@pytest.mark.slow
def test_a_taken_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        command = [sys.executable, "-m", "lhwidgets", "--no-browser", "--port", port]
        ended = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert ended.returncode == 2
    assert f"Cannot listen on port {port}" in ended.stderr


@pytest.mark.parametrize(("complete", "compilations"), [(False, 1), (True, 0)])
def test_only_the_first_launch_compiles_and_says_so(
    monkeypatch, capsys, tmp_path, complete, compilations
):
    runs = []
    monkeypatch.setattr(warm_up, "cache_folder", lambda: tmp_path)

    def start(command):
        runs.append(command)
        return Mock(stdout=[], wait=lambda: 0)

    monkeypatch.setattr(tutorials, "start_helper", start)
    if complete:
        (tmp_path / warm_up._MARK).touch()
    tutorials.Tutorials(tmp_path).prepare_all()
    assert len(runs) == capsys.readouterr().out.count("Compiling") == compilations


def test_data_lists_the_credits_and_refuses_an_unknown_set(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("LHWIDGETS_DATA", str(tmp_path))
    assert cli.main(["data", "--list"]) == 0
    assert "Vaughan" in capsys.readouterr().out
    assert cli.main(["data", "Kraken"]) == 2
    assert "not 'Kraken'" in capsys.readouterr().err
