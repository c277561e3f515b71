// What play writes and refuses, and that its graph is true to the explorer. No browser.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { Game } from "../../src/viewer/page/game.js";
import { Story } from "../../src/viewer/page/story.js";
import { chmlab, chooser, play, puzzleIn, recordingIn } from "./tool.mjs";
import { scenarioFile, scratchFolder, show } from "./tool.mjs";
/** @import { Run } from "../../src/viewer/page/types.js" */

const WALKS = Number(process.env.CHMLAB_WALKS ?? 3);

const builtIn = readdirSync(new URL("../../course/puzzles", import.meta.url)).map((file) => {
  const page = play(basename(file, ".toml"));
  return { page, game: new Game(puzzleIn(page)) };
});

/** @param {...string} words */
const gameOf = (...words) => new Game(puzzleIn(play(...words)));

/**
 * @param {Game} game
 * @param {ReturnType<typeof chooser>} choose
 * @param {number[]} moves to start with
 */
function randomWalk(game, choose, moves = []) {
  const all = [...moves];
  while (game.ending(all) === undefined) {
    const threads = game.choices(all).map(({ thread }) => thread);
    // Half of the time it stays with one thread, or it would seldom get far ahead of the others.
    const stays = threads.filter((thread) => thread === all.at(-1));
    all.push(choose(stays.length > 0 ? choose([threads, stays]) : threads));
  }
  return all;
}

/**
 * What each write, sleep and return said, and the map as it then stood.
 * @param {Run} run
 * @param {string[]} names
 */
function milestones(run, names) {
  const world = new Story(run, names).worldAt(0, 0);
  return run.steps.flatMap((step) => {
    world.apply(step);
    if (!["write", "sleep", "return"].includes(step.kind)) return [];
    const fields = world.fields.flatMap((fields, object) =>
      [...fields].map(([field, value]) => `${world.nameOf(object)}.${field}=${value}`),
    );
    const line = run.frames[step.stack[step.site]]?.line;
    return `${step.thread} ${step.says} @${line} ${fields.sort()}`;
  });
}

/**
 * @param {Game} game
 * @param {number[]} moves to an end
 */
function assertAgreesWithReplay(game, moves) {
  const { name, threads } = game.puzzle;
  const replay = game.replay(moves);
  const [run] = recordingIn(show(name, "--replay", replay)).runs;
  const { won, fault, after } = game.ending(moves) ?? assert.fail();
  const [ours, theirs] = [game.run(moves), run].map((each) => milestones(each, threads));
  assert.deepEqual(ours, theirs.slice(0, ours.length), `${name} ${replay}`);
  // A goal that needs no fault ends the game, while the replay runs on.
  if (won && fault === undefined && after === undefined) return;
  assert.deepEqual(fault ?? null, run.fault, `${name} ${replay}`);
  if (fault === undefined) assert.equal(ours.length, theirs.length, `${name} ${replay}`);
}

test("each built-in puzzle is small, has a lesson of two sentences, and all but one can be won", () => {
  for (const { page, game } of builtIn) {
    const { name, lesson } = game.puzzle;
    assert.ok(statSync(page).size < 2_000_000, name);
    assert.equal(lesson.match(/\.( |$)/g)?.length, 2, name);
    assert.equal(game.remaining([]) === Infinity, name === "lose-a-key-again", name);
    if (game.remaining([]) === Infinity) continue;
    const answer = game.playedOut([]);
    const { stdout } = chmlab("explore", name, "--replay", game.replay(answer), "--json");
    const [{ events, fault, trace }] = JSON.parse(stdout).results;
    const goal = chmlab("explore", name, "--source").stdout.match(/^(events|results|fault) = (.*)/m);
    const happened = [...events, fault?.kind, ...trace.map((/** @type {any} */ s) => s.sentence)];
    assert.ok([JSON.parse(goal?.[2] ?? "")].flat().some((each) => happened.includes(each)), name);
  }
});

test("random walks through the built-in puzzles agree with the explorer's replay", () => {
  const choose = chooser(1);
  for (const { game } of builtIn) {
    for (let i = 0; i < WALKS; i++) assertAgreesWithReplay(game, randomWalk(game, choose));
  }
});

