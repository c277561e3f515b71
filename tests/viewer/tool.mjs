// Runs the chmlab that $CHMLAB names, and reads what it writes.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const scratch = mkdtempSync(join(tmpdir(), "chmlab-viewer-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

export function scratchFolder() {
  return mkdtempSync(join(scratch, "test-"));
}

/** @param {...string} words */
export function chmlab(...words) {
  assert.ok(process.env.CHMLAB, "set CHMLAB to the path of chmlab");
  return spawnSync(resolve(process.env.CHMLAB), words, { encoding: "utf8", cwd: scratch, maxBuffer: 1 << 26 });
}

/**
 * Gives the path of the page.
 * @param {string[]} words
 */
function pageFrom(words) {
  const page = join(scratchFolder(), "page.html");
  const { status, stderr } = chmlab(...words, "--out", page);
  assert.equal(status, 0, stderr);
  return page;
}

/** @param {...string} words */
export const show = (...words) => pageFrom(["show", ...words]);

/** @param {...string} words */
export const play = (...words) => pageFrom(["play", ...words]);

/** @param {string | Buffer} text */
export function scenarioFile(text) {
  const path = join(scratchFolder(), "scenario.toml");
  writeFileSync(path, text);
  return path;
}

/** @param {string} page */
function dataIn(page) {
  return JSON.parse(
    readFileSync(page, "utf8").match(/application\/json">(.*?)<\/script>/s)?.[1] ?? "",
  );
}

/** @type {(page: string) => import("../../src/viewer/page/types.js").Recording} */
export const recordingIn = dataIn;

/** @type {(page: string) => import("../../src/viewer/page/types.js").Puzzle} */
export const puzzleIn = dataIn;

/**
 * Picks from a list, the same way in every run.
 * @param {number} seed
 */
export function chooser(seed) {
  /** @type {<T>(items: T[]) => T} */
  const choose = (items) => {
    seed = (seed * 48271) % 0x7fffffff;
    return items[(seed >> 8) % items.length];
  };
  return choose;
}
