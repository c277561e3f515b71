import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { chmlab, scratchFolder } from "../viewer/tool.mjs";
import { Docs } from "./check.mjs";

test("README.md and docs/ refer to nothing that does not exist", () => {
  const workloads = ["all", "targets", ...chmlab("compare", "--list").stdout.split(/[\s,]+/)];
  const docs = new Docs(resolve(fileURLToPath(import.meta.url), "../../.."), workloads);
  assert.ok(docs.pages.length > 20);
  assert.deepEqual(docs.faults(), []);
});

/** @param {string} readme */
function faultsOf(readme) {
  const root = scratchFolder();
  for (const [name, text] of Object.entries({
    "README.md": readme,
    "docs/a.md": "# A\n\n## JDK 7: the `end`\n",
    "include/a.hpp": "namespace chm { class Map { void put(); }; }  // get\n",
    "tests/a.cpp": "TEST_F(Map,\n       PutsOneKey) {}\n",
    "course/scenarios/race.toml": "",
  })) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return new Docs(root, ["growth"]).faults().map((fault) => fault.replace("README.md: ", ""));
}

for (const [good, bad, fault] of [
  ["[a](docs/a.md)", "[a](docs/b.md)", "no file docs/b.md"],
  ["![a](docs/a.md)", "![a](docs/a.png)", "no file docs/a.png"],
  ["`docs/a.md`", "`docs/b.md`", "no file docs/b.md"],
  ["[a](docs/a.md#jdk-7-the-end)", "[a](docs/a.md#end)", "no heading docs/a.md#end"],
  ["[a](include/a.hpp)", "[a](include/a.hpp#L1)", "include/a.hpp#L1 names a line, which will move"],
  [
    "[`Map::put`](include/a.hpp)",
    "[`Map::get`](include/a.hpp)",
    "no symbol Map::get in include/a.hpp",
  ],
  ["`chm::Map<K, V>`", "`chm::Set<K>`", "no symbol chm::Set"],
  ["`Map.PutsOneKey`", "`Map.PutsTwoKeys`", "no test Map.PutsTwoKeys"],
  [
    "[`Map.PutsOneKey`](tests/a.cpp)",
    "[`Map.PutsOneKey`](include/a.hpp)",
    "no test Map.PutsOneKey in include/a.hpp",
  ],
  ["`chmlab show race --out a.html`", "```\n./run explore gone\n```", "no scenario gone"],
  ["`--workloads growth`", "`--workloads growth,gone`", "no workload gone"],
  ["[race]\n\n[race]: docs/a.md", "| a |\n|---|\n| [race] |", "[race] has no definition"],
  ["[`a`][b]\n\n[b]: docs/a.md", "[`a`][b.hpp]", "][b.hpp] has no definition"],
]) {
  test(`the check finds: ${fault}`, () => {
    assert.deepEqual(faultsOf(good), []);
    assert.deepEqual(faultsOf(bad), [fault]);
  });
}
