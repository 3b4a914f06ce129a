import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow
NOTEBOOK = "05_spawning_potential"


def test_a_student_predicts_tries_and_checks(visit):
    exercise = visit.page.locator(".lh-exercise").first
    feedback = exercise.get_by_role("status")
    exercise.get_by_role("button", name="It will fall").press("Enter")
    expect(feedback).to_contain_text(
        "You predict that it will fall. Before the change it was 0.341."
    )
    expect(exercise.get_by_role("button", name="Check")).to_be_focused()

    exercise.get_by_role("button", name="Check").click()
    expect(feedback).to_contain_text("has not changed yet")
    expect(exercise).not_to_contain_text("lays no eggs")

    visit.step("spawning potential ratio").type("Length 50 % selected", "75")
    exercise.get_by_role("button", name="Check").click()
    expect(feedback).to_contain_text("from 50 to 75, and the SPR rose: from 0.341 to 0.650.")
    expect(feedback).to_contain_text("You predicted that it would fall.")
    expect(exercise).to_contain_text("lays no eggs")

    exercise.get_by_role("button", name="Start again").click()
    expect(exercise.get_by_role("button")).to_have_count(3)
    expect(exercise).not_to_contain_text("lays no eggs")
