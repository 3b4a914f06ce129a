"""Measure the chain's SPR for a past that is said to be steady. Prints tables for the docs.

Run ``python -m scripts.spr_coverage`` from the checkout. The stocks come from
``tests/status/stocks.py``, which shares no code with the package.
"""

import sys
import zlib
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import lhwidgets as lh
from tests.status.stocks import STOCKS, fished_to, sample, tagged

SPRS = (0.15, 0.3, 0.6)


@dataclass(frozen=True)
class Case:
    """How the stock and its sampling differ from the usual, and what the chain is told."""

    m_error: float | None = 0.0  # the given M is wrong by this much; None gives no M
    truth: dict[str, Any] = field(default_factory=dict)
    sampling: dict[str, Any] = field(default_factory=dict)
    growth: dict[str, Any] = field(default_factory=dict)
    exponent: float = 0.0  # of M
    tags: int = 0
    edit: Callable[[pd.DataFrame], pd.DataFrame] | None = None


def ten_times(fish: pd.DataFrame) -> pd.DataFrame:
    """Every fish, entered ten times."""
    return pd.concat([fish] * 10, ignore_index=True)


def pooled(fish: pd.DataFrame) -> pd.DataFrame:
    """The oldest fifth of any ages, as a plus group."""
    return (
        fish.assign(age=fish["age"].clip(upper=fish["age"].quantile(0.8) // 1))
        if "age" in fish
        else fish
    )


BY_M = {
    "M fixed": Case(),
    "M wrong by 0.1": Case(0.1),
    "M wrong by 0.3": Case(0.3),
    "No outside M": Case(None),
}
ASSUMPTIONS = {
    "F doubled three years ago, said to be steady": Case(truth={"f_before": 0.5}),
    "M falls as 1/length, said to be constant": Case(truth={"m_falls": True}),
    "The same, stated": Case(truth={"m_falls": True}, exponent=1),
    "A dome, at half by 1.1 L∞": Case(truth={"dome": 1.1}),
    "A dome, at half by 0.8 L∞": Case(truth={"dome": 0.8}),
    "Ageing CV of 0.1, ignored": Case(sampling={"ageing_cv": 0.1}),
    "The same, given": Case(sampling={"ageing_cv": 0.1}, growth={"ageing_cv": 0.1}),
    "Males 20 % shorter, ignored": Case(truth={"male_linf": 0.8}, growth={"by_sex": False}),
    "The same, by sex": Case(truth={"male_linf": 0.8}),
    "Lengths mismeasured by 4 % of L∞": Case(sampling={"length_error": 0.04}),
    "Year classes vary by 1.0": Case(sampling={"year_class_sd": 1.0}),
    "Even year classes": Case(sampling={"year_class_sd": 0}),
    "A season of ten weeks": Case(sampling={"season": 0.2}),
    "Decimal ages": Case(sampling={"decimal": True}),
    "Decimal ages in that season": Case(sampling={"decimal": True, "season": 0.2}),
    "An unstated plus group": Case(edit=pooled),
    "Otoliths from a survey": Case(sampling={"survey": True}),
    "60 ages": Case(sampling={"aged": 60}),
    "60 ages and 200 tags": Case(sampling={"aged": 60}, tags=200),
    "Every fish entered ten times": Case(edit=ten_times),
}


def run(name: str, stock: str, spr: float, samples: int) -> pd.DataFrame:
    """A row for each sample. One with no status has NaN, and counts as not covered."""
    case, rows = (BY_M | ASSUMPTIONS)[name], []
    truth = fished_to(replace(STOCKS[stock], **case.truth), spr)
    rng = np.random.default_rng(zlib.crc32(f"{name} {stock} {spr}".encode()))
    for _ in range(samples):
        tables = [(case.edit or pd.DataFrame)(each) for each in sample(truth, rng, **case.sampling)]
        m = None if case.m_error is None else truth.m * np.exp(rng.normal(0, case.m_error))
        project = lh.Project(
            *tables,
            tagged(truth, rng, case.tags, 0.01 * truth.linf) if case.tags else None,
            history="steady",
            growth=lh.GrowthChoices(sampling="FOS", **case.growth),
            mortality=lh.MortalityChoices(
                m=m, m_error=case.m_error, mortality_exponent=case.exponent
            ),
            status=lh.StatusChoices(l50=truth.l50, l95=truth.l95, maturity_error=0),
            draws=40,
        )
        found = lh.assess(project)
        row = found.estimates.reindex(["spr"]).iloc[0, :3].astype(float)
        rows.append({**row, "level": found.verdict.level, "withheld": not found.verdict.believable})
    table = pd.DataFrame(rows).assign(case=name, stock=stock, spr=spr)
    covers = (table["lower"] <= spr) & (spr <= table["upper"])
    return table.assign(covers=covers, width=table["upper"] - table["lower"])


def show(table: pd.DataFrame) -> None:
    """A row for each case: the medians of each stock, and then figures over all of its fits."""
    print("\n| Case | Fast | Medium | Slow | Fits | Covers | Width | No status | Wrong side |")
    print("|---" * 9 + "|")
    for name, fits in table.groupby("case", sort=False):
        medians = fits.groupby(["stock", "spr"])["estimate"].median()
        cells = [", ".join(f"{median:.2f}" for median in medians[stock]) for stock in STOCKS]
        wrong = np.where(
            fits["spr"] < 0.4,
            fits["level"] == "above target",
            fits["level"].str.startswith("below"),
        )
        cells += [
            f"{len(fits):,}",
            f"{100 * fits['covers'].mean():.0f} %",
            f"{fits['width'].median():.2f}",
        ]
        print(
            f"| {name} | {' | '.join(cells)} | {fits['withheld'].sum()} | {wrong.sum()} |",
            flush=True,
        )


def main(samples: int = 120) -> None:
    """The cases of M at each SPR, and then the assumptions at an SPR of 0.3."""
    with ProcessPoolExecutor(2) as pool:
        for cases, sprs, count in ((BY_M, SPRS, samples), (ASSUMPTIONS, [0.3], samples // 2)):
            jobs = [pool.submit(run, *cell, count) for cell in product(cases, STOCKS, sprs)]
            show(pd.concat([job.result() for job in jobs]))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
