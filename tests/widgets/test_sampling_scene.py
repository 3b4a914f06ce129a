import json

import numpy as np
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.charts.base.theme import BLUE, VERMILLION
from lhwidgets.sampling.picking import pick_fish
from lhwidgets.widgets.sampling.scene import PickTheFish

STOCK, FISHERY = lh.stocks["auricilla"], lh.Fishery(f=0.09, l50=20)


@pytest.fixture
def scene():
    return PickTheFish(lh.simulate(STOCK, FISHERY))


def test_it_opens_on_the_catch_with_no_fish_picked(scene):
    scene.refresh()
    assert (scene.state, scene.value.fit, len(scene.value.sample)) == ("ready", None, 0)
    assert len(scene.stage.picture["catch"]["bins"]) == 300
    assert len(json.dumps(scene.stage.picture, allow_nan=False)) < 6000


def test_the_fish_on_show_have_the_lengths_of_the_whole_catch(scene):
    whole, shares = lh.simulate(STOCK, FISHERY).catch["length"], [0.1, 0.5, 0.9]
    shown = scene.value.fish["length"]
    np.testing.assert_allclose(shown.quantile(shares), whole.quantile(shares), rtol=0.01)


def test_fish_picked_by_hand_are_the_ones_fitted(scene):
    scene.pick(*range(0, 300, 10))
    scene.pick(299)
    scene.put_back(0)
    rows = [*range(10, 300, 10), 299]
    assert scene.value.fit.params.equals(lh.fit_growth(scene.value.fish.loc[rows]).params)
    scene.put_back()
    assert scene.value.sample.empty


@pytest.mark.parametrize("fish", [[5], [0, 150, 299], [296, 297, 298, 299], range(20)])
def test_any_few_fish_are_drawn_on_the_same_axes(scene, fish):
    scene.refresh()
    before = scene.view.charts[0]
    scene.pick(*fish)
    scene.refresh()
    assert scene.state == "ready"
    assert (scene.view.charts[0].x, scene.view.charts[0].y) == (before.x, before.y)


def test_fos_is_level_and_pos_follows_the_catch(scene):
    for strategy, color in (("FOS", VERMILLION), ("POS", BLUE)):
        scene.pick_by(strategy)
        scene.refresh()
        bins = scene.value.fish.groupby("bin")["picked"].agg(["sum", "size"])
        assert bins["sum"].sum() == len(scene.stage.picture["picked"]) == 50
        assert scene.view.charts[0].layers[2].color == color
        if strategy == "FOS":
            assert np.ptp(bins.query("sum < size")["sum"]) <= 1
        else:
            assert np.abs(bins["sum"] - bins["size"] / 6).max() <= 2


def test_each_press_draws_again_and_a_hand_may_amend_it(scene):
    scene.pick_by("FOS")
    first = set(scene.value.sample.index)
    scene.pick_by("FOS")
    second = set(scene.value.sample.index)
    assert second != first
    scene.put_back(min(second))
    assert (set(scene.value.sample.index), scene.value.strategy) == (second - {min(second)}, None)


@pytest.mark.parametrize("seed", range(1, 6))
def test_fos_overstates_linf_and_pos_does_not_whatever_the_seed(seed):
    catch = lh.simulate(STOCK, FISHERY, seed=seed)
    fos, pos = (pick_fish(catch, strategy=strategy, seed=seed) for strategy in ("FOS", "POS"))
    assert fos.others["linf"].min() > STOCK.linf
    assert fos.summary.loc["linf", "usual_error"] > 4
    assert abs(pos.summary.loc["linf", "usual_error"]) < 2.5


def test_old_picks_outlast_a_catch_that_is_too_small_for_them():
    recruits = w.Control(w.Number("recruits", "Recruits", 100_000))
    scene = PickTheFish(w.Derived(lh.simulate, STOCK, FISHERY, recruits))
    scene.pick(3, 299)
    recruits.value = 200
    assert scene.value.sample.index.tolist() == [3]
    scene.pick_by("POS")
    assert len(scene.value.sample) == min(50, len(scene.value.fish))


@pytest.mark.parametrize(
    "moves",
    [
        {"picked": 3},
        {"picked": [-1]},
        {"picked": [300]},
        {"picked": ["a"]},
        {"strategy": "best"},
        {"strategy": "FOS", "draw": 0.5},
        {"seed": 2},
    ],
)
def test_nonsense_is_refused(scene, moves):
    scene.stage.value = moves
    with pytest.raises(lh.InputError):
        _ = scene.value


def test_fish_are_picked_by_hand_or_by_a_strategy_but_not_both():
    with pytest.raises(lh.InputError, match="not both"):
        pick_fish(lh.simulate(STOCK, FISHERY), [1, 2], "FOS")
