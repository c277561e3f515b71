// A card for each workload: who won, the chart, why, and the numbers.
import { aside, card, mapName, numbers, table } from "../../web/page/cards.js";
import { barChart, lineChart } from "../../web/page/charts.js";
import { make } from "../../web/page/dom.js";
import { counted, distinct, duration, figure } from "../../web/page/figures.js";
import { resultsOf, run } from "./data.js";
/** @import { Result, Speed, Workload } from "./data.js" */

const SPEED = "Million calls a second";

const EVENTS = Object.entries({
  locks_per_1000: "Locks taken*",
  waits_per_1000: "Lock waits*",
  spins_per_1000: "Spins*",
  blocks_per_1000: "Sleeps*",
  failed_cas_per_1000: "Failed CAS*",
  probes_per_lookup: "Probes a lookup",
  resizes: "Resizes",
  nodes_cloned: "Nodes cloned",
  nodes_reused: "Nodes reused",
  helpers: "Helpers in resizes",
  size_retries_per_call: "Retries a size()",
  size_fallbacks_per_call: "Lock-alls a size()",
});

const PERCENTILES = Object.entries({
  p50_ns: "50",
  p90_ns: "90",
  p99_ns: "99",
  p999_ns: "99.9",
  p9999_ns: "99.99",
  p99999_ns: "99.999",
  max_ns: "max",
});

/**
 * @param {Speed} speed
 * @param {string} at
 */
function speedPoint(speed, at) {
  return { map: speed.map, at, value: speed.mops, low: speed.low, high: speed.high };
}

/**
 * @param {Result} result
 * @param {string} name
 * @param {string} at
 */
function metricPoint(result, name, at) {
  const { median, low, high } = result.metrics[name] ?? { median: 0, low: 0, high: 0 };
  return { map: result.map, at, value: median, low, high };
}

/**
 * Bars while there are few thread counts, and scaling curves beyond.
 * @param {Speed[]} speeds
 * @param {boolean} large
 */
export function speedChart(speeds, large = false) {
  if (distinct(speeds.map((speed) => speed.threads)).length <= 2) {
    const points = speeds.map((speed) => speedPoint(speed, counted(speed.threads, "thread")));
    return barChart(points, { unit: SPEED, large });
  }
  const points = speeds.map((speed) => speedPoint(speed, String(speed.threads)));
  return lineChart(points, { unit: SPEED, across: "Threads", large });
}

/** @param {Result[]} results */
function speedTable(results) {
  const ratio = (/** @type {Result} */ result) => {
    if (result.ratio === undefined || result.verdict === "baseline") return "";
    return result.verdict === "tie" ? "tie" : `${figure(result.ratio)}×`;
  };
  return table(
    ["Map", "Threads", "Mops/s", "Interval", "Ratio"],
    results.map((result) => [
      result.map,
      String(result.threads),
      figure(result.mops),
      `${figure(result.low)}–${figure(result.high)}`,
      ratio(result),
    ]),
  );
}

/** @param {Result[]} results */
function eventTables(results) {
  const explained = results.filter((result) => Object.keys(result.events).length > 0);
  const tables = distinct(explained.map((result) => result.threads)).map((threads) => {
    const some = explained.filter((result) => result.threads === threads);
    const seen = EVENTS.filter(([name]) => some.some((result) => result.events[name]));
    return table(
      [counted(threads, "thread"), ...some.map((result) => result.map)],
      seen.map(([name, label]) => [label, ...some.map((each) => figure(each.events[name] ?? 0))]),
    );
  });
  const note = "* In 1,000 calls. Events that never happened are left out.";
  return tables.length > 0 ? [...tables, aside(note)] : [];
}

/**
 * At the highest thread count, for chm's own maps.
 * @param {Result[]} results
 */
function reasons(results) {
  const most = Math.max(...results.map((result) => result.threads));
  const ours = run.maps.filter((map) => map.role === "baseline" || map.role === "chm");
  const telling = results.filter(
    (result) => result.threads === most && result.why && ours.some((map) => map.name === result.map),
  );
  const items = telling.map((result) => make("li", mapName(result.map), " ", result.why));
  return make("ul.why", ...items);
}

/**
 * @param {Workload} workload
 * @param {{title?: string, lead?: string, chart?: Node, more?: Node[]}} parts
 */
