"""Measure the status of stocks whose fishing has changed. Prints the tables in the docs.

Run ``python -m scripts.past_trials`` from the checkout. The stocks come from
``tests/status/histories.py``, which shares no code with the package.
"""

import sys
import zlib
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import lhwidgets as lh
from tests.status.histories import simulate
from tests.status.stocks import STOCKS, fished_to

CHANGED = ("doubled", "halved", "rising", "rebuilding")
CONSTANT = {"mortality_exponent": 0}
TWO_FLEETS = {"nets": (0.6, 22, 28), "lines": (0.4, 33, 42)}


@dataclass(frozen=True)
class Case:
    """A stock's past and SPR, and what the fit is told: tables by name, or a sketch."""

    past: str
    spr: float = 0.3
    history: Any = None
    m_error: float = 0.0  # the given M is wrong by this much
    told: dict[str, Any] = field(default_factory=dict)
    truth: dict[str, Any] = field(default_factory=dict)
    sampling: dict[str, Any] = field(default_factory=dict)
    since: int = 0
    ages: bool = True
    stocks: tuple[str, ...] = tuple(STOCKS)


GIVEN = {
    f"{words}; {past}": Case(past, history=[table], told=CONSTANT)
    for words, table in (("Effort", "effort"), ("Catches", "catches"))
    for past in ("steady", *CHANGED)
}
UNSTATED = {
    "0.3, doubled": Case("doubled"),
    "0.3, rising": Case("rising"),
    "0.3, steady, Lorenzen's M": Case("steady", truth={"m_falls": True}),
    "0.6, halved": Case("halved", 0.6),
    "0.6, rebuilding": Case("rebuilding", 0.6),
    "0.15, steady, M to a tenth": Case("steady", 0.15, m_error=0.1),
    "0.6, steady, M to a tenth": Case("steady", 0.6, m_error=0.1),
    "The same, with effort": Case("steady", 0.6, ["effort"], 0.1),
    "The same, with effort and a constant M": Case("steady", 0.6, ["effort"], 0.1, CONSTANT),
}
_DOUBLED = Case("doubled", history=["effort"], told=CONSTANT)
IMPERFECT = {
    "Effort that creeps by 2 % a year, unstated": replace(_DOUBLED, sampling={"creep": 0.02}),
    "The same, stated": replace(
        _DOUBLED, sampling={"creep": 0.02}, told=CONSTANT | {"creep": 0.02}
    ),
    "A sketch of the doubling": replace(_DOUBLED, history={-3: 0.5, -2: 1, 0: 1}),
    "Only the word 'rising'": replace(_DOUBLED, history="rising"),
    "Catches of the last 15 years only": replace(_DOUBLED, history=["catches"], since=2010),
    "The same, for a rise over 40 years": Case("rising", 0.3, ["catches"], 0, CONSTANT, since=2010),
    "Effort, no ages, growth known": replace(_DOUBLED, ages=False),
    "Catches, a survey and 8 years of samples": replace(
        _DOUBLED, history=["catches", "index"], sampling={"survey": True, "sampled_years": 8}
    ),
    "Catches of two fleets": replace(
        _DOUBLED, history=["catches"], sampling={"fleets": TWO_FLEETS}, stocks=("medium",)
    ),
}


def run(name: str, stock: str, samples: int) -> pd.DataFrame:
    """A row for each sample of 1500 lengths and 200 ages."""
    case, rows = (GIVEN | UNSTATED | IMPERFECT)[name], []
    truth = fished_to(replace(STOCKS[stock], **case.truth), case.spr)
    rng = np.random.default_rng(zlib.crc32(f"{name} {stock}".encode()))
    growth = {"linf": truth.linf, "k": truth.k, "linf_error": 0, "k_error": 0}
    for _ in range(samples):
        made, history = simulate(truth, case.past, rng, **case.sampling), case.history
        if isinstance(history, list):
            history = made.history(*history).query(f"year >= {case.since}")
        m = truth.m * np.exp(rng.normal(0, case.m_error))
        told = case.told | {"history": history, "maturity_error": 0} | ({} if case.ages else growth)
        ages = made.ages if case.ages else None
        fit = lh.fit_stock(ages, made.lengths, m, case.m_error, truth.l50, truth.l95, **told)
        now, verdict, row = made.truth.iloc[-1], fit.verdict(), fit.by_year.iloc[-1]
        rows.append(
            {
                "spr": row["spr"],
                "covers": row["spr_lower"] <= now["spr"] <= row["spr_upper"],
                "width": row["spr_upper"] - row["spr_lower"],
                "above": verdict.level == "above target",
                "below": verdict.level.startswith("below"),
                "withheld": not verdict.believable,
                "error": abs(row["depletion"] - now["depletion"]),
                "holds": row["depletion_lower"] <= now["depletion"] <= row["depletion_upper"],
            }
        )
    return pd.DataFrame(rows).assign(case=name, stock=stock)


def show(table: pd.DataFrame) -> None:
    """A row for each case, with the median SPR of each stock, and one for them all."""
    headings = 'Covers | Width | "Above" | "Below" | No status | Depletion: error, covers'
    print(f"\n| Case | Fast, medium, slow | {headings} |")
    print("|---" * 8 + "|")
    for name, fits in [*table.groupby("case", sort=False), ("All", table)]:
        medians = ", ".join(f"{m:.2f}" for m in fits.groupby("stock")["spr"].median())
        share = {n: f"{100 * fits[n].mean():.0f} %" for n in fits.select_dtypes(bool)}
        cells = [medians, share["covers"], f"{fits['width'].median():.2f}", share["above"]]
        cells += [
            share["below"],
            share["withheld"],
            f"{fits['error'].median():.2f}, {share['holds']}",
        ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main(samples: int = 40) -> None:
    """A past that is given, one that is not, and one that is given imperfectly."""
    with ProcessPoolExecutor(2) as pool:
        for cases in (GIVEN, UNSTATED, IMPERFECT):
            cells = [(name, s) for name, s in product(cases, STOCKS) if s in cases[name].stocks]
            jobs = [pool.submit(run, *cell, samples) for cell in cells]
            show(pd.concat([job.result() for job in jobs]))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
