import pandas as pd
import pytest

from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import about
from lhwidgets.widgets.base.node import Derived
from lhwidgets.widgets.files.public import PublicData
from tests.data.local_server import serving

EXAMPLE = pd.DataFrame({"age": [1], "length": [10]})


@pytest.fixture
def server(monkeypatch, tmp_path):
    with serving(monkeypatch, tmp_path) as server:
        yield server


def test_a_set_is_fetched_in_the_background_and_only_when_asked_for(server):
    data = PublicData(Derived(lambda: EXAMPLE))
    count = Derived(len, data)
    assert (count.value, data.button.layout.display) == (1, "none")
    assert data.status == "Or choose real fish."

    data.set("good")
    with pytest.raises(InputError, match="Press Download"):
        _ = count.value
    assert (server.requests, data.button.layout.display) == ([], None)

    server.gate.clear()
    data.button.click()
    assert data.button.disabled
    assert data.status.startswith("Downloading")
    server.gate.set()
    data.download(wait=True)
    assert (count.value, server.requests, data.button.layout.display) == (3, ["good"], "none")
    assert data.status.startswith(about(data.value).credit)

    data.set(None)
    assert data.value is EXAMPLE


def test_a_failed_download_says_why_and_can_be_tried_again(server):
    data = PublicData(EXAMPLE, names=["corrupt"])
    data.set("corrupt")
    data.download(wait=True)
    assert "wrong checksum" in data.status
    assert (data.button.disabled, data.button.layout.display) == (False, None)


@pytest.mark.parametrize("options", [{"kind": "tags?"}, {"names": ["ShadCR"]}])
def test_only_sets_of_a_known_kind_are_offered(options):
    with pytest.raises(InputError, match="must be one of"):
        PublicData(EXAMPLE, **options)
