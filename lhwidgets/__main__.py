"""``python -m lhwidgets`` is the ``lhwidgets`` command."""

from lhwidgets.app.cli import main

raise SystemExit(main())
