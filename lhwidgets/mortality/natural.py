"""Estimators of natural mortality from life history."""

from lhwidgets.core.checks import check_number


def m_from_max_age(max_age: float) -> float:
    """Natural mortality per year from longevity in years, M = 4.899 · max_age^−0.916.

    References
    ----------
    Then et al. (2015), as given in Schemmel et al. (2022), equation 1.3.
    """
    return float(4.899 * check_number("The maximum age", max_age, above=0) ** -0.916)
