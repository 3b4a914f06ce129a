import numpy as np
import pandas as pd
import pytest

import lhwidgets as lh
import lhwidgets.widgets as w
from tests.support import codes


def tagged(rng, sex, n=150, linf=60, log_age=1.0):
    own, age = rng.normal(linf, 5, n), rng.lognormal(log_age, 0.25, n)
    years = 0.16 + rng.exponential(1.5, n)
    first, second = rng.normal(own * (1 - np.exp(-0.3 * np.array([age, age + years]))), 2)
    columns = {"release_length": first, "recapture_length": second, "years_at_liberty": years}
    return pd.DataFrame(columns).assign(sex=sex)


def sexes(seed=0, **males):
    rng = np.random.default_rng(seed)
    return pd.concat([tagged(rng, "female"), tagged(rng, "male", **males)])


@pytest.mark.slow
def test_groups_that_grow_alike_give_even_p_values_though_one_was_tagged_older():
    p = [lh.compare_tag_groups(sexes(s, log_age=1.3), "sex").tests["p"] for s in range(80)]
    assert list((np.array(p) < 0.25).mean(axis=0)) == pytest.approx(
        [0.25] * 3, abs=3.5 * (0.25 * 0.75 / 80) ** 0.5
    )


@pytest.mark.parametrize("model", ["laslett", "fabens"])
def test_a_difference_is_found_and_each_group_has_its_own_fit(model):
    tags = sexes(linf=75)
    groups = lh.compare_tag_groups(tags, "sex", model)
    assert groups.tests.loc["curve", "p"] < 1e-4
    males = lh.fit_tagging(tags.query("sex == 'male'"), model)
    assert list(groups.params["male"]) == pytest.approx(list(males.params))
    assert groups.predict(30, [1, 2])["male"].tolist() == pytest.approx(males.predict(30, [1, 2]))


def test_unsexed_fish_are_counted_and_a_group_too_small_is_named():
    tags = sexes().reset_index(drop=True)
    tags.loc[:9, "sex"] = "U"
    groups = lh.compare_tag_groups(tags, "sex")
    assert (len(groups.tags), codes(groups)) == (290, {"unknown_group"})
    with pytest.raises(lh.InputError, match="The group male cannot be fitted"):
        lh.compare_tag_groups(tags.head(152), "sex")
    with pytest.raises(lh.InputError, match="site"):
        lh.compare_tag_groups(tags, "site")


def test_the_panel_gives_the_verdict_or_says_that_there_are_no_groups():
    panel = w.TagGroupComparison(sexes(linf=75))
    panel.refresh()
    assert panel.view.reading.startswith("The groups grow differently")
    panel = w.TagGroupComparison(lh.simulate_tags(50))
    panel.refresh()
    assert "no column, such as sex" in panel.message
