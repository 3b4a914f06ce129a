"""Scherrer et al. (2021): the growth of opakapaka from tags, ages and length frequencies."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_choice
from lhwidgets.core.progress import stages
from lhwidgets.papers.published import published
from lhwidgets.papers.reproduction import Reproduction, judge
from lhwidgets.papers.scherrer2021 import bayes, opakapaka
from lhwidgets.papers.scherrer2021.opakapaka import is_real
from lhwidgets.tagging.bayes.fit import BayesFit, fit_tagging_bayes
from lhwidgets.tagging.bayes.priors import Priors
from lhwidgets.tagging.fit import TagFit, fit_integrated
from lhwidgets.tagging.modes import LengthModes, length_modes
from lhwidgets.tagging.search import Bounds
from lhwidgets.tagging.sensitivity import tag_sensitivity
from lhwidgets.tagging.sources import source_names
from lhwidgets.tagging.validation import cross_validate

CITATION = "Scherrer, Kobayashi, Weng, Okamoto, Oishi & Franklin (2021), Fisheries Research"
#: The bounds of the authors' code. They suit opakapaka in cm, and nothing else.
BOUNDS: Bounds = {
    "linf": (40, 110),
    "k": (0.05, 0.5),
    "log_age_mean": (0.1, 1.5),
    "log_age_sd": (0.05, 0.5),
    "t0": (-10, 10),
    **dict.fromkeys(("linf_sd", "sigma_tag", "sigma_age", "sigma_lf"), (0.1, 15)),
}
#: Table 4. Model 9 is left out, since its objective is that of Model 7.
MODELS: dict[str, dict[str, Any]] = {
    "6": {"weighting": "equal", "pool_ages": True},
    "7": {"weighting": "by_n", "pool_ages": True},
    "8": {"weighting": "equal"},
    "10": {"weighting": "equal", "weights": {"ralston1983": 0}},
    "11": {"weighting": "by_n", "weights": {"ralston1983": 0}},
}
EXPLANATIONS = {
    "pairing": (
        "We infer that the printed value pairs the last recapture's length with the first "
        "recapture's time, for 24 fish: doing the same gives it."
    ),
    "modes": (
        "The authors' bootstrap frees the means of the length modes, which their estimate fixes, "
        "and Models 6 and 10 weigh those modes heavily. We use one decomposition throughout."
    ),
    "share": (
        "No variant that was tried gives the printed share. The authors' limit on t0 in this step "
        "accounts for part of the gap. The best models differ by under 0.1 cm."
    ),
    "resampling": (
        "The authors' notebook simulates noise-free fish, and rows 8 to 10 repeat Model 5's refit. "
        "We resample as the paper describes."
    ),
}
# Rounding in print, and for lengths the 0.05 cm that the authors' random starts move them by.
_TOLERANCES = {"k": 0.001, "log_age_mean": 0.01, "log_age_sd": 0.01, "t0": 0.01}
_LENGTH_TOLERANCE = 0.055


def bounds_for(tags: pd.DataFrame | None) -> Bounds | None:
    """The paper's bounds for the paper's fish, and the wide defaults for any others."""
    return BOUNDS if is_real(tags) else None


def fit_model(
    model: str,
    tags: pd.DataFrame,
    ages: pd.DataFrame | None = None,
    modes: LengthModes | None = None,
) -> TagFit:
    """Fit one of Models "5" to "11", to the paper's data or to any other."""
    check_choice("The model", model, ["5", "9", *MODELS])
    if model == "5":
        return fit_integrated(tags, bounds=bounds_for(tags))
    settings: dict[str, Any] = dict(MODELS.get(model, {}))  # Model 9 takes the defaults
    if "ralston1983" not in source_names(tags, ages, modes):
        settings.pop("weights", None)
    if ages is None:
        settings.pop("pool_ages", None)
    return fit_integrated(tags, ages, modes, bounds=bounds_for(tags), **settings)


def model_of(settings: Mapping[str, Any]) -> str | None:
    """The number of the paper's model that these arguments of `fit_integrated` make, if any."""
    changed = {name: weight for name, weight in settings["weights"].items() if weight != 1}
    given = settings["weighting"], settings["pool_ages"], changed
    for model, own in (MODELS | {"9": {"weighting": "by_n"}}).items():
        if given == (own["weighting"], own.get("pool_ages", False), own.get("weights", {})):
            return model if settings["ages"] is not None and settings["modes"] is not None else None
    return None


def likelihood_fits(
    tags: pd.DataFrame, ages: pd.DataFrame | None = None, modes: LengthModes | None = None
) -> dict[str, TagFit]:
    """Models 5 to 11, by number, with 7 standing for 9 too. With tags alone, only Model 5."""
    integrated = list(MODELS) if ages is not None or modes is not None else []
    return {model: fit_model(model, tags, ages, modes) for model in ["5", *integrated]}


