// Saves a report's first chart, with its caption and machine, as an image:
//
//   node tests/viewer/chart_image.mjs REPORT/index.html IMAGE.png [ID]
//
// ID picks another card, such as put-latency or mix-1m-u10-zipf. It needs `npm ci` and Chromium.
import { existsSync } from "node:fs";
import { launchBrowser, openFile } from "./browser.mjs";

const [report, image, id = "headline"] = process.argv.slice(2);
if (report === undefined || image === undefined || !existsSync(report)) {
  console.error("usage: chart_image.mjs REPORT/index.html IMAGE.png [ID], of a report that exists");
  process.exit(2);
}

const browser = await launchBrowser();
try {
  const { page } = await openFile(browser, report, {
    viewport: { width: 940, height: 1200 },
    deviceScaleFactor: 2,
    colorScheme: "light",
  });
  const chart = page.locator(`[id=${JSON.stringify(id)}]`);
  if ((await chart.count()) === 0) {
    console.error(`${report} has no chart named ${id}`);
    process.exitCode = 2;
  } else {
    await chart.screenshot({ path: image });
  }
} finally {
  await browser.close();
}
