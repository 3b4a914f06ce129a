"""A small case that calls each kernel of this folder, so that it is compiled ahead of time."""

import numpy as np
import pandas as pd

from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.growth.fit import fit_growth


def warm_up() -> None:
    """Fit a curve, plain and corrected."""
    age = np.repeat(np.arange(1.0, 11), 5)
    length = von_bertalanffy(age, 50, 0.3, -0.5) * np.tile(np.linspace(0.9, 1.1, 5), 10)
    fish = pd.DataFrame({"age": age, "length": length})
    fit_growth(fish, t0=-1).bootstrap(2)
    fit_growth(fish, correction="age_given_length").intervals()
