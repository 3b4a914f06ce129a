"""Which charts each kind of result has, so that `result.plot()` can find them."""

import inspect
import pkgutil
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lhwidgets.charts.base.description import Chart
from lhwidgets.charts.base.static import draw, figure_size
from lhwidgets.core.checks import check_choice
from lhwidgets.core.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KINDS: dict[type, dict[str, Callable[..., Chart]]] = {}


def plots(result_type: type, /, **kinds: Callable[..., Chart]) -> None:
    """Name the charts of `result_type`, the main one first. Each takes the result, then options."""
    _KINDS.setdefault(result_type, {}).update(kinds)


def kinds_of(result: object) -> Mapping[str, Callable[..., Chart]]:
    """The charts that `result` has."""
    _import_charts()
    return next((_KINDS[each] for each in type(result).__mro__ if each in _KINDS), {})


def chart_of(result: object, kind: str | None = None, /, **options: Any) -> Chart:
    """The description of the chart that ``result.plot(kind=kind, **options)`` draws."""
    if not (kinds := kinds_of(result)):
        raise InputError(f"A {type(result).__name__} has no chart.")
    kind = next(iter(kinds)) if kind is None else kind
    check_choice("The kind of chart", kind, kinds)
    _, *known = inspect.signature(kinds[kind]).parameters
    if unknown := [name for name in options if name not in known]:
        takes = ", ".join(f"`{name}`" for name in known) or "none"
        raise InputError(f"The {kind!r} chart has no option `{unknown[0]}`. It takes {takes}.")
    return kinds[kind](result, **options)


def plot(result: object, ax: "Axes | None", kind: str | None, /, **options: Any) -> "Axes":
    """Draw a chart of `result` on `ax`, or else on a new pyplot figure."""
    if isinstance(ax, str):
        raise InputError(f"The first argument is the axes. To choose a chart, say `kind={ax!r}`.")
    chart = chart_of(result, kind, **options)
    if ax is None:
        from matplotlib import pyplot  # so that a notebook shows it, and `pyplot.show()` does

        _, ax = pyplot.subplots(figsize=figure_size([[chart]]), layout="constrained")
    draw(chart, ax)
    return ax


@cache
def _import_charts() -> None:
    """Import every module of charts, since each names those of its own results."""
    for module in pkgutil.walk_packages([str(Path(__file__).parents[1])], "lhwidgets.charts."):
        import_module(module.name)
    import_module("lhwidgets.assessment.report.plots")  # an assessment plots its report's charts
