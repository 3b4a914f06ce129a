"""Run the named benchmarks, or all of them, and print one table."""

import argparse
import io
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

from benchmarks.harness import table


def main() -> None:
    """Every module of this package but the harness is a benchmark."""
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    known = [m.name for m in modules if m.name != "harness" and not m.name.startswith("_")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="name", help=f"any of: {', '.join(known)}")
    names = parser.parse_args().names or known
    if unknown := [name for name in names if name not in known]:
        parser.error(f"there is no benchmark {unknown[0]!r}; choose from {', '.join(known)}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    print(table(row for name in names for row in import_module(f"benchmarks.{name}").run()))


if __name__ == "__main__":
    main()
