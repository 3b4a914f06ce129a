import os

import pytest

from lhwidgets.core import machine

GB = 2**30
VERSION_2 = {
    "proc/self/cgroup": "0::/pod/container\n",
    "sys/fs/cgroup/pod/container/memory.max": "max",
    "sys/fs/cgroup/pod/container/memory.current": "1",
    "sys/fs/cgroup/pod/container/cpu.max": "max 100000",
    "sys/fs/cgroup/pod/memory.max": GB,
    "sys/fs/cgroup/pod/memory.current": GB - 1000,
    "sys/fs/cgroup/pod/memory.stat": "anon 5\ninactive_file 200\n",
    "sys/fs/cgroup/pod/cpu.max": "250000 100000",
}
# Docker shows the host's path, but mounts the container's own group at the root.
VERSION_1 = {
    "proc/self/cgroup": "4:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": GB,
    "sys/fs/cgroup/memory/memory.usage_in_bytes": GB - 1000,
    "sys/fs/cgroup/memory/memory.stat": "inactive_file 1\ntotal_inactive_file 200\n",
    "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "250000",
    "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000",
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2, {}], ids=["v1", "v2", "no container"])
def test_a_containers_limits_come_before_its_hosts(files, tmp_path, monkeypatch):
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(content))
    monkeypatch.setattr(machine, "_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert machine.cores.__wrapped__() == (3 if files else 64)
    assert (machine.free_memory() == 1200) == bool(files)
