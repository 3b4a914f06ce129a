"""Can a joint fit tell that its stock is not in equilibrium? Prints the table in the docs.

Run ``python -m scripts.equilibrium`` from the checkout. Each sample comes from a run of
`lh.simulate` of its own, which shares no code with the fit.
"""

import math
import sys
import zlib
from itertools import product

import numpy as np
import pandas as pd

import lhwidgets as lh
from lhwidgets.status.joint.parameters import YEAR_CLASS_SD
from tests.status.stocks import STOCKS, Truth, fished_to

YEARS, MEASURED, AGED, RECRUITS = 5, 3000, 300, 15_000
#: F and recruitment until three years ago, as multiples of today's, and the SD of log year class.
CASES = {
    "Steady": (1, 1, 0.6),
    "Steady, year classes vary by 1.0": (1, 1, 1.0),
    "F doubled": (0.5, 1, 0.6),
    "F halved": (2, 1, 0.6),
    "Recruitment halved": (1, 2, 0.6),
}
TESTS = ["Break, one year", "Break, five years", "Drift, five years"]


def break_in_year_classes(fit: lh.StockFit) -> float:
    """The greatest score, in SDs, for a step between the younger year classes and the older."""
    places, optimum = fit._model.parameters.effects[fit.year], fit._optimum
    sizes = (optimum.x - optimum.weighting.shift)[places]
    spread = YEAR_CLASS_SD**2 * np.eye(places.size) - optimum.covariance[np.ix_(places, places)]
    steps = np.triu(np.ones_like(spread))[1:12]
    return float(np.abs(steps @ sizes / np.sqrt(np.diag(steps @ spread @ steps.T))).max())


def drift_in_f(fit: lh.StockFit) -> float:
    """The size of the slope of the years' F, in its own SDs."""
    places, optimum = [fit._model.parameters.life[year][F] for year in fit.counts], fit._optimum
    terms = (np.arange(len(places)) - (len(places) - 1) / 2) * np.exp(optimum.x[places])
    return abs(terms.sum()) / math.sqrt(terms @ optimum.covariance[np.ix_(places, places)] @ terms)


def trial(truth: Truth, f: float, recruits: int, sd: float, seed: int) -> dict[str, float]:
    """The SPR and each test's statistic, for one history of a stock, with otoliths by FOS."""
    l0 = -truth.linf * math.expm1(truth.k * truth.t0)
    life = truth.linf, truth.k, l0, truth.m, math.ceil(7 / (truth.m + truth.f / 2))
    spreads = truth.cv * truth.linf, truth.cv * l0
    stock = lh.Stock(*life, *spreads, mortality="constant", recruitment_sd=sd)
    gear = lh.Fishery(truth.f, truth.sl50, (truth.sl95 - truth.sl50) / 1.645)
    past = lh.Past(3, f=f * truth.f, recruits=recruits * RECRUITS)
    catch = lh.simulate(stock, gear, RECRUITS, seed, steps_per_year=4, past=past)
    lengths = catch.measure(years=YEARS).groupby("year").head(MEASURED)
    turn = lengths.groupby(["year", lengths["length"] // (truth.linf / 20)]).cumcount()
    aged = lengths.iloc[np.argsort(turn, kind="stable")].groupby("year").head(AGED)
    ages = aged[["year", "length"]].assign(age=aged["true_age"] // 1)
    latest = (table[table["year"] == table["year"].max()] for table in (ages, lengths))
    known = truth.m, 0, truth.l50, truth.l95
    one, five = (
        lh.fit_stock(*tables, *known, maturity_error=0) for tables in (latest, (ages, lengths))
    )
    found = break_in_year_classes(one), break_in_year_classes(five), drift_in_f(five)
    return {"spr": one.params["spr"], **dict(zip(TESTS, found, strict=True))}


def run(stock: str, samples: int) -> pd.DataFrame:
    """A row for each sample of each case, at today's F for an SPR of 0.3."""
    truth, rows = fished_to(STOCKS[stock], 0.3), []
    for case, number in product(CASES, range(samples)):
        seed = zlib.crc32(f"{stock} {case} {number}".encode())
        rows.append({"stock": stock, "case": case, **trial(truth, *CASES[case], seed)})
    return pd.DataFrame(rows)


def show(table: pd.DataFrame) -> None:
    """How often each test passes the limit that 5 % of the plain steady stocks pass."""
    limits = table.loc[table["case"] == "Steady", TESTS].quantile(0.95)
    print(f"Limits: {limits.round(2).to_dict()}\n")
    print(f"| Case | Median SPR | {' | '.join(TESTS)} |\n" + "|---" * 5 + "|")
    for case, rows in table.groupby("case", sort=False):
        alarms = 100 * (rows[TESTS] > limits)
        by_stock = alarms.groupby(rows["stock"], sort=False).mean().map("{:.0f}".format)
        cells = [f"{alarms[test].mean():.0f} % ({', '.join(by_stock[test])})" for test in TESTS]
        print(f"| {case} | {rows['spr'].median(skipna=False):.2f} | {' | '.join(cells)} |")


def main(samples: int = 30) -> None:
    """Every case, for each stock."""
    show(pd.concat([run(stock, samples) for stock in STOCKS], ignore_index=True))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
