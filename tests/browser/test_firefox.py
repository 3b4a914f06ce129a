"""One tutorial in a stock Firefox, which Playwright cannot drive, so this speaks WebDriver BiDi."""

import json
import shutil
import subprocess
from contextlib import closing

import pandas as pd
import pytest
from websocket import create_connection

import lhwidgets as lh
from tests.browser.driving import eventually, free_port
from tests.support import unavailable

pytestmark = pytest.mark.slow
DROP = """const dataTransfer = new DataTransfer();
dataTransfer.items.add(new File([%s], "own.csv"));
[...document.querySelectorAll(".lh-drop")].find((each) => /Upload ages/.test(each.textContent))
  .dispatchEvent(new DragEvent("drop", { dataTransfer }))"""
TYPE = """const box = document.querySelector('input[aria-label^="Assume 50"]');
box.value = "38";
["input", "change"].forEach((kind) => box.dispatchEvent(new Event(kind)))"""


class Firefox:
    def __init__(self, socket):
        self.socket, self.problems = socket, []
        self.ask("session.new", capabilities={})
        self.ask("session.subscribe", events=["log.entryAdded"])
        self.tab = self.ask("browsingContext.create", type="tab")["context"]

    def ask(self, method, **params):
        self.socket.send(json.dumps({"id": 1, "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv()))["type"] == "event":
            if reply["params"]["level"] == "error":
                self.problems.append(reply["params"]["text"])
        assert reply["type"] == "success", reply
        return reply["result"]

    def run(self, script):
        target = {"context": self.tab}
        ran = self.ask(
            "script.evaluate", expression=f"{{{script}}}", target=target, awaitPromise=False
        )
        assert ran["type"] == "success", ran
        return ran["result"].get("value")

    def until_live_with(self, words):
        self.run("document.querySelectorAll('.lh-deeper').forEach((each) => (each.open = true))")
        busy = "document.querySelector('.lh-still, [data-state=busy]')"
        eventually(lambda: self.run(f"!{busy} && document.body.innerText.includes('{words}')"))


@pytest.fixture
def firefox(tmp_path):
    if not (path := shutil.which("firefox-esr") or shutil.which("firefox")):
        unavailable("Firefox is not installed")
    port = free_port()
    command = [path, "--headless", "--profile", tmp_path, "--remote-debugging-port", str(port)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("BiDi listening" in line for line in process.stderr)
            url = f"ws://127.0.0.1:{port}/session"
            with closing(create_connection(url, 120, suppress_origin=True)) as socket:
                yield Firefox(socket)
        finally:
            process.terminate()


def test_a_tutorial_wakes_takes_a_file_and_keeps_it_through_a_reload(firefox, address):
    url = f"{address}/voila/render/06_your_stock.ipynb"
    firefox.ask("browsingContext.navigate", context=firefox.tab, url=url, wait="interactive")
    firefox.until_live_with("Simulated data")
    example = lh.example_project(seed=2)
    fish = pd.concat([example.ages, example.lengths])[["age", "length"]].to_csv(index=False)
    firefox.run(DROP % json.dumps(fish))
    firefox.until_live_with("It needs the length at maturity")
    firefox.run(TYPE)
    firefox.until_live_with("only a ceiling")
    eventually(lambda: not firefox.run("unsaved"))
    firefox.ask("browsingContext.reload", context=firefox.tab, wait="interactive")
    firefox.until_live_with("only a ceiling")
    assert firefox.run("document.querySelectorAll('.bqplot .curve').length") > 10
    assert firefox.problems == []
