"""Simulated stocks with a known past. This shares no code with the package.

Numbers are kept by age and asymptote. Fish are born as each year starts, from the eggs of that
moment, and then grow, die and are caught month by month. Lengths are in cm and weights in tonnes.
"""

from dataclasses import dataclass, replace
from functools import lru_cache, reduce

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from tests.status.stocks import Truth, curve, length_at, selected

LAST_YEAR, STEPS, Z_STEP, RECRUITS, MAX_F = 2024, 12, 0.2, 1e6, 5.0
Z = Z_STEP * np.arange(-20, 21)

_AGO = np.arange(59, -1, -1)
PASTS = {  # F as a share of today's
    "steady": np.ones(60),
    "doubled": np.where(_AGO < 3, 1, 0.5),
    "halved": np.where(_AGO < 3, 1, 2.0),
    "rising": (1 - _AGO / 40).clip(0),
    "rebuilding": np.where(_AGO < 10, 1, 4.0),
}


class Life:
    """All that is not random. Arrays are by age and group, or by step, age and group.

    A gear is (sl50, sl95, dome), and `gears` is a tuple of them, with an F in `fs` for each.
    """

    def __init__(self, truth, male_m, sex_change, fecundity_exponent, weight_exponent):
        self.truth, self.sex_change = truth, sex_change
        self.sexes = 1 + (truth.male_linf != 1 or male_m != truth.m)
        if sex_change and self.sexes == 2:
            raise ValueError("Fish that change sex have one growth curve and one M.")
        z, self.male = np.tile(Z, self.sexes), np.arange(self.sexes).repeat(Z.size) == 1
        self.born = RECRUITS * np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()
        self.linf = truth.linf * np.where(self.male, truth.male_linf, 1)
        self.asymptote = self.linf * (1 + truth.cv * z)
        age = np.arange(np.ceil(12 / min(truth.m, male_m)))[:, None]
        midstep = age + (np.arange(STEPS)[:, None, None] + 0.5) / STEPS
        start, self.length = (self.grown(self.asymptote, each) for each in (age, midstep))
        relative_m = (0.7 * truth.linf / self.length) ** truth.m_falls
        self.natural = np.where(self.male, male_m, truth.m) * relative_m
        self.start_weight, self.weight = (1e-8 * x**weight_exponent for x in (start, self.length))
        female = 1 - curve(start, *sex_change) if sex_change else ~self.male
        mature = (age > 0) * curve(start, truth.l50, truth.l95)
        self.eggs = female * mature * start**fecundity_exponent
        self.selectivity = lru_cache(16)(self._selectivity)
        self.year = lru_cache(128)(self._year)
        self.unfished = self.equilibrium(self.within((), ())[0])
        self.eggs /= (self.unfished * self.eggs).sum()  # so that a stock's eggs are its depletion

    def grown(self, asymptote, age):
        return length_at(self.truth, asymptote, age).clip(self.truth.linf / 1000)

    def _selectivity(self, gear):
        return selected(replace(self.truth, sl50=gear[0], sl95=gear[1], dome=gear[2]), self.length)

    def within(self, fs, gears):
        """For a fish that starts the year: its survival, and the time it lives in each step."""
        z = self.natural + sum(f * self.selectivity(g) for f, g in zip(fs, gears, strict=True))
        step = np.exp(-z / STEPS)
        alive = step.cumprod(axis=0)
        return alive[-1], alive * (1 / step - 1) / z

    def equilibrium(self, survival):
        return np.vstack([self.born, survival[:-1]]).cumprod(axis=0)

    def _year(self, fs, gears):
        """Survival, each gear's mean vulnerable biomass per fish that starts the year, and SPR."""
        survival, time = self.within(fs, gears)
        biomass = time * self.weight
        vulnerable = np.array([(biomass * self.selectivity(gear)).sum(axis=0) for gear in gears])
        return survival, vulnerable, (self.equilibrium(survival) * self.eggs).sum()

    def advance(self, numbers, fs, gears, steepness, year_class=1.0):
        """Add the year's recruits to `numbers` in place, and fish them.

        Returns the year's true values, each gear's vulnerable biomass, and next year's numbers.
        """
        depletion, h = (numbers * self.eggs).sum(), steepness
        recruitment = year_class * 4 * h * depletion / (1 - h + (5 * h - 1) * depletion)
        numbers[0] = recruitment * self.born
        survival, vulnerable, spr = self.year(fs, gears)
        vulnerable = (vulnerable * numbers).sum(axis=(1, 2))
        row = {"spr": spr, "f": sum(fs), "depletion": depletion, "recruitment": recruitment}
        row |= {"biomass": (numbers * self.start_weight).sum(), "catch": vulnerable @ fs}
        return row, vulnerable, np.vstack([0 * self.born, (numbers * survival)[:-1]])

    def draw(self, rng, count, offered):
        """Fish in proportion to `offered`, each scattered over its cell of the grid."""
        cell = rng.choice(offered.size, count, p=offered.ravel() / offered.sum())
        step, age, group = np.unravel_index(cell, offered.shape)
        scatter = self.linf[group] * self.truth.cv * Z_STEP * rng.uniform(-0.5, 0.5, count)
        exact_age = age + (step + rng.random(count)) / STEPS
        length, male = self.grown(self.asymptote[group] + scatter, exact_age), self.male[group]
        if self.sex_change:
            male = rng.random(count) < curve(length, *self.sex_change)
        return pd.DataFrame({"age": age, "length": length, "sex": np.where(male, "M", "F")})


