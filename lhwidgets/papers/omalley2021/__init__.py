"""O'Malley et al. (2021): growth and natural mortality of the green jobfish."""

from typing import Literal, get_args

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_choice
from lhwidgets.core.streams import check_seed
from lhwidgets.core.table_info import mark
from lhwidgets.growth import criteria
from lhwidgets.growth.covariates import compare_groups
from lhwidgets.growth.curves import von_bertalanffy
from lhwidgets.growth.fit import fit_growth
from lhwidgets.growth.groups import fit_groups
from lhwidgets.mortality.m_formulas import m_from_max_age
from lhwidgets.mortality.natural import estimate_m
from lhwidgets.papers.published import published
from lhwidgets.papers.reproduction import Reproduction, judge

CITATION = "O'Malley, Wakefield, Kinney & Newman (2021), Marine and Coastal Fisheries 13:253–262"
#: The age at zero length that the paper's fits are fixed at.
T0 = -0.16
EXPLANATIONS = {
    "unit": (
        "The formula is defined for L∞ in cm, and the printed values follow with L∞ in mm. This "
        "is our inference from the numbers, which the authors have not confirmed."
    ),
    "l0": "The printed MHI parameters give 3.52 cm, and at most 3.69 within their rounding.",
    "not checkable": "The paper's fish are not public. Ours are simulated from its Table 1.",
}

DataSet = Literal["MHI", "HI", "All", "Regions"]
DATA_SETS = get_args(DataSet)

# Ages are Beta(a, b) over the published range. These shapes are not the paper's: they give each
# group the mean age and mean length of Table 1. The SDs follow from the AICc values of Table 2.
_AGE_SHAPES_AND_SD = {
    ("MHI", "male"): (0.37, 0.97, 5.8),
    ("MHI", "female"): (1.16, 2.19, 5.8),
    ("NWHI", "male"): (1.74, 4.06, 5.8),
    ("NWHI", "female"): (2.12, 3.28, 5.8),
    ("EIO", "male"): (0.28, 1.09, 7.4),
    ("EIO", "female"): (0.53, 0.88, 7.4),
}
# The unsexed larvae and juveniles: their count, range of ages in days, and range of lengths.
_YOUNG = ((7, (10, 25), (1.3, 2.9)), (13, (93, 486), (9.4, 30.4)))
_FISH = {"HI": 387, "All": 450}


def published_groups() -> pd.DataFrame:
    """Table 1, by location and sex, with the growth-based M that the text gives."""
    return published("omalley2021_groups").set_index(["location", "sex"])


def published_models(data_set: DataSet) -> pd.DataFrame:
    """Table 2 for "HI" or "All", with the RSS and likelihood-ratio `p` that its AICc implies."""
    check_choice("The data set", data_set, _FISH)
    table = published("omalley2021_models").set_index(["data_set", "model"]).loc[data_set]
    n, k = _FISH[data_set], table["k"]
    loglik = (criteria.aicc(0, k, n) - table["aicc"]) / 2
    rss = n * np.exp(-2 * loglik / n - 1) / (2 * np.pi)
    tests = {
        m: criteria.nested_test(rss["none"], rss[m], k[m] - 3, k[m] - 1, n) for m in k.index[1:]
    }
    return table.assign(loglik=loglik, rss=rss).join(pd.DataFrame(tests).T[["chisq", "p"]])


def stand_in(data_set: DataSet = "All", seed: int | None = 1) -> pd.DataFrame:
    """Fish simulated from Table 1, in place of the paper's, which are not public.

    Parameters
    ----------
    data_set : {"MHI", "HI", "All", "Regions"}
        The main Hawaiian Islands; those and the Northwestern Hawaiian Islands ("MHI" and "NWHI");
        Hawaii and the eastern Indian Ocean ("HI" and "EIO"); or the three regions kept apart.
    seed : int or None

    Returns
    -------
    DataFrame
        `age`, `length` (cm), `sex` and `location`. The 20 youngest fish have no sex.
    """
    check_choice("The data set", data_set, DATA_SETS)
    rng, groups = np.random.default_rng(check_seed(seed)), published_groups()
    parts = []
    for (location, sex), (a, b, sd) in _AGE_SHAPES_AND_SD.items():
        group = groups.loc[location, sex]
        spread = rng.beta(a, b, int(group["n"]))
        age = group["age_min"] + (group["age_max"] - group["age_min"]) * spread
        length = np.abs(rng.normal(von_bertalanffy(age, group["linf"], group["k"], T0), sd))
        parts.append({"age": age, "length": length, "sex": sex, "location": location})
    for count, days, lengths in _YOUNG:
        age, length = np.linspace(*days, count) / 365, np.linspace(*lengths, count)
        parts.append({"age": age, "length": length, "sex": None, "location": "MHI"})
    fish = pd.concat(map(pd.DataFrame, parts), ignore_index=True)
    if data_set == "All":
        fish["location"] = fish["location"].where(fish["location"] == "EIO", "HI")
    elif data_set != "Regions":
        fish = fish[fish["location"].isin(["MHI", "NWHI" if data_set == "HI" else "MHI"])]
    return mark(fish, simulated=True, unit="cm", data_set=data_set)


