"""Two users of a real JupyterHub, on localhost."""

import os
import shutil

import platformdirs
import pytest
import requests
from playwright.sync_api import expect

from tests.browser.driving import Visit, eventually, free_port, serving
from tests.support import unavailable

pytestmark = pytest.mark.slow
SETTINGS = """
c.JupyterHub.ip = c.JupyterHub.hub_ip = "127.0.0.1"
c.JupyterHub.hub_port = {hub}
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{proxy}"
c.JupyterHub.authenticator_class = "dummy"
c.Authenticator.allow_all = True
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = "{home}/{{username}}"
c.Spawner.args = ["--allow-root"]
c.Spawner.http_timeout = 120
c.Spawner.environment = {environment!r}
"""


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    if not shutil.which("configurable-http-proxy"):
        unavailable("JupyterHub's proxy, configurable-http-proxy, is not installed")
    home = tmp_path_factory.mktemp("hub")
    cache = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("lhwidgets")
    shared = {"NUMBA_CACHE_DIR": cache, "PATH": os.environ["PATH"]}
    settings = SETTINGS.format(hub=free_port(), proxy=free_port(), home=home, environment=shared)
    (home / "jupyterhub_config.py").write_text(settings)
    env = {"NODE_PATH": "/usr/share/nodejs", **os.environ}  # Debian's proxy, under any Node
    with serving("jupyterhub", "--port", cwd=home, env=env) as address:
        eventually(lambda: requests.get(f"{address}/hub/login", timeout=60).ok)
        yield address


def sign_in(browser, hub, name):
    visit = Visit(browser, f"{hub}/hub/user-redirect/lhwidgets/02_age_length_keys.ipynb")
    visit.page.set_default_timeout(300_000)
    visit.page.get_by_label("Username").fill(name)
    visit.page.get_by_label("Password").press("Enter")
    visit.page.wait_for_url(f"{hub}/user/{name}/lhwidgets/*", wait_until="commit")
    visit.problems.clear()  # the hub's own pages are not ours to judge
    visit.settle()
    return visit


def test_two_users_each_have_their_own_tutorial_and_keep_their_connection(browser, hub):
    visits = {f: sign_in(browser, hub, name) for name, f in (("a", "0.21"), ("b", "0.07"))}
    for f, visit in visits.items():
        visit.step("What is in the catch").type("Fishing mortality", f)
    for f, visit in visits.items():
        expect(visit.step("What is in the catch").reading).to_contain_text(f"F = {f},")
        with visit.page.expect_response("**/api/kernels/*") as polled:
            pass
        assert polled.value.status == 200
        expect(visit.page.locator(".lh-lost")).to_have_count(0)
        visit.assert_no_problems()
    first = visits["0.21"]
    first.page.reload()
    expect(first.step("What is in the catch").reading).to_contain_text("F = 0.21,")
    with first.page.expect_response("**/api/progress") as asked:
        first.page.get_by_role("link", name="All tutorials").click()
    assert asked.value.status == 200
    first.page.goto(f"{hub}/user/b/lhwidgets/index.ipynb")
    expect(first.page.locator(".lh-card")).to_have_count(0)
    for visit in visits.values():
        visit.close()
