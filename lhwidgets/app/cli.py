"""The ``lhwidgets`` command."""

import argparse
import io
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from lhwidgets import __version__, papers
from lhwidgets.app import report
from lhwidgets.app.copies import copy_notebooks
from lhwidgets.app.paths import NOTEBOOKS
from lhwidgets.app.server.pages import descriptions
from lhwidgets.core.errors import InputError
from lhwidgets.core.progress_bar import bar_in_terminal
from lhwidgets.data.public.downloads import data_folder, download
from lhwidgets.data.public.registry import public_sets


def _papers() -> tuple[str, ...]:
    found = [each.name for each in pkgutil.iter_modules(papers.__path__) if each.ispkg]
    taught = [each.get("paper") for each in descriptions(NOTEBOOKS).values()]
    return tuple(sorted(found, key=[*taught, *found].index))


#: The folders of `lhwidgets.papers`, each with a ``reproduce()``, in the order of their tutorials.
PAPERS = _papers()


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
    serve.add_argument("folder", nargs="?", type=Path, default=NOTEBOOKS, help="your edited copies")
    serve.add_argument("--ip", default="localhost", help="0.0.0.0 serves a class, with a token")
    serve.add_argument("--token", help="use this token, even on localhost")
    serve.add_argument(
        "--max-kernels",
        type=int,
        default=150,
        metavar="N",
        help="the most tutorials open at once, by default 150",
    )
    serve.add_argument("--port", type=int, help="by default 8866, or the next free one")
    serve.add_argument("--no-browser", action="store_true", help="only print the address")
    serve.add_argument("--no-fork", action="store_true", help="run the notebook for each page")
    serve.set_defaults(run=_serve)

    init = commands.add_parser("init", help="copy the notebooks, to edit them")
    init.add_argument("folder", type=Path, help="no file in it is overwritten")
    init.set_defaults(run=_init)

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
    from lhwidgets.app.server.launch import serve  # Voila is slow to import

    options = {name: getattr(arguments, name) for name in ("ip", "port", "token", "max_kernels")}
    serve(
        arguments.folder,
        open_browser=not arguments.no_browser,
        fork=not arguments.no_fork,
        **options,
    )
    return 0


def _init(arguments: argparse.Namespace) -> int:
    print(copy_notebooks(arguments.folder))
    print(f"Edit them in JupyterLab, then serve them with: lhwidgets serve {arguments.folder}")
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
        with bar_in_terminal(paper):
            reproduction = import_module(f"lhwidgets.papers.{paper}").reproduce()
        print(reproduction.to_text(), end="\n\n")
        mismatches += reproduction.mismatches
    return 1 if mismatches else 0
