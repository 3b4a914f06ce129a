"""Fish life history: simulators, growth fits and sampling studies.

This namespace imports no widget library. The widgets are in `lhwidgets.widgets`. Its names are
listed in ``__init__.pyi`` and load on first use, since every Jupyter server imports this package.
"""

from typing import Any

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def load_ipython_extension(shell: Any) -> None:
    """Called by ``%load_ext lhwidgets``."""
    from lhwidgets.app.jupyter.ipython import extend

    extend(shell)
