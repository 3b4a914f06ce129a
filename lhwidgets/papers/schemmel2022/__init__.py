"""Schemmel et al. (2022): which fish to age."""

import math
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from itertools import product
from typing import Any

import pandas as pd

from lhwidgets.core.checks import check_choice
from lhwidgets.core.progress import part, stages
from lhwidgets.papers.published import published
from lhwidgets.papers.reproduction import Reproduction, judge
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.simulation import Convention, Simulation, representativeness, simulate
from lhwidgets.population.stock import Stock, stocks
from lhwidgets.sampling.ranking import rank_designs
from lhwidgets.sampling.screens import usual_designs
from lhwidgets.sampling.study import Study, compare_designs

CITATION = "Schemmel, Bohaboy, Kinney & O'Malley (2022), ICES Journal of Marine Science"
#: Fishing mortality as a multiple of M.
FISHING_LEVELS = {"low": 0.5, "medium": 1.0, "high": 2.0}
#: The constrained fit has t0 = 0 on a clock that runs a year ahead of the assigned age.
CONSTRAINED_T0 = -1.0
EXPLANATIONS = {
    "sign": "Printed without its minus sign, we infer: the size agrees, and every other K is low.",
    "large": (
        "Most POS + large cells of Table 3 are close to the rows with no supplement, as if none "
        "had been applied, and some N = 300 cells hold what N = 75 gives. This is our inference."
    ),
    "unknown": "More than three between-catch SDs from the computed value. We found no cause.",
}

_L50_WITHOUT_SMALL_FISH = {"auricilla": 20.0, "coruscans": 30.0}
_SCENARIO = ["species", "f_over_m", "l50"]
_CELL = [*_SCENARIO, "strategy", "n", "supplement", "parameter"]


def fishery(stock: Stock, f_over_m: float = 0.5, small_fish: bool = False) -> Fishery:
    """One of the paper's fisheries, with small fish in the catch or without.

    For a stock that is not the paper's, small fish are those in the first third of the way from
    L0 to L∞, and the SD of selectivity is L∞ / 20.
    """
    if species := species_of(stock):
        l50, sd = _L50_WITHOUT_SMALL_FISH[species], 2.5
    else:
        l50, sd = stock.l0 + (stock.linf - stock.l0) / 3, stock.linf / 20
    return Fishery(f_over_m * stock.m, stock.l0 if small_fish else l50, sd)


def species_of(stock: Stock) -> str | None:
    """The key in `lhwidgets.stocks` of a stock that is one of the paper's, or None."""
    return next((key for key in _L50_WITHOUT_SMALL_FISH if stocks[key] == stock), None)


def published_catch(simulation: Simulation) -> dict[str, float]:
    """The paper's `ri` and `old_percent` for this stock and fishery, as far as it gives them."""
    rows = _rows_for(simulation, published("schemmel2022_catches"))
    return dict(zip(rows["quantity"], rows["published"], strict=True))


def published_errors(study: Study) -> pd.DataFrame:
    """The rows of Tables 2 and 3 for this study, by parameter. Empty if the paper has none."""
    rows, design = _rows_for(study.simulation, published("schemmel2022_errors")), study.design
    plain = design.t0 is None and design.correction is None and not design.ageing_cv
    as_in_paper = plain and design.bin_width in (None, study.simulation.stock.bin_width)
    key = [design.strategy, design.n, design.supplement or "none"]
    same = (rows[["strategy", "n", "supplement"]] == key).all(axis=1)
    return rows[same & as_in_paper].set_index("parameter")


def published_table(species: str) -> pd.DataFrame:
    """Table 2 ("auricilla") or Table 3 ("coruscans"), with a row for each printed cell."""
    check_choice("The species", species, _L50_WITHOUT_SMALL_FISH)
    table = published("schemmel2022_errors")
    return table[table["species"] == species].reset_index(drop=True)


