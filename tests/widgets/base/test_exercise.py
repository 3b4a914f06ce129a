import math
import time

import pytest

import lhwidgets as lh
import lhwidgets.widgets as w


class Rectangle:
    """An exercise on an area, whose height starts at twice a unit that can be changed too."""

    def __init__(self, measure=float, **options):
        self.width = w.Control(w.Number("width", "Width (cm)", 10))
        self.unit = w.Control(w.Number("unit", "Unit", 1))
        self.height = w.Control(lambda unit: w.Number("h", "Height", 2 * unit), unit=self.unit)
        area = w.Derived(lambda width, height: width * height, self.width, self.height)
        self.exercise = w.Exercise(
            area, "Widen it.", "width", "the area", measure, "It is a product.", **options
        )


def press(exercise, **message):
    """Send what a button sends, and wait for the answer."""
    before, deadline = exercise.content, time.monotonic() + 30
    exercise._handle_custom_msg(message, [])
    while exercise.content is before or exercise.content["stage"] == "busy":
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return exercise.content


@pytest.mark.parametrize("answer", ["rise", "fall", "stay about the same"])
@pytest.mark.parametrize(
    ("width", "outcome", "told"),
    [
        (15, "rise", "to 15, and the area rose: from 20 to 30."),
        (-5, "fall", "to −5, and the area fell: from 20 to −10."),
        (10.2, "stay about the same", "stayed about the same: from 20 to 20.4."),
    ],
)
def test_the_verdict_follows_what_was_measured(answer, width, outcome, told):
    shape = Rectangle()
    shape.exercise.predict(answer)
    shape.width.set(width=width)
    shape.exercise.check()
    assert told in shape.exercise.value
    assert shape.exercise.content["right"] == (answer == outcome)
    assert ("As you predicted" in shape.exercise.value) == (answer == outcome)


def test_the_margin_and_the_unit_can_be_set():
    shape = Rectangle(same_within=0.01, unit="cm²")
    shape.exercise.predict("rise")
    shape.width.set(width=10.2)
    shape.exercise.check()
    assert "rose: from 20\u00a0cm² to 20.4\u00a0cm²" in shape.exercise.value


def test_the_explanation_waits_for_the_named_control():
    shape = Rectangle()
    shape.exercise.predict("rise")
    shape.height.set(h=5)
    shape.exercise.check()
    assert "has not changed yet" in shape.exercise.value
    assert "why" not in shape.exercise.content

    shape.width.set(width=2000)
    shape.exercise.check()
    assert "“Width (cm)” from 10 to 2,000 and “Height” from 2 to 5," in shape.exercise.value
    assert shape.exercise.content["why"] == "It is a product."


def test_a_default_that_follows_is_not_put_down_to_the_student():
    shape = Rectangle()
    shape.width.set(width=4)
    shape.exercise.predict("rise")
    shape.width.edits = {}  # Reset is a change too
    shape.unit.set(unit=3)
    shape.exercise.check()
    assert "“Unit” from 1 to 3 and “Width (cm)” from 4 to 10, and the area" in shape.exercise.value


def test_misuse_is_refused():
    exercise = Rectangle().exercise
    with pytest.raises(lh.InputError, match="prediction first"):
        exercise.check()
    with pytest.raises(lh.InputError, match="one of 'rise'"):
        exercise.predict("double")


@pytest.mark.parametrize("nothing", [None, math.nan, math.inf])
def test_settings_that_give_no_number_are_explained(nothing):
    shown = press(Rectangle(lambda _: nothing).exercise, action="predict", answer="rise")
    assert shown["stage"] == "predict"
    assert "no value for the area" in shown["feedback"]


def test_the_buttons_lead_through_a_bad_entry_and_back_to_the_start():
    shape = Rectangle()
    assert press(shape.exercise, action="predict", answer="fall")["stage"] == "try"
    shape.width.edits = {"width": "wide"}
    shown = press(shape.exercise, action="check")
    assert shown["stage"] == "try"
    assert "must be a number" in shown["feedback"]
    shape.width.set(width=1)
    assert press(shape.exercise, action="check")["right"]
    shown = press(shape.exercise, action="reset")
    assert (shown["stage"], shown["feedback"], "why" in shown) == ("predict", "", False)
