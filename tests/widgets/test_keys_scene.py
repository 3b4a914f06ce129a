import json

import numpy as np
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.keys.sharing import share_ages
from lhwidgets.widgets.keys.scene import ShareTheAges

SHORT, LONG = lh.life_histories["SSF"], lh.life_histories["LLS"]


def test_a_bin_is_shared_in_the_proportions_of_its_aged_fish():
    scene = ShareTheAges(SHORT)
    assert scene.value.composition["key"].sum() == 0
    scene.share(170)
    fish = scene.value.fish.query("shared")
    assert len(fish) == scene.value.fish["length"].between(160, 180, "left").sum() > 20
    read, given = (fish[fish["aged"] == flag]["age"] for flag in (True, False))
    assert len(read) == 5
    expected = read.value_counts(normalize=True) * len(given)
    assert given.value_counts().sub(expected, fill_value=0).abs().max() < 2
    scene.refresh()
    assert "160–180" in scene.view.reading
    assert f"says that {(given == given.min()).sum()} are age {given.min()}" in scene.view.reading


@pytest.mark.parametrize("life", [SHORT, LONG])
def test_sharing_every_bin_completes_the_composition_on_the_same_axes(life):
    scene = ShareTheAges(life)
    scene.refresh()
    before, picture = scene.view.charts[0].y, scene.stage.picture
    scene.share_all()
    scene.refresh()
    np.testing.assert_allclose(scene.value.composition.sum(), 100)
    assert scene.view.charts[0].y.high == pytest.approx(before.high)
    assert scene.stage.picture == picture
    assert len(json.dumps(picture)) < 6000
    assert len(picture["groups"]) <= len(picture["colors"])
    assert "aged fish alone" in scene.view.reading
    scene.start_again()
    assert not scene.value.fish["shared"].any()


@pytest.mark.parametrize("life", [SHORT, LONG])
def test_the_key_comes_nearer_the_truth_than_the_aged_fish_alone(life):
    tables = [share_ages(life, seed=seed).composition for seed in range(1, 21)]
    key, alone = (
        np.mean([(table[name] - table["true"]).abs().sum() for table in tables])
        for name in ("key", "aged_alone")
    )
    assert key < 0.8 * alone


def test_old_moves_outlast_a_change_of_fish():
    life = w.LifeHistoryPicker(SHORT)
    scene = ShareTheAges(life)
    scene.stage.value = {"chosen": 900, "shared": [900]}
    assert scene.value.chosen == share_ages(SHORT).chosen
    scene.share_all()
    life.value = LONG
    assert scene.value.fish["shared"].all()
    assert scene.value.fish["age"].min() >= 10


def test_it_opens_on_a_bin_that_has_something_to_share():
    shared = ShareTheAges(SHORT).value
    unaged = shared.fish.query("bin == @shared.chosen and not aged")
    assert unaged["age"].nunique() > 1


def test_a_length_without_fish_cannot_be_chosen():
    with pytest.raises(lh.InputError, match="No fish was measured"):
        ShareTheAges(SHORT).share(900)


@pytest.mark.parametrize(
    "moves", [{"shared": "some"}, {"shared": None}, {"shared": [1.5]}, {"chosen": "a"}, {"n": 1}]
)
def test_nonsense_is_refused(moves):
    scene = ShareTheAges(SHORT)
    scene.stage.value = moves
    with pytest.raises(lh.InputError):
        _ = scene.value
