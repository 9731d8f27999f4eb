"""The limits of a control group are seen. Made-up files stand where only this test sees them."""

import subprocess
import sys

import pytest

# The limits are set on the job, and the process is in a step within that job, as under SLURM.
VERSION_1 = (
    "4:memory:/job/step\n3:cpu,cpuacct:/job/step\n",
    "1 0 0:1 / {0}/memory rw - cgroup cgroup rw,memory\n"
    "2 0 0:2 / {0}/cpu rw - cgroup cgroup rw,cpu,cpuacct\n",
    {
        "memory/job/memory.limit_in_bytes": 10**9,
        "memory/job/memory.usage_in_bytes": 1000,
        "memory/job/memory.stat": "total_inactive_file 0",
        "memory/job/step/memory.limit_in_bytes": 2**63 - 4096,
        "memory/job/step/memory.usage_in_bytes": 1000,
        "memory/job/step/memory.stat": "total_inactive_file 0",
        "cpu/job/cpu.cfs_quota_us": 50_000,
        "cpu/job/cpu.cfs_period_us": 100_000,
        "cpu/job/step/cpu.cfs_quota_us": -1,
        "cpu/job/step/cpu.cfs_period_us": 100_000,
    },
)
VERSION_2 = (
    "0::/job/step\n",
    "1 0 0:1 / {0} rw - cgroup2 cgroup2 rw\n",
    {
        "cgroup.controllers": "cpu memory",
        "job/memory.max": 10**9,
        "job/memory.current": 1000,
        "job/memory.stat": "inactive_file 0",
        "job/cpu.max": "50000 100000",
        "job/step/memory.max": "max",
        "job/step/memory.current": 1000,
        "job/step/memory.stat": "inactive_file 0",
        "job/step/cpu.max": "max 100000",
    },
)


@pytest.mark.installation
@pytest.mark.parametrize(("groups", "mounts", "files"), [VERSION_1, VERSION_2], ids=["v1", "v2"])
def test_the_memory_limit_and_the_cpu_quota_of_a_cluster_job_count(groups, mounts, files, tmp_path):
    private = ["unshare", "--mount", "--map-root-user", "sh", "-c"]
    if subprocess.run([*private, "true"], check=False).returncode:
        pytest.skip("this user may not mount a file system")
    own = {"own/cgroup": groups, "own/mountinfo": mounts.format(tmp_path)}
    for name, content in (files | own).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    code = "from nested_resetting.machine import *; print(usable_bytes(), usable_cores())"
    script = 'mount --bind "$1" /proc/$$ && exec "$2" -c "$3"'
    command = [*private, script, "sh", tmp_path / "own", sys.executable, code]
    assert subprocess.check_output(command, text=True) == "1000000000 1\n"
