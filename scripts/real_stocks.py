"""Compare the status of real stocks with their accepted assessments. Prints tables for the docs.

Run ``python -m scripts.real_stocks`` from the checkout, with the stocks where the tests find them.
"""

from concurrent.futures import ProcessPoolExecutor
from typing import Any

import pandas as pd

import lhwidgets as lh
from tests.status.real import NAMES, load

FIXED = {"m_error": 0, "mortality_exponent": 0}
#: The options of each trial. `ages` says whether they are used, and `years` limits the samples.
TRIALS: dict[str, dict[str, Any]] = {
    "M fixed": FIXED,
    "M fixed, the last 30 years of lengths": FIXED | {"years": 30},
    "M fixed, with any ages": FIXED | {"ages": True},
    "M and growth fixed": FIXED | {"linf_error": 0, "k_error": 0},
    "M's value fixed, but not its shape": {"m_error": 0},
    "Default errors": {},
    "Default errors, with any ages": {"ages": True},
    "No history, the last 5 years of lengths": {"history": None, "years": 5},
}


def run(name: str, trial: str) -> dict[str, Any]:
    """One stock in its main fleet's last well-sampled year, against its own target."""
    stock, options = load(name), dict(TRIALS[trial])
    ages = stock.ages if options.pop("ages", False) else None
    lengths = stock.lengths.query(f"year > {stock.year - options.pop('years', 1000)}")
    given = {"history": stock.history} | stock.options | ({} if ages is None else stock.age_options)
    fit = lh.fit_stock(ages, lengths, **given | options).in_year(stock.year)
    verdict, row = fit.verdict(stock.target / 2, stock.target), fit.by_year.loc[stock.year]
    found = {
        "stock": name,
        "year": stock.year,
        "target": stock.target,
        **row,
        "level": verdict.level,
    }
    found["settled"] = "not_converged" not in {each.code for each in fit.diagnostics}
    if stock.accepted is not None:
        found.update(stock.accepted.loc[stock.year, ["spr", "depletion"]].add_prefix("accepted_"))
    return found


def summary(fits: pd.DataFrame) -> pd.Series:
    """Over the stocks with accepted results, but for `settled`, which is over them all."""
    known = fits.dropna(subset="accepted_spr")
    judged = known[known["level"] != "undetermined"]
    wrong = (judged["level"] == "above target") != (judged["accepted_spr"] > judged["target"])
    errors = {n: (known[n] - known[f"accepted_{n}"]).abs().median() for n in ("spr", "depletion")}
    return pd.Series(
        {
            **errors,
            "right": len(judged) - wrong.sum(),
            "wrong": wrong.sum(),
            "holds": known.eval("spr_lower <= accepted_spr <= spr_upper").sum(),
            "width": (known["spr_upper"] - known["spr_lower"]).median(),
            "settled": fits["settled"].sum(),
        }
    )


def main() -> None:
    """Each stock in the first trial, and then a row for each trial."""
    with ProcessPoolExecutor(2) as pool:
        tables = {t: pd.DataFrame(pool.map(run, NAMES, [t] * len(NAMES))) for t in TRIALS}
    for row in tables["M fixed"].dropna(subset="accepted_spr").itertuples():
        spr = f"{row.spr:.2f} ({row.spr_lower:.2f} to {row.spr_upper:.2f}) | {row.accepted_spr:.2f}"
        size = f"{row.depletion:.2f} | {row.accepted_depletion:.2f}"
        print(f"| {row.stock}, {row.year} | {spr} | {row.target:g} | {row.level} | {size} |")
    for trial, fits in tables.items():
        print(
            "| {} | {:.2f} | {:.2f} | {:.0f}, {:.0f} | {:.0f} | {:.2f} | {:.0f} |".format(
                trial, *summary(fits)
            )
        )


if __name__ == "__main__":
    main()
