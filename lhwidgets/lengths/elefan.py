"""Growth from the way that modes move through monthly samples of lengths."""

from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bootstrap import Bootstrap
from lhwidgets.core.checks import check_choice, check_level, check_number, check_whole
from lhwidgets.core.errors import InputError
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.data.readers.lengths import check_lengths
from lhwidgets.growth.curves import somers
from lhwidgets.lengths.classes import by_month, classify, thinning, top_length
from lhwidgets.lengths.doubts import MOST_THINNING, THIN_TAIL, ambiguity, blindness
from lhwidgets.lengths.score import Peaks, Search, find_peaks, score_curves

#: The moving averages that are tried, by the number of classes up to the top length.
_WINDOWS = {45: (7, 11, 17), 22: (5, 7, 11)}
_FEWEST_CLASSES = 6
_PULL = 4.0
#: At two values of `thinning`, the usual ratio of L∞ to what the top length suggests.
_SHORTFALL = (2.4, 3.0), (1.0, 1.25)
#: SDs of the errors that no resample shows: of ln L∞, and of ln K beside its share of that.
_LINF_ERROR, _K_ERROR, _RIDGE_SLOPE = 0.08, 0.16, -1.5
_COARSE = 11  # a resample starts from one node of the grid in so many


class _Layout(NamedTuple):
    """The samples in classes of one width, and a moving average to restructure them with."""

    counts: pd.DataFrame
    edges: Floats
    window: int

    def peaks(self, random: np.random.Generator | None = None) -> Peaks:
        """The restructured samples or, with `random`, those of fish resampled within months."""
        counts = self.counts.to_numpy().T
        if random is not None:
            totals = counts.sum(axis=1)
            fish = totals.round().astype(np.int64)
            counts = random.multinomial(fish, counts / totals[:, None]).astype(float)
        return find_peaks(counts, self.window, decimal_years(self.counts.columns), self.edges)


@dataclass(frozen=True, repr=False, eq=False)
class ElefanFit(Result):
    """A growth curve through monthly lengths, as returned by `fit_elefan`.

    Attributes
    ----------
    params : Series
        `linf`, `k`, `t_anchor` (the time of year at which a cohort has zero length), `c` and `ts`
        if seasonal, and `phi_prime`, which is log₁₀ K + 2 log₁₀ L∞.
    identified : bool
        False if the modes do not fix growth. `warnings` then says why.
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
    warnings : list of str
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
    warnings: list[str]
    _refit: "_Refit" = field(repr=False)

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
        return Bootstrap.run(self.params, job, replicates, seed, executor, 10, self.counts.attrs)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each `estimate`, its `se`, and `lower` and `upper` limits from the default bootstrap."""
        level = check_level(level)
        return self._resamples.intervals(level)

    @cached_property
    def _resamples(self) -> Bootstrap:
        return self.bootstrap()

    def _describe(self) -> tuple[str, pd.DataFrame]:
        simulated = " (simulated)" if self.counts.attrs.get("simulated") else ""
        headline = (
            f"ELEFAN on {self.counts.shape[1]} monthly samples{simulated}, in classes of "
            f"{self.bin_width:g} with a moving average of {self.moving_average}: score "
            f"{self.score:.2f}{'' if self.identified else '. The modes do not fix growth'}"
        )
        if self.linf_guide:
            headline += f". L∞ is drawn toward {self.linf_guide:.3g}, from the largest fish"
        return headline, self.params.to_frame("estimate")


