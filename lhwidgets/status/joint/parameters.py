"""The joint fit's parameters: the scale that each is searched on, its start and its prior."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from itertools import pairwise
from numbers import Integral

import numpy as np

from lhwidgets.core.arrays import Flags, Floats, Ints
from lhwidgets.status.choices import KnownGrowth
from lhwidgets.status.joint.samples import UNDATED, Samples

#: Between the logarithms of a typed L∞ and K. Fits to real fish give about this.
TYPED_CORRELATION = -0.8
#: The SD of the log of a year class's size. Estimating it gains nothing.
YEAR_CLASS_SD = 0.6
#: The greatest CV of L∞, which keeps the smallest growth-type group well above a length of 0.
MOST_CV = 0.24
#: These come first among all the parameters, and among those of any one year.
LINF, K, T0, CV, M = range(5)
#: These follow them among those of a year.
F, SL50, RISE, SEASON = range(5, 9)
_SEASON_SD = 2.0


@dataclass(frozen=True)
class StockPriors:
    """What is known before the fit. An error is the SD of the logarithm, and 0 fixes the value."""

    m: float
    m_error: float
    growth: KnownGrowth


@dataclass(frozen=True, eq=False)
class Parameters:
    """One vector of every parameter, with the normal prior |design · x − means|² / 2.

    Attributes
    ----------
    design, means : ndarray
        The prior's design matrix and its means, each row divided by its SD.
    life : dict
        By year, the places of `LIFE`, of the shortness of the season, and of how males differ.
    effects : dict
        By year, the places of the log size of each age's year class, and then of the log share of
        the sampling in each part of the year.
    """

    start: Floats
    free: Flags
    design: Floats
    means: Floats
    life: dict[Hashable, Ints]
    effects: dict[Hashable, Ints]
    cohorts: Ints
    tag_error: int
    rough: dict[str, float]
    priors: StockPriors

    def lives(self, x: Floats) -> Floats:
        """From rows of one year's `life` parameters, the rows of `LIFE` for each sex."""
        lives = np.exp(x[:, :8])
        lives[:, T0] = x[:, T0] / self.rough["k"]
        lives[:, CV] *= MOST_CV / (1 + lives[:, CV])
        lives[:, RISE] += lives[:, SL50] + 0.01 * self.rough["sl50"]
        if x.shape[1] == SEASON + 1:
            return lives[None]
        males = lives.copy()
        males[:, :2] *= np.exp(x[:, -3:-1])
        males[:, T0] += x[:, -1] / self.rough["k"]
        return np.array([lives, males])

    def with_m(self, m: float) -> "Parameters":
        """The same, with M fixed."""
        start, free = self.start.copy(), self.free.copy()
        start[M], free[M] = math.log(m), False
        return replace(self, start=start, free=free)


class _Builder:
    def __init__(self) -> None:
        self.places: dict[Hashable, int] = {}
        self.start: list[float] = []
        self.fixed: list[int] = []
        self.rows: list[tuple[dict[int, float], float, float]] = []

    def add(self, name: Hashable, start: float, sd: float | None = None) -> int:
        """The place of a parameter. If it is new, any `sd` is that of a prior about its start."""
        if name not in self.places:
            self.places[name] = place = len(self.start)
            self.start.append(start)
            if sd == 0:
                self.fixed.append(place)
            elif sd is not None:
                self.add_prior({place: 1}, start, sd)
        return self.places[name]

    def add_prior(self, terms: dict[int, float], mean: float, sd: float) -> None:
        """A normal prior on a weighted sum of parameters."""
        self.rows.append((terms, mean, sd))


def parameters_of(samples: Samples, priors: StockPriors) -> Parameters:
    """All years share growth and M. F and selectivity follow a random walk from year to year."""
    rough, made = samples.rough, _Builder()
    _add_growth(made, rough, priors.growth)
    made.add("m", math.log(priors.m), priors.m_error)
    males = {"male linf": 0.2, "male k": 0.3, "male t0": 0.1} if samples.two_sexes else {}
    # Whole ages hide the time of year, so the season's length is found from the modes of lengths.
    season = made.add("season", *((1, 2) if samples.classes.per_year == 1 else (-20, 0)))
    offsets = [season, *(made.add(name, 0, sd) for name, sd in males.items())]

    fishing, drift = [], min(max(samples.years_apart, 1) ** 0.5, 4)  # as a random walk would
    for name, start, (overall, between, undated) in (
        ("f", max(rough["z"] - priors.m, 0.3 * priors.m), (3, 1, 0.5)),
        ("sl50", rough["sl50"], (1, 0.1, 0.05)),
        ("rise", 0.25 * rough["sl50"], (1, 0.3, 0.1)),
    ):
        places = {year: made.add((name, year), math.log(start)) for year in samples.years}
        dated = [places[year] for year in samples.measured]
        mean = dict.fromkeys(dated, 1 / len(dated))
        if name == "f":
            made.add_prior({**mean, M: -1}, 0, overall)
        else:
            made.add_prior(mean, math.log(start), overall)
        for earlier, later in pairwise(dated):
            made.add_prior({earlier: 1, later: -1}, 0, between)
        if UNDATED in places:
            made.add_prior({**mean, places[UNDATED]: -1}, 0, undated * drift)
        fishing.append(places)

    life, effects, classes = {}, {}, samples.classes
    parts = range(classes.per_year) if classes.per_year > 1 else ()
    seasons = [made.add(("season", part), 0, _SEASON_SD) for part in parts]
    for year in samples.years:
        life[year] = np.array([LINF, K, T0, CV, M, *(each[year] for each in fishing), *offsets])
        births = [
            int(year) - age if isinstance(year, Integral | float) else (year, age)
            for age in range(classes.years)
        ]
        born = [made.add(("born", birth), 0, YEAR_CLASS_SD) for birth in births]
        effects[year] = np.array([*born, *seasons])
    tag_error = made.add("tag error", math.log(0.02 * rough["linf"]), 1.5)

    design = np.zeros((len(made.rows), len(made.start)))
    for row, (terms, _, sd) in zip(design, made.rows, strict=True):
        row[list(terms)] = np.array(list(terms.values())) / sd
    means = np.array([mean / sd for _, mean, sd in made.rows])
    free = ~np.isin(np.arange(len(made.start)), made.fixed)
    cohorts = np.unique([places[: classes.years] for places in effects.values()])
    return Parameters(
        np.array(made.start), free, design, means, life, effects, cohorts, tag_error, rough, priors
    )


def _add_growth(made: _Builder, rough: dict[str, float], known: KnownGrowth) -> None:
    linf, k = math.log(known.linf or rough["linf"]), math.log(known.k or rough["k"])
    made.add("linf", linf, known.linf_error if known.linf else 0.5)
    if known.linf and known.k and known.linf_error and known.k_error:
        slope = TYPED_CORRELATION * known.k_error / known.linf_error
        spread = known.k_error * math.sqrt(1 - TYPED_CORRELATION**2)
        made.add_prior({made.add("k", k): 1, LINF: -slope}, k - slope * linf, spread)
    else:
        made.add("k", k, known.k_error if known.k else 1.5)
    if known.linf is None and known.k is None:
        made.start[:] = np.log([rough["plain_linf"], rough["plain_k"]])
    made.add("t0", (known.t0 or 0) * rough["k"], 0.3 if known.t0 is None else 0)
    made.add("cv", math.log(0.1 / (MOST_CV - 0.1)), 0.5)
