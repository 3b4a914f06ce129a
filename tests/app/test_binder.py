import os
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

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