class _Refit(NamedTuple):
    """What a resample needs. `starts` are the fit's last curves, the best first."""

    layouts: list[_Layout]
    search: Search
    starts: Floats
    blind: bool
    thin: bool

    def rows(self, seed: int, method_error: bool, start: int, stop: int) -> Floats:
        search, best, found = self.search, self.starts[0], []
        nodes = search.grid(*best[3:])
        for replicate in range(start, stop):
            random = new_generator(seed, "elefan resample", replicate)
            if method_error and self.blind:
                curve = np.r_[random.uniform(*search.bounds), random.random(3)]
            else:
                peaks = self.layouts[random.integers(len(self.layouts))].peaks(random)
                curves = np.r_[nodes[random.integers(_COARSE) :: _COARSE], self.starts[::6]]
                curve = search.evolve(peaks, curves, search.merit(peaks, curves), random)[0]
                if method_error:
                    curve[:2] += method_errors(random, 1, self.thin)[0]
            curve[2::2] -= (curve[2::2] - best[2::2]).round()
            found.append(list(_named(curve, search.seasonal).values()))
        return np.array(found)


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
        `identified` is False where the modes do not fix growth, and `warnings` says why.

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
    layouts, warnings = _layouts(table, bin_width, moving_average)
    top = top_length(table)
    thin = thinning(table) if linf_range is None else 0.0
    guide = top / 0.95 * np.interp(thin, *_SHORTFALL)
    linfs = (0.6 * top, 1.45 * guide) if linf_range is None else _range("linf_range", linf_range, 0)
    if linfs[1] < top / 2 or linfs[0] > 5 * top:
        raise InputError(
            f"The fish reach {top:.3g}, far from a `linf_range` of {linfs[0]:g} to {linfs[1]:g}. "
            "Give both in one unit."
        )
    bounds = np.log([linfs, _range("k_range", k_range, 0.01)]).T
    search = Search(bounds, bool(seasonal), np.log(guide), _PULL * (linf_range is None))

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
    blind = blindness(dates, progression)
    reasons = blind or ambiguity(surface, curves[0], score, search, dates)
    if thin > MOST_THINNING and not blind:
        reasons.append(THIN_TAIL)
    if (table["count"] % 1).any():
        warnings.append("Some counts are not whole. The bootstrap takes them as numbers of fish.")
    restructured = pd.DataFrame(peaks.value.T, counts.index, counts.columns)
    counts.attrs = restructured.attrs = dict(lengths.attrs)
    return ElefanFit(
        pd.Series(_named(curves[0], search.seasonal)),
        not reasons,
        score,
        progression,
        counts,
        restructured,
        surface,
        float(np.exp(search.centre)) if search.pull else None,
        float(f"{peaks.width:.9g}"),
        layout.window,
        reasons + warnings,
        _Refit(good, search, curves, bool(blind), thin > MOST_THINNING),
    )


def method_errors(random: np.random.Generator, count: int, thin_tail: bool) -> Floats:
    """Rows of random errors in ln L∞ and ln K, which lie mostly along the ridge."""
    along, across = random.normal(0, [_LINF_ERROR * (1 + thin_tail), _K_ERROR], (count, 2)).T
    return np.column_stack([along, _RIDGE_SLOPE * along + across])


def decimal_years(dates: Any) -> Floats:
    """Dates as years with a fraction."""
    days = pd.DatetimeIndex(dates)
    return np.asarray(days.year + (days.day_of_year - 1) / (365 + days.is_leap_year), float)


def _named(curve: Floats, seasonal: bool) -> dict[str, float]:
    linf, k = np.exp(curve[:2])
    seasons = {"c": curve[3], "ts": curve[4]} if seasonal else {}
    return {
        "linf": linf,
        "k": k,
        "t_anchor": curve[2],
        **seasons,
        "phi_prime": np.log10(k * linf**2),
    }


def _layouts(
    table: pd.DataFrame, width: float | None, window: int | None
) -> tuple[list[_Layout], list[str]]:
    """The layouts worth trying, and warnings."""
    if window is not None:
        window = check_whole("The moving average", window, at_least=3)
        if window % 2 == 0:
            raise InputError(f"The moving average must be an odd number of classes, not {window}.")
    layouts, most = {}, 0
    for classes, usual in _WINDOWS.items():
        index, edges = classify(table, width, classes)
        counts, warnings = by_month(table, index, edges)
        filled = int((counts.sum(axis=1) > 0).sum())
        most = max(most, filled)
        windows = [each for each in usual if each <= max(0.65 * filled, 5)]
        for each in windows if window is None else [window]:
            if filled >= max(_FEWEST_CLASSES, each):
                layouts[edges[1], each] = _Layout(counts, edges, each)
    if not layouts:
        raise InputError(
            f"ELEFAN needs fish in at least {max(_FEWEST_CLASSES, window or 0)} length classes, "
            f"and these fill {most}. Use narrower classes, or a shorter moving average."
        )
    return list(layouts.values()), warnings


def _range(name: str, ends: Any, above: float) -> tuple[float, float]:
    if not isinstance(ends, tuple | list | np.ndarray) or len(ends) != 2:
        raise InputError(f"`{name}` must be a pair, the lowest and the highest, not {ends!r}.")
    low = check_number(f"The start of `{name}`", ends[0], above=0, at_least=above)
    return low, check_number(f"The end of `{name}`", ends[1], above=low)
