// The document of `chmlab compare --json`, as the page uses it.
import { embeddedText } from "../../web/page/dom.js";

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
 *   huge_pages: string, handover_ns: number[], cpu_quota?: number | null}} machine
 * @property {{threads: number[], repetitions: number, milliseconds: number,
 *   same_hash?: boolean}} settings
 * @property {{name: string, title: string, role: string}[]} maps
 * @property {{map: string, reason: string}[]} missing
 * @property {{map: string, workload: string, message: string}[]} failures
 * @property {string[]} warnings
 * @property {Workload[]} workloads
 * @property {Result[]} results
 * @property {{map: string, entries: number, bytes_per_entry: number | null}[]} memory
 * @property {string} summary
 * @property {Speed[]} means
 * @property {Target[]} targets
 * @property {string[]} [files]
 * @property {number} [words]
 * @property {number} [distinct]
 * @property {{word: string, count: number}[]} [top]
 */

export const run = /** @type {Comparison} */ (JSON.parse(embeddedText("data")));

/** @param {...string} groups */
export function workloadsIn(...groups) {
  return run.workloads.filter((workload) => groups.includes(workload.group));
}

/** @param {Workload} workload */
export function resultsOf(workload) {
  return run.results.filter((result) => result.workload === workload.name);
}
