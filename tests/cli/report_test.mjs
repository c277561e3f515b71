// The report, in Chromium and offline. $CHMLAB is the program that writes it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { launchBrowser, openFile } from "../viewer/browser.mjs";

const folder = mkdtempSync(join(tmpdir(), "chmlab-report-"));
const browser = await launchBrowser();
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * @param {string} name
 * @param {...string} flags
 */
function writeReport(name, ...flags) {
  const out = join(folder, name);
  execFileSync(process.env.CHMLAB ?? "chmlab", ["compare", "--quick", "--out", out, ...flags]);
  return join(out, "index.html");
}

/**
 * For each chart, whether it holds a pixel of the bin-locked map's blue.
 * @param {import("playwright-core").Page} page
 */
function chartsDrawn(page) {
  return page.evaluate(() =>
    [...document.querySelectorAll("canvas")].map((canvas) => {
      const image = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height);
      return new Uint32Array(image?.data.buffer ?? new ArrayBuffer(0)).includes(0xffb27200);
    }),
  );
}

mkdirSync(join(folder, "whole/tour"), { recursive: true });
writeFileSync(join(folder, "whole/tour/index.html"), "<title>The tour</title>");
const whole = writeReport("whole", "--threads", "1,2", "--workloads", "all");

test("every result is drawn and explained, with no network", async () => {
  const { page, problems } = await openFile(browser, whole);
  /** @type {import("../../src/compare/report/data.js").Comparison} */
  const run = JSON.parse(readFileSync(join(folder, "whole/results.json"), "utf8"));
  const cards = run.workloads.filter((workload) => workload.group !== "levels");
  // The means, the sweep of levels and the memory have one chart each.
  assert.deepEqual(await chartsDrawn(page), Array(cards.length + 3).fill(true));
  for (const { name, summary } of cards) {
    const text = await page.locator(`[id="${name}"]`).innerText();
    const last = run.results.findLast((row) => row.workload === name && row.map === "binlocked");
    assert.ok(last && text.includes(last.why) && text.includes(summary), name);
  }
  assert.ok((await page.innerText("#machine")).includes(run.machine.compiler));
  assert.equal(await page.locator("#weaknesses article").count(), 4);
  assert.equal(await page.locator("#targets").count(), 0);
  assert.doesNotMatch((await page.textContent("main")) ?? "", /NaN|undefined|Infinity|∞/);

  const [download] = await Promise.all([page.waitForEvent("download"), page.click("text='CSV'")]);
  assert.deepEqual(
    readFileSync(await download.path()),
    readFileSync(join(folder, "whole/results.csv")),
  );
  await page.click("text=Guided tour");
  await page.waitForURL(/tour\/index.html$/);
  assert.equal(await page.title(), "The tour");
  assert.deepEqual(problems, []);
});

test("it says what a poorer system lacks: CPUs, a measure of memory, Chart.js", async () => {
  const poorer = join(folder, "poorer.html");
  const html = readFileSync(whole, "utf8")
    .replace(/"machine":\{[^}]*/, '$&,"cpu_quota":0.5')
    .replace(/"bytes_per_entry":[\d.e-]+/g, '"bytes_per_entry":null')
    .replace(/<script>\/\*!.*?<\/script>/s, "");
  writeFileSync(poorer, html);
  const { page, problems } = await openFile(browser, poorer);
  assert.match(await page.innerText("#machine"), /CPU quota of 0.50 cores/);
  assert.match(await page.innerText("#memory table"), /binlocked\s+not measured/);
  assert.equal(await page.getByText("Chart.js").count(), 1);
  assert.ok(await page.locator("#mixes table").first().isVisible());
  assert.deepEqual(problems, []);
});

test("targets are shown when asked for", async () => {
  const folderName = join(folder, "targets");
  const flags = ["--maps=hashtable,binlocked", "--workloads=growth", "--threads=1", "--targets"];
  const effort = ["--repetitions=1", "--no-explain", "--out", folderName];
  execFileSync(process.env.CHMLAB ?? "chmlab", ["compare", ...flags, ...effort]);
  const { page } = await openFile(browser, join(folderName, "index.html"));
  assert.match(await page.innerText("#targets table"), /growth: binlocked against hashtable/);
});

test("it fits a phone, in the dark", async () => {
  const viewport = { width: 360, height: 700 };
  const { page } = await openFile(browser, whole, { viewport, colorScheme: "dark" });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width);
});

test("words and file names stay text, and a sweep is drawn as curves", async () => {
  const words = ["</script><script>alert(1)</script>", "<img/src=x>", "分段锁"];
  const file = join(folder, "<b>bold.txt");
  writeFileSync(file, words.join(" "));
  const { page, problems } = await openFile(browser, writeReport("words", file, "--threads=1,2,4"));
  assert.deepEqual(await page.locator("#commonest td:first-child").allInnerTexts(), words.sort());
  assert.ok((await page.innerText("#words")).includes("<b>bold.txt"));
  assert.deepEqual(await chartsDrawn(page), [true]);
  assert.deepEqual(problems, []);
});

test("the first chart can be saved as an image", () => {
  const script = fileURLToPath(new URL("../viewer/chart_image.mjs", import.meta.url));
  execFileSync(process.execPath, [script, whole, join(folder, "chart.png")]);
  const image = readFileSync(join(folder, "chart.png"));
  assert.equal(image.toString("latin1", 1, 4), "PNG");
  assert.ok(image.readUInt32BE(16) > 1600);
});
