"""Simulated recaptures of tagged fish."""

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_number, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import mark
from lhwidgets.growth.curves import von_bertalanffy

_MOST_REDRAWS = 8


def simulate_tags(
    n: int = 387,
    linf: float = 61,
    linf_sd: float = 5.3,
    k: float = 0.3,
    *,
    log_age_mean: float = 0.95,
    log_age_sd: float = 0.19,
    sigma_tag: float = 2.1,
    mean_years: float = 1.8,
    min_days: float = 60,
    unit: str = "cm",
    seed: int | None = 1,
) -> pd.DataFrame:
    """Simulate a tagging study, by default one like that of opakapaka.

    A fish measures L∞ᵢ (1 − exp(−K a)) + ε at a = Aᵢ and at a = Aᵢ + Δᵢ. One that would measure 0
    or less is drawn again.

    Parameters
    ----------
    n : int, default 387
        Fish recaptured.
    linf, linf_sd : float, default 61 and 5.3
        The mean and SD of L∞ᵢ, which is normal, in `unit`.
    k : float, default 0.3
        The growth coefficient K, per year, which all fish share.
    log_age_mean, log_age_sd : float, default 0.95 and 0.19
        The mean and SD of log Aᵢ, which is normal. Aᵢ is the years from zero length to release.
    sigma_tag : float, default 2.1
        The SD of the error ε, in `unit`.
    mean_years, min_days : float, default 1.8 and 60
        The mean (in years) and the least (in days) of the time at liberty Δᵢ, which is exponential
        above its least.
    unit : str, default "cm"
        The label of the lengths. It converts nothing, so the defaults suit cm only.
    seed : int or None, default 1
        The same seed gives the same result. None takes a fresh one.

    Returns
    -------
    DataFrame
        A row a fish, as from `read_tags`: `release_length`, `recapture_length` and
        `years_at_liberty`, with ``attrs["simulated"]``.

    See Also
    --------
    fit_tagging : Estimate growth from such a table.
    compare_tag_fits : Simulate and fit many studies.

    References
    ----------
    Laslett, Eveson and Polacheck (2002), Can. J. Fish. Aquat. Sci. 59: 976–986.

    As in Scherrer et al. (2021), Fish. Res., doi:10.1016/j.fishres.2020.105753, Model 5.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.simulate_tags(n=200, linf=80, k=0.2).head(3).round(1)
       release_length  recapture_length  years_at_liberty
    0            40.2              65.4               6.6
    1            33.1              35.3               0.5
    2            36.0              47.6               1.1
    """
    n = check_whole("The number of fish", n, at_most=1_000_000)
    check_number("L∞", linf, above=0)
    check_number("The SD of L∞", linf_sd, at_least=0)
    check_number("K", k, above=0)
    check_number("The mean log age at release", log_age_mean, at_least=-5, at_most=5)
    check_number("The SD of log age at release", log_age_sd, at_least=0, at_most=5)
    check_number("The error SD", sigma_tag, at_least=0)
    least = check_number("The least time at liberty", min_days, at_least=0) / 365
    check_number("The mean years at liberty", mean_years, at_least=least)
    random = new_generator(check_seed(seed), "tags")
    years = least + random.exponential(mean_years - least, n)
    lengths, wanted = np.zeros((2, n)), np.arange(n)
    for _ in range(_MOST_REDRAWS):
        own = random.normal(linf, linf_sd, wanted.size)
        age = random.lognormal(log_age_mean, log_age_sd, wanted.size)
        true = von_bertalanffy(np.array([age, age + years[wanted]]), own, k, 0)
        lengths[:, wanted] = random.normal(true, sigma_tag)
        if not (wanted := np.flatnonzero(lengths.min(axis=0) <= 0)).size:
            break
    else:
        raise InputError("Too many fish would measure 0 or less. Lower the SDs, or raise L∞.")
    table = pd.DataFrame(
        {"release_length": lengths[0], "recapture_length": lengths[1], "years_at_liberty": years}
    )
    return mark(table, unit=unit, simulated=True)
