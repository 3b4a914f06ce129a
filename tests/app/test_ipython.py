import pytest
from IPython.core.error import UsageError
from IPython.core.interactiveshell import InteractiveShell

import lhwidgets as lh
import lhwidgets.widgets as w
from lhwidgets.app.examples import EXAMPLES, example
from lhwidgets.widgets.base.editor import Editor


@pytest.fixture(scope="module")
def shell():
    shell = InteractiveShell.instance()
    shell.run_line_magic("load_ext", "lhwidgets")
    yield shell
    InteractiveShell.clear_instance()


def test_a_result_is_displayed_with_its_chart(shell):
    fit = lh.fit_growth(lh.example_ages(lh.stocks["auricilla"]))
    page = shell.display_formatter.format(fit)[0]["text/html"]
    assert page.startswith(fit._repr_html_() + '<img alt="Length at age"')


def test_the_magic_opens_a_widget_on_an_example_or_on_the_users_own_fish(shell):
    assert shell.run_line_magic("lhwidgets", "growth_fitter").value.n == 400
    shell.user_ns["fish"] = lh.example_ages(lh.stocks["coruscans"], 90)
    fit = shell.run_line_magic("lhwidgets", "GrowthFitter fish, t0=-1").value
    assert (fit.n, fit.params["t0"]) == (90, -1)
    with pytest.raises(UsageError, match="Did you mean GrowthFitter"):
        shell.run_line_magic("lhwidgets", "GrowthFiter")


def test_every_panel_and_editor_has_an_example():
    widgets = {name for name in w.__all__ if issubclass(getattr(w, name), w.Panel | Editor)}
    assert widgets - set(EXAMPLES) == {"Editor", "Panel", "Scene"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [name for name in EXAMPLES if issubclass(getattr(w, name), w.Panel)]
)
def test_each_example_opens(name):
    (panel := example(name)).refresh()
    assert panel.state in ("ready", "waiting"), panel.message
    assert panel.view.charts or panel.view.tables or panel.view.downloads
