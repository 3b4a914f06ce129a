"""The kernel that follows each year class from recruitment to the final year."""

import math

import numpy as np

from lhwidgets.core.arrays import Floats
from lhwidgets.core.jit import kernel
from lhwidgets.core.streams import Stream, normal_pair, substream

MEDIAN_RECRUITS = 1e6


@kernel
def project(
    stream: Stream,
    vulnerability: Floats,
    m: float,
    f: float,
    sigma_recruitment: float,
    sigma_f: float,
) -> tuple[Floats, Floats, Floats, Floats]:
    """Recruits and F in each year, then the final year's numbers and catch at ages 1 and up."""
    years = vulnerability.size
    recruits, fishing = np.empty(years), np.empty(years)
    for year in range(years):
        first, second = normal_pair(substream(stream, year))
        recruits[year] = MEDIAN_RECRUITS * math.exp(sigma_recruitment * first)
        fishing[year] = f * math.exp(sigma_f * second)
    numbers, catch = np.empty(years), np.empty(years)
    for age in range(years):
        born, deaths = years - 1 - age, m * age
        for younger in range(age):
            deaths += fishing[born + younger] * vulnerability[younger]
        numbers[age] = recruits[born] * math.exp(-deaths)
        taken = fishing[years - 1] * vulnerability[age]
        catch[age] = -numbers[age] * math.expm1(-m - taken) * taken / (m + taken)
    return recruits, fishing, numbers, catch
