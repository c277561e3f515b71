"""chmlab compare in a container with a CPU quota, whose cgroup files are a fixture."""

import json

from tool import ToolTest


class Quota(ToolTest):
    def compare_under(self, limit):
        cgroup = self.folder / "sys/fs/cgroup"
        cgroup.mkdir(parents=True)
        (cgroup / "cpu.max").write_text(limit)
        printed = self.text("--workloads", "growth", "--out", "report",
                            env={"CHM_CGROUP_ROOT": str(self.folder)})
        return printed, json.loads((self.folder / "report/results.json").read_text())

    def test_the_benchmarks_use_the_quota_and_say_so(self):
        printed, document = self.compare_under("50000 100000\n")
        self.assertIn("1 core, under a CPU quota of 0.5", printed)
        self.assertEqual((document["machine"]["cores"], document["machine"]["cpu_quota"]), (1, 0.5))
        self.assertEqual(document["settings"]["threads"], [1, 2])

    def test_with_no_quota_none_is_named(self):
        printed, document = self.compare_under("max 100000\n")
        self.assertNotIn("quota", printed)
        self.assertIsNone(document["machine"]["cpu_quota"])
