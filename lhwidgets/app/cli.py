"""The ``lhwidgets`` command."""

import argparse
import io
import sys
from collections.abc import Callable, Sequence

from lhwidgets import __version__
from lhwidgets.app import report
from lhwidgets.core.errors import InputError
from lhwidgets.data.public import data_folder, download, public_sets
from lhwidgets.papers import coggins2013, hordyk2016, omalley2021, schemmel2022, scherrer2021
from lhwidgets.papers.reproduction import Reproduction

PAPERS: dict[str, Callable[[], Reproduction]] = {
    "schemmel2022": schemmel2022.reproduce,
    "coggins2013": coggins2013.reproduce,
    "omalley2021": omalley2021.reproduce,
    "scherrer2021": scherrer2021.reproduce,
    "hordyk2016": hordyk2016.reproduce,
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status: 1 for a mismatch, and 2 for bad input."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a Windows code page has no "∞"
        sys.stdout.reconfigure(errors="replace", line_buffering=True)
    arguments = _parser().parse_args(words)
    try:
        return int(arguments.run(arguments))
    except InputError as error:
        print(f"lhwidgets: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lhwidgets", description="Fish life history. With no command, serves the tutorials."
    )
    parser.add_argument("--version", action="version", version=f"lhwidgets {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="open the gallery of tutorials")
    serve.add_argument("--port", type=int, help="by default 8866, or the next free one")
    serve.add_argument("--no-browser", action="store_true", help="only print the address")
    serve.set_defaults(run=_serve)

    reproduce = commands.add_parser("reproduce", help="print published values beside computed ones")
    reproduce.add_argument("paper", nargs="?", choices=PAPERS, help="by default, every paper")
    reproduce.set_defaults(run=_reproduce)

    data = commands.add_parser("data", help="download the public data sets")
    data.add_argument("names", nargs="*", metavar="NAME", help="by default, all of them")
    data.add_argument("--list", action="store_true", help="only list them, with their credits")
    data.set_defaults(run=_data)

    report.add_command(commands.add_parser("report", help="write a stock's report from its files"))
    return parser


def _serve(arguments: argparse.Namespace) -> int:
    from lhwidgets.app.server import serve  # Voila is slow to import

    serve(arguments.port, open_browser=not arguments.no_browser)
    return 0


def _data(arguments: argparse.Namespace) -> int:
    if not arguments.list:
        print(f"Downloading to {data_folder()}…")
    for name in public_sets if arguments.list else download(arguments.names or None):
        entry = public_sets[name]
        print(f"{name}: {entry.title}. {entry.credit} Licence: {entry.licence}.")
    return 0


def _reproduce(arguments: argparse.Namespace) -> int:
    mismatches = 0
    for paper in [arguments.paper] if arguments.paper else PAPERS:
        print(f"Recomputing {paper}…", file=sys.stderr)
        reproduction = PAPERS[paper]()
        print(reproduction.to_text(), end="\n\n")
        mismatches += reproduction.mismatches
    return 1 if mismatches else 0
