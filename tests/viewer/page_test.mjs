// The page that show writes, in a browser.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launchBrowser, openFile, overflowOf } from "./browser.mjs";
import { scenarioFile, show } from "./tool.mjs";
/** @import { Page } from "playwright-core" */

const browser = await launchBrowser();
after(() => browser.close());
const transfer = show("shared-transfer");
// A window takes longer to open than a test takes to run, so those with no options share one.
const shared = await openFile(browser, transfer);

/**
 * @param {string} name
 * @param {string} path
 * @param {Parameters<typeof openFile>[2]} options
 * @param {(page: Page) => Promise<void>} body
 */
function pageTest(name, path, { hash = "", ...options } = {}, body) {
  test(name, async () => {
    const isPlain = Object.keys(options).length === 0;
    const { page, problems } = isPlain ? shared : await openFile(browser, path, options);
    await page.goto("about:blank");
    await page.goto(pathToFileURL(path).href + hash);
    await body(page);
    assert.deepEqual(problems.splice(0), []);
  });
}

/** @type {(page: Page, selector: string) => Promise<string[]>} */
const texts = (page, selector) => page.locator(selector).allTextContents();

/** @param {Page} page */
async function position(page) {
  return Number((await texts(page, ".counter"))[0].split(" ")[1]);
}

/** @type {(page: Page, hash: string) => Promise<void>} */
const goTo = (page, hash) =>
  page.evaluate(
    (address) =>
      new Promise((resolve) => {
        addEventListener("hashchange", () => resolve(undefined), { once: true });
        location.hash = address;
      }),
    hash,
  );

pageTest(
  "a shared resize shows both tables, the strides and each node's fate",
  transfer,
  { hash: "#at=retired" },
  async (page) => {
    assert.deepEqual(await texts(page, ".table .caption b"), ["table", "next_table"]);
    assert.deepEqual(await texts(page, ".picture .stride.first"), ["B", "A"]);
    assert.deepEqual(await texts(page, '.table [data-bin="1"] .node:has(.clone) .key'), ["1"]);
    assert.deepEqual(await texts(page, '.table [data-bin="9"] .node:has(.reused) .key'), ["9"]);
    assert.equal(await page.locator(".picture .slot.forwarded").count(), 6);
    assert.match(
      (await texts(page, ".vital"))[0],
      /^size_ctl0x801c·0003resize of 8 bins, 2 threads/,
    );
    assert.deepEqual(await texts(page, ".garbage .chip bdi"), ["node#1(1)"]);
  },
);

