"""Measure ELEFAN and the length catch curve on simulated stocks, for docs/methods/lengths.md.

Run ``python -m scripts.elefan_study [stocks in each row] [seed]`` from the checkout.
"""

import sys
from itertools import product

import numpy as np
import pandas as pd

import lhwidgets as lh
from lhwidgets.lengths.diagnostics import LEAST_PROGRESSION, THIN_TAIL
from lhwidgets.lengths.resamples import method_errors

GROWTH = {"fast": 1.5, "medium": 0.5, "slow": 0.2}
KINDS = [
    *product(GROWTH, ["pulsed", "all year"], [80, 600]),
    ("medium", "pulsed, seasonal growth", 600),
    ("medium", "pulsed, heavy fishing", 600),
    ("fast", "pulsed, heavy fishing", 600),
]
RESAMPLES = 40


def trial(growth: str, births: str, fish: int, random: np.random.Generator) -> dict[str, float]:
    """Draw a stock of one kind, sample it for a year, and compare the fits with the truth."""
    k, seasonal = GROWTH[growth] * np.exp(random.uniform(-0.25, 0.25)), "seasonal" in births
    z = k * (random.uniform(5, 8) if "heavy" in births else random.uniform(1.5, 4))
    lengths = lh.example_lengths(
        50,
        k,
        z,
        fish=fish,
        spawning_sd=12 if births == "all year" else random.uniform(0.3, 1.5),
        cv=random.uniform(0.03, 0.1),
        l50=random.uniform(6, 20),
        c=0.7 * seasonal,
        ts=random.random(),
        seed=int(random.integers(2**31)),
    )
    fit, truth = lh.fit_elefan(lengths, seasonal), pd.Series({"linf": 50, "k": k})
    found = {"identified": fit.identified, **(fit.params[truth.index] / truth - 1)}
    static = fit.progression < LEAST_PROGRESSION
    bare = np.log(fit.bootstrap(RESAMPLES, method_error=static).estimates[truth.index])
    widened = (
        bare if static else bare + method_errors(random, RESAMPLES, THIN_TAIL in fit.diagnostics)
    )
    for name, draws in {"held": widened, "bare": bare}.items():
        # With this rule, the limits of few draws hold 95 % on average, as those of many do.
        low, high = np.quantile(draws, [0.025, 0.975], axis=0, method="weibull")
        found |= dict(((low <= np.log(truth)) & (np.log(truth) <= high)).add_prefix(f"{name} "))
    try:
        found["z"] = lh.length_catch_curve(lengths, 50, k).params["z"] / z - 1
    except lh.InputError:
        found["z"] = np.nan
    return found


def summary(trials: pd.DataFrame) -> str:
    """The cells of one row of the table."""
    sure, rest = trials[trials["identified"] == 1], trials[trials["identified"] == 0]

    def error(values: pd.Series) -> str:
        text = f"{100 * values.median():+.0f} ({100 * values.abs().quantile(0.9):.0f})"
        return text.replace("-", "−") if len(values) else ""

    def held(rows: pd.DataFrame, name: str) -> str:
        return (
            f"{rows[f'{name} linf'].sum():.0f}, {rows[f'{name} k'].sum():.0f}" if len(rows) else ""
        )

    cells = [f"{len(sure)} of {len(trials)}", error(sure["linf"]), error(sure["k"])]
    cells += [held(sure, "held"), held(sure, "bare"), held(rest, "held"), error(trials["z"])]
    return " | ".join(cells)


def main(stocks: int = 20, seed: int = 2) -> None:
    """Print the table's rows as Markdown."""
    every = []
    for row, kind in enumerate(KINDS):
        random = np.random.default_rng([seed, row])
        every.append(pd.DataFrame([trial(*kind, random) for _ in range(stocks)], dtype=float))
        print(f"| {' | '.join(map(str, kind))} | {summary(every[-1])} |", flush=True)
    print(f"| All | | | {summary(trials := pd.concat(every))} |")
    print(f"{trials['z'].isna().sum()} catch curves were refused.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
