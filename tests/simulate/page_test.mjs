// The page of modelled curves, in Chromium and offline. $CHMLAB is the program that writes it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { launchBrowser, openFile } from "../viewer/browser.mjs";

const folder = mkdtempSync(join(tmpdir(), "chmlab-modelled-"));
const browser = await launchBrowser();
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

test("each workload gets a drawn chart that is labelled as modelled", async () => {
  const flags = ["--workloads", "hot-key", "--maps", "binlocked", "--cores", "1,2", "--out", folder];
  execFileSync(process.env.CHMLAB ?? "chmlab", ["simulate", ...flags]);
  const { page, problems } = await openFile(browser, join(folder, "modelled.html"));
  const charts = await page.evaluate(() =>
    [...document.querySelectorAll("canvas")].map((canvas) => {
      const image = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height);
      const binLockedBlue = 0xffb27200;
      return {
        drawn: image !== undefined && new Uint32Array(image.data.buffer).includes(binLockedBlue),
        labelled: canvas.getAttribute("aria-label")?.startsWith("Modelled"),
      };
    }),
  );
  assert.deepEqual(charts, Array(2).fill({ drawn: true, labelled: true }));
  assert.match(await page.locator(".notice").innerText(), /Modelled, not measured/);
  assert.match(await page.locator("#costs").innerText(), /move: .*75/);
  assert.deepEqual(problems, []);
});
