"""scripts/jobs.sh, on a pretend machine of 16 CPUs."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

JOBS = Path(__file__).resolve().parents[2] / "scripts/jobs.sh"
GIB = 1 << 30
ROOMY = {"proc/meminfo": "MemTotal: 1 kB\nMemAvailable:   67108864 kB\n"}
V1 = ROOMY | {"proc/self/cgroup": "5:pids:/a\n4:memory:/a\n3:cpu,cpuacct:/a\n"}
V2 = ROOMY | {"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "max\n"}


def jobs(files, **env):
    commands = {"nproc": "#!/bin/sh\necho 16", "sysctl": f"#!/bin/sh\necho {8 * GIB}"}
    with tempfile.TemporaryDirectory() as root:
        for name, text in (files | commands).items():
            Path(root, name).parent.mkdir(parents=True, exist_ok=True)
            Path(root, name).write_text(str(text))
            Path(root, name).chmod(0o755)
        env["PATH"] = root + os.pathsep + os.defpath
        result = subprocess.run([JOBS, root], env=env, capture_output=True, text=True)
    return result.stderr or int(result.stdout)


class Jobs(unittest.TestCase):
    def test_with_room_there_is_one_for_each_cpu(self):
        unlimited = {"sys/fs/cgroup/memory/memory.limit_in_bytes": 9223372036854771712,
                     "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": -1,
                     "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": 100000}
        self.assertEqual([jobs(ROOMY), jobs(V2), jobs(V1 | unlimited)], [16] * 3)

    def test_memory_bounds_them(self):
        self.assertEqual(jobs({"proc/meminfo": "MemAvailable: 2097152 kB"}), 2)
        self.assertEqual(jobs(V2 | {"sys/fs/cgroup/a/memory.max": 2 * GIB}), 2)
        self.assertEqual(jobs(V1 | {"sys/fs/cgroup/memory/memory.limit_in_bytes": GIB // 4}), 1)
        self.assertEqual(jobs({}), 9)  # as on macOS

    def test_a_cpu_quota_bounds_them(self):
        self.assertEqual(jobs(V2 | {"sys/fs/cgroup/cpu.max": "250000 100000\n"}), 3)
        quota = {"sys/fs/cgroup/cpu,cpuacct/a/cpu.cfs_quota_us": 50000,
                 "sys/fs/cgroup/cpu,cpuacct/a/cpu.cfs_period_us": 100000}
        self.assertEqual(jobs(V1 | quota), 1)

    def test_the_user_has_the_last_word(self):
        self.assertEqual(jobs(ROOMY, CHM_JOBS="40"), 40)
        self.assertIn("CHM_JOBS must be a whole number", jobs(ROOMY, CHM_JOBS="0"))


if __name__ == "__main__":
    unittest.main()
