"""Read a file whose columns have no set names, as numbers wherever they are numbers."""

import pandas as pd

from lhwidgets.core.errors import InputError
from lhwidgets.data.cells import Source, read_cells, summary_rows
from lhwidgets.data.numbers import is_missing, list_rows, parse_numbers


def read_numeric(source: Source) -> pd.DataFrame:
    """The table in `source`, by the file's row numbers, with floats in each column of numbers.

    ``attrs["notes"]`` tells of rows left out, and of each column that is text only because of a
    minority of its cells.
    """
    cells = read_cells(source)
    footer, delimiter = summary_rows(cells), cells.attrs["delimiter"]
    notes = [f"Left out as a total or other summary: {list_rows(footer)}."] if footer.size else []
    columns = {}
    for name, column in cells.drop(footer).items():
        try:
            columns[name] = parse_numbers(column, delimiter)
        except InputError as error:
            columns[name] = column.mask(is_missing(column))
            if columns[name].dropna().str.fullmatch(r"[-−\d.,]+").mean() >= 0.5:
                notes.append(f"Column {name!r} was not read as numbers. {error}")
    table = pd.DataFrame(columns)
    table.attrs = {"notes": notes}
    return table
