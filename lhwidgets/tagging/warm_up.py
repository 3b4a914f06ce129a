"""A small case that calls each kernel of this folder, so that it is compiled ahead of time."""

import numpy as np
import pandas as pd

from lhwidgets.tagging.bayes.fit import fit_tagging_bayes
from lhwidgets.tagging.fit import fit_integrated, fit_tagging
from lhwidgets.tagging.modes import length_modes
from lhwidgets.tagging.simulate import simulate_tags


def warm_up() -> None:
    """Fit tags alone, with juveniles, and by sampling."""
    tags, random = simulate_tags(100), np.random.default_rng(1)
    days = pd.to_datetime(["2000-01-15", "2000-04-15", "2000-06-15"]).repeat(60)
    juveniles = {"date": days, "length": random.normal(np.repeat([11, 14, 16], 60)), "count": 1.0}
    fit_integrated(tags, None, length_modes(pd.DataFrame(juveniles))).bootstrap(2)
    fit_tagging(tags).fish.mean()
    fit_tagging_bayes(tags[:40], draws=100)
