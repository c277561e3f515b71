"""The CPU quota, read from files laid out as the kernel lays them out."""

import math
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SHOW_CPUS = sys.argv.pop(1)
CPUS = len(os.sched_getaffinity(0))
V2 = "sys/fs/cgroup"
GROUPS, MOUNTS = "proc/self/cgroup", "proc/self/mountinfo"


def version_one(folder, allowance):
    return {f"{folder}/cpu.cfs_quota_us": allowance, f"{folder}/cpu.cfs_period_us": "100000"}


def mount(top, point, kind, options="rw"):
    return f"32 31 0:29 {top} {point} rw,relatime shared:9 - {kind} cgroup {options}"


class CpuQuota(unittest.TestCase):
    def assert_quota(self, quota, files):
        with tempfile.TemporaryDirectory() as root:
            for name, text in files.items():
                Path(root, name).parent.mkdir(parents=True, exist_ok=True)
                Path(root, name).write_text(text + "\n")
            shown = subprocess.check_output([SHOW_CPUS], env=os.environ | {"CHM_CGROUP_ROOT": root})
        cpus = math.ceil(quota) if quota else CPUS
        self.assertEqual([float(word) for word in shown.split()], [cpus, quota])

    def test_no_files_mean_no_quota(self):
        self.assert_quota(0, {})

    def test_a_container_sees_its_own_group_at_the_top(self):
        self.assert_quota(0.5, {GROUPS: "0::/", f"{V2}/cpu.max": "50000 100000"})
        self.assert_quota(0.25, version_one(f"{V2}/cpu", "25000"))

    def test_a_fraction_of_a_cpu_counts_as_one_more(self):
        self.assert_quota(CPUS - 0.75, {f"{V2}/cpu.max": f"{CPUS * 1000 - 750} 1000"})

    def test_a_quota_of_all_the_cpus_or_more_does_not_apply(self):
        for cpus in (CPUS, CPUS + 1, 2**40):
            self.assert_quota(0, {f"{V2}/cpu.max": f"{cpus * 1000} 1000"})

    def test_the_tightest_of_nested_groups_applies(self):
        limits = ["25000 100000", "max 100000", "75000 100000"]
        for turn in range(3):
            files = [f"{V2}/a/cpu.max", f"{V2}/a/b:c/cpu.max", f"{V2}/a/b:c/d/cpu.max"]
            nested = dict(zip(files, limits[turn:] + limits[:turn]))
            neighbour = {f"{V2}/a/e/cpu.max": "1000 100000"}
            self.assert_quota(0.25, {GROUPS: "0::/a/b:c/d"} | nested | neighbour)

    def test_version_one_is_found_where_it_is_mounted(self):
        mounts = [
            "20 1 0:20 / / rw - overlay overlay rw,lowerdir=" + "/layer:" * 2000,
            mount("/docker/1", "/sets", "cgroup", "rw,cpuset"),
            mount("/docker/1", r"/my\040groups", "cgroup", "rw,cpu,cpuacct"),
        ]
        files = {
            GROUPS: "3:cpuset:/other\n2:cpu,cpuacct:/docker/1/job\n0::/",
            MOUNTS: "\n".join(mounts),
        }
        files |= version_one("sets", "1000") | version_one("my groups", "-1")
        self.assert_quota(0.5, files | version_one("my groups/job", "50000"))

    def test_version_two_is_found_where_it_is_mounted(self):
        files = {GROUPS: "0::/job", MOUNTS: mount("/", "/unified", "cgroup2")}
        self.assert_quota(0.5, files | {"unified/job/cpu.max": "50000 100000"})

    def test_a_mount_of_another_group_is_ignored(self):
        for top in ("/jo", "/other"):
            files = {GROUPS: "0::/job", MOUNTS: mount(top, "/unified", "cgroup2")}
            self.assert_quota(0, files | {"unified/cpu.max": "50000 100000"})

    def test_files_that_make_no_sense_set_no_quota(self):
        for text in ("", "max 100000", "5", "0 100", "5 0", "-1 100", "5x 100", "9" * 30 + " 1"):
            with self.subTest(text):
                self.assert_quota(0, {f"{V2}/cpu.max": text, GROUPS: text, MOUNTS: text})
        self.assert_quota(0, {GROUPS: "0::" + "/long" * 2000, MOUNTS: " - cgroup2 \\"})


if __name__ == "__main__":
    unittest.main()
