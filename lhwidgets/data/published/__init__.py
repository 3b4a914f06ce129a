"""The values that the papers print. README.md, beside the tables, gives the credit for each."""

from importlib.resources import files

import pandas as pd


def published(name: str) -> pd.DataFrame:
    """One of the tables in this folder."""
    with files(__name__).joinpath(f"{name}.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file, keep_default_na=False, na_values=[""])
