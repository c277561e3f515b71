// The tour: its links, its recordings, and its pages in a browser.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { Story } from "../../src/viewer/page/story.js";
import { World } from "../../src/viewer/page/world.js";
import { launchBrowser, openFile, overflowOf } from "./browser.mjs";
import { chmlab, recordingIn, scratchFolder } from "./tool.mjs";

const report = scratchFolder();
const tour = join(report, "tour");
writeFileSync(join(report, "index.html"), "");
assert.equal(chmlab("tour", "--out", tour).status, 0);

const pages = new Map(
  readdirSync(tour)
    .filter((name) => name.endsWith(".html"))
    .map((name) => [name, readFileSync(join(tour, name), "utf8")]),
);
const stories = new Map(
  [...pages.keys()]
    .filter((name) => name.startsWith("run-"))
    .map((name) => {
      const { runs, threads } = recordingIn(join(tour, name));
      return [name, runs.map((run) => new Story(run, threads))];
    }),
);
const contents = pages.get("index.html")?.match(/<ol>.*?<\/ol>/)?.[0] ?? "";
const chapters = [...contents.matchAll(/href="(.*?)"/g)].map((match) => match[1]);

// Words that the viewer uses itself, or that no step has as its field.
const NOT_THE_MAPS = ["the threshold", "the first table's length", "the forwarding node"];

const browser = await launchBrowser();
after(() => browser.close());

/**
 * @param {Story[]} runs
 * @param {string} fragment
 */
function hasMoment(runs, fragment) {
  const asked = new URLSearchParams(fragment);
  const [map, event, symbol] = [asked.get("map"), asked.get("at"), asked.get("in")];
  const shown = runs.filter((story) => map === null || story.run.map === map);
  if (symbol !== null) return shown.some((story) => story.findSymbol(symbol) !== undefined);
  return shown.some(
    (story) => event === null || event === "key" || story.findEvent(event) !== undefined,
  );
}

test("every link leads to a page, and to a heading, a line or a moment that is there", () => {
  const broken = [];
  for (const [name, html] of pages) {
    for (const [, address] of html.matchAll(/ (?:href|src|data-page)="(?!\w+:)([^"]*)"/g)) {
      const [file, fragment] = address.replaceAll("&amp;", "&").split("#");
      const runs = stories.get(file);
      const isThere =
        existsSync(join(tour, file || name)) &&
        (fragment === undefined ||
          (runs
            ? hasMoment(runs, fragment)
            : pages.get(file || name)?.includes(`id="${fragment}"`)));
      if (!isThere) broken.push(`${name}: ${address}`);
    }
  }
  assert.deepEqual(broken, []);
  assert.match(pages.get("index.html") ?? "", /href="\.\.\/index\.html">Benchmark report/);
});

