import json
from dataclasses import replace

import numpy as np
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.lbspr.cohort import cohort_fates, cohort_life
from lhwidgets.widgets.base.keeper import Keeper
from lhwidgets.widgets.lbspr.scene import GrowThroughTheGear

STOCK = lh.LbsprStock(linf=100, mk=1.5, l50=50, l95=55, unit="cm")
FISHERY = lh.LbsprFishery(2, 30, 38, lh.Gear(legal_length=40))
CASES = [
    (STOCK, FISHERY),
    (STOCK, lh.LbsprFishery(0, 30, 38)),
    (STOCK, replace(FISHERY, gear=lh.Gear(legal_length=60, discard_mortality=0.5, dome_l50=80))),
    (lh.LbsprStock(437, 0.4, 250, 300, 0.2, 3.5, 0.2), lh.LbsprFishery(1, 200, 240)),
]


@pytest.mark.parametrize(("stock", "fishery"), CASES)
def test_the_eggs_drawn_are_in_the_ratio_of_the_models_spr(stock, fishery):
    scene, spr = GrowThroughTheGear(stock, fishery), lh.simulate_lbspr(stock, fishery).spr
    scene.refresh()
    picture = scene.stage.picture
    assert scene.value.spr == pytest.approx(spr, rel=1e-12)
    assert (picture["eggs"][-1], picture["eggs_unfished"][-1]) == pytest.approx((spr, 1), abs=1e-5)
    assert f"an SPR of {spr:.2f}" in scene.view.reading
    assert len(json.dumps(picture, allow_nan=False)) < 10_000


@pytest.mark.parametrize(("stock", "fishery"), CASES)
def test_the_fish_die_where_the_model_says_and_land_its_yield(stock, fishery):
    simulation = lh.simulate_lbspr(stock, fishery)
    life, fates = cohort_life(simulation), cohort_fates(simulation, 10_000)
    for suffix in ("", "_unfished"):
        reaching = (fates[f"length{suffix}"].to_numpy() > life.index.to_numpy()[:, None]).mean(1)
        assert reaching == pytest.approx(life[f"alive{suffix}"].to_numpy(), abs=0.01)
    landed = ((fates["length"] / stock.linf) ** 3 * (fates["fate"] == "landed")).mean()
    assert landed == pytest.approx(simulation.params["yield_per_recruit"], rel=0.04)
    assert (fates["fate"] == "discarded").any() == (fishery.gear.discard_mortality > 0)


def test_a_higher_limit_shortens_no_fishs_life():
    low, high = (
        cohort_fates(lh.simulate_lbspr(STOCK, replace(FISHERY, gear=lh.Gear(legal_length=each))))
        for each in (40, 60)
    )
    assert np.array_equal(low["length_unfished"], high["length_unfished"])
    assert (high["length"] >= low["length"] - 1e-9).all()
    assert high["length"].sum() > low["length"].sum()


def test_a_drag_sets_the_form_and_the_link_and_typing_overrules_it():
    scene = GrowThroughTheGear(STOCK, FISHERY)
    keeper, before = Keeper([scene.fishery]), scene.value.spr
    scene.stage.value = {"limit": 65}
    assert keeper.describe()["link"] == {"lbsprfishery.legal_length": "65"}
    assert scene.value.spr > 2 * before
    scene.fishery.set(legal_length=50)
    scene.refresh()
    assert scene.stage.picture["limit"] == 50
    scene.set_limit(None)
    scene.refresh()
    assert scene.view.reading.startswith("With no size limit")


def test_an_editor_that_is_given_is_the_one_dragged_and_a_new_fishery_drops_the_drag():
    fm = w.Control(w.Number("fm", "F/M", 2))
    editor = w.LbsprFisheryEditor(w.Derived(lambda fm: replace(FISHERY, fm=fm), fm), STOCK)
    scene = GrowThroughTheGear(STOCK, editor)
    scene.stage.value = {"limit": 65}
    assert editor.value.gear.legal_length == 65
    fm.value = 1
    assert scene.value.fishery == replace(FISHERY, fm=1)


@pytest.mark.parametrize("bad", [-3, 0, "far", True, [50], float("nan")])
def test_a_limit_that_makes_no_sense_is_refused(bad):
    scene = GrowThroughTheGear(STOCK, FISHERY)
    with pytest.raises(lh.InputError, match="legal length"):
        scene.set_limit(bad)
    scene.stage.value = {"limit": bad}
    with pytest.raises(lh.InputError, match="legal length"):
        _ = scene.value
    assert scene.fishery.edits == {}
