import json

import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.ageing.otoliths import simulate_otoliths
from lhwidgets.papers.omalley2021 import T0, stand_in
from lhwidgets.widgets.ageing.scene import ReadTheOtolith

FISH = stand_in("MHI")
RINGS = [each.rings.size for each in simulate_otoliths(FISH)]


def read(counts, fish=FISH):
    scene = ReadTheOtolith(fish, t0=T0)
    for number, count in enumerate(counts, start=1):
        scene.record(number, count)
    scene.refresh()
    assert scene.state == "ready", scene.message
    return scene


def test_otoliths_are_the_tables_own_fish_with_a_ring_a_year_that_crowd_at_the_edge():
    otoliths = simulate_otoliths(FISH)
    assert sorted(set(RINGS)) == RINGS
    assert (len(RINGS), RINGS[0], RINGS[-1]) == (8, 2, int(FISH["age"].max()))
    for each in otoliths:
        assert ((FISH["age"] == each.age) & (FISH["length"] == each.length)).any()
        assert each.rings.size == int(each.age)
        assert (np.diff([0, *np.sort([*each.rings, *each.checks]), 1]) > 0).all()
    gaps = np.diff(otoliths[-1].rings)
    assert gaps[-3:].mean() < gaps[:3].mean() / 2
    assert otoliths[-1].checks.size == 3


def test_few_age_classes_give_few_otoliths_and_larvae_give_none():
    fish = pd.DataFrame({"age": [0.2, 2, 2, 5, np.nan], "length": [3, 20, 22, 40, 50]})
    assert [each.rings.size for each in simulate_otoliths(fish)] == [2, 5]
    with pytest.raises(lh.InputError, match="Rings are yearly"):
        simulate_otoliths(fish[:1])


def test_it_opens_with_otoliths_to_read_and_axes_that_then_hold_still():
    fresh, wild = read([]), read([200, 0, 3, 3, 90])
    assert fresh.value.empty
    assert "No otolith is read yet" in fresh.view.reading
    assert len(fresh.stage.picture["otoliths"]) == 8
    assert len(json.dumps(fresh.stage.picture)) < 3000
    for before, after in zip(fresh.view.charts, wild.view.charts, strict=True):
        assert (before.x, before.y) == (after.x, after.y)
        assert None not in (before.x.high, before.y.high)
    assert all(make() for _, make in fresh.view.files().values())


def test_it_says_when_the_readings_give_no_curve():
    assert "needs at least 4 readings" in read(RINGS[:3]).view.reading
    assert "they give no growth curve, where" in read(RINGS[::-1]).view.reading


def test_a_perfect_reader_gets_the_true_curve():
    scene = read(RINGS)
    assert scene.value["age"].tolist() == pytest.approx(scene.value["true_age"].tolist())
    assert "100\u00a0% of your counts" in scene.view.reading
    assert "as the true ages do" in scene.view.reading


def test_missed_rings_reach_the_agreement_and_the_growth_downstream():
    scene = read([])
    readers, growth = w.ReaderComparison(scene), w.GrowthFitter(scene, t0=T0)
    with pytest.raises(lh.InputError, match="No otolith has been read"):
        _ = readers.value
    for number, rings in enumerate(RINGS, start=1):
        scene.record(number, round(0.7 * rings))
    scene.refresh()
    true = lh.fit_growth(scene.value.assign(age=scene.value["true_age"]), t0=T0)
    assert readers.value.pairs["truth", "you"].lower == 8
    assert growth.value.params["k"] > 1.1 * true.params["k"]
    assert f"error {readers.value.ape:.1f}" in scene.view.reading
    assert "where the true ages give L∞" in scene.view.reading


def test_counts_can_be_taken_back_and_lapse_with_other_fish():
    fish = w.Jobfish("MHI")
    scene = read([1, 2, 3], fish)
    scene.record(2, None)
    assert scene.value["you"].to_dict() == {1: 1, 3: 3}
    fish.set(seed=2)
    assert scene.value.empty
    scene.record(2, 5)
    assert scene.value["you"].to_dict() == {2: 5}
    scene.start_again()
    assert scene.value.empty


@pytest.mark.parametrize("bad", [-1, 2.5, "3", True, 201, [1]])
def test_a_count_that_makes_no_sense_is_refused(bad):
    scene = read([1])
    with pytest.raises(lh.InputError, match="count of rings"):
        scene.record(1, bad)
    scene.stage.value = {**scene.stage.value, "counts": [bad] * 8}
    with pytest.raises(lh.InputError, match="count of rings"):
        _ = scene.value


@pytest.mark.parametrize("change", [{"counts": [1]}, {"counts": "12345678"}, {"tray": 3}])
def test_moves_of_the_wrong_shape_are_refused(change):
    scene = read([1])
    scene.stage.value = {**scene.stage.value, **change}
    with pytest.raises(lh.InputError):
        _ = scene.value
