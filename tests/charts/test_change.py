from dataclasses import replace

import numpy as np
import pandas as pd

import lhwidgets as lh
from lhwidgets import charts
from lhwidgets.charts.base.change import History
from lhwidgets.charts.base.parts import years_axis
from lhwidgets.charts.base.values import alternative, series_of
from lhwidgets.charts.lengths import elefan_chart, elefan_ridge_chart


def rising(top, label="Length"):
    line = charts.Line([0, 1, 2], [0, top / 2, top], label="Fish")
    return charts.Chart("Growth", charts.Axis("Age"), charts.Axis(label, low=0), [line])


def tops(history):
    return [np.nanmax(path.y) for path in history.ghost]


def test_axes_hold_until_the_data_would_leave_them_or_be_lost_in_them():
    history = History()
    first, lower, higher, more, tiny = (
        history.next(rising(top), now=10 * i).y for i, top in enumerate([30, 15, 90, 95, 5])
    )
    assert lower == first
    assert (higher.low, higher.high > 95, more) == (0, True, higher)
    assert tiny.high < 6


def test_the_ghost_is_the_state_before_a_whole_movement_or_the_pinned_one():
    history = History()
    for now, top in [(0, 30), (10, 31), (10.2, 32), (10.4, 33)]:
        history.next(rising(top), now)
    assert tops(history) == [30]
    history.next(rising(40), 20)
    history.next(rising(40), 30)  # a redrawing that changes nothing
    assert tops(history) == [33]
    history.pin(True)
    for now, top in [(40, 20), (50, 25)]:
        history.next(rising(top), now)
    assert tops(history) == [40]
    history.clear()
    assert (history.scene().y.high < 27, tops(history)) == (True, [])


def test_no_ghost_is_left_behind_another_quantity_or_behind_real_fish():
    for other in (rising(20, "Weight"), replace(rising(20), simulated=True)):
        history = History()
        history.next(rising(30), 0)
        history.pin(True)
        assert history.next(other, 10).y.high < 22
        assert (history.ghost, history.pinned) == ([], False)


def test_the_values_that_are_read_out_are_the_charts_own():
    layers = [charts.Bars([0, 2, 4], [1, 9, 3], 2, label="Catch"), charts.Rule(y=5, label="Mean")]
    chart = charts.Chart(
        "Lengths", charts.Axis("Length"), charts.Axis("Fish"), layers, simulated=True
    )
    assert alternative(chart, series_of(chart)) == (
        "Lengths (simulated). Fish against Length. Catch: from (1, 1) to (5, 3), highest at "
        "(3, 9). Mean: a line at 5."
    )


def test_a_year_with_no_tick_is_read_out_as_itself():
    line = charts.Line(range(8), [1, 2, 3, 9, 3, 2, 1, 2])
    years = years_axis(pd.Index(range(2015, 2023)))
    chart = charts.Chart("SPR", years, charts.Axis("SPR"), [line])
    assert "2018" not in years.names.values()
    assert "(2015, 1) to (2022, 2), highest at (2018, 9)" in alternative(chart, series_of(chart))


def test_elefans_charts_read_out_k_and_months_and_not_their_places_on_the_axis():
    fit = lh.fit_elefan(lh.example_lengths())
    ridge, months = elefan_ridge_chart(fit), elefan_chart(fit)
    assert f", {fit.params['k']:.3g})" in alternative(ridge, series_of(ridge)).split("Estimate")[1]
    named = {months.x.name_at(at) for at in series_of(months)[0].x}
    assert named == set(fit.counts.columns.strftime("%b %Y"))


def test_a_bar_beside_its_tick_has_its_groups_name_and_a_number_stays_a_number():
    assert charts.Axis("Age", names={0: "1", 1: "2–4"}).name_at(0.73) == "2–4"
    assert charts.Axis("Age", names={1: "1", 2: "2"}).name_at(1.4) is None
