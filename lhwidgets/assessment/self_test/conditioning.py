"""Condition an operating model on a stock's estimates."""

from dataclasses import replace

import numpy as np

from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.growth import Growth
from lhwidgets.assessment.self_test.operating_model import POOL, OperatingModel
from lhwidgets.core.bins import quantile
from lhwidgets.core.diagnostics import warning
from lhwidgets.core.streams import new_generator
from lhwidgets.data.tables.counts import counts_of
from lhwidgets.population.biology import Biology
from lhwidgets.status.dynamics.cells import LENGTH, VARIANCE
from lhwidgets.status.result import StockFit


def of_fit(fit: StockFit, seed: int) -> OperatingModel:
    """The fitted stock, with the fish that its main fleet catches in the year of the status."""
    model, stock, rng = fit._model, fit._best.optimum.stock, new_generator(seed, "twin")
    year, steps = fit._place(fit._best), model.steps
    gear = model.gears.of(model.gears.main, model.fishing.years[year])[0]

    def fish(numbers: np.ndarray, count: int) -> np.ndarray:
        cell = np.sort(rng.choice(numbers.size, count, p=numbers / numbers.sum()))
        step = cell * steps.age.size // numbers.size
        length = rng.normal(stock.cells[LENGTH, cell], np.sqrt(stock.cells[VARIANCE, cell]))
        return np.array([steps.age[step] + steps.span[step] / 2, np.abs(length)])

    age, length = fish(stock.mean[year[0]] * stock.selectivity[gear], POOL)
    every = fish(stock.mean[year[0]], POOL // 10)
    values = {**fit.params[["linf", "k", "t0", "m", "cv_linf"]], **fit.maturity}
    small = every[:, every[1] < np.quantile(length, 0.02)]
    return OperatingModel(Biology(**values), fit.params["spr"], age, length, small)


def of_growth(
    data: StockData, growth: Growth, m: float, whole_ages: bool, seed: int
) -> OperatingModel:
    """With no status, a steady stock that has this growth and this M."""
    # A fish of whole age 3 is on average three and a half.
    t0 = growth.params["t0"] + 0.5 * whole_ages if "t0" in growth.params else 0.0
    biology = Biology(growth.params["linf"], growth.params["k"], m, t0=t0)
    sl50 = _small_length(data, biology.linf)
    model = OperatingModel.of(biology, m, sl50, sl50 + 0.1 * biology.linf, seed)
    text = "With no status, the operating model has F = M, on all but your smallest fish."
    return replace(model, diagnostics=[warning("assumed_fishing", text)])


def _small_length(data: StockData, linf: float) -> float:
    for table in (data.lengths, data.ages, data.tags):
        if table is not None:
            name = "release_length" if table is data.tags else "length"
            fish = table.dropna(subset=name)
            return min(quantile(fish[name].to_numpy(), counts_of(fish), 0.05), 0.7 * linf)
    return 0.4 * linf
