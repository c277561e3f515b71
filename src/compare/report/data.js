// The document of `chmlab compare --json`, as the page uses it.

/**
 * @typedef {{low: number, high: number}} Interval
 * @typedef {Interval & {map: string, threads: number, mops: number}} Speed
 * @typedef {Speed & {workload: string, ratio?: number, verdict?: string, why: string,
 *   metrics: Record<string, Interval & {median: number}>, events: Record<string, number>}} Result
 * @typedef {{name: string, group: string, title: string, entries: number,
 *   update_percent: number, distribution: string, concurrency_level: number,
 *   threads: number[], summary: string, absent: {map: string, reason: string}[]}} Workload
 * @typedef {Partial<Interval> & {title: string, goal: string, unit: string, verdict: string,
 *   note: string, value?: number, met?: boolean}} Target
 * @typedef {object} Comparison
 * @property {string} chmlab
 * @property {string} date
 * @property {{cpu: string, cores: number, system: string, compiler: string,
 *   huge_pages: string, handover_ns: number[]}} machine
 * @property {{threads: number[], repetitions: number, milliseconds: number}} settings
 * @property {{name: string, title: string, role: string}[]} maps
 * @property {{map: string, reason: string}[]} missing
 * @property {{map: string, workload: string, message: string}[]} failures
 * @property {string[]} warnings
 * @property {Workload[]} workloads
 * @property {Result[]} results
 * @property {{map: string, entries: number, bytes_per_entry: number}[]} memory
 * @property {string} summary
 * @property {Speed[]} means
 * @property {Target[]} targets
 * @property {string[]} [files]
 * @property {number} [words]
 * @property {number} [distinct]
 * @property {{word: string, count: number}[]} [top]
 */

/** @param {string} id */
export function embeddedText(id) {
  return document.getElementById(id)?.textContent ?? "";
}

export const run = /** @type {Comparison} */ (JSON.parse(embeddedText("data")));

/** @param {...string} groups */
export function workloadsIn(...groups) {
  return run.workloads.filter((workload) => groups.includes(workload.group));
}

/** @param {Workload} workload */
export function resultsOf(workload) {
  return run.results.filter((result) => result.workload === workload.name);
}

/**
 * @template T
 * @param {T[]} items
 */
export function distinct(items) {
  return [...new Set(items)];
}

/** @param {number} value */
export function figure(value) {
  const whole = value >= 100 || Number.isInteger(value);
  const digits = value < 1 ? 2 : 3;
  const significant = { minimumSignificantDigits: digits, maximumSignificantDigits: digits };
  return value.toLocaleString("en-US", whole ? { maximumFractionDigits: 0 } : significant);
}

/** @param {number} nanoseconds */
export function duration(nanoseconds) {
  if (nanoseconds < 1e3) return `${figure(nanoseconds)} ns`;
  return nanoseconds < 1e6 ? `${figure(nanoseconds / 1e3)} µs` : `${figure(nanoseconds / 1e6)} ms`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
}

// Okabe and Ito's palette, which holds up under colour blindness. Charts also name each bar, and
// give each line its own marker.
/** @type {Record<string, string>} */
const COLOURS = {
  hashtable: "#d55e00",
  segmented: "#e69f00",
  binlocked: "#0072b2",
  "std-mutex": "#8a7f72",
  tbb: "#009e73",
  libcuckoo: "#cc79a7",
  "jvm-hashtable": "#b5a800",
  "jvm-chm": "#56b4e9",
  unsynchronised: "#9aa0a6",
};

/** @param {string} map */
export function colourOf(map) {
  return COLOURS[map] ?? "#7b68c8";
}
