import numpy as np
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.widgets.tagging.scene import TagAndRecapture


def study(scene, waits=(1, 2, 3)):
    scene.tag()
    for years in waits:
        scene.wait(years)
        scene.recapture()
    return scene.value


def test_the_fish_are_those_of_simulate_tags():
    lengths, tags = TagAndRecapture().value.lengths, lh.simulate_tags(10, sigma_tag=0)
    np.testing.assert_allclose(lengths[:, 0], tags["release_length"])
    for own, (_, recapture, years) in zip(lengths, tags.to_numpy(), strict=True):
        assert own[int(years)] <= recapture <= own[int(years) + 1]
    assert lengths[:, -1].std() > 2


def test_a_recapture_runs_from_the_last_time_that_the_fish_was_measured():
    scene = TagAndRecapture()
    scene.tag(2, 4)
    scene.recapture()  # no time has passed
    assert scene.value.tags.empty
    scene.wait(2)
    scene.recapture(4)
    scene.wait()
    scene.tag(2)  # it has a tag already
    assert len(scene.value.tags) == 1
    scene.recapture()
    tags, measured = scene.value.tags, scene.value.measured
    assert tags[["fish", "years_at_liberty"]].to_numpy().tolist() == [[2, 3], [4, 2], [4, 1]]
    assert tags["growth_rate"][0] == pytest.approx((measured[2, 3] - measured[2, 0]) / 3)
    scene.start_again()
    assert (scene.value.year, scene.value.tagged) == (0, [])


def test_like_fish_measured_exactly_lie_on_the_true_line():
    tags = study(TagAndRecapture(linf_sd=0, sigma_tag=0), [1] * 5).tags
    np.testing.assert_allclose(tags["growth_rate"], 0.3 * (61 - tags["midway_length"]), rtol=0.01)
    np.testing.assert_allclose(lh.fit_tagging(tags, model="fabens").params, [61, 0.3], rtol=1e-4)


def test_recaptures_move_the_sentence_and_not_the_axes():
    scene = TagAndRecapture()
    scene.refresh()
    before = scene.view.charts[0]
    tags = study(scene).tags
    scene.refresh()
    assert (scene.view.charts[0].x, scene.view.charts[0].y) == (before.x, before.y)
    assert tags["growth_rate"].between(before.y.low, before.y.high).all()
    short = tags.query("midway_length < 46")["growth_rate"].mean()
    assert scene.view.reading.startswith(f"In 30 recaptures, growth averages {short:.1f}")


def test_captures_outlast_a_change_of_the_ruler():
    error = w.Control(w.Number("sigma_tag", "Error", 2))
    scene = TagAndRecapture(sigma_tag=error)
    assert (study(scene).measured != scene.value.lengths).all()
    error.value = 0
    assert (scene.value.measured == scene.value.lengths).all()
    assert len(scene.value.tags) == 30


@pytest.mark.parametrize(("action", "argument"), [("tag", 10), ("wait", 11), ("recapture", 0)])
def test_an_impossible_action_changes_nothing(action, argument):
    scene = TagAndRecapture()
    with pytest.raises(lh.InputError):
        getattr(scene, action)(argument)
    assert scene.stage.value == {}


@pytest.mark.parametrize(
    "moves",
    [
        {"year": 11},
        {"caught": 1},
        {"caught": [1]},
        {"caught": [[0, 1]]},
        {"caught": [[10, 0]]},
        {"k": 1},
    ],
)
def test_nonsense_is_refused(moves):
    scene = TagAndRecapture()
    scene.stage.value = moves
    with pytest.raises(lh.InputError):
        _ = scene.value
