// Makes the pictures in docs/images: CHMLAB=path/to/chmlab node tests/viewer/screenshot.mjs
import { fileURLToPath } from "node:url";
import { launchBrowser, openFile } from "./browser.mjs";
import { play, show } from "./tool.mjs";

/** @param {string} name */
const image = (name) => fileURLToPath(new URL(`../../docs/images/${name}.png`, import.meta.url));
const browser = await launchBrowser();

const transfer = await openFile(browser, show("shared-transfer"), {
  hash: "#at=retired",
  viewport: { width: 1320, height: 1000 },
  deviceScaleFactor: 1.5,
  reducedMotion: "reduce",
});
// Back to where the halves of bin 1 are published, and the forwarding node is not yet.
for (let i = 0; i < 3; i++) await transfer.page.keyboard.press("ArrowLeft");
await transfer.page.locator(".outline summary").click();
await transfer.page.locator(".panel").screenshot({ path: image("shared-transfer") });

// Both threads have seen the bin empty, and B has stored its node.
const puzzle = await openFile(browser, play("lose-a-key"), {
  hash: "#moves=abb",
  viewport: { width: 1080, height: 900 },
});
await puzzle.page.locator(".puzzle").screenshot({ path: image("puzzle") });

await browser.close();
const problems = [...transfer.problems, ...puzzle.problems];
if (problems.length > 0) throw new Error(problems.join("\n"));