pageTest(
  "a step has its sentence, its line and its Java name, and marks what it changed",
  transfer,
  { hash: "#at=stride_claimed" },
  async (page) => {
    await page.keyboard.press("ArrowLeft");
    assert.deepEqual(await texts(page, ".sentence p"), [
      "ACAS changes transfer_index from 8 to 4relaxed",
    ]);
    assert.match(
      (await texts(page, ".line.current"))[0],
      /transfer_index_\.compare_exchange_strong/,
    );
    assert.deepEqual(await texts(page, ".code .function, .code .java"), [
      "Resizer::claim_stride",
      "Java: in transfer",
    ]);
    assert.deepEqual(await texts(page, ".picture .changed"), ["transfer_index4"]);
    await page.locator(".callers").getByText("try_start", { exact: true }).click();
    assert.match((await texts(page, ".line.current"))[0], /^\s*transfer\(/);
  },
);

pageTest("keys and buttons go the same way, and back again", transfer, {}, async (page) => {
  const first = await texts(page, ".picture");
  const moves = {
    ArrowRight: "Step forward",
    n: "Next notable step",
    k: "★ Key moment",
    p: "Previous notable step",
    ArrowLeft: "Step back",
    End: "End",
    Home: "Start",
  };
  const visited = [];
  for (const key of Object.keys(moves)) {
    await page.keyboard.press(key);
    visited.push(await position(page));
  }
  const [one, notable, key, earlier, back, end, start] = visited;
  assert.ok(
    one === 1 &&
      one < notable &&
      notable < back &&
      back < earlier &&
      earlier < key &&
      key < end &&
      start === 0,
    `${visited}`,
  );
  assert.deepEqual(await texts(page, ".picture"), first);
  for (const [index, name] of Object.values(moves).entries()) {
    await page.getByRole("button", { name, exact: true }).press("Enter");
    assert.equal(await position(page), visited[index], name);
  }
});

// In a window of its own, as it stops the clock.
pageTest(
  "it plays until it is paused, and stops at the end",
  transfer,
  { reducedMotion: "reduce" },
  async (page) => {
    await page.clock.install();
    await page.clock.pauseAt(Date.now() + 3_600_000);
    await page.keyboard.press(" ");
    await page.clock.runFor(3000);
    await page.keyboard.press(" ");
    const paused = await position(page);
    await page.clock.runFor(3000);
    assert.ok(paused > 1);
    assert.equal(await position(page), paused);
    for (const key of ["End", "ArrowLeft", " "]) await page.keyboard.press(key);
    await page.clock.runFor(1000);
    assert.deepEqual(await texts(page, ".play"), ["Play"]);
  },
);

pageTest("scrubbing gives an address that opens at the same step", transfer, {}, async (page) => {
  await page.getByRole("slider").click();
  const [step, picture] = [await position(page), await texts(page, ".picture")];
  assert.ok(step > 20);
  await page.waitForURL(`**/*#step=${step}`);
  await page.reload();
  assert.deepEqual([await position(page), await texts(page, ".picture")], [step, picture]);
  await goTo(page, "#step=-3&map=nonsense");
  assert.equal(await position(page), 0);
  await page.getByRole("combobox").selectOption("Every step");
  for (let i = 0; i < 4; i++) await page.getByRole("slider").press("ArrowRight");
  assert.equal(await position(page), 4);
});

pageTest(
  "three maps stand side by side, and say who holds, spins and sleeps",
  show("different-bins"),
  { hash: "#at=key" },
  async (page) => {
    const tops = await page
      .locator(".panel")
      .evaluateAll((panels) => panels.map((panel) => panel.getBoundingClientRect().top));
    assert.deepEqual(tops, [tops[0], tops[0], tops[0]]);
    assert.deepEqual(await texts(page, '[data-map="hashtable"] .lock'), ["Aholds", "Bsleeps"]);
    assert.deepEqual(await texts(page, '[data-map="segmented"] .segment .lock'), [
      "Aholds",
      "Bholds",
    ]);
    assert.deepEqual(await texts(page, '[data-map="binlocked"] .node .lock'), ["Aholds", "Bholds"]);
    await goTo(page, "#at=lock_contended&map=hashtable");
    assert.deepEqual(await texts(page, ".panel .lock"), ["Aholds", "Bspins"]);
  },
);

pageTest(
  "a cycle is drawn as one, with the fault and the lost node",
  show("hashmap7-cycle"),
  { hash: "#at=key" },
  async (page) => {
    assert.deepEqual(await texts(page, ".cycle .key"), ["7", "3"]);
    assert.deepEqual(await texts(page, ".loose .key"), ["0"]);
    assert.match((await texts(page, ".fault"))[0], /get\(11\) never returns/);
  },
);

pageTest(
  "a tree's colours differ in shape, and its lock is decoded",
  show("tree-writer-waits"),
  { hash: "#at=tree_writer_waited" },
  async (page) => {
    assert.equal(await page.locator(".picture .twig").count(), 11);
    /** @param {string} colour */
    const corners = (colour) =>
      page
        .locator(`.picture .twig.${colour}`)
        .first()
        .evaluate((twig) => getComputedStyle(twig).borderRadius);
    assert.notEqual(await corners("red"), await corners("black"));
    assert.match((await texts(page, ".crown .vital"))[0], /^tree lock6[BC]readsa writer waits$/);
  },
);

pageTest(
  "a reservation holds its bin",
  show("reservation"),
  { hash: "#at=lock_blocked" },
  async (page) => {
    assert.deepEqual(await texts(page, '[data-bin="1"] .kind-reservation :is(.key, .lock)'), [
      "reserved",
      "Aholds",
      "Bsleeps",
    ]);
  },
);

pageTest(
  "the base and the counter cells add up to the keys",
  show("cells-grow"),
  { hash: "#step=99999" },
  async (page) => {
    const counts = await texts(page, '.cell b, .vital:has-text("base_count") b');
    assert.equal(counts.length, 5);
    assert.equal(
      counts.reduce((sum, count) => sum + (Number(count) || 0), 0),
      9,
    );
    assert.equal(await page.locator(".table .node").count(), 9);
  },
);

pageTest(
  "128 mostly empty bins fit a phone, in the dark",
  show("treeify-small-table"),
  { hash: "#step=99999", viewport: { width: 360, height: 740 }, colorScheme: "dark" },
  async (page) => {
    assert.match((await texts(page, ".table .caption"))[0], /128 bins/);
    assert.ok((await page.locator(".table .bin").count()) < 20);
    assert.equal(await page.locator(".table .node").count(), 9);
    assert.equal(await overflowOf(page), 0);
    assert.equal(
      await page.evaluate(() => getComputedStyle(document.body).backgroundColor),
      "rgb(20, 23, 26)",
    );
  },
);

pageTest(
  "a stale load shows the store that it saw and the one that it missed",
  show(
    scenarioFile('setup = ["put 2 20"]\n[threads]\nA = ["put 1 10"]\nB = ["get 1"]'),
    ...["--map", "binlocked", "--memory", "weak"],
  ),
  { hash: "#at=stale" },
  async (page) => {
    const [saw, missed] = await texts(page, ".stores button");
    assert.equal(saw, "Saw null, from the setup");
    assert.match(missed, /^Missed node#2\(1\), stored by Aat step \d+$/);
    assert.deepEqual(await texts(page, ".picture .bin:has(.slot.stale) :is(.pins, .key)"), ["B", "1"]);
    await page.locator(".stores button").last().click();
    assert.match((await texts(page, ".sentence p"))[0], /^ACAS changes bin 1 .* to node#2\(1\)/);
  },
);

const MARKUP = "</script><!--<img src=x>&amp;";
const KEY = "<u>分</u>";
const withMarkup = `title = '${MARKUP}'\ndescription = '${MARKUP}'\n[threads]\n'${MARKUP}' = ['put ${KEY} 1']\nB = ['get 1']`;
pageTest(
  "titles, thread names and keys stay text",
  show(scenarioFile(withMarkup)),
  { hash: "#step=99999" },
  async (page) => {
    assert.equal(await page.title(), `${MARKUP} · chmlab`);
    assert.deepEqual(await texts(page, ".scenario > *"), [MARKUP, MARKUP]);
    assert.deepEqual(await texts(page, ".threads li:first-child .who bdi"), [
      MARKUP,
      MARKUP,
      MARKUP,
    ]);
    assert.deepEqual(await texts(page, ".picture .key"), [KEY, KEY, KEY]);
    assert.equal(await page.locator("img, u").count(), 0);
  },
);
