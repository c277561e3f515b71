// The map and its threads after some number of a run's steps.
/** @import { Change, Run, Step, Value } from "./types.js" */

const ENTRY_KINDS = ["node", "treenode", "treebin", "tree", "reservation"];
const LOOKS = ["node_probed", "tree_read_as_list"];
const TREE_WRITER = 1;
const TREE_READER = 4;

export class Thread {
  /** The call that it is in. */
  call = "";
  /** How its last call ended. */
  result = "";
  /** @type {string | null} The node or the bin that it looked at last, as `spot` spells it. */
  at = null;
  /** @type {number | null} The object whose lock it wants. */
  wants = null;
  /** @type {"spins" | "sleeps" | "waits"} How it does so; it "waits" once it has been woken. */
  waiting = "spins";
  /** @type {Set<number>} The tables that this call has come across. */
  tables = new Set();
  /** @type {number | null} */
  lastMade = null;
}

/**
 * @param {number | null} object
 * @param {string} [field]
 */
export function spot(object, field = "") {
  return `${object}/${field}`;
}

export class World {
  /** @type {Map<number, number>} The thread that holds each object's lock. */
  holders = new Map();
  /** @type {Map<number, {readers: Set<number>, writer: number | null}>} By tree. */
  treeLocks = new Map();
  /** @type {Set<number>} */
  retired = new Set();
  /** @type {Set<number>} The tables that are, or have been, in use. */
  published = new Set();
  /** @type {Set<number>} Made by a call that is still running, and not linked in yet. */
  fresh = new Set();
  /** @type {Map<number, "cloned" | "clone" | "reused">} What a resize did with a node. */
  fates = new Map();
  /** @type {{table: number, from: number, to: number, thread: number}[]} */
  strides = [];
  /** @type {Set<string>} The objects and fields that have changed since this was last cleared. */
  changed = new Set();
  /** @type {string[]} The object and the field, if the last step did not see their latest value. */
  stale = [];

  /**
   * @param {Run} run
   * @param {string[]} names of the threads
   */
  constructor(run, names) {
    this.run = run;
    this.names = names;
    this.things = run.objects;
    this.threads = names.map(() => new Thread());
    /** @type {Map<string, Value>[]} */
    this.fields = run.objects.map(() => new Map());
    this.#change(run.start);
    // The setup's steps are not recorded, but what it left unlinked must be garbage.
    const inUse = this.reachable(this.ofKind("the map", "the segments"));
    for (const object of this.ofKind(...ENTRY_KINDS, "table", "box")) {
      if (!inUse.has(object)) this.retired.add(object);
    }
    this.retiredInSetup = new Set(this.retired);
    this.changed.clear();
  }

  /** @param {number} object */
  isLive(object) {
    return this.fields[object].get("state") === "live";
  }

  /**
   * @param {number | null} object
   * @param {string} field
   */
  link(object, field) {
    const value = object === null ? null : this.fields[object].get(field);
    return typeof value === "number" ? value : null;
  }

  /**
   * @param {number} object
   * @param {string} field
   * @returns {string} a boxed value is read through its box
   */
  text(object, field) {
    const value = this.fields[object].get(field);
    const inBox = typeof value === "number" ? this.fields[value].get("value") : value;
    return typeof inBox === "string" ? inBox : "";
  }

  /**
   * The live objects of some kinds.
   * @param {...string} kinds
   */
  ofKind(...kinds) {
    return [...this.things.keys()].filter(
      (i) => kinds.includes(this.things[i].kind) && this.isLive(i),
    );
  }

  entries() {
    return this.ofKind(...ENTRY_KINDS);
  }

  /** @param {number[]} roots */
  reachable(roots) {
    const found = new Set(roots);
    for (const object of found) {
      for (const value of this.fields[object].values()) {
        if (typeof value === "number") found.add(value);
      }
    }
    return found;
  }

  /**
   * Follows `next` to the end, or to a node for the second time.
   * @param {number | null} first
   * @param {Set<number>} [stopAt]
   * @returns {{nodes: number[], then: number | null}} `then` is where it stopped
   */
  chain(first, stopAt) {
    const nodes = new Set();
    let node = first;
    for (
      ;
      node !== null && !nodes.has(node) && !stopAt?.has(node);
      node = this.link(node, "next")
    ) {
      nodes.add(node);
    }
    return { nodes: [...nodes], then: node };
  }

  /**
   * "node#3(33)", as the steps' sentences have it.
   * @param {number} object
   */
  nameOf(object) {
    const { name, key } = this.things[object];
    return key === undefined ? name : `${name}(${key})`;
  }

