"""Growth from the way that modes move through monthly samples of lengths."""

from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bootstrap import Bootstrap
from lhwidgets.core.checks import check_choice, check_level, check_number, check_pair
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.checks import check_lengths
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.growth.curves import somers
from lhwidgets.lengths.classes import top_length, z_over_k
from lhwidgets.lengths.diagnostics import MOST_Z_OVER_K, THIN_TAIL, ambiguity, no_progression
from lhwidgets.lengths.layouts import layouts_of
from lhwidgets.lengths.resamples import Refit
from lhwidgets.lengths.score import Search, named, score_curves

_PENALTY = 4.0
#: At two values of `z_over_k`, the usual ratio of L∞ to what the top length suggests.
_SHORTFALL = (2.4, 3.0), (1.0, 1.25)


@dataclass(frozen=True, repr=False, eq=False)
class ElefanFit(Result):
    """A growth curve through monthly lengths, as returned by `fit_elefan`.

    Attributes
    ----------
    params : Series
        `linf`, `k`, `t_anchor` (the time of year at which a cohort has zero length), `c` and `ts`
        if seasonal, and `phi_prime`, which is log₁₀ K + 2 log₁₀ L∞.
    identified : bool
        False if the modes do not fix growth. A serious diagnostic then says why.
    score : float
        The share of the available peaks that the curve collects, ESP/ASP.
    progression : float
        How much score is lost if time runs backwards, in the layout of classes that loses most.
    counts, restructured : DataFrame
        A row a class, by its midpoint, and a column a month. They have the `attrs` of the lengths.
    surface : DataFrame
        The best score at each K (rows) and L∞ (columns).
    linf_guide : float or None
        The L∞ that the largest fish suggest, toward which the estimate was drawn. None if the
        caller gave a range.
    bin_width : float
    moving_average : int
    diagnostics : list of Diagnostic
    """

    params: pd.Series
    identified: bool
    score: float
    progression: float
    counts: pd.DataFrame
    restructured: pd.DataFrame
    surface: pd.DataFrame
    linf_guide: float | None
    bin_width: float
    moving_average: int
    diagnostics: list[Diagnostic]
    _refit: Refit = field(repr=False)

    def predict(self, age: ArrayLike) -> Floats:
        """The length at each number of years since zero length. Lengths cannot tell true age."""
        p = self.params
        season = p.get("c", 0), p.get("ts", 0) - p["t_anchor"]
        return np.asarray(somers(age, p["linf"], p["k"], 0, *season))

    def bootstrap(
        self,
        replicates: int = 200,
        seed: int | None = 1,
        executor: Executor | None = None,
        *,
        method_error: bool = True,
    ) -> Bootstrap:
        """Refit to fish resampled within months, under each layout of classes that does well.

        Parameters
        ----------
        replicates : int, default 200
            The number of resamples.
        seed : int or None, default 1
            The same seed gives the same result on any executor.
        executor : Executor, optional
            Where to run. By default, threads.
        method_error : bool, default True
            Resamples share ELEFAN's bias, so each is also moved by a random error, of a size
            that was tried on simulated stocks. If the samples show no progression, L∞ and K are
            instead drawn from the whole range searched. False gives the bare refits, whose
            intervals are too narrow.

        Returns
        -------
        Bootstrap
            Times of year are given within half a year of the estimate, so they may pass 0 or 1.
        """
        seed = check_seed(seed)
        job = partial(self._refit.rows, seed, method_error)
        return Bootstrap.run(self.params, job, replicates, seed, executor, 10, about(self.counts))

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, its `se`, and `lower` and `upper` limits from the default bootstrap."""
        level = check_level(level)  # before the slow part
        return self._resamples.intervals(level)

    @cached_property
    def _resamples(self) -> Bootstrap:
        return self.bootstrap()

    def _describe(self) -> tuple[str, pd.DataFrame]:
        simulated = " (simulated)" if about(self.counts).simulated else ""
        headline = (
            f"ELEFAN on {self.counts.shape[1]} monthly samples{simulated}, in classes of "
            f"{self.bin_width:g} with a moving average of {self.moving_average}: score "
            f"{self.score:.2f}{'' if self.identified else '. The modes do not fix growth'}"
        )
        if self.linf_guide:
            headline += f". L∞ is drawn toward {self.linf_guide:.3g}, from the largest fish"
        return headline, self.params.to_frame("estimate")


def fit_elefan(
    lengths: pd.DataFrame,
    seasonal: bool = False,
    *,
    bin_width: float | None = None,
    moving_average: int | None = None,
    linf_range: tuple[float, float] | None = None,
    k_range: tuple[float, float] = (0.05, 6),
    seed: int | None = 1,
) -> ElefanFit:
    """Find the growth curve that passes through most peaks of monthly lengths, and fewest troughs.

    Each month's counts are divided by their moving average, to leave peaks and troughs. One cohort
    a year follows L = L∞(1 − exp(−K(t − t₀) − S(t) + S(t₀))), with S(t) = (CK/2π) sin 2π(t − ts)
    and t₀ at `t_anchor`. The score is the sum of what the curves hit, over the sum of all peaks.
    A grid is searched, and its best curves are refined by differential evolution.

    ELEFAN is rough, and easily fooled. Read `identified` and `intervals()` before `params`.

    Parameters
    ----------
    lengths : DataFrame
        `date`, `length` and `count`, as from `read_lengths`, in any unit. Dates within a calendar
        month are pooled at their mean, and a month with under ten fish is left out.
    seasonal : bool, default False
        Also fit C, from 0 to 1, and ts, the time of year of the fastest growth.
    bin_width : float, optional
        The width of the classes. By default about a 45th or a 22nd of the largest lengths:
        the finer, unless its progression is under 70 % of the other's.
    moving_average : int, optional
        An odd number of classes. By default it is chosen likewise, from 5 to 17.
    linf_range : pair of float, optional
        Where to look for L∞, by the score alone. By default the largest fish give a guide G, a
        wide range around it is searched, and a curve loses 4 ln²(L∞ / G) of its score.
    k_range : pair of float, default (0.05, 6)
        Where to look for K, per year.
    seed : int or None, default 1
        The seed of the search.

    Returns
    -------
    ElefanFit
        `params` has `linf`, `k`, `t_anchor`, `phi_prime` and, if seasonal, `c` and `ts`.
        `identified` is False where the modes do not fix growth, and `diagnostics` say why.

    See Also
    --------
    length_catch_curve : Total mortality from the same lengths.
    length_modes : Clear modes as mean lengths at age, to join with tags and otoliths.

    References
    ----------
    Pauly and David (1981), Meeresforschung 28: 205–211. Somers (1988), Fishbyte 6(1): 8–11.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> fit = lh.fit_elefan(lh.example_lengths(linf=50, k=0.6))  # simulated
    >>> fit.identified
    True
    >>> lh.fit_elefan(lh.example_lengths(spawning_sd=12)).identified  # recruits all year round
    False
    """
    check_choice("`seasonal`", seasonal, (False, True))
    random = new_generator(check_seed(seed), "elefan")
    table = check_lengths(lengths)
    layouts, found = layouts_of(table, bin_width, moving_average)
    top = top_length(table)
    zk = z_over_k(table) if linf_range is None else 0.0
    guide = top / 0.95 * np.interp(zk, *_SHORTFALL)
    linfs = (0.6 * top, 1.45 * guide) if linf_range is None else _range("linf_range", linf_range, 0)
    if linfs[1] < top / 2 or linfs[0] > 5 * top:
        raise InputError(
            f"The fish reach {top:.3g}, far from a `linf_range` of {linfs[0]:g} to {linfs[1]:g}. "
            "Give both in one unit."
        )
    bounds = np.log([linfs, _range("k_range", k_range, 0.01)]).T
    search = Search(bounds, bool(seasonal), np.log(guide), _PENALTY * (linf_range is None))

    progress = np.array([search.progression(layout.peaks()) for layout in layouts])
    progression = float(progress.max())
    good = [layouts[i] for i in np.flatnonzero(progress >= min(progression, 0.7 * progression))]
    layout = good[0]  # the finest, since a coarse one can merge two cohorts into one peak
    peaks, counts = layout.peaks(), layout.counts
    curves, scores = search.run(peaks, random)
    score = float(score_curves(peaks, curves[:1])[0])
    linf, k = map(np.exp, search.axes())
    surface = pd.DataFrame(scores.max(axis=2).T, pd.Index(k, name="k"), pd.Index(linf, name="linf"))
    dates = pd.DatetimeIndex(counts.columns)
    static = no_progression(dates, progression)
    reasons = static or ambiguity(surface, curves[0], score, search, dates)
    if zk > MOST_Z_OVER_K and not static:
        reasons.append(THIN_TAIL)
    if (table["count"] % 1).any():
        text = "Some counts are not whole. The bootstrap takes them as numbers of fish."
        found.append(warning("counts_not_whole", text))
    restructured = pd.DataFrame(peaks.value.T, counts.index, counts.columns)
    return ElefanFit(
        pd.Series(named(curves[0], search.seasonal)),
        not reasons,
        score,
        progression,
        mark(counts, like=table),
        mark(restructured, like=table),
        surface,
        float(np.exp(search.centre)) if search.penalty else None,
        float(f"{peaks.width:.9g}"),
        layout.window,
        reasons + found + data_diagnostics(table),
        Refit(good, search, curves, bool(static), zk > MOST_Z_OVER_K),
    )


def _range(name: str, ends: Any, least: float) -> tuple[float, float]:
    low, high = check_pair(f"`{name}`", ends, above=0, at_least=least)
    return low, check_number(f"The end of `{name}`", high, above=low)