def run_grid(
    species: Iterable[str] = ("auricilla", "coruscans"),
    f_over_m: Iterable[float] = (0.5, 1.0, 2.0),
    t0: Iterable[float | None] = (None, CONSTRAINED_T0),
    *,
    convention: Convention = "equations",
    replicates: int = 1000,
    catches: int = 1,
    seed: int | None = 1,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """The whole study: by default 12 scenarios × 24 approaches × 1000 replicates.

    Returns the columns of `Study.summary`, with a row for each scenario, design and parameter.
    Pass ``convention="lhsampling"`` to compare with the printed values.
    """
    designs, tables = usual_designs(t0=t0), []
    for name, level, small_fish in stages(list(product(species, f_over_m, (True, False)))):
        check_choice("The species", name, _L50_WITHOUT_SMALL_FISH)
        gear = fishery(stocks[name], level, small_fish)
        with part(0, 0.1):
            catch = simulate(stocks[name], gear, seed=seed, convention=convention)
        result = compare_designs(catch, designs, replicates, seed, executor, catches=catches)
        table = result.summary.reset_index().drop(
            columns=["design", "bin_width", "correction", "ageing_cv"]
        )
        tables.append(table.assign(species=name, f_over_m=level, l50=float(gear.l50)))
    grid = pd.concat(tables, ignore_index=True).fillna({"supplement": "none"})
    return grid.set_index([*_CELL[:-1], "t0", "parameter"]).reset_index()


def recompute_table(
    species: str, convention: Convention = "lhsampling", **options: Any
) -> pd.DataFrame:
    """`published_table` with our `computed` value and a `verdict`. Options go to `run_grid`.

    A printed value is the mean error of one catch, so over several catches `computed` is the
    median of their mean errors. The `pooled_mean` of all the samples stands beside it. That is
    no stable yardstick: a sample with no young fish can put L0 thousands of times too low.
    """
    printed = published_table(species)
    grid = run_grid([species], (0.5, 2.0), [None], convention=convention, **options)
    grid = grid.rename(columns={"typical_catch_error": "computed", "percent_error": "pooled_mean"})
    ours = grid[[*_CELL, "computed", "pooled_mean", "sd_between_catches", "failed"]]
    return judge(printed.merge(ours, on=_CELL))


def decision_tree(
    stock: Stock, convention: Convention = "equations", **options: Any
) -> pd.DataFrame:
    """The best design for each branch of Figures 3 and 4, for any stock.

    There is a row for each of `small_fish` (in the catch or not), `fishing` (low or high) and
    `n` (300 or 75), with the Representative Index `ri`, its class, and the top row of
    `rank_designs` among the six approaches with t0 free. Options go to `compare_designs`.
    """
    leaves = []
    for small_fish, level in stages(list(product((True, False), ("low", "high")))):
        gear = fishery(stock, FISHING_LEVELS[level], small_fish)
        with part(0, 0.1):
            catch = simulate(stock, gear, convention=convention)
            index = catch.representative_index()
        studies = compare_designs(catch, usual_designs(), **options)
        for n in (300, 75):
            best = rank_designs(study for study in studies if study.design.n == n).iloc[0]
            branch = {"small_fish": small_fish, "fishing": level, "n": n}
            leaves.append({**branch, "ri": index, "ri_class": representativeness(index), **best})
    return pd.DataFrame(leaves)


def reproduce(catches: int = 8) -> Reproduction:
    """Recompute every number that Tables 2 and 3 and Figure 2 print."""
    tables = {}
    for number, species in stages(list(enumerate(_L50_WITHOUT_SMALL_FISH, start=2))):
        table = recompute_table(species, catches=catches).drop(columns="species")
        tables[f"Table {number}: % error, {stocks[species].name}"] = table
    facts = published("schemmel2022_catches")
    facts["computed"] = [_catch_fact(*row) for row in facts[[*_SCENARIO, "quantity"]].to_numpy()]
    tables["Representative Index and % of old fish"] = judge(facts)
    method = (
        'Simulated with convention="lhsampling". A published % error is the mean of 1000 samples '
        f"from one catch. The computed one is the median of {catches} such means, from independent "
        "catches. pooled_mean is the mean of all their samples, which for L0 at n = 75 a single "
        "sample with no young fish can move by hundreds of points."
    )
    return Reproduction(CITATION, method, tables, EXPLANATIONS)


def _catch_fact(species: str, f_over_m: float, l50: float, quantity: str) -> float:
    stock = stocks[species]
    catch = simulate(stock, Fishery(f_over_m * stock.m, l50), convention="lhsampling")
    return catch.representative_index() if quantity == "ri" else catch.old_percent


def _rows_for(simulation: Simulation, table: pd.DataFrame) -> pd.DataFrame:
    stock, gear = simulation.stock, simulation.fishery
    same_gear = replace(gear, f=0) == Fishery(0, gear.l50)
    same_f = table["f_over_m"].map(lambda level: math.isclose(level * stock.m, gear.f))
    same_stock = table["species"] == species_of(stock)
    same_model = not (simulation.all_year or simulation.past)
    return table[same_stock & same_f & same_gear & same_model & (table["l50"] == gear.l50)]
