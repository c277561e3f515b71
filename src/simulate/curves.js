// Draws the document of `chmlab simulate --json`.
import { card, mapName, numbers, table } from "../web/page/cards.js";
import { drawCharts, lineChart } from "../web/page/charts.js";
import { embeddedText, make } from "../web/page/dom.js";
import { counted, distinct, figure } from "../web/page/figures.js";

/**
 * @typedef {{map: string, workload: string, threads: number, mops: number,
 *   line_moves_per_call: number, sleeps_per_call: number}} Modelled
 * @typedef {{costs: {name: string, ns: number, meaning: string}[],
 *   workloads: {name: string, title: string}[], results: Modelled[]}} Simulation
 */

const simulation = /** @type {Simulation} */ (JSON.parse(embeddedText("data")));

/** @param {Modelled[]} curve of one map, by ascending cores */
function curveSentence(curve) {
  const [first, last] = [curve[0], curve[curve.length - 1]];
  const gain =
    first === last
      ? ""
      : `${figure(last.mops / first.mops)} times its speed on ${counted(first.threads, "core")}; `;
  const moves = last.line_moves_per_call.toFixed(2);
  const sleeps = Math.round(1000 * last.sleeps_per_call);
  const text =
    ` on ${counted(last.threads, "core")}: ${gain}${moves} line moves a call, ` +
    `and ${counted(sleeps, "sleep")} in 1,000 calls.`;
  return make("li", mapName(first.map), text);
}

/** @param {{name: string, title: string}} workload */
function curvesCard({ name, title }) {
  const results = simulation.results.filter((result) => result.workload === name);
  const curves = distinct(results.map(({ map }) => map)).map((map) =>
    results.filter((result) => result.map === map),
  );
  const points = results.map(({ map, threads, mops }) => {
    return { map, at: String(threads), value: mops, low: mops, high: mops };
  });
  const look = { unit: "Modelled million calls/s", across: "Modelled cores", logarithmic: true };
  const rows = curves.map((curve) => [mapName(curve[0].map), ...curve.map((r) => figure(r.mops))]);
  return card(
    `${title} (modelled)`,
    lineChart(points, look),
    make("ul.why", ...curves.map(curveSentence)),
    numbers(table(["Cores", ...distinct(points.map(({ at }) => at))], rows)),
  );
}

const costRows = simulation.costs.map(({ name, ns, meaning }) => [`${name}: ${meaning}`, `${ns}`]);
document.getElementById("curves")?.append(...simulation.workloads.map(curvesCard));
document.getElementById("costs")?.append(table(["Cost", "ns"], costRows));
drawCharts();
