"""The joint fit's parameters: their names, the scale that each is searched on, and its prior."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from lhwidgets.core.arrays import Flags, Floats, Ints
from lhwidgets.core.bins import quantile
from lhwidgets.maturity.ogive import LOG_19
from lhwidgets.population.biology import Biology
from lhwidgets.status.joint.fishing import Fishing
from lhwidgets.status.joint.fleets import Gears
from lhwidgets.status.joint.inputs import Inputs

#: Between the logarithms of a typed L∞ and K. Fits to real fish give about this.
TYPED_CORRELATION = -0.8
#: The SD of the log of a year class's size. Estimating it gains nothing.
YEAR_CLASS_SD = 0.6
#: The greatest CV of L∞, which keeps the smallest growth-type group well above a length of 0.
MOST_CV = 0.24
_STEEPNESS_SD = 0.7  # on the logit of its place between 0.2 and 1, so 0.44 to 0.89 at 95 %
_SEASON_SD = 2.0
_LIFE = ("linf", "k", "t0", "cv", "m")


@dataclass(frozen=True, eq=False)
class Parameters:
    """One vector of every parameter, with the normal prior |design · x − means|² / 2.

    Attributes
    ----------
    places : dict
        The place of each parameter, by a name such as "linf", ("sl50", gear) or ("born", year).
        The `yearly` ones come last: each log F but the first, and then the log year classes.
    free : ndarray
        Which are searched.
    held : ndarray
        The covariance of those that are uncertain, but that these data should not decide.
    groups : dict
        The places of all those whose name starts with a word, such as "sl50".
    """

    places: dict[Hashable, int]
    start: Floats
    free: Flags
    held: Floats
    design: Floats
    means: Floats
    groups: dict[str, Ints]
    yearly: int
    scales: tuple[float, float]  # a typical K and length
    change: int  # 1 where males become females, −1 for the reverse, and otherwise 0

    def of(self, name: str, x: np.ndarray) -> np.ndarray:
        """The parameters of a group, from rows of `x`."""
        return x[..., self.groups.get(name, np.empty(0, np.int64))]

    def lives(self, x: Floats) -> Floats:
        """By row of `x` and by sex, the values of `LIFE`."""
        raw = x[:, None, :5]
        if "male" in self.groups:
            raw = np.stack([x[:, :5], x[:, :5] + self.of("male", x)], axis=1)
        lives = np.exp(raw, order="C")
        lives[..., 2] = raw[..., 2] / self.scales[0]
        lives[..., 3] *= MOST_CV / (1 + lives[..., 3])
        return lives

    def ogives(self, x: Floats) -> Floats:
        """By row of `x`, the midpoint and the scale of maturity, and of the share of females."""
        ogives = np.tile([-np.inf, 1.0], (len(x), 2))
        ogives[:, :2] = np.exp(self.of("maturity", x)) / [1, LOG_19]
        if self.change:
            ogives[:, 2:] = np.exp(self.of("sex change", x)) / [1, self.change * LOG_19]
        return ogives

    def gears(self, x: Floats, domed: Flags) -> Floats:
        """By row of `x` and by gear, the midpoint and the scale of each limb."""
        gears = np.full((len(x), domed.size, 4), np.inf)
        rise = np.exp(self.of("rise", x)) + 0.003 * self.scales[1]
        gears[..., 0], gears[..., 1] = np.exp(self.of("sl50", x)), rise / LOG_19
        if domed.any():
            gears[:, domed, 2] = (gears[..., 0] + rise)[:, domed] + np.exp(self.of("dome", x))
            gears[:, domed, 3] = np.exp(self.of("fall", x)) / LOG_19
        return gears

    def steepness(self, x: Floats) -> Floats:
        """By row of `x`."""
        return 0.2 + 0.8 / (1 + np.exp(-x[..., self.places["steepness"]]))

    def fixing(self, name: str, value: float) -> "Parameters":
        """The same, with one parameter fixed at a value on its own scale."""
        start, free, held = self.start.copy(), self.free.copy(), self.held.copy()
        place = self.places[name]
        start[place], free[place], held[place, place] = value, False, 0
        return replace(self, start=start, free=free, held=held)


class _Builder:
    def __init__(self) -> None:
        self.places: dict[Hashable, int] = {}
        self.start: list[float] = []
        self.fixed: list[int] = []
        self.held: list[tuple[int, Floats]] = []
        self.rows: list[tuple[dict[int, float], float, float]] = []

    def add(self, name: Hashable, start: float, sd: float | None = None) -> int:
        """The place of a new parameter. Any `sd` is that of a prior about its start."""
        self.places[name] = place = len(self.start)
        self.start.append(start)
        if sd == 0:
            self.fixed.append(place)
        elif sd is not None:
            self.add_prior({place: 1}, start, sd)
        return place

    def add_prior(self, terms: dict[int, float], mean: float, sd: float) -> None:
        """A normal prior on a weighted sum of parameters."""
        self.rows.append((terms, mean, sd))

    def hold_ogive(self, name: str, lengths: Floats, covariance: Floats) -> None:
        """The logs of an ogive's L50 and of L95 − L50, as they are known from elsewhere."""
        self.held.append((self.add((name, "l50"), math.log(lengths[0]), 0), covariance))
        self.add((name, "width"), math.log(lengths[1] - lengths[0]), 0)


