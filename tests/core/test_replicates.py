import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import lhwidgets as lh
from lhwidgets.core.progress import part, report, stages
from lhwidgets.core.replicates import run_replicates, run_tasks


@pytest.mark.parametrize("chunk", [1, 3, 10, 99])
def test_every_replicate_runs_once_and_in_order(chunk):
    up, down = run_replicates([np.arange, lambda a, b: -np.arange(a, b)], 10, chunk=chunk)
    assert up.tolist() == (-down).tolist() == list(range(10))


def test_nested_stages_report_their_share_of_the_whole():
    seen = []
    with lh.Progress(seen.append):
        for _ in stages("ab"):
            with part(0.5, 1):
                report(0.5)
    assert seen == [0.25, 0.375, 0.5, 0.75, 0.875, 1]


def test_a_cancel_drops_the_tasks_that_have_not_started():
    ran, gate = [], threading.Event()
    tasks = [lambda: ran.append("first"), lambda: gate.wait(30), lambda: ran.append("last")]
    progress = lh.Progress(lambda _: (progress.cancel(), report(0)))
    with ThreadPoolExecutor(1) as worker:
        with pytest.raises(lh.CancelledError), progress:
            run_tasks(tasks, worker)
        gate.set()
    assert ran == ["first"]


def test_a_cancel_ends_with_its_block():
    with lh.Progress() as progress:
        progress.cancel()
    assert run_tasks([lambda: 7]) == [7]


def test_an_error_in_a_task_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run_tasks([lambda: 1, lambda: 1 / 0])


@pytest.mark.parametrize(("delay", "shown"), [(0, True), (3600, False)])
def test_a_bar_shows_slow_work_and_is_wiped_afterwards(capsys, delay, shown):
    with lh.ProgressBar("Fish", delay):
        run_tasks([int, int])
    lines = capsys.readouterr().err.split("\r")
    assert any(line.startswith("Fish  50 %") for line in lines) == shown
    assert not "".join(lines[-2:]).strip()


@pytest.mark.parametrize("terminal", [True, False])
def test_a_script_gets_a_bar_only_in_a_terminal(monkeypatch, terminal):
    drawn = []
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    monkeypatch.setattr(lh.ProgressBar, "_draw", lambda _, done: drawn.append(done))
    run_tasks([int, int])
    assert drawn == [0.5, 1] * terminal
