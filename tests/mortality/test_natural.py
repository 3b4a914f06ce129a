import pytest

import lhwidgets as lh


def test_a_life_of_55_years_gives_the_published_m():
    assert lh.m_from_max_age(55) == pytest.approx(0.125, abs=0.0005)


def test_a_maximum_age_of_zero_is_refused():
    with pytest.raises(lh.InputError, match="maximum age must be above 0"):
        lh.m_from_max_age(0)
