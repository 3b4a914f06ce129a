import threading
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from lhwidgets.core.errors import InputError
from lhwidgets.data.public.registry import public_sets
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.papers.scherrer2021 import opakapaka
from lhwidgets.tagging.modes import length_modes
from lhwidgets.tagging.simulate import simulate_tags
from lhwidgets.widgets.papers.scherrer2021 import Opakapaka
from tests.support import copy_public

SIZES = "387 tagged fish, 136 ages and 1,048 lengths"


@pytest.fixture(autouse=True)
def empty_folder(monkeypatch, tmp_path):
    monkeypatch.setenv("LHWIDGETS_DATA", str(tmp_path))


@pytest.fixture
def source(monkeypatch, tmp_path_factory):
    folder = copy_public(opakapaka.SETS, tmp_path_factory.mktemp("source"))
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        for name in opakapaka.SETS:
            url = f"http://127.0.0.1:{server.server_port}/{public_sets[name].url.split('/')[-1]}"
            monkeypatch.setitem(public_sets, name, replace(public_sets[name], url=url))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield
        server.shutdown()


def test_the_stand_in_is_labelled_and_real_fish_can_be_insisted_on():
    data = opakapaka.data()
    assert repr(data) == f"{SIZES} (simulated)"
    for table in (data.tags, data.ages, data.lengths):
        assert (table.attrs["simulated"], opakapaka.is_real(table)) == (True, False)
    with pytest.raises(InputError, match="has not been downloaded"):
        opakapaka.data(real=True)


@pytest.mark.parametrize("seed", range(1, 6))
def test_cohorts_that_widen_with_age_are_not_split(seed):
    table = length_modes(opakapaka.data(seed=seed).lengths).table
    # A lone outlier may stand as a mode, with a warning. Half a cohort would be a year too old.
    assert ((table["age"] < 2) | (table["n"] < 1.5)).all()
    assert (table["age"] < 2).sum() == 21


def test_download_replaces_the_stand_in(source):
    widget = Opakapaka()
    stand_in = widget.value
    assert stand_in.simulated
    assert "stand-in" in widget.status
    widget.download(wait=True)
    data = widget.value
    assert (repr(data), widget.button.layout.display) == (SIZES, "none")
    assert all(word in widget.status for word in ("real fish are", "Okamoto", "Moffitt", "MIT"))
    assert data.ages["source"].value_counts().equals(stand_in.ages["source"].value_counts())
    assert data.lengths["length"] @ data.lengths["count"] == 16250
    assert data.tags["release_length"].sum() == pytest.approx(12718.796)
    for table in (data.tags, data.ages, data.lengths):
        assert (opakapaka.is_real(table), table.attrs["unit"]) == (True, "cm")


def test_simulated_tags_follow_the_model():
    exact = simulate_tags(linf_sd=0, sigma_tag=0)
    growth = von_bertalanffy(exact["years_at_liberty"], 61 - exact["release_length"], 0.3, 0)
    assert list(exact["recapture_length"] - exact["release_length"]) == pytest.approx(list(growth))
    old = simulate_tags(20_000, log_age_mean=4)["release_length"]
    assert (old.mean(), old.var()) == pytest.approx((61, 5.3**2 + 2.1**2), rel=0.03)
    with pytest.raises(InputError, match="K must be above 0"):
        simulate_tags(k=0)
