"""Age–length keys from real data: ages for many measured fish, from a few aged ones."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from lhwidgets.core.checks import check_choice, check_number
from lhwidgets.core.diagnostics import Diagnostic, warning
from lhwidgets.core.errors import InputError
from lhwidgets.core.phrases import labelled
from lhwidgets.core.results import Result
from lhwidgets.core.streams import check_seed, new_generator
from lhwidgets.core.table_info import about, mark
from lhwidgets.data.tables.review import data_diagnostics
from lhwidgets.keys.bins import EmptyBins, find_lenders, lower_edges, name_bins
from lhwidgets.keys.inputs import key_fish, measured_fish, usual_key_width

AssignmentRule = Literal["semi_random", "random"]

_MOST_ASSIGNED = 5_000_000


@dataclass(frozen=True, repr=False, eq=False)
class AgeLengthKey(Result):
    """An age–length key and the length frequency it is applied to, from `age_length_key`.

    Attributes
    ----------
    bin_width : float
    aged : DataFrame
        The number of aged fish in each bin (rows, by lower edge) at each age (columns).
    bins : DataFrame
        For the same bins: the fish `measured` and `aged`, the `mean_length` of those measured,
        and `ages_from`, the bin whose aged fish serve it (NaN if it was left out).
    data : DataFrame
        The fish that were given, with whole ages.
    lengths : DataFrame or None
        The separate length frequency, if there was one.
    diagnostics : list of Diagnostic
        What was rounded, left out or borrowed.
    """

    bin_width: float
    aged: pd.DataFrame
    bins: pd.DataFrame
    data: pd.DataFrame
    lengths: pd.DataFrame | None
    diagnostics: list[Diagnostic]

    @property
    def unit(self) -> str:
        """The unit of length, or "" if it is not stated."""
        return about(self.data).unit

    @property
    def simulated(self) -> bool:
        """Whether the fish were simulated."""
        return about(self.data).simulated

    @property
    def n_aged(self) -> int:
        """The number of aged fish."""
        return int(self.bins["aged"].sum())

    @property
    def n_measured(self) -> int:
        """The number of measured fish that the key is applied to."""
        return round(self._total)

    @property
    def raised(self) -> bool:
        """Whether the counts are fractional or too large to be fish that were measured."""
        counts = self.bins["measured"]
        return bool(counts.dtype.kind == "f" or counts.sum() > _MOST_ASSIGNED)

    @cached_property
    def proportions(self) -> pd.DataFrame:
        """The key itself: q, the share of each age (columns) in each bin that is used (rows)."""
        aged = self.aged.loc[self._used["ages_from"]].set_axis(self._used.index)
        return aged.div(aged.sum(axis=1), axis=0)

    @property
    def counts(self) -> pd.Series:
        """The expected number of measured fish at each age, which `catch_curve` accepts."""
        return mark(
            self.summary["count"].copy(),
            simulated=self.simulated,
            n_aged=self.n_aged,
            may_be_raised=self.lengths is not None,
            diagnostics=data_diagnostics(self.data, self.lengths),
        )

    @property
    def params(self) -> pd.Series:
        """The proportion at each age."""
        return self.summary["proportion"]

    @cached_property
    def summary(self) -> pd.DataFrame:
        """By age: `count`, `proportion`, its `se`, `mean_length` and `sd_between_bins`.

        `mean_length_aged` is the mean of the aged fish alone, and `aged` is their number.
        """
        expected = self.proportions.mul(self._used["measured"], axis=0)
        count, fish = expected.sum(), self.data.dropna(subset="age")
        proportion, ages = count / self._total, fish["age"].to_numpy(int)

        # A bin that borrows has the same error in q as its lender, so the two count as one.
        w = self._used.groupby("ages_from")["measured"].sum() / self._total
        q, n = self.proportions.loc[w.index], self.bins.loc[w.index, "aged"]
        within = (q * (1 - q)).mul(w**2 / (n - 1).clip(lower=1), axis=0)
        between = ((q - proportion) ** 2).mul(w / self._total, axis=0)

        cells = fish["length"].groupby([lower_edges(fish["length"], self.bin_width), ages]).mean()
        means = cells.unstack().reindex_like(expected)
        # Borrowed ages come without lengths, so such a bin keeps those of its own fish.
        means = means.apply(lambda column: column.fillna(self._used["mean_length"]))
        mean = (expected * means).sum() / count
        spread = (expected * (means - mean) ** 2).sum() / (count - 1).where(count > 1)
        columns = {
            "aged": self.aged.sum(),
            "count": count,
            "proportion": proportion,
            "se": np.sqrt((within + between).sum()),
            "mean_length": mean,
            "sd_between_bins": np.sqrt(spread),
            "mean_length_aged": fish["length"].groupby(ages).mean(),
        }
        return pd.DataFrame(columns).rename_axis("age")

    def assign_ages(
        self, rule: AssignmentRule = "semi_random", seed: int | None = 1
    ) -> pd.DataFrame:
        """A row for each measured fish, with an age, and `assigned` True where the key gave it.

        Aged fish keep their ages, and the fish of bins that were left out are dropped. A separate
        length frequency does not say which fish were aged, so all of its fish are assigned.

        Parameters
        ----------
        rule : {"semi_random", "random"}
            Of a bin's U unaged fish, "semi_random" gives age j to floor(U q_j), draws the rest
            from q and shuffles (as in Schemmel et al. 2022). "random" draws every fish from q
            (as in Coggins et al. 2013).
        seed : int or None
        """
        check_choice("The rule for assigning ages", rule, ("semi_random", "random"))
        random = new_generator(check_seed(seed), "assigned ages")
        fish = self._measured_fish()
        fish = fish[np.isin(lower_edges(fish["length"], self.bin_width), self._used.index)]
        edges, ages = lower_edges(fish["length"], self.bin_width), fish["age"].to_numpy(copy=True)
        unaged, classes = np.isnan(ages), self.aged.columns.to_numpy()
        for edge, lender in self._used["ages_from"].items():
            rows, aged = np.flatnonzero(unaged & (edges == edge)), self.aged.loc[lender].to_numpy()
            sure = np.repeat(classes, rows.size * aged // aged.sum() * (rule == "semi_random"))
            drawn = random.choice(classes, rows.size - sure.size, p=aged / aged.sum())
            ages[rows] = random.permutation(np.r_[sure, drawn])
        return mark(fish.assign(age=ages, assigned=unaged), like=self.data)

    @cached_property
    def _used(self) -> pd.DataFrame:
        return self.bins.dropna(subset="ages_from")

    @property
    def _total(self) -> float:
        return float(self._used["measured"].sum())

    def _measured_fish(self) -> pd.DataFrame:
        if self.lengths is None:
            return self.data
        if self.raised:
            raise InputError(
                "Ages cannot be assigned to fractions of fish, or to over five million. Give the "
                "numbers that were measured, not numbers raised to the whole catch."
            )
        lengths = np.repeat(self.lengths["length"].to_numpy(), self.lengths["count"])
        return pd.DataFrame({"age": np.nan, "length": lengths})

    def _describe(self) -> tuple[str, pd.DataFrame]:
        headline = (
            f"Age–length key: {self.n_aged:,} {labelled('fish', self.simulated)} aged and "
            f"{self.n_measured:,} measured, in bins of {self.bin_width:g} {self.unit}"
        )
        return headline.strip(), self.summary[["aged", "count", "proportion", "se", "mean_length"]]


def age_length_key(
    ages: pd.DataFrame,
    bin_width: float | None = None,
    *,
    lengths: pd.DataFrame | None = None,
    empty_bins: EmptyBins | None = None,
) -> AgeLengthKey:
    """Build an age–length key, and apply it to the measured fish.

    Bin i holds the share w_i of the N measured fish, and n_i aged fish, of which the share q_ij
    has age j. The proportion at age is p_j = Σ w_i q_ij, with the variance
    Σ [w_i² q_ij (1 − q_ij) / (n_i − 1) + w_i (q_ij − p_j)² / N]. Mean length at age averages the
    aged fish's means by bin with weights w_i q_ij (Bettoli & Miranda 2001).

    Parameters
    ----------
    ages : DataFrame
        Columns `age`, in years, and `length`. An unaged fish has an age of NaN. Decimal ages are
        rounded.
    bin_width : float, optional
        In the unit of the lengths. By default near a twentieth of the longest fish. Bins start at
        multiples of the width, and include their lower edge.
    lengths : DataFrame, optional
        The whole measured sample, in place of the lengths in `ages`: a column `length` and,
        unless each row is one fish, `count`, which may be raised to the whole catch. By default the
        key is applied to the fish of `ages`.
    empty_bins : {None, "leave_out", "borrow"}, default None
        What becomes of a bin with fish but no aged fish. "leave_out" drops its fish. "borrow" gives
        it the ages of the nearest bin that has some (the shorter, in a tie). None refuses it.

    Returns
    -------
    AgeLengthKey
        `proportions` is the key itself, and `summary` has the count, proportion, SE and mean length
        at each age. `assign_ages` gives every measured fish an age.

    Raises
    ------
    InputError
        If there are such bins and `empty_bins` is None. The message names them.

    See Also
    --------
    catch_curve : Total mortality from the key's counts at age.
    evaluate_keys : How many fish a key needs.

    References
    ----------
    Bettoli & Miranda (2001), North American Journal of Fisheries Management 21:425–428, for mean
    length at age.

    Examples
    --------
    The shares of ages 0 to 3 in a simulated catch, of which 200 fish were aged:

    >>> import lhwidgets as lh
    >>> fish = lh.example_ages(lh.stocks["auricilla"], 200, strategy="FOS")
    >>> key = lh.age_length_key(fish, bin_width=2)
    >>> key.summary.loc[:3, ["proportion", "se"]].round(2)
         proportion    se
    age
    0          0.17  0.01
    1          0.20  0.01
    2          0.11  0.02
    3          0.06  0.02
    """
    check_choice("The choice for empty bins", empty_bins, (None, "leave_out", "borrow"))
    fish, found = key_fish(ages)
    unit = about(fish).unit
    width = usual_key_width(fish) if bin_width is None else bin_width
    width = check_number("The bin width", width, above=0)
    if lengths is not None:
        lengths = measured_fish(lengths, unit)
        found += data_diagnostics(lengths)
    sample = fish[["length"]].assign(count=1) if lengths is None else lengths

    known = fish.dropna(subset="age")
    aged = pd.crosstab(lower_edges(known["length"], width), known["age"].to_numpy(int))
    totals = sample.assign(length=sample["length"] * sample["count"])
    totals = totals.groupby(lower_edges(sample["length"], width)).sum()
    aged = aged.reindex(aged.index.union(totals.index), fill_value=0)
    aged = aged.rename_axis(index="length_from", columns="age")
    bins = pd.DataFrame({"measured": totals["count"].reindex(aged.index, fill_value=0)})
    bins["aged"], bins["mean_length"] = aged.sum(axis=1), totals["length"] / totals["count"]

    if not (bins["aged"] * bins["measured"]).any():
        raise InputError(
            "No bin holds both aged and measured fish. Check that both have the same unit."
        )
    if (short := bins[bins["aged"] > bins["measured"]]).size:
        text = (
            f"More fish were aged than measured at {name_bins(short.index, width, unit)}. The "
            "length frequency should include the aged fish, in bins no wider than the key's."
        )
        found.append(warning("more_aged_than_measured", text))
    bins["ages_from"], of_bins = find_lenders(bins, empty_bins, width, unit)
    found += of_bins
    key = AgeLengthKey(width, aged, bins, fish, lengths, found)
    if key.raised:
        text = (
            "The counts of lengths seem to be raised. The standard errors take them as the numbers "
            "measured, so they understate the error of the length frequency."
        )
        found.append(warning("raised_counts", text))
    return key
