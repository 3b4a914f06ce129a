"""Download public data sets when asked to, and read them from disk."""

import hashlib
import logging
import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import pandas as pd
import platformdirs

from lhwidgets.core.checks import check_choice
from lhwidgets.core.errors import InputError
from lhwidgets.core.progress import stages
from lhwidgets.core.table_info import mark
from lhwidgets.data.files.sheets import open_sheets, parse_sheet
from lhwidgets.data.public.registry import PublicSet, public_sets
from lhwidgets.data.readers.ages import parse_ages
from lhwidgets.data.readers.fish import parse_fish
from lhwidgets.data.readers.lengths import parse_length_sample
from lhwidgets.data.readers.readings import parse_numeric
from lhwidgets.data.readers.tags import parse_tags

_TIMEOUT_SECONDS = 10
_READERS: dict[str, Callable[..., pd.DataFrame]] = {
    "ages": parse_ages,
    "fish": parse_fish,
    "lengths": parse_length_sample,
    "tags": parse_tags,
}


def data_folder() -> Path:
    """The folder for public data: the one named in LHWIDGETS_DATA, or else the user's cache.

    Returns
    -------
    pathlib.Path
        The folder, which may not exist until something is downloaded.

    See Also
    --------
    download : Fetch sets into the folder.
    load_public : Read a set from it.

    Examples
    --------
    Where to copy a set's file on a machine with no network:

    >>> import lhwidgets as lh
    >>> path = lh.data_folder() / lh.public_sets["Croaker2"].file
    >>> path.name
    'Croaker2.csv'
    """
    if chosen := os.environ.get("LHWIDGETS_DATA"):
        return Path(chosen).expanduser()
    return platformdirs.user_cache_path("lhwidgets") / "data"


def is_downloaded(name: str) -> bool:
    """Whether a set of `public_sets` is on disk, with the right checksum.

    Parameters
    ----------
    name : str
        A name from `public_sets`. Any other raises an `InputError`.

    Returns
    -------
    bool
        False if its file in `data_folder` is missing, unreadable or changed.

    See Also
    --------
    download : Fetch a set, or replace a damaged copy.
    load_public : Read a set from disk.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> lh.public_sets["Croaker2"].title
    'Croaker, by sex'
    >>> if lh.is_downloaded("Croaker2"):  # doctest: +SKIP
    ...     croaker = lh.load_public("Croaker2")
    """
    check_choice("The data set", name, public_sets)
    try:
        _verified(name)
    except InputError:
        return False
    return True


def download(names: str | Iterable[str] | None = None) -> dict[str, Path]:
    """Download sets into `data_folder`. Nothing else in the package touches the network.

    A set that is already there is not fetched again, and one with the wrong checksum is replaced.
    A file takes its name only once its checksum is right.

    Parameters
    ----------
    names : str or sequence of str, optional
        Names from `public_sets`. By default, all of them.

    Returns
    -------
    dict
        The `pathlib.Path` of each set's file, by name.

    Raises
    ------
    InputError
        After every set has been tried, naming those that failed and why. The others are kept.

    See Also
    --------
    public_sets : The sets, with their credits and licences.
    load_public : Read a set once it is on disk.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> names = [name for name, each in lh.public_sets.items() if each.kind == "catch_at_age"]
    >>> names[:2]
    ['FHCatfish', 'RockBassCL']
    >>> paths = lh.download(names)  # doctest: +SKIP
    """
    wanted = [names] if isinstance(names, str) else list(public_sets if names is None else names)
    for name in wanted:
        check_choice("The data set", name, public_sets)
    failures: dict[str, list[str]] = {}
    for name in stages(wanted):
        if not is_downloaded(name) and (cause := _fetch(public_sets[name])):
            failures.setdefault(cause, []).append(name)
    if failures:
        causes = (f"Could not download {', '.join(s)}: {cause}" for cause, s in failures.items())
        raise InputError(" ".join(causes))
    return {name: data_folder() / public_sets[name].file for name in wanted}


def load_public(name: str) -> pd.DataFrame:
    """Read a set of `public_sets` from disk, after checking its checksum. It never downloads.

    Parameters
    ----------
    name : str
        A name from `public_sets`.

    Returns
    -------
    DataFrame
        For the kinds "ages", "lengths" and "tags", what their reader returns. Otherwise the file's
        columns, with ``attrs["readers"]`` for "readings", and `age` and `catch` for "catch_at_age".
        `attrs` also holds the "unit", "title", "credit" and "licence".

    Raises
    ------
    InputError
        If the set has not been downloaded, or its file has changed.

    See Also
    --------
    download : Fetch the set first.
    public_sets : The sets, with their kinds, credits and licences.

    Examples
    --------
    >>> import lhwidgets as lh
    >>> entry = lh.public_sets["Croaker2"]
    >>> entry.kind, entry.unit
    ('ages', 'mm')
    >>> paths = lh.download("Croaker2")  # doctest: +SKIP
    >>> fit = lh.fit_growth(lh.load_public("Croaker2"))  # doctest: +SKIP
    """
    check_choice("The data set", name, public_sets)
    entry, sheets = public_sets[name], open_sheets(_verified(name))
    if entry.kind in _READERS:
        table = parse_sheet(sheets, partial(_READERS[entry.kind], **entry.columns))
    elif entry.kind == "readings":
        table = parse_sheet(sheets, parse_numeric)
        mark(table, readers=tuple(entry.columns.values()))
    else:
        roles = {heading: role for role, heading in entry.columns.items()}
        table = parse_sheet(sheets, parse_numeric).rename(columns=roles)
    return mark(
        table, unit=entry.unit, title=entry.title, credit=entry.credit, licence=entry.licence
    )


def _verified(name: str) -> bytes:
    path = data_folder() / public_sets[name].file
    try:
        content = path.read_bytes()
    except FileNotFoundError as error:
        raise InputError(
            f"{name} has not been downloaded. Run `lhwidgets data`, or lh.download({name!r})."
        ) from error
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}.") from error
    if hashlib.sha256(content).hexdigest() != public_sets[name].sha256:
        raise InputError(
            f"{path} has the wrong checksum, so it was changed or damaged. Download it again."
        )
    return content


def _fetch(entry: PublicSet) -> str:
    """Download one file. Returns the cause of a failure, or "" if there was none."""
    import pooch  # slow to import, and seldom needed
    import requests

    def quiet(record: logging.LogRecord) -> bool:
        return record.levelno > logging.INFO

    folder, host = data_folder(), urlsplit(entry.url).hostname
    pooch.get_logger().addFilter(quiet)  # or its lines would appear in a notebook's cells
    try:
        downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
        pooch.retrieve(entry.url, entry.sha256, entry.file, folder, downloader=downloader)
        (folder / entry.file).chmod(0o644)  # a class may share the folder
    except requests.HTTPError as error:
        return f"{host} answered with error {getattr(error.response, 'status_code', '')}."
    except requests.Timeout:
        return f"{host} did not answer in time. Check the network, and try again."
    except requests.RequestException as error:
        # Only a failure to connect carries a reason from urllib3.
        if any(hasattr(cause, "reason") for cause in error.args):
            return f"{host} cannot be reached. Check the network, and try again."
        return "the connection was dropped before the whole file arrived. Try again."
    except OSError:
        return f"the folder {folder} cannot be written to. Set LHWIDGETS_DATA to another."
    except ValueError:
        return "what arrived has the wrong checksum, and was discarded."
    finally:
        pooch.get_logger().removeFilter(quiet)
    return ""
