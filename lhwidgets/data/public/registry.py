"""The public data sets that can be downloaded.

Each is a row of sets.csv. One from a new repository also needs a line in `_COLLECTIONS`.
"""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib.resources import files
from urllib.parse import quote

#: By repository: the address of its files at a pinned commit, its credit and its licence.
_COLLECTIONS = {
    "FSAdata": (
        "https://raw.githubusercontent.com/fishR-Core-Team/FSAdata/"
        "2db85a9eaed25f9d13be5a3a5fde5dce0cf125c7/data-raw/",
        "Distributed in FSAdata 0.4.1, maintained by Derek H. Ogle.",
        "GPL, version 2 or later",
    ),
    "LBSPR": (
        "https://raw.githubusercontent.com/AdrianHordyk/LBSPR/"
        "45db8de5f00507f1ee5bd39ed56b23ce508457e8/inst/",
        "Distributed in the R package LBSPR 0.1.9, by Adrian Hordyk.",
        "GPL, version 3",
    ),
    "sizeMat": (
        "https://raw.githubusercontent.com/ejosymart/sizeMat/"
        "7ba8e5c3e43486947f0bbba798caede157803edc/data-raw/",
        "Distributed in the R package sizeMat.",
        "GPL, version 2",
    ),
    "Opakapaka": (
        "https://raw.githubusercontent.com/stevescherrer/Ch4-Opakapaka-Growth/"
        "b8c0d3881be889d8197bb0f9251f011ed98850f1/Analysis/data/",
        "Distributed by Stephen Scherrer with the code of Scherrer et al. (2021).",
        "MIT for the repository, which says nothing of the data in particular",
    ),
}


@dataclass(frozen=True, kw_only=True)
class PublicSet:
    """Where a public data set is, whose it is, and how to read it.

    Attributes
    ----------
    title : str
    kind : {"ages", "readings", "catch_at_age", "tags", "lengths", "fish"}
    columns : mapping
        The file's heading for each role, such as "age" and "length".
    unit : str
        The unit of length, or "" if the set has no lengths.
    file : str
        Its name in the data folder.
    url, sha256, credit, licence : str
    distributor : str
        The sentence that ends `credit`.
    """

    title: str
    kind: str
    columns: Mapping[str, str]
    unit: str
    file: str
    url: str
    sha256: str
    credit: str
    licence: str
    distributor: str


def _registered() -> Iterator[tuple[str, PublicSet]]:
    text = files(__package__).joinpath("sets.csv").read_text(encoding="utf-8")
    for row in csv.DictReader(text.splitlines()):
        address, distributor, licence = _COLLECTIONS[row["collection"]]
        entry = PublicSet(
            title=row["title"],
            kind=row["kind"],
            columns=dict(pair.split("=") for pair in row["columns"].split()),
            unit=row["unit"],
            file=row["file"],
            url=address + quote(row["file"]),
            sha256=row["sha256"],
            credit=f"{row['credit']} {distributor}",
            licence=licence,
            distributor=distributor,
        )
        yield row["name"], entry


#: The public data sets, by name.
public_sets: dict[str, PublicSet] = dict(_registered())
