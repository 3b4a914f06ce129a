"""An upload widget for each kind of file."""

from collections.abc import Mapping
from typing import Any, ClassVar

import pandas as pd

from lhwidgets.ageing.readings import read_readings
from lhwidgets.data.ages import read_ages
from lhwidgets.data.dates import DATE_ORDERS
from lhwidgets.data.lengths import read_lengths
from lhwidgets.data.tags import read_tags
from lhwidgets.widgets.base.fields import Choice
from lhwidgets.widgets.base.upload import Upload


class AgesUpload(Upload):
    """Upload ages and lengths. Its `value` is the table that `read_ages` returns."""

    contents = "ages and lengths"
    roles: ClassVar[Mapping[str, str]] = {"age": "Column of ages", "length": "Column of lengths"}

    def read(self, source: Any, **columns: Any) -> pd.DataFrame:
        return read_ages(source, **columns)

    def summarise(self, table: pd.DataFrame) -> str:
        return f"{len(table):,} fish, {table['age'].count():,} of them aged"


class ReadingsUpload(Upload):
    """Upload several readings of each fish. Its `value` is what `read_readings` returns."""

    contents = "readings"

    def read(self, source: Any, **_columns: Any) -> pd.DataFrame:
        return read_readings(source)


class LengthsUpload(Upload):
    """Upload a length sample. Its `value` is the table that `read_lengths` returns."""

    contents = "lengths"
    roles: ClassVar[Mapping[str, str]] = {
        "length": "Column of lengths",
        "count": "Column of counts",
        "year": "Column of years or dates",
    }

    def read(self, source: Any, **columns: Any) -> pd.DataFrame:
        return read_lengths(source, **columns)

    def summarise(self, table: pd.DataFrame) -> str:
        years = table["year"].nunique() if "year" in table else 1
        return f"{table['count'].sum():,.0f} fish" + f" in {years} years" * (years > 1)


class TagsUpload(Upload):
    """Upload recaptures of tagged fish. Its `value` is the table that `read_tags` returns.

    Where day and month could be either, choose with ``set(date_order="day/month/year")``.
    """

    contents = "tag recaptures"
    roles: ClassVar[Mapping[str, str]] = {
        "release_length": "Column of lengths at release",
        "recapture_length": "Column of lengths at recapture",
        "time": "Column of times at liberty",
    }
    _order = Choice(
        "date_order",
        "Order of dates",
        None,
        {"(work it out)": None, **{words: order for order, words in DATE_ORDERS.items()}},
    )

    def read(self, source: Any, **columns: Any) -> pd.DataFrame:
        order = self._order.decode(self._form.edits.get("date_order", self._order.encode(None)))
        return read_tags(source, **columns, date_order=order)

    def _offer(self, found: Mapping[Any, Any]) -> None:
        super()._offer(found)
        self._form.described = [*self._form.described, self._order.describe()]
