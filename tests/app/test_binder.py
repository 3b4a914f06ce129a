import json
import os
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
from jupyter_server.serverapp import ServerApp
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from packaging.requirements import Requirement
from traitlets.config import Application

ROOT = Path(__file__).parents[2]


def test_every_dependency_is_pinned_to_a_version_that_the_package_allows():
    lines = (ROOT / "binder/requirements.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if "==" in line)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for wanted in map(Requirement, project["dependencies"]):
        assert pins[wanted.name] in wanted.specifier


@pytest.mark.skipif(os.name == "nt" or not shutil.which("bash"), reason="Binder builds with bash")
@pytest.mark.parametrize(("failing", "status"), [("lhwidgets", 0), ("python", 1)])
def test_a_failed_download_does_not_fail_the_build_but_a_failed_compile_does(
    tmp_path, failing, status
):
    for name in ("lhwidgets", "python"):
        (tmp_path / name).write_text(f"#!/bin/sh\nexit {int(name == failing)}\n")
        (tmp_path / name).chmod(0o755)
    env = {"HOME": str(tmp_path), "PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    assert subprocess.run(["bash", "binder/postBuild"], cwd=ROOT, env=env).returncode == status
    assert (tmp_path / ".jupyter/jupyter_server_config.json").exists() == (status == 0)


def test_the_requirements_leave_the_base_images_lab_and_notebook_alone():
    lines = (ROOT / "binder/requirements.txt").read_text().splitlines()
    assert not {"jupyterlab", "notebook"} & {line.split("==")[0] for line in lines}


def test_an_open_page_is_not_culled_sooner_than_the_host_says(tmp_path):
    system, user = tmp_path / "system", tmp_path / "user"
    policy = {"cull_idle_timeout": 600, "cull_connected": True}  # as on mybinder.org
    for folder in (system, user):
        folder.mkdir()
    (system / "jupyter_server_config.json").write_text(json.dumps({"MappingKernelManager": policy}))
    shutil.copy(ROOT / "binder/jupyter_server_config.json", user)
    server = ServerApp()
    Application.load_config_file(server, "jupyter_server_config", [str(user), str(system)])
    assert server.default_url == "/lhwidgets/index.ipynb"
    assert AsyncMappingKernelManager(parent=server).cull_idle_timeout == 600
