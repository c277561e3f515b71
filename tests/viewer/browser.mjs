// Starts an installed browser for the tests and the screenshots: Chromium, or with
// CHMLAB_BROWSER=firefox, Firefox. $CHROMIUM and $FIREFOX name programs that are not on PATH.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import playwright from "playwright-core";

const isFirefox = process.env.CHMLAB_BROWSER === "firefox";

// Nothing of Firefox's own may reach for the network.
const FIREFOX_OFFLINE = {
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.proxy.type": 0,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "dom.push.connection.enabled": false,
  "media.gmp-manager.updateEnabled": false,
};

/**
 * @param {string} variable
 * @param {string[]} names
 */
function findProgram(variable, names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found =
    process.env[variable] ??
    names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`no ${names[0]} on PATH: install it, or set ${variable}`);
  return found;
}

export function launchBrowser() {
  if (!isFirefox) {
    return playwright.chromium.launch({
      executablePath: findProgram("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]),
      args: ["--disable-gpu", "--disable-quic", "--disable-sync", "--disable-background-networking"],
    });
  }
  // Playwright's `firefox` drives only its own patched build. This one speaks WebDriver BiDi, and
  // is why package.json pins the version.
  /** @type {import("playwright-core").BrowserType} */
  const firefox = Reflect.get(playwright, "_bidiFirefox");
  return firefox.launch({
    executablePath: findProgram("FIREFOX", ["firefox-esr", "firefox"]),
    // A page's `colorScheme` does not reach this Firefox, so it is always dark.
    firefoxUserPrefs: { ...FIREFOX_OFFLINE, "layout.css.prefers-color-scheme.content-override": 0 },
  });
}

/**
 * Opens a file, offline. `problems` gathers script errors and every request that is not for a file.
 * @param {import("playwright-core").Browser} browser
 * @param {string} path
 * @param {import("playwright-core").BrowserContextOptions & {hash?: string}} [options]
 */
export async function openFile(browser, path, { hash = "", ...options } = {}) {
  const page = await browser.newPage({
    viewport: { width: 1280, height: 800 },
    offline: true,
    ...options,
  });
  /** @type {string[]} */
  const problems = [];
  page.on("pageerror", (error) => problems.push(String(error)));
  page.on("console", (message) => {
    if (message.type() === "error") problems.push(message.text());
  });
  page.on("request", (request) => {
    if (!/^(file|data|blob):/.test(request.url())) problems.push(`requested ${request.url()}`);
  });
  await page.goto(pathToFileURL(path).href + hash);
  return { page, problems };
}

/**
 * By how many pixels a page is wider than its window.
 * @param {import("playwright-core").Page} page
 */
export function overflowOf(page) {
  return page.evaluate(() => {
    const { scrollWidth, clientWidth } = document.documentElement;
    return scrollWidth - clientWidth;
  });
}
