"""How many otoliths a design wants from each length bin, and how many are still to collect."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhwidgets.assessment.data import StockData
from lhwidgets.assessment.project import Project
from lhwidgets.assessment.self_test.operating_model import OperatingModel, quotas
from lhwidgets.assessment.self_test.trial import Plan
from lhwidgets.core.arrays import Floats, Ints
from lhwidgets.core.bins import bin_counts, bin_index


@dataclass(frozen=True, eq=False)
class Bins:
    """By length bin: the share of the `catch`, the fish too `small` for it, and those `in_hand`."""

    width: float
    catch: Floats
    small: Ints
    in_hand: Ints

    @classmethod
    def of(cls, project: Project, data: StockData, model: OperatingModel, width: float) -> "Bins":
        """The bins of a project. Its catch is the measured one, or else the operating model's."""
        if (measured := data.measured(project.growth.sampling)) is None:
            measured = pd.DataFrame({"length": model.length, "count": 1.0})
        fish = np.bincount(bin_index(measured["length"], width), measured["count"])
        catch = fish / math.fsum(fish)
        aged = data.aged["length"] if data.aged is not None and project.season.count_in_hand else []
        small, in_hand, _ = bin_counts(width, model.small[1], aged, [width * (catch.size - 0.5)])
        return cls(width, np.pad(catch, (0, small.size - catch.size)), small, in_hand)

    def wanted(self, plan: Plan) -> Ints:
        """The otoliths of a design.

        The joint fit can use otoliths in any proportions, so its design starts from those in hand,
        and the rest go to the bins that are short.
        """
        ends = np.round(plan.measured * np.r_[0, self.catch.cumsum()])
        ideal = quotas(np.diff(ends).astype(np.int64), plan.aged - plan.small, plan.strategy)
        if plan.small:
            ideal = ideal + quotas(self.small * plan.small, plan.small, "POS")
        if plan.correction != "joint":
            return ideal
        side = np.sign(more := plan.aged - self.in_hand.sum())
        gaps = (side * (ideal - self.in_hand)).clip(0)
        return self.in_hand + side * quotas(gaps, abs(more), "POS") if more else self.in_hand

    def sheet(self, plan: Plan) -> pd.DataFrame:
        """The field sheet of a design."""
        sheet = pd.DataFrame({"wanted": self.wanted(plan), "in_hand": self.in_hand})
        used = sheet.index[sheet.any(axis=1)]
        sheet = sheet.loc[used[0] : used[-1]]
        lows = sheet.index * self.width
        edges = {"length_from": lows, "length_to": lows + self.width}
        still = (sheet["wanted"] - sheet["in_hand"]).clip(0)
        table = pd.DataFrame({**edges, **sheet, "to_collect": still}, sheet.index)
        return table.round(9).reset_index(drop=True)