  /** @param {Step} step */
  apply(step) {
    const thread = this.threads[step.thread];
    this.#change(step.changes);
    this.stale = step.stale ? [spot(step.object), spot(step.object, step.field)] : [];
    if (step.kind === "call") thread.call = step.call ?? "";
    if (step.kind === "return") this.#endCall(step);
    if (step.woken !== undefined) this.threads[step.woken].waiting = "waits";
    if (step.object === null) return;

    this.#follow(thread, step, step.object);
    if (step.kind === "sleep") Object.assign(thread, { waiting: "sleeps", wants: step.object });
    if (step.kind === "write" && !step.stale) this.#noteLock(step, step.object);
    if (step.kind === "event") this.#noteEvent(thread, step, step.object);
  }

  /** @param {Change[]} changes */
  #change(changes) {
    for (const [object, field, value] of changes) {
      this.fields[object].set(field, value);
      this.changed.add(spot(object, field));
      if (field === "table" && typeof value === "number") this.published.add(value);
      if (field !== "next") this.changed.add(spot(object));
      if (typeof value === "number" && !this.fresh.has(object)) this.fresh.delete(value);
    }
  }

  /** @param {Step} step */
  #endCall(step) {
    this.threads[step.thread] = Object.assign(new Thread(), { result: step.says });
    for (const object of this.fresh) {
      if (this.things[object].thread === step.thread) this.fresh.delete(object);
    }
  }

  /**
   * @param {Thread} thread
   * @param {Step} step
   * @param {number} object
   */
  #follow(thread, step, object) {
    const { kind } = this.things[object];
    const isAccess = step.kind === "read" || step.kind === "write";
    if (step.kind === "allocate" && ENTRY_KINDS.includes(kind)) {
      this.fresh.add(object);
      thread.lastMade = object;
    }
    if (kind === "table" && (isAccess || step.kind === "allocate")) thread.tables.add(object);
    const table = step.field === "table" && !step.stale ? this.link(object, "table") : null;
    if (table !== null) thread.tables.add(table);
    if (table !== null && step.kind === "read") thread.at = spot(table);

    if (isAccess && kind === "table") {
      // A thread that has read a bin's head has that node, whatever happens to the bin.
      const head = step.kind === "read" && !step.stale ? this.link(object, step.field) : null;
      const hasNode = head !== null && this.things[head].kind !== "forwarding";
      thread.at = hasNode ? spot(head) : spot(object, step.field);
    }
    if ((isAccess || LOOKS.includes(step.event ?? "")) && ENTRY_KINDS.includes(kind))
      thread.at = spot(object);
  }

  /**
   * A lock's holder is taken from what happens to its word, so that it is right for any code.
   * @param {Step} step
   * @param {number} object
   */
  #noteLock({ field, thread, numbers }, object) {
    const [before, after] = numbers ?? [0, 0];
    if (field === "the lock" && after === 0) this.holders.delete(object);
    if (field === "the lock" && before === 0 && after !== 0) {
      this.holders.set(object, thread);
      this.threads[thread].wants = null;
    }
    if (field !== "the tree lock") return;
    const lock = this.treeLocks.get(object) ?? { readers: new Set(), writer: null };
    this.treeLocks.set(object, lock);
    if (after - before === TREE_READER) lock.readers.add(thread);
    if (before - after === TREE_READER) lock.readers.delete(thread);
    if (after === TREE_WRITER) this.threads[thread].wants = null;
    if (after === TREE_WRITER || after === 0) lock.writer = after === 0 ? null : thread;
  }

  /**
   * @param {Thread} thread
   * @param {Step} step
   * @param {number} object
   */
  #noteEvent(thread, step, object) {
    const [first, second] = step.numbers ?? [0, 0];
    switch (step.event) {
      case "lock_contended":
      case "tree_writer_waited":
        Object.assign(thread, { wants: object, waiting: "spins" });
        break;
      case "retired":
        this.retired.add(object);
        thread.tables.delete(object);
        break;
      case "resize_started":
        this.fates.clear();
        break;
      case "stride_claimed":
        this.strides.push({ table: object, from: first, to: second, thread: step.thread });
        break;
      case "run_reused":
        for (const node of this.chain(object).nodes.slice(0, first)) this.fates.set(node, "reused");
        break;
      case "node_cloned":
        this.fates.set(object, "cloned");
        if (thread.lastMade !== null) this.fates.set(thread.lastMade, "clone");
        break;
    }
  }
}
