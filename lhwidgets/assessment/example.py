"""The worked example: a simulated snapper, sampled as many real stocks are."""

from functools import cache

import numpy as np
import pandas as pd

from lhwidgets.assessment.choices import GrowthChoices, MortalityChoices
from lhwidgets.assessment.project import Project
from lhwidgets.assessment.self_test.operating_model import OperatingModel
from lhwidgets.assessment.self_test.survey import Survey
from lhwidgets.population.biology import Biology

BIOLOGY = Biology(linf=70, k=0.2, m=0.2, t0=-0.3, l50=38, l95=46)


@cache
def _snapper() -> OperatingModel:
    return OperatingModel.of(BIOLOGY, f=0.2, sl50=32, sl95=42, seed=1)


def example_project(seed: int = 1) -> Project:
    """2000 simulated fish measured, and 300 of them aged and staged, evenly over length bins.

    The truth is L∞ = 70 cm, K = 0.2, M = F = 0.2 and maturity at 38 cm. The species is taken
    to be known to live 33 years, which gives an M a fifth too low, well within its error.

    Parameters
    ----------
    seed : int, default 1
        Chooses the sample. The stock that it comes from is always the same.

    Returns
    -------
    Project
        Its `ages` have `age` (whole years), `length` (cm) and `maturity` (1 or 0), and its
        `lengths` have `length` and `count`. It states the sampling, the greatest age and a
        steady past.

    See Also
    --------
    assess : Work through a project.
    example_ages : Simulated ages and lengths of any stock.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> project = lh.example_project()
    >>> project
    Project('Simulated snapper': 300 rows of ages, 2,000 rows of lengths)
    >>> list(project.ages.columns)
    ['age', 'length', 'maturity']
    """
    survey = Survey(measured=2000, aged=300, staged=300, strategy="FOS", bin_width=4)
    data = survey.sample(_snapper(), np.random.default_rng(seed), 0.3, "cm")
    ages, lengths = (pd.DataFrame.round(table, 1) for table in (data.ages, data.lengths))
    return Project(
        ages,
        lengths,
        history="steady",
        name="Simulated snapper",
        growth=GrowthChoices(sampling="FOS"),
        mortality=MortalityChoices(max_age=33),
    )
