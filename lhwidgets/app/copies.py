"""Copy the notebooks, for a user to edit."""

from pathlib import Path

from lhwidgets.app.paths import NOTEBOOKS
from lhwidgets.core.errors import InputError


def copy_notebooks(folder: Path) -> str:
    """Copy each notebook that `folder` lacks, and say what was done. Nothing is overwritten."""
    copied, kept = 0, []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for source in sorted(NOTEBOOKS.glob("*.ipynb")):
            if not (target := folder / source.name).exists():
                with target.open("xb") as file:
                    file.write(source.read_bytes())
                copied += 1
            elif not target.is_file() or target.read_bytes() != source.read_bytes():
                kept.append(source.name)
    except OSError as error:
        raise InputError(f"Cannot copy the notebooks to {folder}: {error.strerror}.") from error
    own = f" Kept your own {', '.join(kept)}. Rename one to get a fresh copy." if kept else ""
    return f"Copied {copied} notebook{'' if copied == 1 else 's'}.{own}"
