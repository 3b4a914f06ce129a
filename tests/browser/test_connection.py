import pytest
from playwright.sync_api import expect

from tests.browser.driving import Visit

pytestmark = pytest.mark.slow
KEEP_SOCKETS = """window.sockets = [];
window.WebSocket = class extends WebSocket {
  constructor(...given) { super(...given); sockets.push(this); }
};"""
MOVE_AND_DROP = """(slider) => {
  slider.stepUp();
  slider.dispatchEvent(new Event('input'));
  sockets.at(-1).close();
}"""


@pytest.fixture
def visit(browser, address):
    visit = Visit(browser, "about:blank")
    visit.page.add_init_script(KEEP_SOCKETS)
    visit.page.goto(f"{address}/voila/render/02_age_length_keys.ipynb")
    visit.settle()
    yield visit
    visit.close()


def test_an_idle_page_keeps_its_connection_through_two_keep_alive_pings(visit):
    visit.page.wait_for_timeout(65_000)
    assert visit.page.evaluate("sockets.map((each) => each.readyState)") == [1]


def test_a_page_carries_on_after_its_connection_drops_in_the_middle_of_a_change(visit):
    step = visit.step("What is in the catch")
    for drops, f in enumerate(["0.21", "0.07", "0.33"], 1):
        step.panel.get_by_role("slider", name="Fishing mortality").evaluate(MOVE_AND_DROP)
        visit.page.wait_for_function(f"sockets[{drops}]?.readyState === 1")
        visit.page.wait_for_timeout(5000)  # for the page to fetch its state, which resets the form
        step.type("Fishing mortality", f)
        expect(step.reading).to_contain_text(f"F = {f},")
        visit.settle()
    visit.assert_no_problems()
