import pickle

import numpy as np
import pandas as pd
import pytest

from lhwidgets.core.errors import InputError
from lhwidgets.core.streams import new_stream
from lhwidgets.data.readers.lengths import read_lengths
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.papers.scherrer2021.opakapaka import FIXED_MEANS
from lhwidgets.tagging.modes import length_modes
from lhwidgets.widgets.tagging.modes import LengthModesExplorer
from tests.support import codes, outside, reference


def truth(age):
    return von_bertalanffy(age, 600, 0.35, -0.2)


@pytest.fixture(scope="module")
def survey():
    """Three cohorts in mm, spawned in March, and first caught at 0.4 years."""
    random, samples = np.random.default_rng(1), []
    for date in pd.date_range("2020-01-01", periods=8, freq="2MS"):
        ages = [(date - pd.Timestamp(year, 3, 1)).days / 365 for year in range(2015, 2022)]
        ages = np.repeat([age for age in ages if 0.4 < age < 3.4], 80)
        samples.append(pd.DataFrame({"date": date, "length": random.normal(truth(ages), 14)}))
    return pd.concat(samples, ignore_index=True)


@pytest.mark.parametrize(("kind", "scale"), [("fixed", 1), ("estimated", 1), ("estimated", 10)])
def test_the_papers_modes(kind, scale):
    lengths = read_lengths(outside("opakapaka/length_frequency.csv"))
    lengths["length"] *= scale
    table = length_modes(lengths, means=FIXED_MEANS if kind == "fixed" else None).table
    expected = reference("scherrer2021/computed_length_modes")
    expected = expected[expected["modes"] == kind].reset_index()
    assert list(table["cohort"]) == list(expected["cohort"])
    assert np.allclose(table["age"], expected["age_years"], atol=1e-6)
    for name in ("mean", "se"):
        assert (abs(table[name] / scale - expected[f"{name}_cm"]) <= expected[f"tol_{name}"]).all()


def test_known_cohorts_and_ages_are_recovered(survey):
    modes = length_modes(survey, 3)
    assert (len(modes.table), modes.warnings) == (24, [])
    assert (abs(modes.table["mean"] - truth(modes.table["age"])) < 4 * modes.table["se"]).all()


def test_the_number_of_cohorts_can_be_capped_or_set(survey):
    assert length_modes(survey, 3, 2).table.groupby("date").size().max() == 2
    sizes = length_modes(survey, 3, {"2020-03-15": 1}).table.groupby("date").size()
    assert list(sizes[:3]) == [3, 1, 3]


def test_resamples_repeat_and_vary_by_the_standard_error(survey):
    modes, stream = length_modes(survey, 3), new_stream(1, "test")
    means = np.array([modes.resample(stream, replicate)[0] for replicate in range(400)])
    assert np.array_equal(pickle.loads(pickle.dumps(modes)).resample(stream, 7)[0], means[7])
    assert (means.std(axis=0) / modes.table["se"]).mean() == pytest.approx(1, abs=0.1)


def test_uncertain_ages_are_warned_of_and_can_be_raised(survey):
    old = survey.assign(length=survey["length"] + 400)
    assert "youngest_mode_large" in codes(length_modes(old, 3))
    assert length_modes(old, 3, youngest_age=2).table["age"].min() > 2
    assert "ages_unconfirmed" in codes(length_modes(survey[:80], 3))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"spawning_month": 13}, "at most 12"),
        ({"cohorts": 0}, "at least 1"),
        ({"cohorts": {"1999-01-01": 2}}, "has no sample"),
        ({"means": {"2020-01-01": [18, 30]}}, "near its lengths"),
    ],
)
def test_bad_settings_are_refused(survey, options, cause):
    with pytest.raises(InputError, match=cause):
        length_modes(survey, **options)


def test_the_panel_draws_the_modes_or_says_why_not(survey):
    panel, undated = LengthModesExplorer(survey, 3), LengthModesExplorer(survey[["length"]])
    panel.refresh()
    undated.refresh()
    assert "24 modes" in panel.view.reading
    assert "need the date" in undated.message
