from dataclasses import replace

import numpy as np

from lhwidgets import charts
from lhwidgets.charts.base.change import History
from lhwidgets.charts.base.values import alternative, series_of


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
