"""The values that the papers print. README.md, in this folder, gives the credit for each."""

from importlib.resources import files

import pandas as pd


def published(name: str) -> pd.DataFrame:
    """A table in a paper's folder: "hordyk2016_palau" is hordyk2016/palau.csv."""
    paper, _, table = name.partition("_")
    with files(f"{__package__}.{paper}").joinpath(f"{table}.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file, keep_default_na=False, na_values=[""])
