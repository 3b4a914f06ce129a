import numpy as np
import pytest
from scipy.stats import norm

import lhwidgets as lh


def test_the_rows_are_normal_densities_or_areas_that_sum_to_one():
    ages = np.arange(1, 41)
    true, sd = ages[:, None], 0.15 * ages[:, None]
    areas = norm.cdf(ages + 0.5, true, sd) - norm.cdf(ages - 0.5, true, sd)
    for method, chances in (("density", norm.pdf(ages, true, sd)), ("interval", areas)):
        expected = chances / chances.sum(axis=1, keepdims=True)
        np.testing.assert_allclose(lh.ageing_error_matrix(ages, 0.15, method), expected, atol=1e-14)


@pytest.mark.parametrize("method", ["density", "interval"])
def test_age_zero_and_a_cv_of_zero_are_read_exactly(method):
    assert lh.ageing_error_matrix(range(5), 0.5, method).loc[0].tolist() == [1, 0, 0, 0, 0]
    for cv in (0, 1e-300):
        np.testing.assert_array_equal(lh.ageing_error_matrix(range(5), cv, method), np.eye(5))


@pytest.mark.parametrize("ages", [[], [1, 3], [0.5, 1.5], [-1, 0], ["a"], [np.nan], 8])
def test_ages_must_be_consecutive_years(ages):
    with pytest.raises(lh.InputError, match="consecutive"):
        lh.ageing_error_matrix(ages, 0.1)


def test_a_cv_in_percent_is_refused():
    with pytest.raises(lh.InputError, match="a share such as"):
        lh.ageing_error_matrix(range(5), 10)
