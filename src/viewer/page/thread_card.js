// One thread of a puzzle: its calls, what it will do next or whom it waits for, and its line of C++.
import { fill, having, make } from "../../web/page/dom.js";
import { CodeView } from "./code.js";
import { hueOf, prose, threadName } from "./names.js";
/** @import { Puzzle, Step } from "./types.js" */
/** @import { World } from "./world.js" */

/**
 * Why a thread in the middle of a call cannot run.
 * @param {World} world
 * @param {number} thread
 * @param {number[]} runnable
 */
function waitingText(world, thread, runnable) {
  const { wants, waiting } = world.threads[thread];
  /** @param {number[]} threads */
  const named = (threads) => threads.map((each) => world.names[each]).join(" and ");
  if (wants === null || waiting !== "sleeps") {
    return `It has given way, and waits for ${named(runnable)} to change something.`;
  }
  const lock = `the lock of ${world.nameOf(wants)}`;
  const readers = [...(world.treeLocks.get(wants)?.readers ?? [])];
  const holder = world.holders.get(wants);
  if (readers.length > 0 && holder === thread) {
    return `It waits for ${named(readers)} to stop reading ${world.nameOf(wants)}.`;
  }
  if (holder !== undefined) return `It waits for ${named([holder])}, which holds ${lock}.`;
  return `It sleeps on ${lock}, which is free now, and waits for ${named(runnable)} to wake it.`;
}

export class ThreadCard {
  #calls = make("ol.calls");
  #next = make("p.next");
  #code = new CodeView();

  /**
   * @param {Puzzle} puzzle
   * @param {number} thread
   */
  constructor(puzzle, thread) {
    this.puzzle = puzzle;
    this.thread = thread;
    const header = make("header", threadName(puzzle.threads, thread), this.#calls);
    this.root = having(
      make(`section.thread.${hueOf(puzzle.threads, thread)}`, header, this.#next, this.#code.root),
      { "aria-label": `Thread ${puzzle.threads[thread]}` },
    );
  }

  /**
   * @param {World} world
   * @param {Step[]} past this thread's steps so far
   * @param {Step | undefined} next nothing if it cannot run
   * @param {number[]} runnable
   */
  show(world, past, next, runnable) {
    const inCall = world.threads[this.thread].call !== "";
    this.#showCalls(past);
    if (next !== undefined) {
      fill(this.#next, make("b", "Next: "), prose(next.says));
    } else if (inCall && runnable.length > 0) {
      const why = waitingText(world, this.thread, runnable);
      fill(this.#next, make("b.blocked", "Blocked. "), prose(why));
    } else {
      const isCutShort = inCall || past.length === 0;
      fill(this.#next, make("span.note", isCutShort ? "Stopped here." : "Finished."));
    }
    this.#code.root.hidden = next === undefined && !inCall;
    const step = next ?? past.findLast((each) => each.weight === 2 && each.stack.length > 0);
    const stack = step?.stack.map((frame) => this.puzzle.frames[frame]) ?? [];
    this.#code.show(stack, step?.site ?? 0, true);
  }

  /** @param {Step[]} past */
  #showCalls(past) {
    const begun = past.filter((step) => step.kind === "call");
    const ended = past.filter((step) => step.kind === "return");
    const calls = this.puzzle.scripts[this.thread].map((text, line) => {
      const index = begun.findIndex((step) => step.line === line);
      const result = ended[index]?.says.slice(begun[index].call?.length);
      const item = make("li", make("code", text), result && make("span.note", result));
      return having(item, { "aria-current": String(index === ended.length) });
    });
    fill(this.#calls, ...calls);
  }
}
