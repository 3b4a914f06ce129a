"""Read a file whose columns have no set names, as numbers wherever they are numbers."""

import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.data.files.sheets import Sheet
from lhwidgets.data.files.table import find_table
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.numbers import is_missing, parse_numbers


def parse_numeric(sheet: Sheet, log: ReadLog) -> pd.DataFrame:
    """The table in `sheet`, by the file's row numbers, with floats in each column of numbers.

    A column that is text only because of a minority of its cells is flagged.
    """
    columns = {}
    for name, column in find_table(sheet, log).items():
        try:
            columns[name] = parse_numbers(column, sheet.separator)
        except InputError as error:
            columns[name] = column.astype(object).mask(is_missing(column))
            if columns[name].dropna().str.fullmatch(r"[-−\d.,]+").mean() >= 0.5:
                log.warn("column_not_numbers", f"Column {name!r} was not read as numbers. {error}")
    return pd.DataFrame(columns)