def all_fits(
    tags: pd.DataFrame, ages: pd.DataFrame | None = None, modes: LengthModes | None = None
) -> dict[str, TagFit | BayesFit]:
    """All eleven models, by number."""
    priors = Priors.paper() if is_real(tags) else None
    fits: dict[str, TagFit | BayesFit] = {
        str(model): fit_tagging_bayes(tags, model, priors, draws=1000)
        for model in stages([1, 2, 3, 4])
    }
    fits |= likelihood_fits(tags, ages, modes)
    if "7" in fits:
        fits["9"] = fit_model("9", tags, ages, modes)
    return dict(sorted(fits.items(), key=lambda pair: int(pair[0])))


def published_estimates() -> pd.DataFrame:
    """Table 5: each `estimate` with its bootstrap `median`, `lower` and `upper`."""
    table = published("scherrer2021_estimates").astype({"model": str})
    return table.set_index(["model", "parameter"])


def earlier_estimates() -> pd.DataFrame:
    """The earlier studies of Table 1."""
    return published("scherrer2021_earlier")


def reproduce(replicates: int = 1000) -> Reproduction:
    """Recompute Tables 3, 5 and 6 and the cross-validation, on the real data if it is on disk."""
    data = opakapaka.data()
    modes = length_modes(data.lengths, means=None if data.simulated else opakapaka.FIXED_MEANS)
    fits = all_fits(data.tags, data.ages, modes)
    likelihood = {name: fit for name, fit in fits.items() if isinstance(fit, TagFit)}
    sensitivity = tag_sensitivity(fits, replicates=replicates).table
    tables = {
        "Table 5: estimates": _estimates(likelihood),
        "Table 5: 95 % limits of L∞ and K": _limits(sensitivity, replicates),
        "Cross-validation": _validation(likelihood, replicates),
        "Table 6: sensitivity": _sensitivity(sensitivity),
    }
    if data.simulated:
        context = {
            f"{title} (simulated)": judge(t.assign(tolerance=np.nan, differs=""))
            for title, t in tables.items()
        }
        method = (
            "NOT REPRODUCED: these fish are a simulated stand-in. Run `lhwidgets data` for the "
            "real ones."
        )
        return Reproduction(CITATION, method, context, {})
    method = (
        f"The real data, with the authors' bounds and modes, and {replicates:,} resamples and "
        "splits."
    )
    judged = bayes.tables(data.tags) | {title: judge(table) for title, table in tables.items()}
    return Reproduction(CITATION, method, judged, bayes.EXPLANATIONS | EXPLANATIONS)


def _estimates(fits: dict[str, TagFit]) -> pd.DataFrame:
    table = published_estimates()[["estimate"]].set_axis(["published"], axis=1)
    table["computed"] = pd.concat({name: fit.params for name, fit in fits.items()})
    table = table.reset_index()
    tolerance = table["parameter"].map(_TOLERANCES).fillna(_LENGTH_TOLERANCE)
    differs = np.where(table["model"].isin(["5", "11"]), "pairing", "")
    return table.assign(tolerance=tolerance, differs=differs)


def _limits(sensitivity: pd.DataFrame, replicates: int) -> pd.DataFrame:
    ends = ["lower", "upper"]
    both = {"published": published_estimates()[ends].stack(), "computed": sensitivity[ends].stack()}
    table = pd.concat(both, axis=1, join="inner").reset_index(names=["model", "parameter", "limit"])
    sd = table.groupby(["model", "parameter"])["computed"].transform(np.ptp) / 3.92
    # The authors' other decomposition, plus four Monte Carlo errors of a 2.5 % quantile.
    tolerance = table["parameter"].map({"linf": 0.4, "k": 0.005}) + 4 * 2.67 * sd / replicates**0.5
    differs = np.where(table["model"].isin(["6", "10"]), "modes", "")
    return table.assign(tolerance=tolerance, differs=differs)


def _validation(fits: dict[str, TagFit], splits: int) -> pd.DataFrame:
    distinct = {name: fit for name, fit in fits.items() if name != "9"}
    summary = cross_validate(distinct, splits).summary
    noise, (best, beats_first) = 4 * 0.5 / splits**0.5, summary.loc["11", ["best", "beats_first"]]
    rows = [
        ("Model 5, mean RMSE", 3.9, summary.loc["5", "mean"], 0.05, "pairing"),
        ("Model 11, mean RMSE", 3.9, summary.loc["11", "mean"], 0.05, "pairing"),
        ("Model 11, share best", 0.2192, best, noise, "share"),
        ("Model 11, share that beats Model 5", 0.5672, beats_first, noise, "share"),
    ]
    return pd.DataFrame(rows, columns=["quantity", "published", "computed", "tolerance", "differs"])


def _sensitivity(ours: pd.DataFrame) -> pd.DataFrame:
    printed = published("scherrer2021_sensitivity").astype({"model": str})
    table = printed.join(ours["refit"].rename("computed"), on=["model", "parameter"])
    return table.assign(tolerance=0.005, differs="resampling")
