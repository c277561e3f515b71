// The page that play writes, in a browser.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launchBrowser, openFile, overflowOf } from "./browser.mjs";
import { chmlab, chooser, play, scenarioFile } from "./tool.mjs";

const loseAKey = play("lose-a-key");
const safe = play("lose-a-key-again");
const oneKey = play(
  scenarioFile('setup = ["put 1 1"]\n[threads]\nA = ["put 1 2"]\nB = ["put 1 3"]'),
);
const browser = await launchBrowser();
after(() => browser.close());
const { page, problems } = await openFile(browser, loseAKey, {
  viewport: { width: 360, height: 740 },
});

/**
 * @param {string} name
 * @param {string} address a page's path, and perhaps a #
 * @param {() => Promise<void>} body
 */
function puzzleTest(name, address, body) {
  test(name, async () => {
    await open(address);
    await body();
    assert.equal(await overflowOf(page), 0);
    assert.deepEqual(problems.splice(0), []);
  });
}

/** @param {string} address */
async function open(address) {
  const [path, hash = ""] = address.split("#");
  await page.goto("about:blank");
  await page.goto(pathToFileURL(path).href + (hash && `#${hash}`));
}

/** @param {string} name */
const control = (name) => page.getByRole("button", { name, exact: true });
const status = async () => (await page.getByRole("status").textContent()) ?? "";
/** @param {string} selector */
const texts = (selector) => page.locator(selector).allTextContents();

/** @param {...string} names */
async function press(...names) {
  for (const name of names) await control(name).click();
}

/** @param {string} scenario */
async function replayed(scenario) {
  const replay = (await status()).match(/v1-\S+/)?.[0] ?? "";
  return JSON.parse(chmlab("explore", scenario, "--replay", replay, "--json").stdout).results[0];
}

puzzleTest("a key is lost by hand, and the explorer replays it", loseAKey, async () => {
  await press("Step A");
  assert.match((await texts(".thread .line.current"))[0], /bin = /);
  assert.deepEqual(await texts(".loose .key"), ["1"]);
  await press("Run B");
  assert.ok(await control("Step B").isDisabled());
  await press("Run A");
  assert.match(await status(), /^Solved in \d+ steps\. Both threads saw the bin empty/);
  assert.deepEqual(await texts(".loose .key"), ["17"]);
  assert.equal((await replayed("lose-a-key")).fault.kind, "wrong-result");

  await page.getByRole("link", { name: "Read more in the guide" }).click();
  await page.getByRole("heading", { name: "JDK 8: the lost update" }).waitFor();
  assert.match(await status(), /^Solved/);
});

puzzleTest("random clicks end as the explorer's replay of them does", loseAKey, async () => {
  const choose = chooser(3);
  const verdicts = new Set();
  for (let walk = 0; walk < 5; walk++) {
    await press("Restart");
    for (let able; (able = await texts(".step:enabled")).length > 0; ) {
      await page.keyboard.press(choose(able) === "Step A" ? "1" : "2");
    }
    const { fault, trace } = await replayed("lose-a-key");
    const lost = trace.some((/** @type {{sentence: string}} */ { sentence }) =>
      /^get.* nothing$/.test(sentence),
    );
    assert.equal((await status()).startsWith("Solved"), lost);
    assert.deepEqual(await texts(".status .fault"), fault ? [`${fault.message}\n`] : []);
    verdicts.add(lost);
  }
  assert.equal(verdicts.size, 2);
});

puzzleTest("undo and the address lead back to the same position", loseAKey, async () => {
  const start = await texts(".picture, .next");
  await press("Step A", "Step B");
  const there = await texts(".picture, .next");
  assert.ok(page.url().endsWith("#moves=ab"));
  await press("Step B", "Undo");
  assert.deepEqual(await texts(".picture, .next"), there);
  await open(`${loseAKey}#moves=ab`);
  assert.deepEqual(await texts(".picture, .next"), there);
  for (const hash of ["moves=abz", "moves=aaaaaaaaaaaa", "moves=%", "nonsense"]) {
    await open(`${loseAKey}#${hash}`);
    assert.match(await status(), /cannot be made here, so this is the start/);
    assert.deepEqual(await texts(".picture, .next"), start);
  }
});

puzzleTest("hints count down to a win, by keyboard alone", loseAKey, async () => {
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  assert.match(await status(), /^1 step so far\. The last, by A: reads bin 1/);
  for (let last = Infinity; !(await status()).startsWith("Solved"); ) {
    await page.keyboard.press("h");
    const [, thread, left] = (await status()).match(/step (\w)\. (\d+) steps? remain/) ?? [];
    assert.ok(last === Infinity || Number(left) === last - 1);
    last = Number(left);
    await page.keyboard.press(thread === "A" ? "1" : "2");
  }
  assert.equal(await page.evaluate(() => document.activeElement?.textContent), "Hint");
});

puzzleTest("from a lost position, the hint and the answer go back first", loseAKey, async () => {
  await press("Run A", "Hint");
  assert.match(await status(), /out of reach from here\. Undo \d+ steps, and then step B/);
  await press("Show me");
  await page.getByText(/^Solved/).waitFor();
});

puzzleTest("a blocked thread says whom it waits for", oneKey, async () => {
  while ((await page.locator(".picture .lock").count()) === 0) await press("Step A");
  await press("Run B");
  assert.ok(await control("Step B").isDisabled());
  assert.match((await texts(".next"))[1], /^Blocked\. It waits for A, which holds the lock of node/);
  await press("Run A");
  assert.ok(await control("Step B").isEnabled());
});

puzzleTest("on the correct map, it says that no schedule wins", safe, async () => {
  for (const names of [["Hint"], ["Restart", "Show me"], ["Step A", "Run B", "Run A"]]) {
    await press(...names);
    assert.match(await status(), /^(?!Solved).*No schedule wins/);
  }
  assert.ok((await replayed("lose-a-key-again")).ok);
});

const MARKUP = "</script><!--<img src=x>&amp;";
const withMarkup = `title = '${MARKUP}'\nmaps = ['hashmap8']
  [goal]\ntext = '${MARKUP}'\nlesson = '${MARKUP}'\nresults = ['get(<u>分</u>) returns 1']
  [threads]\n'${MARKUP}' = ['put <u>分</u> 1']\nB = ['get <u>分</u>']`;
puzzleTest("a scenario's text stays text", play(scenarioFile(withMarkup)), async () => {
  await press(`Run ${MARKUP}`, "Run B");
  assert.deepEqual(await texts("h1, .goal"), [MARKUP, `Goal. ${MARKUP}`]);
  assert.ok((await status()).includes(`steps. ${MARKUP} Read more`));
  assert.equal(await page.locator("img, u").count(), 0);
});
