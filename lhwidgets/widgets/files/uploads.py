"""An upload widget for each kind of file."""

from collections.abc import Mapping
from typing import ClassVar

import pandas as pd

from lhwidgets.core.phrases import joined
from lhwidgets.data.readers.ages import parse_ages
from lhwidgets.data.readers.fish import parse_fish
from lhwidgets.data.readers.history import parse_history
from lhwidgets.data.readers.lengths import parse_length_sample
from lhwidgets.data.readers.readings import parse_readings
from lhwidgets.data.readers.tags import parse_tags
from lhwidgets.widgets.files.upload_base import Upload


class AgesUpload(Upload):
    """Upload ages and lengths. Its `value` is the table that `read_ages` returns.

    Examples
    --------
    >>> w.AgesUpload()
    """

    kind, contents = "ages", "ages and lengths"
    parser = staticmethod(parse_ages)
    roles: ClassVar[Mapping[str, str]] = {"age": "ages", "length": "lengths", "count": "counts"}
    time_unit = "age_unit", "Unit of age"

    def summarise(self, table: pd.DataFrame) -> str:
        return f"{len(table):,} fish, {table['age'].count():,} of them aged"


class FishUpload(Upload):
    """Upload staged or weighed fish, with or without ages. Its `value` is what `read_fish` returns.

    Examples
    --------
    >>> w.FishUpload()
    """

    kind, contents = "fish", "staged or weighed fish"
    parser = staticmethod(parse_fish)
    roles: ClassVar[Mapping[str, str]] = {
        "length": "lengths",
        "age": "ages",
        "weight": "weights",
        "stage": "stages",
        "count": "counts",
    }
    time_unit = "age_unit", "Unit of age"
    has_dates = True


class ReadingsUpload(Upload):
    """Upload several readings of each fish. Its `value` is what `read_readings` returns.

    Examples
    --------
    >>> w.ReadingsUpload()
    """

    kind = contents = "readings"
    parser = staticmethod(parse_readings)
    has_lengths = False


class LengthsUpload(Upload):
    """Upload a length sample. Its `value` is the table that `read_lengths` returns.

    Examples
    --------
    >>> w.LengthsUpload()
    """

    kind = contents = "lengths"
    parser = staticmethod(parse_length_sample)
    roles: ClassVar[Mapping[str, str]] = {
        "length": "lengths",
        "count": "counts",
        "year": "years or dates",
        "fleet": "fleets",
    }
    has_dates = True

    def summarise(self, table: pd.DataFrame) -> str:
        years = table["year"].nunique() if "year" in table else 1
        return f"{table['count'].sum():,.0f} fish" + (f" in {years} years" if years > 1 else "")


class TagsUpload(Upload):
    """Upload recaptures of tagged fish. Its `value` is the table that `read_tags` returns.

    Examples
    --------
    >>> w.TagsUpload()
    """

    kind, contents = "tags", "tag recaptures"
    parser = staticmethod(parse_tags)
    roles: ClassVar[Mapping[str, str]] = {
        "release_length": "lengths at release",
        "recapture_length": "lengths at recapture",
        "time": "times at liberty",
        "tag": "tags",
    }
    time_unit = "time_unit", "Unit of time"
    has_dates = True


class HistoryUpload(Upload):
    """Upload yearly catches, effort or indices. Its `value` is what `read_history` returns.

    Examples
    --------
    >>> w.HistoryUpload()
    """

    kind, contents = "history", "catches, effort or an index"
    parser = staticmethod(parse_history)
    roles: ClassVar[Mapping[str, str]] = {
        "year": "years",
        "fleet": "fleets",
        "catch": "catches",
        "effort": "effort",
        "index": "indices",
        "cv": "CVs",
        "se": "standard errors",
        "catch_cv": "CVs of the catch",
    }
    others: ClassVar[Mapping[str, tuple[str, list[str]]]] = {
        "catch_unit": ("Unit of catch", ["t", "kg", "lb", "1000 lb", "fish", "thousands of fish"])
    }
    has_lengths = False

    def summarise(self, table: pd.DataFrame) -> str:
        series = joined(name for name in ("catch", "effort", "index") if name in table)
        fleets = table["fleet"].nunique() if "fleet" in table else 1
        span = f"{series} from {table['year'].min()} to {table['year'].max()}"
        return span + (f", for {fleets} fleets" if fleets > 1 else "")
