"""The JVM's maps on each kind of workload. A run fails if the contents come out wrong."""

import json

from tool import ToolTest


class JvmPeers(ToolTest):
    def test_concurrent_hash_map_measures_what_chm_does(self):
        kinds = "colliding,strings,growth,hot-key-u10,put-latency,lookup-chain,size-beside-writers"
        document = self.json("--maps", "binlocked,jvm-chm", "--threads", "2", "--repetitions", "1",
                             "--workloads", kinds + ",memory-17k")
        metrics = {name: [(row["workload"], set(row["metrics"])) for row in document["results"]
                          if row["map"] == name and row["mops"] > 0]
                   for name in ("binlocked", "jvm-chm")}
        self.assertEqual(len(metrics["jvm-chm"]), 7)
        self.assertEqual(metrics["jvm-chm"], metrics["binlocked"])
        # A node and two boxes cannot take less.
        self.assertGreater(document["memory"][1]["bytes_per_entry"], 64)

    def test_a_java_that_dies_or_hangs_costs_only_its_own_cells(self):
        for fate, message in ("kill -9 $$", "ended early"), ("exec /bin/sleep 600", "hung"):
            self.file(f'#!/bin/sh\n[ "$1" = --version ] || {fate}\n'.encode(), "java")
            (self.folder / "java").chmod(0o755)
            done = self.chmlab("compare", "--quick", "--json", "--maps", "binlocked,jvm-chm",
                               "--workloads", "lookup-chain", "--timeout", "5",
                               env={"PATH": str(self.folder)})
            document = json.loads(done.stdout)
            self.assertEqual(done.returncode, 1)
            self.assertEqual([row["map"] for row in document["results"]], ["binlocked"])
            self.assertIn(message, document["failures"][0]["message"])

    def test_hashtable_counts_words(self):
        name = self.file("扩容 a 扩容 b".encode())
        (row,) = self.json(name, "--maps", "jvm-hashtable", "--threads", "2")["results"]
        self.assertEqual((row["words"], row["distinct"]), (4, 3))