def mortality() -> pd.DataFrame:
    """M for each group of Table 1, as printed and from its printed age and growth.

    `m_growth_if_mm` feeds the growth formula L∞ in mm, where it is defined for cm.
    """
    groups = published_groups()

    def from_growth(scale: float) -> list[float]:
        return [
            estimate_m(k=k, linf=scale * linf, unit="cm").params["then_growth"]
            for k, linf in groups[["k", "linf"]].to_numpy()
        ]

    return groups[["age_max", "k", "linf"]].assign(
        published_m_max_age=groups["m_max_age"],
        m_max_age=groups["age_max"].map(lambda age: m_from_max_age(age, "then_tmax")),
        published_m_growth=groups["m_growth"],
        m_growth=from_growth(1),
        m_growth_if_mm=from_growth(10),
    )


def reproduce() -> Reproduction:
    """Recompute what follows from the printed numbers, and set a stand-in beside the rest."""
    m = mortality()
    pooled = m.dropna()
    # The tolerances are the rounding in print. That of the growth formula includes K's.
    by_growth = {
        unit: _rows(pooled["published_m_growth"], pooled[column], 0.008, differs)
        for unit, column, differs in (("cm", "m_growth", "unit"), ("mm", "m_growth_if_mm", ""))
    }
    tables = {
        "Table 1: M from longevity": _rows(m["published_m_max_age"], m["m_max_age"], 0.005),
        "M from growth": pd.concat(by_growth, names=["linf_in"]),
        "Table 2: from the printed AICc": pd.concat(
            {name: _criteria(name) for name in ("HI", "All")}, names=["data_set"]
        ),
        "The text: from Table 1": _text(),
        "Beside a simulated stand-in": _beside_stand_in(),
    }
    judged = {title: judge(table.reset_index()) for title, table in tables.items()}
    method = "The fish are not public, so only what follows from the printed numbers is checked."
    return Reproduction(CITATION, method, judged, EXPLANATIONS)


def _rows(
    printed: pd.Series, computed: pd.Series, tolerance: object, differs: object = ""
) -> pd.DataFrame:
    columns = {"published": printed, "computed": computed}
    return pd.DataFrame(columns).assign(tolerance=tolerance, differs=differs)


def _criteria(data_set: DataSet) -> pd.DataFrame:
    printed = published_models(data_set)
    ours = criteria.criteria_table(printed["loglik"], printed["k"], _FISH[data_set])
    tolerances = {"delta_aicc": 0.015, "aicc_weight": 0.005, "bic": 0.015, "delta_bic": 0.015}
    rows = {name: _rows(printed[name], ours[name], most) for name, most in tolerances.items()}
    return pd.concat(rows, names=["quantity"])


def _text() -> pd.DataFrame:
    groups = published_groups()[["linf", "k"]]
    by_sex = groups.loc[["HI", "EIO"]].drop(index="pooled", level="sex")
    gap = (groups.loc["HI", "male"] - groups.loc["HI", "female"]).abs()
    span, mhi = by_sex.max() - by_sex.min(), groups.loc["MHI", "pooled"]
    facts = {
        "L0 of MHI fish": (3.90, float(von_bertalanffy(0, mhi["linf"], mhi["k"], T0))),
        "K between the sexes in HI": (0.04, gap["k"]),
        "L∞ between the sexes in HI": (0.02, gap["linf"]),
        "Range of K by sex and ocean": (0.09, span["k"]),
        "Range of L∞ by sex and ocean": (2.69, span["linf"]),
    }
    values = pd.DataFrame.from_dict(facts, "index").rename_axis("quantity")
    return _rows(values[0], values[1], 0.005, ["l0", "", "", "", ""])


def _beside_stand_in() -> pd.DataFrame:
    facts, groups = {}, published_groups()
    for data_set in ("HI", "All"):
        fish = stand_in(data_set)
        for name, fit in fit_groups(fish, ["location", "sex"], T0, replicates=2).fits.items():
            for parameter in ("linf", "k"):
                printed = groups.loc[tuple(name.split(", ")), parameter]
                facts[f"{parameter}: {name}"] = printed, fit.params[parameter]
        ours = compare_groups(fish, ["sex", "location"], T0).table["delta_aicc"]
        for model, printed in published_models(data_set)["delta_aicc"].items():
            facts[f"delta_aicc: {data_set}, {model}"] = printed, ours[model]
    facts["t0 of MHI fish"] = T0, fit_growth(stand_in("MHI")).params["t0"]
    hawaii = stand_in("HI")
    change = (fit_growth(hawaii, t0=0).params - fit_growth(hawaii, t0=T0).params).abs()
    facts |= {
        "Change in K at t0 = 0": (0.02, change["k"]),
        "Change in L∞ at t0 = 0": (0.25, change["linf"]),
    }
    values = pd.DataFrame.from_dict(facts, "index").rename_axis("quantity")
    return _rows(values[0], values[1], np.nan)
