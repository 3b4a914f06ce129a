import re
import socket
from dataclasses import replace

import pytest

from lhwidgets.core.errors import CancelledError, InputError
from lhwidgets.core.progress import Progress
from lhwidgets.data.public import downloads as public
from lhwidgets.data.public.downloads import data_folder, download, is_downloaded, load_public
from lhwidgets.data.public.registry import public_sets
from tests.data.local_server import CONTENT, serving
from tests.support import copy_public


@pytest.fixture
def server(monkeypatch, tmp_path):
    with serving(monkeypatch, tmp_path / "data") as server:
        yield server


def on_disk():
    return sorted(path.name for path in data_folder().glob("*"))


def test_every_set_is_pinned_and_distinct():
    entries = public_sets.values()
    assert all(re.match(r"https://.*/[0-9a-f]{40}/", entry.url) for entry in entries)
    assert len({e.file for e in entries}) == len({e.title for e in entries}) == len(entries)


def test_every_set_matches_its_checksum_and_can_be_read(monkeypatch, tmp_path):
    monkeypatch.setenv("LHWIDGETS_DATA", str(copy_public(public_sets, tmp_path)))
    assert all(map(is_downloaded, public_sets))
    assert list(load_public("matFish")) == ["length", "stage"]
    samples = [name for name in public_sets if name.startswith(("LFreq", "LRaw"))]
    assert [load_public(name)["count"].sum() > 700 for name in samples] == [True] * 8
    assert load_public("AnchovetaChile")["age"].max() == pytest.approx(53 / 12)
    others = [name for name in public_sets if "FSAdata" in public_sets[name].url]
    tables = {name: load_public(name) for name in others}
    for name, table in tables.items():
        entry = public_sets[name]
        columns = entry.columns.values() if entry.kind == "readings" else entry.columns
        assert set(columns) <= set(table.select_dtypes("number"))
        assert "Ogle" in table.attrs["credit"]
    assert (len(tables["TroutBR"]), tables["TroutBR"].attrs["unit"]) == (851, "in")
    assert tables["ShadCR"].attrs["readers"] == ("agerA1", "agerA2")
    assert list(tables["FHCatfish"]) == ["river", "age", "catch"]


def test_the_folder_is_in_the_cache_unless_one_is_named(monkeypatch, tmp_path):
    monkeypatch.delenv("LHWIDGETS_DATA", raising=False)
    assert "lhwidgets" in data_folder().parts
    monkeypatch.setenv("LHWIDGETS_DATA", str(tmp_path))
    assert data_folder() == tmp_path


def test_reading_never_downloads(server):
    assert not is_downloaded("good")
    with pytest.raises(InputError, match="good has not been downloaded"):
        load_public("good")
    assert server.requests == []


def test_a_set_is_downloaded_once_quietly_and_with_progress(server, capfd):
    shares = []
    with Progress(shares.append):
        assert download("good")["good"].read_bytes() == CONTENT
    download(["good"])
    assert (server.requests, shares[-1], capfd.readouterr().err) == (["good"], 1, "")
    table = load_public("good")
    assert (list(table["length"]), table.attrs["unit"]) == ([200, 290, 340], "mm")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("corrupt", "wrong checksum"),
        ("dropped", "connection was dropped"),
        ("silent", "connection was dropped"),
        ("missing", "error 404"),
        ("unknown", "must be one of"),
    ],
)
def test_a_failure_names_its_cause_and_leaves_no_file(server, name, cause):
    with pytest.raises(InputError, match=cause):
        download(name)
    assert on_disk() == []


def test_failures_do_not_lose_the_other_sets(server):
    with pytest.raises(InputError, match=r"corrupt: .* dropped, silent: .* missing: "):
        download()
    assert on_disk() == ["good.csv"]


def test_a_source_that_cannot_be_reached_is_named(server, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}/good"
        monkeypatch.setitem(public_sets, "good", replace(public_sets["good"], url=url))
        with pytest.raises(InputError, match="Check the network"):
            download("good")
    assert on_disk() == []


def test_a_source_that_stalls_is_given_up(server, monkeypatch):
    monkeypatch.setattr(public, "_TIMEOUT_SECONDS", 0.05)
    server.gate.clear()
    with pytest.raises(InputError, match="did not answer in time"):
        download("silent")


def test_a_folder_that_cannot_be_written_is_named(server):
    data_folder().write_text("a file in the folder's place")
    with pytest.raises(InputError, match="cannot be written to"):
        download("good")


def test_a_damaged_copy_is_refused_and_then_replaced(server):
    download("good")["good"].write_bytes(CONTENT + b"4,1,F\n")
    assert not is_downloaded("good")
    with pytest.raises(InputError, match="wrong checksum"):
        load_public("good")
    assert download("good")["good"].read_bytes() == CONTENT


def test_a_cancel_stops_before_the_next_set(server):
    with Progress(lambda _: progress.cancel()) as progress, pytest.raises(CancelledError):
        download(["good", "corrupt", "missing"])
    assert "missing" not in server.requests
    assert on_disk() == ["good.csv"]