def steepness_link(steepness: float) -> float:
    """Steepness on the scale that it is held on."""
    return math.log((steepness - 0.2) / max(1 - steepness, 1e-6))


def parameters_of(inputs: Inputs, gears: Gears, fishing: Fishing) -> Parameters:
    """Every parameter that these inputs need."""
    made, samples, classes = _Builder(), inputs.samples, inputs.samples.classes
    _add_life(made, inputs)
    _add_males(made, inputs)
    made.hold_ogive("maturity", inputs.maturity.params.to_numpy(), inputs.maturity.covariance)
    if (change := inputs.sex_change) is not None:
        made.hold_ogive("sex change", change.lengths, change.covariance)
    steepness = made.add("steepness", steepness_link(inputs.steepness or Biology.steepness), 0)
    made.held.append((steepness, np.array([[0.0 if inputs.steepness else _STEEPNESS_SD**2]])))
    _add_gears(made, inputs, gears)

    # Whole ages hide the time of year, so the season's length is found from the modes of lengths.
    made.add("season", *((1, 2) if classes.per_year == 1 else (-20, 0)))
    for part in range(classes.per_year if classes.per_year > 1 else 0):
        made.add(("part of the year", part), 0, _SEASON_SD)
    for age in range(classes.years if samples.aged and samples.aged.undated.any() else 0):
        made.add(("undated", age), 0, YEAR_CLASS_SD)
    if samples.tags is not None:
        made.add("tag error", math.log(0.02 * samples.rough["linf"]), 1.5)
    _add_fishing(made, inputs, fishing)
    for year in range(fishing.years[0] - classes.years + 1, fishing.years[-1] + 1):
        made.add(("born", year), 0)

    size = len(made.start)
    design, held = np.zeros((len(made.rows), size)), np.zeros((size, size))
    for row, (terms, _, sd) in zip(design, made.rows, strict=True):
        for place, weight in terms.items():
            row[place] = weight / sd
    for first, block in made.held:
        held[first : first + len(block), first : first + len(block)] = block
    free, groups = np.full(size, True), dict[str, list[int]]()
    free[made.fixed] = False
    for name, place in made.places.items():
        groups.setdefault(str(name[0] if isinstance(name, tuple) else name), []).append(place)
    return Parameters(
        made.places,
        np.array(made.start, float),
        free,
        held,
        design,
        np.array([mean / sd for _, mean, sd in made.rows]),
        {name: np.array(places) for name, places in groups.items()},
        groups["f"][0] + 1,
        (samples.rough["k"], samples.rough["linf"]),
        0 if change is None else 1 if change.kind == "protandry" else -1,
    )


