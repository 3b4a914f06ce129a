"""Read a file whose columns have no set names, such as several readings of each fish's age."""

import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.data.files.sheets import Sheet, read_table
from lhwidgets.data.files.source import Source
from lhwidgets.data.files.table import find_table
from lhwidgets.data.receipt import ReadLog
from lhwidgets.data.text.columns import numeric_columns
from lhwidgets.data.text.numbers import is_missing, parse_numbers


def read_readings(source: Source, *, sheet: str | None = None) -> pd.DataFrame:
    r"""Read the columns of numbers from a file with a row for each fish.

    Parameters
    ----------
    source : path, open file, bytes or pasted text
        CSV or other text, or an xlsx, xls or ods workbook. A string with no line break is a path.
    sheet : str, optional
        The sheet to use, where several hold numbers. By default, the only one that does.

    Returns
    -------
    DataFrame
        Every column of numbers, of which there must be two or more, whether or not it holds ages.
        Indexed by the file's row numbers, with NaN for a missing reading. Its `diagnostics`
        tell of rows left out, and of any column left out for a few cells that are not numbers.

    See Also
    --------
    compare_readers : Measure the agreement between the columns.
    example_readings : Simulated readings in the same form.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> readings = lh.read_readings(b"fish,otolith,scale\nA,4,4\nB,7,6\nC,11,\nD,3,3")
    >>> readings.count().to_dict()
    {'otolith': 4, 'scale': 3}
    """
    return read_table(parse_readings, locals())


def parse_readings(sheet: Sheet, log: ReadLog) -> pd.DataFrame:
    """The table of `read_readings`, from one sheet."""
    table = parse_numeric(sheet, log)
    return table[numeric_columns(log.attach(table))]


def parse_numeric(sheet: Sheet, log: ReadLog) -> pd.DataFrame:
    """The table in `sheet`, by the file's row numbers, with floats in each column of numbers.

    A column that is text only because of a minority of its cells gets a warning.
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