export function workloadCard(workload, parts = {}) {
  const results = resultsOf(workload);
  const made = card(parts.title ?? workload.title);
  made.id = workload.name;
  if (parts.lead) made.append(aside(parts.lead));
  if (results.length === 0) return made;
  made.append(parts.chart ?? speedChart(results), make("p", workload.summary), reasons(results));
  for (const { map, reason } of workload.absent) made.append(aside(`${map} sits out: ${reason}.`));
  made.append(numbers(...(parts.more ?? []), speedTable(results), ...eventTables(results)));
  return made;
}

/** @param {Workload} workload */
export function latencyParts(workload) {
  const results = resultsOf(workload);
  const rows = results.map((each) => PERCENTILES.map(([name, at]) => metricPoint(each, name, at)));
  const look = { unit: "Time of a put", across: "Percentile", logarithmic: true, format: duration };
  const figures = table(
    ["Map", ...PERCENTILES.map(([, at]) => at)],
    results.map((result, i) => [result.map, ...(rows[i] ?? []).map((p) => duration(p.value))]),
  );
  return { chart: lineChart(rows.flat(), look), more: [figures] };
}

/** @param {Workload} workload */
export function lookupParts(workload) {
  const points = resultsOf(workload).map((result) => metricPoint(result, "get_ns", "a get"));
  return { chart: barChart(points, { unit: "Nanoseconds a get (less is better)" }) };
}

/** @param {Workload} workload */
export function sizeParts(workload) {
  const points = resultsOf(workload).flatMap((result) => [
    metricPoint(result, "writers_alone_mops", "alone"),
    speedPoint(result, "beside size()"),
  ]);
  const times = resultsOf(workload).map((result) => [
    result.map,
    duration(result.metrics.size_ns?.median ?? 0),
  ]);
  return {
    chart: barChart(points, { unit: "Million writes a second (more is better)" }),
    more: [table(["Map", "Time of size()"], times)],
  };
}

/** @param {Workload} workload */
export function bulkParts(workload) {
  const [metric, plain, bulk] =
    workload.group === "walk"
      ? ["for_each_mops", "for_each", "entries()"]
      : ["get_loop_mops", "a loop of get", "get_many"];
  const points = resultsOf(workload).flatMap((result) => [
    metricPoint(result, metric, plain),
    speedPoint(result, bulk),
  ]);
  return { chart: barChart(points, { unit: "Million entries a second" }) };
}

/** @param {Workload[]} levels */
export function levelsCard(levels) {
  const points = levels.flatMap((level) =>
    resultsOf(level).map((result) => speedPoint(result, String(level.concurrency_level))),
  );
  const segmented = levels.flatMap((level) =>
    resultsOf(level)
      .filter((result) => result.map === "segmented" && result.why)
      .map((result) =>
        make("li", mapName(result.map), ` Level ${level.concurrency_level}. ${result.why}`),
      ),
  );
  const details = levels.flatMap((level) => [
    make("p", `${level.title}. ${level.summary}`),
    speedTable(resultsOf(level)),
    ...eventTables(resultsOf(level)),
  ]);
  return card(
    "The concurrency level",
    aside(
      `10,000 entries, 50% updates, ${counted(levels[0]?.threads[0] ?? 0, "thread")}. The level ` +
        "is the number of segments; in JDK 8 it is only a floor on the first size.",
    ),
    lineChart(points, { unit: SPEED, across: "Concurrency level" }),
    make("ul.why", ...segmented),
    numbers(...details),
  );
}

export function memoryCards() {
  const maps = distinct(run.memory.map((row) => row.map));
  const sizes = distinct(run.memory.map((row) => row.entries));
  const rowsOf = (/** @type {string} */ map) => run.memory.filter((row) => row.map === map);
  const points = maps.flatMap((map) => {
    const bytes = rowsOf(map).flatMap((row) => row.bytes_per_entry ?? []);
    if (bytes.length === 0) return [];
    const value = bytes.reduce((sum, each) => sum + each) / bytes.length;
    return { map, at: "mean", value, low: Math.min(...bytes), high: Math.max(...bytes) };
  });
  const cell = (/** @type {string} */ map, /** @type {number} */ entries) =>
    rowsOf(map).find((row) => row.entries === entries)?.bytes_per_entry?.toFixed(1) ??
    "not measured";
  return [
    card(
      "Mean, and the range over the sizes",
      points.length > 0
        ? barChart(points, { unit: "Bytes per entry (less is better)" })
        : aside("Memory was not measured: this system does not report it."),
    ),
    card(
      "By number of entries",
      table(
        ["Map", ...sizes.map(figure)],
        maps.map((map) => [mapName(map), ...sizes.map((entries) => cell(map, entries))]),
      ),
    ),
  ];
}