test("every symbol's link leads to a line of code that has the symbol", () => {
  const links = [...pages.values()].flatMap((html) => [
    ...html.matchAll(/href="(source-[^"#]*)#?([^"]*)"><code>([\w:]+)</g),
  ]);
  assert.ok(links.length > 200);
  for (const [, file, anchor, symbol] of links) {
    const line =
      pages.get(file)?.match(new RegExp(`id="${anchor}" data-line="\\d+">(.*)`))?.[1] ?? "";
    assert.ok(line.split("//")[0].includes(symbol.replace(/.*::/, "")), `${symbol} in ${file}`);
  }
});

test("every chapter has a question and a live execution", () => {
  assert.ok(chapters.length >= 12);
  for (const name of chapters)
    assert.match(pages.get(name) ?? "", /<b>Predict\.<\/b>.*class="player"/s, name);
});

test("each puzzle is on the list, and follows the part of the guide that it links back to", () => {
  const puzzles = [...pages.keys()].filter((name) => name.startsWith("play-"));
  assert.ok(puzzles.length >= 12);
  for (const name of puzzles) {
    assert.ok(pages.get("puzzles.html")?.includes(`<li><a href="${name}"`), name);
    const [chapter, anchor] = pages.get(name)?.match(/data-guide="(.*?)"/)?.[1].split("#") ?? [];
    const section = pages.get(chapter)?.split(`id="${anchor}"`)[1].split("<h2")[0];
    assert.ok(section?.includes(`href="${name}"`), `${name} in ${chapter}`);
  }
});

test("every event and field that the viewer names in a string is one that some run has", () => {
  const known = new Set(
    [...stories.values()].flat().flatMap(({ run }) => [
      ...run.goals,
      ...run.objects.map(({ kind }) => kind),
      ...run.steps.flatMap(({ event, field, order }) => [event, field, order]),
    ]),
  );
  const folder = new URL("../../src/viewer/", import.meta.url);
  const files = ["story", "world", "vitals", "trees", "picture"].map((name) => `page/${name}.js`);
  const unknown = [...files, "heap_watch.cpp", "showcase.cpp"].flatMap((file) =>
    [...readFileSync(new URL(file, folder), "utf8").matchAll(/"([a-z]+_[a-z_]+|the [a-z' ]+)"/g)]
      .filter(([, name]) => !known.has(name) && !NOT_THE_MAPS.includes(name))
      .map(([name]) => `${file}: ${name}`),
  );
  assert.deepEqual(unknown, []);
});

// A change to a map or to the search can change the schedule that a chapter shows.
test("the executions bear out the chapters' questions and answers", () => {
  for (const [scenario, map, ...inOrder] of [
    [
      "hashmap7-cycle",
      "hashmap7",
      "B reads next of node#2(7)",
      "A calls",
      "B sets next of node#2(7) to node#1(3)",
    ],
    [
      "hashmap8-lost-update",
      "hashmap8",
      "B put(17, 170) returns",
      "A sets bin 1",
      "A sets size to 3",
    ],
    ["different-bins", "hashtable", "A holds", "B spins", "B sleeps"],
    ["scan-and-lock", "segmented", "B has built", "B holds", "B reads bin"],
    [
      "get-during-rehash",
      "segmented",
      "B calls get(5)",
      "A put(5, 51) returns",
      "B get(5) returns 50",
    ],
    ["empty-bin-race", "binlocked", "A reads bin 1", "B CAS changes bin 1", "A CAS fails", "A holds"],
    ["same-segment", "binlocked", "A holds", "B put(4, 44) returns", "A has released"],
    ["one-bin", "binlocked", "A sleeps", "B remove(1) returns", "A finds that node#1(1)"],
    [
      "shared-transfer",
      "binlocked",
      "A has moved bin 5",
      "B has claimed",
      "B put(7, 70) returns",
      "A has moved bin 4",
    ],
    [
      "read-during-rotation",
      "binlocked",
      "B finds a writer",
      "B get(577) returns",
      "A has released",
    ],
    [
      "counter-cells",
      "binlocked",
      "A reads base_count: 1",
      "B put(3, 30) returns",
      "A has made 2 counter cells",
    ],
    ["transfer-out-of-memory", "binlocked", "A runs out", "A leaves the transfer", "B takes up"],
    [
      "remove-beside-get",
      "binlocked",
      "B looks at node#1(AaAa)",
      "A remove(AaAa) returns",
      "B get(AaAa) returns 1",
    ],
    [
      "slow-reader",
      "binlocked",
      "B calls",
      "A cannot free",
      "A put(2, 21) returns",
      "B get(1) returns",
    ],
  ]) {
    const story = stories.get(`run-${scenario}.html`)?.find(({ run }) => run.map === map);
    for (const { thread, says } of story?.run.steps ?? []) {
      if (`${story?.names[thread]} ${says}`.startsWith(inOrder[0])) inOrder.shift();
    }
    assert.deepEqual(inOrder, [], scenario);
  }
  const probes = stories
    .get("run-bad-hash.html")
    ?.map(({ run }) => run.steps.filter((step) => step.event === "node_probed").length);
  assert.deepEqual(probes, [9, 3]);
});

test("every run makes its point, and ends with its count equal to its keys and no lock held", () => {
  assert.ok(stories.size > 50);
  for (const [name, runs] of stories) {
    for (const story of runs) {
      const { goals, fault, map } = story.run;
      assert.deepEqual(
        goals.filter((goal) => story.findEvent(goal) === undefined),
        [],
        `${name} on ${map}`,
      );
      if (fault !== null) continue;
      const world = story.worldAt(story.end, 0);
      const inUse = [...world.reachable(world.ofKind("the map", "the segments"))];
      const counted = inUse.flatMap((object) =>
        (world.things[object].kind === "cell" ? ["value"] : ["size", "count", "base_count"]).map(
          (field) => Number(world.text(object, field)),
        ),
      );
      const keys = inUse.filter((object) => world.things[object].key !== undefined);
      assert.equal(
        counted.reduce((sum, count) => sum + count),
        keys.length,
        `${name} on ${map}`,
      );
      assert.equal(world.holders.size, 0);
    }
  }
});

test("at every step a lock has a holder just when its word says so, and an event's line reports it", () => {
  const sources = JSON.parse(
    readFileSync(join(tour, "sources.js"), "utf8").replace(/^[^{]*|;\n$/g, ""),
  );
  for (const { run, names } of [...stories.values()].flat()) {
    const world = new World(run, names);
    for (const step of run.steps) {
      world.apply(step);
      if (step.object !== null && step.field === "the lock") {
        assert.equal(world.holders.has(step.object), world.text(step.object, "the lock") !== "0");
      }
      if (step.event === undefined) continue;
      const { file, line } = run.frames[step.stack[0]];
      assert.ok(
        sources[file].split("\n")[line - 1].includes(`Event::${step.event}`),
        `${step.event} at ${file}:${line}`,
      );
    }
  }
});

test("every page of the guide draws itself within a phone's width", async () => {
  const { page, problems } = await openFile(browser, join(tour, "index.html"), {
    viewport: { width: 360, height: 740 },
  });
  for (const name of ["index.html", ...chapters, "hash.html", "comparison.html", "names.html", "puzzles.html"]) {
    await page.goto(new URL(name, page.url()).href);
    assert.equal(await page.locator(".player:not(:has(.picture .vital))").count(), 0, name);
    assert.equal(await overflowOf(page), 0, name);
  }
  assert.deepEqual(problems, []);
});

test("a Java name is two clicks from our code, and from the picture", async () => {
  const { page, problems } = await openFile(browser, join(tour, "index.html"));
  await page.getByRole("link", { name: "Java names" }).click();
  await page.getByRole("searchbox").fill("helpTransfer");
  const row = page.locator("tbody tr:visible");
  await row.getByRole("link", { name: "help_transfer" }).click();
  assert.match(await page.locator(".line:target").innerText(), /Table\* help_transfer\(/);

  await page.goto(new URL("names.html", page.url()).href);
  await page.getByRole("searchbox").fill("scan and lock for put");
  await row.getByRole("link", { name: "scan-and-lock", exact: true }).click();
  assert.equal(await page.locator(".code .java").innerText(), "Java: scanAndLockForPut");
  assert.deepEqual(problems, []);
});

test("a chapter's players move one at a time, and link to their own pages", async () => {
  const { page, problems } = await openFile(browser, join(tour, "why.html"));
  const before = await page.locator(".counter").allTextContents();
  await page.getByRole("button", { name: "Step forward" }).last().focus();
  await page.keyboard.press("n");
  const now = await page.locator(".counter").allTextContents();
  assert.ok(now[0] === before[0] && now[1] !== before[1]);
  await page.getByRole("link", { name: "Open this step" }).last().click();
  await page.waitForURL(/run-hashmap8-lost-update/);
  assert.equal(await page.locator(".counter").innerText(), now[1]);
  assert.deepEqual(problems, []);
});

test("the hash page follows a typed key", async () => {
  const { page, problems } = await openFile(browser, join(tour, "hash.html"));
  await page.getByLabel("Key").fill("65537");
  const places = await page.locator(".route output").allTextContents();
  assert.deepEqual([places[0], places[1], places[5]], ["65537", "bin 10 of 11", "bin 0 of 16"]);
  assert.deepEqual(problems, []);
});

test("the list of puzzles remembers those that the reader solved", async () => {
  const { page, problems } = await openFile(browser, join(tour, "why.html"));
  await page.getByRole("link", { name: "Play: Lose a key" }).click();
  for (const name of ["Step A", "Run B", "Run A"]) await page.getByRole("button", { name }).click();
  await page.waitForFunction(() => frames.length === 1);
  await page.frameLocator("iframe").locator(".solved").waitFor({ state: "attached" });
  await page.getByRole("link", { name: "Read more in the guide" }).click();
  await page.waitForURL(/why.html#jdk-8-the-lost-update$/);
  await page.goto(new URL("puzzles.html", page.url()).href);
  assert.deepEqual(await page.locator("li:has(.solved) a").allTextContents(), ["Lose a key"]);
  assert.match(await page.locator("[data-puzzle-tally]").innerText(), /solved 1 of/);
  assert.deepEqual(problems, []);
});
