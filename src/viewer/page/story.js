// What can be said of a run as a whole. A position counts the steps taken: 0 is before the first.
import { World } from "./world.js";
/** @import { Run, Step } from "./types.js" */

export const DETAILS = [
  { weight: 2, label: "The algorithm" },
  { weight: 1, label: "With reclamation" },
  { weight: 0, label: "Every step" },
];

const LOCK_BOOKKEEPING = ["the lock's owner", "the hold count"];
// The events in which one thread meets another, the most telling first.
const MEETINGS = [
  "helped_transfer",
  "tree_read_as_list",
  "forwarding_followed",
  "segment_race_lost",
  "table_race_lost",
  "size_locked_all",
  "freeing_delayed",
  "head_changed",
  "lock_blocked",
  "lock_contended",
  "locks_held_together",
  "cas_failed",
];

/** @typedef {"idle" | "ready" | "holds" | "spins" | "sleeps" | "waits"} Activity */

export class Story {
  /** @type {Activity[][]} By thread, and then by position. */
  activity = [];
  /** @type {Map<number, Set<number>>} By table: the bins that ever hold a key. */
  usedBins = new Map();
  /** @type {Map<number, Set<number>>} By table: the bins at which a stride begins. */
  strideStarts = new Map();
  /** @type {Set<number>} The tables that ever hold a tree. */
  withTrees = new Set();
  /** @type {Map<number, number>} The segment that each table belongs to. */
  segmentOf = new Map();
  /** @type {number | undefined} The first position at which two threads hold locks. */
  #locksHeldTogether;
  /** @type {number | undefined} The position at which a chain becomes a cycle. */
  #cycleTied;

  /**
   * @param {Run} run
   * @param {string[]} names of the threads
   */
  constructor(run, names) {
    this.run = run;
    this.names = names;
    this.end = run.steps.length;
    /** An exhibit has few events, and its harm is done by plain writes. */
    this.isExhibit = run.map.startsWith("hashmap");
    this.threads = [...names.keys()].filter((thread) =>
      run.steps.some((step) => step.thread === thread),
    );
    this.faultAt =
      run.fault === null ? undefined : (this.#first((step) => step.fault === true) ?? this.end);
    this.#surveyTables();
    this.#surveyThreads();
    this.notable = this.#findNotable();
  }

  /**
   * The step that leads to a position.
   * @param {number} position
   * @returns {Step | undefined}
   */
  step(position) {
    return this.run.steps[position - 1];
  }

  /**
   * The positions to stop at, when steps that weigh less are passed over.
   * @param {number} weight
   */
  stops(weight) {
    const always = new Set([0, this.end, this.keyMoment(), ...this.notable]);
    return [...Array(this.end + 1).keys()].filter(
      (at) => always.has(at) || this.#weight(at) >= weight,
    );
  }

  /**
   * @param {number} position
   * @param {number} since the position that changes are counted from
   */
  worldAt(position, since) {
    const world = new World(this.run, this.names);
    this.run.steps.slice(0, position).forEach((step, index) => {
      if (index === since) world.changed.clear();
      world.apply(step);
    });
    return world;
  }

  /** The fault, a stale load, or else the first of the things that the scenario is about. */
  keyMoment() {
    const { goals } = this.run;
    const events = [...MEETINGS.filter((event) => goals.includes(event)), ...goals, ...MEETINGS];
    return (
      this.faultAt ??
      this.findEvent("stale") ??
      events.map((event) => this.findEvent(event)).find((at) => at !== undefined) ??
      this.end
    );
  }

  /** @param {string} event */
  findEvent(event) {
    if (event === "locks_held_together") return this.#locksHeldTogether;
    if (event === "stale") return this.#first((step) => step.stale !== undefined);
    if (event === "cycle") return this.#cycleTied;
    if (event === "paused") return this.notable.find((at) => this.isPreempted(at));
    if (["check_went_stale", "size_inexact", "missed_a_finished_call"].includes(event)) {
      return this.run.goals.includes(event) ? this.end : undefined;
    }
    const at = this.#first((step) => step.event === event);
    if (at === undefined) return undefined;
    return this.step(at + 1)?.kind === "sleep" ? at + 1 : at;
  }

  /**
   * The first step that runs a function or a class's method, or that uses a field.
   * @param {string} symbol
   */
  findSymbol(symbol) {
    const runsIt = this.run.frames.map(({ name }) => `::${name}::`.includes(`::${symbol}::`));
    const field = symbol.replace(/^.*::|_$/g, "");
    /** @param {Step} step */
    const matches = (step) => step.stack.some((frame) => runsIt[frame]) || step.field === field;
    return this.#first((step) => step.weight === 2 && matches(step)) ?? this.#first(matches);
  }

  /**
   * Whether another thread runs next, although this one could go on.
   * @param {number} position
   */
  isPreempted(position) {
    const [step, next] = [this.step(position), this.step(position + 1)];
    if (step === undefined || next === undefined || next.thread === step.thread) return false;
    return step.kind !== "return" && step.kind !== "sleep";
  }

  /** @param {(step: Step) => boolean} test */
  #first(test) {
    const index = this.run.steps.findIndex(test);
    return index < 0 ? undefined : index + 1;
  }

