"""FOS against POS on real fish: the steps of the case study of Schemmel et al. (2022)."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

import numpy as np
import pandas as pd

from lhwidgets.core.arrays import Floats
from lhwidgets.core.bins import bin_index
from lhwidgets.core.checks import check_number, check_type, check_whole
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.groups import of_part
from lhwidgets.core.limits import check_replicates
from lhwidgets.core.phrases import labelled
from lhwidgets.core.progress import part
from lhwidgets.core.replicates import run_replicates
from lhwidgets.core.results import Result
from lhwidgets.core.streams import Stream, check_seed, new_stream
from lhwidgets.growth.fit import GrowthFit, fit_growth
from lhwidgets.keys.key import AgeLengthKey, AssignmentRule
from lhwidgets.sampling.curve_tests import ALPHA, compare_with_whole
from lhwidgets.sampling.plan import Plan, fixed_quotas, proportional_quotas
from lhwidgets.sampling.replicate import sample_and_tally, tally

STRATEGIES = ("POS", "FOS")
PARAMETERS = ["linf", "k", "t0"]

_TESTS = ["p_curve", "p_linf", "p_k", "p_t0"]
_QUANTILES = {"lower": 0.025, "q25": 0.25, "q75": 0.75, "upper": 0.975}


@dataclass(frozen=True, repr=False, eq=False)
class CaseStudyResult(Result):
    """Samples by FOS and POS beside the curve of all the fish, as returned by `case_study`.

    In every table `fit` is "free" or "fixed", for t0, and `sample` is "All", "POS" or "FOS".

    Attributes
    ----------
    key : AgeLengthKey
    n, seed : int
    bin_width : float
    fits : dict of GrowthFit
        The curve of all the fish, by `fit`. Its `data` are the fish with their assigned ages.
        One that is not `identified` gives nothing to compare with, and has no rows in any table.
    estimates : DataFrame
        A row for each replicate: `linf`, `k`, `t0` and the tests' p-values. The replicates of
        "All" are bootstrap resamples. A replicate with no fit keeps its row, filled with NaN.
    """

    key: AgeLengthKey
    n: int
    bin_width: float
    seed: int
    fits: dict[str, GrowthFit]
    estimates: pd.DataFrame

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The paper's Table 4: each `estimate`, its quantiles, and its `percent_error` from "All".

        The estimate is the samples' mean or, for "All", the fit itself. `lower` and `upper` hold
        95 % of the replicates.
        """
        rows = {}
        for (fit, sample), own in self.estimates.groupby(["fit", "sample"], sort=False):
            for name in PARAMETERS[: 3 if fit == "free" else 2]:
                whole = self.fits[fit].params[name]
                estimate = whole if sample == "All" else own[name].mean()
                rows[fit, sample, name] = {
                    "estimate": estimate,
                    **{label: own[name].quantile(share) for label, share in _QUANTILES.items()},
                    "percent_error": math.nan if name == "t0" else 100 * (estimate / whole - 1),
                }
        return pd.DataFrame(rows).T.rename_axis(["fit", "sample", "parameter"])

    @cached_property
    def tests(self) -> pd.DataFrame:
        """The share of tested samples whose `curve` differs at p < 0.05, and each parameter too.

        `failed` counts the samples that could not be tested, for want of one of the fits.
        """
        rows = {}
        for (fit, sample), own in self.estimates.groupby(["fit", "sample"], sort=False):
            if sample != "All":
                p = own[_TESTS[: 4 if fit == "free" else 3]]
                tested = (p["p_curve"] >= ALPHA) | p.notna().all(axis=1)
                shares = (p[tested] < ALPHA).mean().rename(lambda name: name.removeprefix("p_"))
                rows[fit, sample] = {**shares, "failed": (~tested).sum()}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["fit", "sample"])

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The findings of the key and of the curves, and every replicate that is left out."""
        found = list(self.key.diagnostics)
        for name, whole in self.fits.items():
            fate = "" if whole.identified else " give no curve, so that comparison is left out"
            found += of_part(f"All fish with t0 {name}{fate}", whole, self.key.diagnostics)
        fixed = self.fits["fixed"]
        if young := int((fixed.data["age"] <= fixed.params["t0"]).sum()):
            text = (
                f"{young:,} fish are no older than the fixed t0, so that curve gives them no "
                "length. This inflates its scatter and weakens its tests. Try a lower t0."
            )
            found.append(warning("younger_than_t0", text, "t0"))
        for (fit, sample), own in self.estimates.groupby(["fit", "sample"], sort=False):
            unfitted = own["k"].isna().sum()
            untested = 0 if sample == "All" else self.tests.loc[(fit, sample), "failed"] - unfitted
            for count, fate in ((unfitted, "had no fit"), (untested, "could not be tested")):
                if count:
                    text = f"{count:,} of {len(own):,} samples {fate}, and are left out."
                    found.append(warning("failed_replicates", text).within(f"{sample}, t0 {fit}"))
        return found

    def _describe(self) -> tuple[str, pd.DataFrame]:
        fish = f"{self.key.n_measured:,} {labelled('fish', self.key.simulated)}"
        table = self.summary[["estimate", "lower", "upper", "percent_error"]]
        return f"Samples of {self.n:,} from {fish}", table


def case_study(
    key: AgeLengthKey,
    n: int = 300,
    bin_width: float | None = None,
    replicates: int = 1000,
    seed: int | None = 1,
    *,
    t0: float = 0.0,
    rule: AssignmentRule = "semi_random",
    executor: Executor | None = None,
) -> CaseStudyResult:
    """Give every measured fish an age, and see which design recovers the curve of them all.

    Each sample is fitted with t0 free and fixed. An F test compares its curve with that of all
    the fish and, where they differ, a likelihood-ratio test compares each parameter. The samples
    are part of the whole, and most ages are assigned, so the tests are a yardstick, not exact.

    Parameters
    ----------
    key : AgeLengthKey
        From `age_length_key`. Its measured fish are the ones that are sampled.
    n : int, default 300
        Fish in each sample, from 4 up to the number measured.
    bin_width : float, optional
        Of the sampling designs, in the unit of the lengths. By default the key's.
    replicates : int, default 1000
        Samples by each design (FOS and POS), and bootstrap resamples of all the fish.
    seed : int or None, default 1
        For the assigned ages and the samples. None picks a fresh seed, kept in the result.
    t0 : float, default 0.0
        Its value in the fits that fix it, in years.
    rule : {"semi_random", "random"}, default "semi_random"
        How the unaged fish get their ages, as in `AgeLengthKey.assign_ages`.
    executor : concurrent.futures.Executor, optional
        Where the replicates run. By default, one thread for each core.

    Returns
    -------
    CaseStudyResult
        `summary` has the estimates and their % error from the curve of all the fish, by fit ("free"
        or "fixed"), sample ("All", "POS" or "FOS") and parameter. `tests` has the shares of samples
        that differ from that curve.

    See Also
    --------
    age_length_key : Build the key.
    compare_designs : Compare designs on a simulated stock, where the truth is known.

    References
    ----------
    Schemmel et al. (2022), ICES Journal of Marine Science, Table 4 and Figure 7.

    Examples
    --------
    The % error in K with t0 free, with a simulated catch in place of real fish:

    >>> import lhwidgets as lh
    >>> fish = lh.example_ages(lh.stocks["auricilla"], 300, strategy="FOS")
    >>> study = lh.case_study(lh.age_length_key(fish, bin_width=2), n=200, replicates=50)
    >>> errors = study.summary["percent_error"]
    >>> {design: round(errors["free", design, "k"]) for design in ("POS", "FOS")}
    {'POS': 1, 'FOS': -22}
    """
    check_type("The key", key, AgeLengthKey)
    n, seed = check_whole("The number of fish to age", n, at_least=4), check_seed(seed)
    if n > key.n_measured:
        raise InputError(
            f"A sample of {n:,} cannot be drawn from {key.n_measured:,} fish. Age fewer fish."
        )
    width = key.bin_width if bin_width is None else bin_width
    fixed_at = {"free": math.nan, "fixed": check_number("The fixed t0", t0)}
    fish = key.assign_ages(rule, seed)
    fits = {"free": fit_growth(fish), "fixed": fit_growth(fish, t0=t0)}
    usable = [name for name, fit in fits.items() if fit.identified]
    if not usable:
        raise InputError(
            "All the fish together give no curve to compare samples with, with t0 free or fixed. "
            + " ".join(fits["fixed"].warnings)
        )

    ages, plans = _plans(fish, n, width)
    streams = {name: new_stream(seed, f"case study {name}") for name in STRATEGIES}
    jobs = [
        partial(_replicates, streams[name], plans[name], ages, fixed_at[fit])
        for fit, name in product(usable, STRATEGIES)
    ]
    check_replicates(replicates, len(jobs), len(jobs) * n)
    with part(0, 0.8):
        rows = iter(run_replicates(jobs, replicates, executor, chunk=500))
    tables = {}
    with part(0.8, 1):
        for name in usable:
            tables[name, "All"] = fits[name].bootstrap(replicates, seed, executor).estimates
            for strategy in STRATEGIES:
                tables[name, strategy] = pd.DataFrame(next(rows), columns=PARAMETERS + _TESTS)
    estimates = pd.concat(tables, names=["fit", "sample", "replicate"])
    return CaseStudyResult(key, n, float(width), seed, fits, estimates)


def _plans(fish: pd.DataFrame, n: int, width: float) -> tuple[Floats, dict[str, Plan]]:
    """The distinct ages, and a plan for each strategy whose ages are positions among them."""
    lengths = fish["length"].to_numpy()
    ages, group = np.unique(fish["age"].to_numpy(), return_inverse=True)
    bins = bin_index(lengths, width)
    available, order = np.bincount(bins), np.argsort(bins, kind="stable")
    # There is no population to take a supplement from, so its strata are empty.
    starts = np.cumsum(np.r_[0, available, 0 * available])
    layout = group[order].astype(np.uint16), lengths[order], starts
    none = np.zeros(available.size, bool)
    return ages, {
        "POS": Plan(*layout, proportional_quotas(available, n), none, n, False, False),
        "FOS": Plan(*layout, fixed_quotas(available, n), none, n, True, False),
    }


def _replicates(
    stream: Stream, plan: Plan, ages: Floats, t0: float, start: int, stop: int
) -> Floats:
    whole = np.empty((3, ages.size))
    tally(plan, np.arange(plan.ages.size), whole)
    samples = sample_and_tally(stream, plan, ages.size, start, stop)
    return compare_with_whole(ages, whole, samples, t0)
