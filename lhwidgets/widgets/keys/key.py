"""A panel that builds an age–length key."""

from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table
from lhwidgets.charts.base.theme import with_unit
from lhwidgets.charts.base.view import View
from lhwidgets.charts.keys.key import age_proportions_chart, key_chart
from lhwidgets.core.phrases import labelled
from lhwidgets.core.table_info import about
from lhwidgets.keys.inputs import usual_key_width
from lhwidgets.keys.key import AgeLengthKey, AssignmentRule, age_length_key
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Choice, Number, width_field
from lhwidgets.widgets.base.panel import Panel

_EMPTY_BINS = Choice(
    "empty_bins",
    "Bins with no aged fish",
    None,
    {"Stop and name them": None, "Leave out": "leave_out", "Borrow from the nearest": "borrow"},
)
_RULE = Choice(
    "rule",
    "Give ages to unaged fish",
    "semi_random",
    {"In the key's proportions": "semi_random", "Each at random": "random"},
)


def _width_field(ages: pd.DataFrame) -> Number:
    start = about(ages).picked_in or usual_key_width(ages)  # a simulated sample has its own
    return width_field(with_unit("Bin width", about(ages).unit), start)


class KeyBuilder(Panel):
    """Build an age–length key, and give ages to unaged fish. Its `value` is the `AgeLengthKey`.

    The arguments are those of `age_length_key` and of `AgeLengthKey.assign_ages`. The controls
    are kept as `bin_width`, `empty_bins` and `rule`.

    Examples
    --------
    >>> stock = lh.stocks["auricilla"]
    >>> subsample = lh.example_ages(stock, 300, strategy="FOS")
    >>> w.KeyBuilder(w.AgesUpload(subsample), empty_bins="borrow")
    """

    def __init__(
        self,
        ages: Any,
        lengths: Any = None,
        bin_width: Any = None,
        empty_bins: Any = None,
        rule: Any = None,
        seed: Any = 1,
    ) -> None:
        self.bin_width = control(bin_width, _width_field, ages=ages)
        self.empty_bins, self.rule = control(empty_bins, _EMPTY_BINS), control(rule, _RULE)
        inputs = {"bin_width": self.bin_width, "empty_bins": self.empty_bins}
        super().__init__(
            {"ages": ages, "lengths": lengths, **inputs}, {"rule": self.rule, "seed": seed}
        )

    def compute(self, **settings: Any) -> AgeLengthKey:
        return age_length_key(**settings)

    def present(self, key: AgeLengthKey, rule: AssignmentRule, seed: int) -> View:
        table, simulated, peak = key.summary, key.simulated, key.params.idxmax()
        share, se = 100 * table.loc[peak, ["proportion", "se"]]
        reading = (
            f"{key.n_aged:,} aged {labelled('fish', simulated)} give ages to "
            f"{key.n_measured:,} measured. Age {peak} is the commonest, at {share:.1f}\u00a0% "
            f"(standard error {se:.1f}); among the aged fish alone it is "
            f"{100 * table.loc[peak, 'aged'] / key.n_aged:.1f}\u00a0%."
        )
        by_bin = key.bins.join(key.proportions.add_prefix("age_"))
        tables = [
            Table("Proportions and lengths at age", table, simulated=simulated),
            Table("Key", by_bin, simulated=simulated),
        ]
        if not key.raised:
            tables.append(Table("Assigned ages", key.assign_ages(rule, seed), simulated=simulated))
        charts = [key_chart(key), age_proportions_chart(key)]
        return View(charts, reading, warnings=key.diagnostics, tables=tables)