  /** @param {number} position */
  #weight(position) {
    const step = this.run.steps[position - 1];
    return LOCK_BOOKKEEPING.includes(step.field) && step.kind !== "event" ? 0 : step.weight;
  }

  #findNotable() {
    /** @type {number[]} */
    const notable = [];
    this.run.steps.forEach((step, index) => {
      const last = this.step(notable.at(-1) ?? 0);
      const isNews = last?.event !== step.event || last?.thread !== step.thread;
      if (
        (step.kind === "event" && step.weight === 2 && isNews) ||
        ["return", "sleep", "out-of-memory"].includes(step.kind) ||
        (this.isExhibit && step.kind === "write" && /^(next|bin)/.test(step.field)) ||
        step.stale !== undefined ||
        this.isPreempted(index + 1) ||
        index + 1 === this.faultAt
      ) {
        notable.push(index + 1);
      }
    });
    return notable;
  }

  #surveyTables() {
    const things = this.run.objects;
    /** @type {(sets: Map<number, Set<number>>, table: number, bin: number) => void} */
    const add = (sets, table, bin) => void sets.set(table, (sets.get(table) ?? new Set()).add(bin));
    for (const [object, field, value] of this.run.start.concat(
      this.run.steps.flatMap((step) => step.changes),
    )) {
      if (typeof value !== "number" || things[value].kind === "forwarding") continue;
      if (field.startsWith("bin ")) add(this.usedBins, object, Number(field.slice(4)));
      if (["treebin", "tree"].includes(things[value].kind)) this.withTrees.add(object);
      if (field === "table" && things[object].kind === "segment") this.segmentOf.set(value, object);
    }
    for (const { event, object, numbers } of this.run.steps) {
      if (event === "stride_claimed" && object !== null && numbers)
        add(this.strideStarts, object, numbers[0]);
    }
  }

  #surveyThreads() {
    const world = new World(this.run, this.names);
    this.activity = this.names.map(() => ["idle"]);
    this.run.steps.forEach((step, index) => {
      world.apply(step);
      const holders = new Set(world.holders.values());
      if (holders.size > 1) this.#locksHeldTogether ??= index + 1;
      if (step.field === "next" && world.chain(step.object).then !== null)
        this.#cycleTied ??= index + 1;
      world.threads.forEach(({ call, wants, waiting }, thread) => {
        const busy = wants !== null ? waiting : holders.has(thread) ? "holds" : "ready";
        this.activity[thread].push(call === "" ? "idle" : busy);
      });
    });
  }
}