def _add_life(made: _Builder, inputs: Inputs) -> None:
    known, rough = inputs.growth, inputs.samples.rough
    linf, k = math.log(known.linf or rough["linf"]), math.log(known.k or rough["k"])
    first = made.add("linf", linf, known.linf_error if known.linf else 0.5)
    if known.linf and known.k and known.linf_error and known.k_error:
        slope = TYPED_CORRELATION * known.k_error / known.linf_error
        spread = known.k_error * math.sqrt(1 - TYPED_CORRELATION**2)
        made.add_prior({made.add("k", k): 1, first: -slope}, k - slope * linf, spread)
    else:
        made.add("k", k, known.k_error if known.k else 1.5)
    if known.linf is None and known.k is None:
        made.start[:] = np.log([rough["plain_linf"], rough["plain_k"]])
    # Without ages, t0 only shifts the dates of the year classes.
    estimated = known.t0 is None and inputs.samples.aged is not None
    made.add("t0", (known.t0 or 0) * rough["k"], 0.3 * estimated)
    cv = min(inputs.cv_linf, 0.9 * MOST_CV)
    made.add("cv", math.log(cv / (MOST_CV - cv)), 0.5)
    made.add("m", math.log(inputs.m), inputs.m_error)


def _add_males(made: _Builder, inputs: Inputs) -> None:
    """How males differ from females, on the scale of each of their parameters."""
    known, by_sex = inputs.growth, inputs.samples.by_sex
    male_t0 = None if known.male_t0 is None else known.male_t0 * inputs.samples.rough["k"]
    linf, k, m = (x and math.log(x) for x in (known.male_linf, known.male_k, inputs.male_m))
    if not by_sex and all(each is None for each in (linf, k, male_t0, m)):
        return
    errors = known.linf_error, known.k_error, 0, 0, 0
    typed = known.linf, known.k, known.t0 is not None or inputs.samples.aged is None, True, True
    for name, value, error, theirs, usual in zip(
        _LIFE, (linf, k, male_t0, None, m), errors, typed, (0.2, 0.3, 0.1, 0, 0), strict=True
    ):
        female = made.places[name]
        if value is None:
            made.add(("male", name), 0, usual * by_sex)
        elif theirs:  # both sexes move together, unless their ages can part them
            made.add(("male", name), value - made.start[female], error * by_sex)
        else:
            place = made.add(("male", name), value - made.start[female])
            made.add_prior({female: 1, place: 1}, value, max(error, 0.005))


def _add_gears(made: _Builder, inputs: Inputs, gears: Gears) -> None:
    measured, linf = inputs.samples.measured, inputs.samples.rough["linf"]
    gear = gears.of_rows(measured)
    for place, name in enumerate(gears.names):
        fish = measured.counts[gear == place].sum(axis=0)
        tops = np.minimum(measured.edges[1:], measured.edges[-2])
        small = quantile(tops, fish if fish.any() else measured.counts.sum(axis=0), 0.1)
        made.add(("sl50", name), math.log(small), 1)
        made.add(("rise", name), math.log(0.25 * small), 1)
        if name[0] in gears.domed:
            made.add(("dome", name), math.log(0.3 * linf), 0.7)
            made.add(("fall", name), math.log(0.25 * linf), 0.5)


def _add_fishing(made: _Builder, inputs: Inputs, fishing: Fishing) -> None:
    m, start = inputs.m, max(inputs.samples.rough["z"] - inputs.m, 0.3 * inputs.m)
    path = np.r_[0, fishing.drift.cumsum()]
    path += math.log(start) - path[-1]
    for series in fishing.efforts[:1]:
        path = np.interp(np.arange(path.size), series.at, series.logs - series.logs.max())
        path += math.log(start)
    if fishing.catch is not None:
        # A search that starts from a small stock can drive it to nothing.
        catch = fishing.amounts.sum(axis=1)
        scale = np.convolve(catch, np.ones(5) / 5).max() / (0.5 * m)
        path = np.interp(
            np.arange(path.size), np.flatnonzero(catch), np.log(catch[catch > 0] / scale)
        )
        made.add("scale", math.log(1.5 * scale))
    others = [made.add(("catchability", fleet), path.max()) for fleet in fishing.others]
    places = [made.add(("f", y), f) for y, f in zip(fishing.years.tolist(), path, strict=True)]
    for earlier, drift, walk in zip(places, fishing.drift, fishing.walk, strict=False):
        made.add_prior({earlier + 1: 1, earlier: -1}, drift, walk)
    # On the heaviest year's F/M. Without a firm prior, catches fit an endless stock nearly as well.
    heaviest = places[int(path.argmax())]
    made.add_prior({heaviest: 1, made.places["m"]: -1}, 0, 3 if fishing.catch is None else 1)
    for place in others:  # efforts may be in any units, so only their peaks can be likened
        made.add_prior({place: 1, heaviest: -1}, 0, 1.5)
