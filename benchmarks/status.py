"""The fit of a stock: steady, with a history, at ten times the size, and run forward."""

import statistics
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pytest

import lhwidgets as lh
from benchmarks.harness import Row, best_times, seconds
from lhwidgets.status.joint.derivatives import Derivatives
from tests.status import real
from tests.status.histories import project
from tests.status.stocks import STOCKS, Truth, fished_to, sample
from tests.status.support import fitted, made


def run() -> Iterator[Row]:
    """Each row says what its baseline is."""
    for name, stock in STOCKS.items():
        truth = fished_to(stock, 0.3)
        samples = [sample(truth, np.random.default_rng(seed)) for seed in range(9)]
        times = [
            best_times(partial(_steady, truth, *tables), partial(_in_two_steps, truth, *tables), 3)
            for tables in samples
        ]
        medians = map(statistics.median, zip(*times, strict=True))
        yield Row(f"A steady fit with its intervals, {name} stock, against two steps", *medians)
    unknown = partial(_steady, truth, *samples[0], history=None, mortality_exponent=None)
    job = "The five cases of an unknown past and M, against the steady fit"
    yield Row(job, *best_times(unknown, partial(_steady, truth, *samples[0]), 3))
    yield from _real()

    usual = _sized(40, 1)
    for job, larger in (("400 years", _sized(400, 1)), ("10 fleets", _sized(40, 10))):
        ours, theirs = best_times(larger, usual, 2)
        yield Row(f"A fit to {job}, against ten to 40 years of one fleet", ours, 10 * theirs)

    data = made(sampled_years=10)
    fit = fitted(data, history=data.catches)
    job = "1000 projections of 30 years"
    yield Row(f"{job}, the first time", seconds(lambda: fit.project(30, f=0.1).by_year))
    for words, policy in (("an F", {"f": 0.1}), ("a catch", {"catch": 60})):
        ours, theirs = best_times(
            lambda policy=policy: fit.project(30, **policy).by_year,
            partial(project, data, years=30, **policy),
            5,
        )
        yield Row(f"{job} at {words}, against numpy (scaled from 1)", ours, 1000 * theirs)


def _steady(truth: Truth, ages: Any, lengths: Any, **stated: Any) -> None:
    stated = {"history": "steady", "mortality_exponent": 0} | stated
    lh.fit_stock(ages, lengths, truth.m, 0.1, truth.l50, truth.l95, **stated).intervals()


def _in_two_steps(truth: Truth, ages: Any, lengths: Any) -> None:
    linf, k, _ = lh.fit_growth(ages, correction="reweighted", lengths=lengths).params
    lh.fit_lbspr(lengths, linf, truth.m / k, truth.l50, truth.l95).intervals()


def _sized(years: int, fleets: int) -> Any:
    gears = {f"fleet {i}": (1 / fleets, 24 + i, 31 + i) for i in range(fleets)}
    data = made(np.ones(years), fleets=gears, sampled_years=years // 2, measured=300, aged=30)
    return lambda: fitted(data, history=data.catches, domed=[]).by_year


def _real() -> Iterator[Row]:
    """The baseline is the same search with every derivative by a difference, scaled from one."""
    try:
        stocks = [real.load(name) for name in real.NAMES]
    except pytest.skip.Exception as reason:
        print(reason)
        return
    rows, spans = [], []
    for stock in stocks:
        given = partial(lh.fit_stock, None, stock.lengths, history=stock.history, **stock.options)
        one = partial(given, mortality_exponent=0, domed=[])
        ours = min(seconds(lambda one=one: one().by_year) for _ in range(2))
        spans.append(seconds(lambda given=given: given().by_year))
        rows.append((ours, ours * _differences_over_ours(one())))
    for words, (ours, theirs) in (("median", sorted(rows)[len(rows) // 2]), ("slowest", max(rows))):
        yield Row(f"One fit to the {words} of 16 real stocks, against differences", ours, theirs)
    yield Row("All the cases of the median real stock", statistics.median(spans))
    yield Row("All the cases of the slowest real stock", max(spans))


def _differences_over_ours(fit: lh.StockFit) -> float:
    best = fit._best
    posterior, stock, weighting = best.optimum.posterior, best.optimum.stock, best.optimum.weighting
    free = best.model.parameters.free

    def exact() -> None:
        posterior.scores(Derivatives(best.model, stock.x, weighting, free))

    def one_difference() -> None:
        posterior.parts(best.model.populations(stock.x[None], weighting.shares)[0], weighting)

    ours, each = best_times(exact, one_difference, 3)
    return float(each * free.sum() / ours)
