"""The panel that compares groups of tagged fish."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd

from lhwidgets.charts.base.table import Table, p_phrase
from lhwidgets.charts.base.view import View
from lhwidgets.charts.tagging.groups import tag_groups_chart
from lhwidgets.core.errors import InputError
from lhwidgets.core.table_info import about
from lhwidgets.data.tables.checks import TAG_COLUMNS
from lhwidgets.growth.factors import sorting_columns
from lhwidgets.tagging.groups import TagGroups, compare_tag_groups
from lhwidgets.widgets.base.editor import control
from lhwidgets.widgets.base.fields import Choices
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.growth.groups import (
    NO_FACTORS,
    TOO_FEW_CURVES,
    first_factor,
    groups_for_reading,
)


def _factors_field(tags: pd.DataFrame) -> Choices:
    usable = sorting_columns(tags.drop(columns=[*TAG_COLUMNS, "count"], errors="ignore"))
    return Choices(
        "factors", "Sort the fish by", first_factor(usable), {str(name): name for name in usable}
    )


class TagGroupComparison(Panel):
    """Ask whether groups of tagged fish grow alike. Its `value` is that of `compare_tag_groups`.

    Examples
    --------
    >>> tags = lh.simulate_tags(300).assign(sex=["female", "male"] * 150)
    >>> w.TagGroupComparison(w.TagsUpload(tags))
    """

    def __init__(self, tags: Any, factors: Any = None, min_days: Any = 0) -> None:
        factors = control(
            [factors] if isinstance(factors, str) else factors, _factors_field, tags=tags
        )
        super().__init__({"tags": tags, "factors": factors, "min_days": min_days})

    def compute(self, tags: pd.DataFrame, factors: Sequence[str], min_days: float) -> TagGroups:
        if not factors and not _factors_field(tags).options:
            raise InputError(NO_FACTORS)
        return compare_tag_groups(tags, factors, min_days=min_days)

    def present(self, groups: TagGroups) -> View:
        table, p = groups.intervals(), groups.tests["p"]
        own = partial(Table, simulated=about(groups.tags).simulated)
        wide = table.unstack("parameter").loc[list(groups.fits)]
        wide.columns = [f"{name}_{end}".removesuffix("_estimate") for end, name in wide]
        wide["n"] = [len(fit.tags) for fit in groups.fits.values()]
        curve, linf, k = map(p_phrase, p)
        verdict = "grow differently" if p["curve"] < 0.05 else "show no difference beyond chance"
        reading = f"The groups {verdict} ({curve}). For L∞ alone {linf}, and for K alone {k}."
        return View(
            [tag_groups_chart(groups)],
            TOO_FEW_CURVES if p.hasnans else reading,
            warnings=groups.diagnostics,
            tables=[own("Groups", table, groups_for_reading(wide)), own("Tests", groups.tests)],
        )
