"""Measure how often the 95 % interval of SPR covers the truth. Prints the table in the docs."""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

import lhwidgets as lh
from lhwidgets.assessment.imitation import Survey
from lhwidgets.assessment.mortality import ERROR
from lhwidgets.assessment.twin import Life, Twin

SAMPLES, DRAWS = 100, 200
STOCKS = {
    "Fast grower, cm": ("cm", Life(30, 0.6, -0.1, 0.75, 1, 14, 18, 17, 20)),
    "Fast grower, mm": ("mm", Life(300, 0.6, -0.1, 0.75, 1, 140, 180, 170, 200)),
    "Slow grower, cm": ("cm", Life(90, 0.1, -0.5, 0.12, 1, 40, 52, 52, 62)),
    "Slow grower, mm": ("mm", Life(900, 0.1, -0.5, 0.12, 1, 400, 520, 520, 620)),
}
CASES = {
    "M assumed": {},
    "M assumed, steady recruitment": {"recruitment_sd": 0},
    "M assumed, otoliths from a fine-meshed survey": {"surveyed": True},
    "M from the oldest fish": {"from_oldest": True},
}


@cache
def fine_meshed(life: Life) -> Twin:
    """The same fish, caught lightly by a gear that takes every length."""
    return Twin.of(replace(life, fm=0.05, sl50=0.01 * life.linf, sl95=0.02 * life.linf), seed=1)


def one_sample(
    twin: Twin,
    unit: str,
    rng: np.random.Generator,
    recruitment_sd: float = 0.3,
    surveyed: bool = False,
    from_oldest: bool = False,
) -> tuple[float, float, float]:
    """The estimate of SPR and its interval. An assumed M is as wrong as the chain allows for."""
    survey = Survey(2000, 300, 300, "FOS", twin.life.linf / 20)
    data = survey.of_twin(twin, rng, recruitment_sd, unit)
    ages, sampling = data.ages, "FOS"
    if surveyed:
        survey, sampling = replace(survey, strategy="random"), "random"
        ages = survey.of_twin(fine_meshed(twin.life), rng, recruitment_sd, unit).ages
    project = lh.Project(
        ages, data.lengths, growth=lh.GrowthChoices(sampling=sampling), draws=DRAWS
    )
    if not from_oldest:
        assumed = twin.life.m * np.exp(rng.normal(0, ERROR))
        project = replace(project, mortality=lh.MortalityChoices(m=assumed))
    if (status := lh.assess(replace(project, seed=rng.integers(2**31))).status) is None:
        return np.nan, np.nan, np.nan
    return tuple(status.intervals().loc["spr", ["estimate", "lower", "upper"]])


def main() -> None:
    """A row for each case and stock. A sample with no status counts as not covered."""
    print("| Case | Stock | True SPR | Median | Covers | Above | Below | No status |")
    print("|---" * 8 + "|")
    rows = [(c, s) for c, s in product(CASES, STOCKS) if c == "M assumed" or s.endswith("cm")]
    for number, (case, stock) in enumerate(rows):
        unit, life = STOCKS[stock]
        twin, rng = Twin.of(life, seed=1), np.random.default_rng(number)
        samples = [one_sample(twin, unit, rng, **CASES[case]) for _ in range(SAMPLES)]
        spr, lower, upper = np.transpose(samples)
        above, below, failed = lower > twin.spr, upper < twin.spr, np.isnan(spr)
        shares = [
            f"{100 * each.mean():.0f} %"
            for each in (~(above | below | failed), above, below, failed)
        ]
        cells = [case, stock, f"{twin.spr:.2f}", f"{np.nanmedian(spr):.2f}", *shares]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
