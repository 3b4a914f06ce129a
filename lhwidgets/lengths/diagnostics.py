"""The reasons why the modes may not fix growth. Each is a serious finding."""

import numpy as np
import pandas as pd
import scipy

from lhwidgets.core.arrays import Floats
from lhwidgets.core.diagnostics import Diagnostic, serious
from lhwidgets.lengths.score import Search

#: Stocks that recruit all year round seldom reach this `Search.progression`.
LEAST_PROGRESSION = 0.2
#: Curves within this share of the best score are as good as the best.
NEAR = 0.9
#: Above this `z_over_k`, the largest fish of simulated stocks mostly fall well short of L∞.
MOST_Z_OVER_K = 2.75
THIN_TAIL = serious(
    "thin_tail",
    "The longer fish thin out fast, as under heavy fishing, so few live to near L∞ and it may be "
    "far from this. If L∞ is known from elsewhere, give its range.",
    "linf_range",
)
_FEWEST_SAMPLES, _FEWEST_DAYS, _SEASONS = 3, 85, 6
_WIDEST_K, _RIVAL_K, _AGREEMENT, _TIE = 2.5, 1.6, 0.7, 0.05


def no_progression(dates: pd.DatetimeIndex, progression: float) -> list[Diagnostic]:
    """Why the samples say nothing about the rate of growth, if so."""
    days = (dates[-1] - dates[0]).days
    if dates.size < _FEWEST_SAMPLES or days < _FEWEST_DAYS:
        seen = f"The {dates.size} samples span {days} days" if days else "All fish are of one month"
        text = f"{seen}. To follow a cohort takes {_FEWEST_SAMPLES} samples over three months."
        return [serious("short_span", text)]
    text = (
        "The modes show no clear progression: curves fit almost as well with time run backwards. "
        "Recruits may arrive all year, or the samples be too small, or growth too slow."
    )
    return [serious("no_progression", text)] if progression < LEAST_PROGRESSION else []


def ambiguity(
    surface: pd.DataFrame, best: Floats, score: float, search: Search, dates: pd.DatetimeIndex
) -> list[Diagnostic]:
    """Why the `best` curve is not the only answer, if so. `surface` is by K and L∞."""
    reasons, scores = [], surface.to_numpy()
    k, linf = np.meshgrid(surface.index, surface.columns, indexing="ij")
    merits = scores - search.penalty * (np.log(linf) - search.centre) ** 2
    near = scores >= NEAR * scores.max()
    hills = scipy.ndimage.label(scipy.ndimage.maximum_filter(near, 3), np.ones((3, 3)))[0]
    ridge = near & (hills == hills.flat[scores.argmax()])
    rivals = (merits >= NEAR * merits.max()) & (np.abs(np.log(k) - best[1]) > np.log(_RIVAL_K))
    if ridge.any() and k[ridge].max() > _WIDEST_K * k[ridge].min():
        text = (
            f"The scores form a long ridge: K from {k[ridge].min():.2g} to {k[ridge].max():.2g}, "
            f"with L∞ from {linf[ridge].max():.3g} to {linf[ridge].min():.3g}, fits about as well."
        )
        reasons.append(serious("score_ridge", text))
    elif rivals.any() or score < _AGREEMENT * scores.max():
        at = np.where(rivals, merits, -np.inf).argmax() if rivals.any() else scores.argmax()
        text = (
            f"There is a rival peak: L∞ {linf.flat[at]:.3g} with K {k.flat[at]:.2g} scores "
            f"{scores.flat[at]:.2f}, against this curve's {score:.2f}."
        )
        reasons.append(serious("rival_peak", text))
    # The score rises in steps, so the best curve can stop just short of a bound that holds it in.
    tied = merits >= merits.max() - _TIE * abs(merits.max())
    places = (best[:2] - search.bounds[0]) / np.ptp(search.bounds, axis=0)
    for axis, (name, symbol) in enumerate([("linf", "L∞"), ("k", "K")]):
        low, high = tied.any(axis=axis)[[0, -1]] | [places[axis] < 0.02, places[axis] > 0.98]
        if low or high:
            text = (
                f"{symbol} lies on the {'lower' if low else 'upper'} bound of the search, or does "
                "as well there. Widen its range if that is plausible."
            )
            reasons.append(serious(f"{name}_at_bound", text, f"{name}_range"))
    if search.seasonal and dates.month.nunique() < _SEASONS:
        text = f"Seasons need samples from at least {_SEASONS} months of the year."
        reasons.append(serious("few_seasons", text, "seasonal=False"))
    return reasons
