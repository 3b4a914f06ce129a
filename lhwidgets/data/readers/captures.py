"""Turn a file with a row for each capture of a tagged fish into one with a row for each fish."""

import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.dates import parse_dates
from lhwidgets.data.text.numbers import is_missing


def first_and_last(
    tags: pd.Series, dates: pd.Series, sizes: pd.Series, order: str | None, log: ReadLog
) -> pd.DataFrame:
    """Each fish's first and last capture, by the row of the last."""
    days, told = parse_dates(dates, order)
    log.note(
        "rows_are_captures", "Each row was read as one capture. A fish's first and last were used."
    )
    log.add(*told)
    captures = pd.DataFrame({"tag": tags.astype(object), "date": days, "length": sizes})
    usable = ~is_missing(tags) & days.notna() & (sizes > 0)
    log.leave_out("for want of a tag, a date and a length above 0", captures.index[~usable])
    captures = captures[usable].sort_values("date", kind="stable")
    first, last = (~captures["tag"].duplicated(keep=end) for end in ("first", "last"))
    log.leave_out("as a fish that was caught only once", captures.index[first & last], fish=False)
    log.leave_out(
        "in favour of the same fish's last recapture", captures.index[~first & ~last], fish=False
    )
    if not (last & ~first).any():
        raise InputError(
            f"No tag in {tags.name!r} occurs twice, so no fish was recaptured. Give a row for each "
            "capture, or a row for each fish with its lengths at release and at recapture."
        )
    later = captures[last & ~first].sort_index()
    earlier = captures[first].set_index("tag").loc[later["tag"]].set_axis(later.index)
    return pd.DataFrame(
        {
            "release_length": earlier["length"],
            "recapture_length": later["length"],
            "years_at_liberty": (later["date"] - earlier["date"]).dt.days / 365,
        }
    )