test("so do walks with three sleepers, a yield, and a loop beside a running thread", () => {
  const choose = chooser(2);
  const sleepers = gameOf(
    scenarioFile(`maps = ["hashtable"]\n[limits]\nlock_spins = 0
      [threads]\nA = ["put 1 1"]\nB = ["get 1"]\nC = ["remove 1"]`),
  );
  const yields = gameOf(
    scenarioFile(`maps = ["binlocked"]\n[threads]\nA = ["reserve 1"]\nB = ["put 1 1"]`),
  );
  const loops = gameOf(
    scenarioFile(`maps = ["hashmap7"]\ncapacity = 2\nsetup = ["put 3 30"]
      [goal]\nfault = "endless-loop"\n[threads]\nA = ["put 7 70"]\nB = ["put 0 1", "get 11"]`),
  );
  for (let i = 0; i < 2 * WALKS; i++) {
    assertAgreesWithReplay(sleepers, randomWalk(sleepers, choose));
    assertAgreesWithReplay(yields, randomWalk(yields, choose));
    const doomed = loops.playedOut(loops.lastHopeful(randomWalk(loops, choose)));
    assertAgreesWithReplay(loops, randomWalk(loops, choose, doomed.slice(0, -2)));
  }
});

test("with no goal, a puzzle can be won just when the explorer finds a fault", () => {
  const scenario = scenarioFile(`setup = ["put 1 10"]\n[limits]\nlock_spins = 0
    [threads]\nA = ["remove 1"]\nB = ["put 17 170"]`);
  const winnable = ["hashtable", "binlocked", "norecheck", "hashmap7", "hashmap8"].filter((map) => {
    const canWin = gameOf(scenario, "--map", map).remaining([]) < Infinity;
    assert.equal(chmlab("explore", scenario, "--map", map).status, canWin ? 1 : 0, map);
    return canWin;
  });
  assert.deepEqual(winnable, ["norecheck", "hashmap7", "hashmap8"]);
});

test("a move stops at a lock that nobody contends, so two can be held together", () => {
  const scenario = scenarioFile(`setup = ["put 1 10", "put 2 20"]
    [goal]\nevents = ["locks_held_together"]\n[threads]\nA = ["put 1 11"]\nB = ["put 2 22"]`);
  assert.equal(gameOf(scenario, "--map", "binlocked").remaining([]), 2);
});

test("the map with a line missing shows its own source, and the real map has the line", () => {
  /** @param {string} name */
  const pageOf = (name) => builtIn.find(({ game }) => game.puzzle.name === name)?.page ?? "";
  const broken = pageOf("skip-the-second-look");
  const { frames } = puzzleIn(broken);
  assert.ok(frames.some(({ file }) => file === "norecheck/table.hpp"));
  assert.match(readFileSync(broken, "utf8"), /if \(false\) {.*TAKEN OUT/);
  assert.doesNotMatch(readFileSync(pageOf("lose-a-key-again"), "utf8"), /TAKEN OUT/);
});

test("a thread may still be called goal", () => {
  const { threads } = gameOf(scenarioFile('[threads]\ngoal = ["get 1"]')).puzzle;
  assert.deepEqual(threads, ["goal", "main"]);
});

test("bad input gets one line and status 2, and no file", () => {
  const out = join(scratchFolder(), "page.html");
  /** @param {string} section */
  const having = (section) => scenarioFile(`${section}\n[threads]\nA = ["get 1"]`);
  const calls = JSON.stringify(["put 1 1", "put 2 2", "remove 1", "size"]);
  const huge = [..."ABCDEFGH"].map((name) => `${name} = ${calls}`).join("\n");
  /** @type {[string[], RegExp][]} */
  const cases = [
    [["lose-a-kye"], /lose-a-key/],
    [["lose-a-key", "--map", "binloked"], /binlocked/],
    [["merge-counts", "--map", "hashmap7"], /cannot run merge/],
    [[having('[goal]\nevent = ["retired"]')], /:2: .*did you mean 'events'/],
    [[having('[goal]\nevents = ["retird"]')], /:2: .*'retired'/],
    [[having('[goal]\nfault = "deadlok"')], /:2: .*'deadlock'/],
    [[having('[goal]\nresults = ["get(2) returns 1"]')], /:2: .*'get\(1\) returns nothing'/],
    [[having('[goal]\nresults = ["get(1) returns none"]')], /:2: .*no result/],
    [[having('[goal]\nguide = "wy.md"')], /'why.md'/],
    [[having('[goal]\nguide = "why.md#nowhere"')], /no section/],
    [[having('[search]\nmemory = "weak"')], /'memory'/],
    [[scenarioFile(`[threads]\n${huge}`), "--map", "hashmap8"], /too large.*fewer threads/],
  ];
  for (const [words, message] of cases) {
    const { status, stderr } = chmlab("play", ...words, "--out", out);
    assert.deepEqual([status, stderr.trim().split("\n").length], [2, 1], words.join(" "));
    assert.match(stderr, message);
  }
  assert.equal(existsSync(out), false);
  const scenario = having("");
  assert.match(chmlab("play", scenario, "--out", scenario).stderr, /the scenario itself/);
  assert.match(readFileSync(scenario, "utf8"), /^\n\[threads]/);
});
