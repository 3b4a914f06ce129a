"""Sixteen groundfish stocks of the US West Coast, read in place from ../shared/data/stocks.

The data and the accepted results are those of the assessments that NOAA Fisheries and its state
partners made for the Pacific Fishery Management Council. Only the `OPEN` stocks have results.
"""

import json
from dataclasses import dataclass

import pandas as pd

from tests.support import outside

OPEN = (
    "black_wa",
    "copper_s_ca",
    "copper_wa",
    "lingcod_s",
    "petrale",
    "quillback_or",
    "squarespot",
    "vermilion_wa",
)
_HELD_BACK = (
    "black_or",
    "copper_n_ca",
    "copper_or",
    "lingcod_n",
    "quillback_ca",
    "quillback_wa",
    "vermilion_or",
    "yellowtail",
)
NAMES = tuple(sorted(OPEN + _HELD_BACK))


@dataclass(frozen=True)
class Real:
    lengths: pd.DataFrame  # of every fleet, including surveys and discards
    ages: pd.DataFrame | None
    history: pd.DataFrame
    options: dict
    age_options: dict
    target: float
    year: int  # the main fleet's last year with enough lengths
    accepted: pd.DataFrame | None
    about: dict


def _options(about):
    """The assessment's life history, as arguments of `fit_stock`."""
    females, males = (
        {key: about["growth"].get(sex, about["growth"]["F"])[key] for key in ("linf", "k", "t0")}
        | {"m": about["M"][sex]}
        for sex in "FM"
    )
    return {
        **females,
        **({"males": males} if males != females else {}),
        "l50": about["maturity"]["l50"],
        "l95": about["maturity"]["l95"],
        "fecundity_exponent": about["fecundity_exponent"],
        "weight_exponent": about["weight_length"]["b"],
        "steepness": about["steepness"],
    }


def _catch_unit(about):
    """The one unit of all fleets, without a note such as ", dead"."""
    stated = about["catch_unit"]
    (unit,) = set(stated.values()) if isinstance(stated, dict) else {stated}
    return unit.partition(",")[0]


def load(name: str) -> Real:
    """A stock, with lengths as bins' midpoints. Call it inside a test, never at import."""
    folder = outside(f"stocks/{name}/about.json").parent
    about = json.loads((folder / "about.json").read_text(encoding="utf-8"))
    lengths, ages, history, index, accepted = (
        pd.read_csv(path) if (path := folder / f"{table}.csv").is_file() else None
        for table in ("lengths", "ages", "catch", "index", "accepted")
    )
    lengths["length"] += about["bin_width"] / 2
    age_options = {}
    if ages is not None:
        ages["length"] += about["bin_width"] / 2
        ages["count"] = ages["count"].round().astype(int)
        ages = ages[ages["count"] > 0].reset_index(drop=True)
        age_options["plus_group"] = int(about["age_plus_group"])
        age_options["ageing_cv"] = about["ageing_cv_at_age_10"]
    if index is not None:
        history = history.merge(index, how="outer", on=["year", "fleet"])
    history.attrs["catch_unit"] = _catch_unit(about)
    counts = lengths[lengths["fleet"] == about["main_fleet"]].groupby("year")["count"].sum()
    enough = counts >= max(30, min(100, counts.max() / 10))
    return Real(
        lengths,
        ages,
        history,
        _options(about),
        age_options,
        about["spr_target"],
        int(counts.index[enough].max()),
        None if accepted is None else accepted.set_index("year"),
        about,
    )