_life = lru_cache(4)(Life)


@dataclass(frozen=True)
class Simulated:
    ages: pd.DataFrame
    lengths: pd.DataFrame
    catches: pd.DataFrame
    effort: pd.DataFrame
    index: pd.DataFrame | None
    truth: pd.DataFrame
    state: tuple  # what `project` starts from

    def history(self, *names):
        """Any of "catches", "effort" and "index", as one table."""
        tables = (getattr(self, name) for name in names)
        return reduce(lambda left, right: left.merge(right, how="outer"), tables)


def _lognormal(rng, sd, size):
    return np.exp(rng.normal(-(sd**2) / 2, sd, size))


def simulate(
    truth: Truth,
    past,
    rng,
    *,
    measured=1500,
    aged=200,
    sampled_years=1,
    effort_error=0.1,
    catch_error=0.1,
    creep=0.0,
    steepness=0.75,
    year_class_sd=0.6,
    fleets=None,
    old_gear=None,
    survey=False,
    survey_years=20,
    index_error=0.2,
    male_m=None,
    sex_change=None,
    fecundity_exponent=3.0,
    weight_exponent=3.0,
):
    """A stock that was unfished, and then had an F of `truth.f` times `past`, a name or an array.

    `measured` is for each fleet and year, and `aged` for each year, from the fleets' pooled fish.
    `fleets` maps names to (share of F, sl50, sl95, optional dome), each a number or an array by
    year. `old_gear` is (year, sl50, sl95): the first fleet's selectivity before that year.
    `survey` is True, for a logistic gear at 0.6 of the truth's lengths, or (sl50, sl95, optional
    dome). `sex_change` is the lengths at which 50 % and 95 % of the fish have become male.
    """
    life = _life(
        replace(truth, f=0), male_m or truth.m, sex_change, fecundity_exponent, weight_exponent
    )
    past = PASTS[past] if isinstance(past, str) else np.asarray(past)
    years = np.arange(LAST_YEAR + 1 - past.size, LAST_YEAR + 1)
    fleets = dict(fleets or {"fishery": (1, truth.sl50, truth.sl95, truth.dome)})
    fishing = list(fleets)
    if survey:  # a last fleet, whose F is zero
        fleets["survey"] = (
            0,
            *((0.6 * truth.sl50, 0.6 * truth.sl95) if survey is True else survey),
        )
    plan = [[np.full(past.size, x, float) for x in (*each, np.inf)[:4]] for each in fleets.values()]
    plan = np.transpose(plan, (2, 0, 1))  # by year and fleet: share, sl50, sl95, dome
    if old_gear:
        plan[years < old_gear[0], 0, 1:3] = old_gear[1:]
    relative_f = past[:, None] * plan[..., 0]

    numbers = life.unfished * _lognormal(rng, year_class_sd, (len(life.unfished), 1))
    classes = _lognormal(rng, year_class_sd, past.size)
    rows, vulnerable, samples = [], np.empty(relative_f.shape), []
    for y, year in enumerate(years):
        fs, gears = tuple(truth.f * relative_f[y]), tuple(map(tuple, plan[y, :, 1:]))
        row, vulnerable[y], following = life.advance(numbers, fs, gears, steepness, classes[y])
        if year > LAST_YEAR - sampled_years:
            present = numbers * life.within(fs, gears)[1]
            for name, effort, gear in zip(fleets, relative_f[y], gears, strict=True):
                if effort > 0 or name not in fishing:
                    fish = life.draw(rng, measured, present * life.selectivity(gear))
                    samples.append(fish.assign(year=year, fleet=name))
        rows.append(row)
        numbers = following

    named = ["fleet"] * (len(fleets) > 1)
    sexed = ["sex"] * (life.sexes == 2 or bool(sex_change))
    fish = pd.concat(samples, ignore_index=True)
    landed = fish[fish["fleet"].isin(fishing)].sample(frac=1, random_state=rng)
    turn = landed.groupby(["year", landed["length"] // (truth.linf / 20)]).cumcount()
    ages = landed.loc[turn.sort_values(kind="stable").index].groupby("year").head(aged)

    def observed(column, values, error):
        values = values[:, : len(fishing)].ravel()
        table = {"year": years.repeat(len(fishing)), "fleet": fishing * years.size}
        table[column] = values * _lognormal(rng, error, values.size)
        return pd.DataFrame(table)[["year", *named, column]]

    catchability = (1.0 + creep) ** (years[:, None] - LAST_YEAR)
    catches = observed("catch", truth.f * relative_f * vulnerable, catch_error)
    effort = observed("effort", 1000 * relative_f / catchability, effort_error)
    index = None
    if survey:
        seen = 0.01 * vulnerable[:, -1] * _lognormal(rng, index_error, years.size)
        index = pd.DataFrame({"year": years, "fleet": "survey", "index": seen, "cv": index_error})
        index = index.tail(survey_years).reset_index(drop=True)
    return Simulated(
        ages.sort_index(ignore_index=True)[["age", "length", "year", *sexed]],
        fish[["length", "year", *named]],
        catches,
        effort,
        index,
        pd.DataFrame(rows, pd.Index(years, name="year")),
        (life, numbers, plan[-1, :, 0], gears, steepness),
    )


def project(result, *, f=None, catch=None, years=10):
    """The true future, with mean year classes and the last year's gears and shares of F.

    Give `f` or `catch`, as a number or by year. F goes no higher than `MAX_F` to take a catch.
    """
    if (f is None) == (catch is None):
        raise ValueError("Give either f or catch.")
    life, numbers, shares, gears, steepness = result.state

    def fished(f):
        return life.advance(numbers.copy(), tuple(f * shares / shares.sum()), gears, steepness)

    def f_for(catch):
        if fished(MAX_F)[0]["catch"] <= catch:
            return MAX_F
        return brentq(lambda f: fished(f)[0]["catch"] - catch, 0, MAX_F, xtol=1e-8)

    rows = []
    for value in np.full(years, catch if f is None else f, float):
        row, _, numbers = fished(f_for(value) if f is None else value)
        rows.append(row)
    return pd.DataFrame(rows, pd.Index(LAST_YEAR + 1 + np.arange(years), name="year"))
