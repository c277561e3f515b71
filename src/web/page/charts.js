// Bar and line charts with error bars, on Chart.js.
import { colourOf } from "./cards.js";
import { having, make } from "./dom.js";
import { distinct, figure } from "./figures.js";

/**
 * One figure of one map. `at` is what varies within a map, such as the thread count.
 * @typedef {{map: string, at: string, value: number, low: number, high: number}} Point
 * @typedef {{unit: string, across?: string, logarithmic?: boolean, large?: boolean,
 *   format?: (value: number) => string}} Look
 *
 * The little of Chart.js that is used here, as Debian packages it without types.
 * @typedef {{getPixelForValue(value: number): number}} Axis
 * @typedef {{ctx: CanvasRenderingContext2D, scales: {x: Axis, y: Axis}, destroy(): void,
 *   isDatasetVisible(index: number): boolean,
 *   getDatasetMeta(index: number): {data: {x: number, y: number}[]}}} Drawn
 * @typedef {{new (canvas: HTMLElement, config: object): Drawn,
 *   defaults: {color: string, borderColor: string, font: {family: string}}}} ChartLibrary
 */

const library = /** @type {{Chart?: ChartLibrary}} */ (/** @type {unknown} */ (window)).Chart;
const MARKERS = "rect triangle circle cross rectRot star crossRot rectRounded".split(" ");

/** @type {{canvas: HTMLElement, configure: () => object, drawn?: Drawn}[]} */
const charts = [];

/** @param {string} name */
function themeColour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(name).trim();
}

/** Draws every chart. They must be in the page by now, to know their widths. */
export function drawCharts() {
  if (!library) {
    const why = "There are no charts, as chmlab was built without Chart.js; the tables are whole.";
    document.querySelector("main")?.prepend(make("p.notice", why));
    for (const numbers of document.querySelectorAll("details")) numbers.open = true;
    return;
  }
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawCharts, { once: true });
  library.defaults.color = themeColour("--quiet");
  library.defaults.borderColor = themeColour("--rule");
  library.defaults.font.family = "system-ui, sans-serif";
  for (const chart of charts) {
    chart.drawn?.destroy();
    chart.drawn = new library(chart.canvas, chart.configure());
  }
}

/**
 * @param {Point[]} points
 * @param {Look} look
 * @param {number} height
 * @param {() => object} configure
 */
function frame(points, look, height, configure) {
  if (!library) return make("div");
  const spoken = points.map((point) => `${point.map}, ${point.at}: ${figure(point.value)}`);
  const label = `${look.unit}. ${spoken.join("; ")}`;
  const canvas = having(make("canvas"), { role: "img", "aria-label": label });
  charts.push({ canvas, configure });
  return having(make("div.chart", canvas), { style: `height: ${height}px` });
}

/**
 * A plugin that calls `draw` with each visible point and its place.
 * @param {(Point | undefined)[][]} series
 * @param {(chart: Drawn, point: Point, place: {x: number, y: number}) => void} draw
 */
function overlay(series, draw) {
  return {
    id: "overlay",
    afterDatasetsDraw(/** @type {Drawn} */ chart) {
      chart.ctx.save();
      chart.ctx.lineWidth = 1;
      series.forEach((points, index) => {
        if (!chart.isDatasetVisible(index)) return;
        chart.getDatasetMeta(index).data.forEach((place, i) => {
          const point = points[i];
          if (point) draw(chart, point, place);
        });
      });
      chart.ctx.restore();
    },
  };
}

/**
 * An error bar, level or upright, with a cap at each end.
 * @param {CanvasRenderingContext2D} context
 * @param {[number, number]} from
 * @param {[number, number]} to
 */
function whisker(context, from, to) {
  if (Math.hypot(to[0] - from[0], to[1] - from[1]) === 0) return;
  const [capX, capY] = from[1] === to[1] ? [0, 3] : [3, 0];
  context.beginPath();
  context.moveTo(...from);
  context.lineTo(...to);
  for (const [x, y] of [from, to]) {
    context.moveTo(x - capX, y - capY);
    context.lineTo(x + capX, y + capY);
  }
  context.stroke();
}

/** @param {Look} look */
function valueAxis(look) {
  const format = look.format ?? figure;
  const title = { display: true, text: look.unit + (look.logarithmic ? ", log scale" : "") };
  const ticks = { maxTicksLimit: 7, includeBounds: false };
  if (!look.logarithmic) return { title, beginAtZero: true, ticks };
  const afterBuildTicks = (/** @type {{ticks: {value: number}[]}} */ axis) => {
    axis.ticks = axis.ticks.filter((tick) => Number.isInteger(Math.log10(tick.value)));
  };
  const callback = (/** @type {number} */ value) => format(value);
  return { title, type: "logarithmic", afterBuildTicks, ticks: { callback } };
}

/**
 * A row for each map, and in it a bar for each `at`, from pale to solid.
 * @param {Point[]} points
 * @param {Look} look
 */
export function barChart(points, look) {
  const maps = distinct(points.map((point) => point.map));
  const steps = distinct(points.map((point) => point.at));
  const series = steps.map((at) => maps.map((m) => points.find((p) => p.map === m && p.at === at)));
  const opacity = (/** @type {number} */ step) => ["ff", "66", "33"][steps.length - 1 - step];
  const [bar, size] = look.large ? [18, 14] : [steps.length > 1 ? 12 : 16, 11];

  const labels = overlay(series, ({ ctx, scales }, point, { y }) => {
    const end = scales.x.getPixelForValue(point.high);
    ctx.strokeStyle = ctx.fillStyle = themeColour("--ink");
    whisker(ctx, [scales.x.getPixelForValue(point.low), y], [end, y]);
    ctx.font = `${size}px system-ui, sans-serif`;
    ctx.textBaseline = "middle";
    ctx.fillText((look.format ?? figure)(point.value), end + 5, y + 0.5);
  });
  const generateLabels = () =>
    steps.map((text, step) => ({
      text,
      fillStyle: themeColour("--quiet") + opacity(step),
      fontColor: themeColour("--quiet"),
      lineWidth: 0,
    }));
  const height = 56 + (steps.length > 1 ? 30 : 0) + maps.length * (bar * steps.length + 10);
  return frame(points, look, height, () => ({
    type: "bar",
    data: {
      labels: maps,
      datasets: series.map((row, step) => ({
        label: steps[step],
        data: row.map((point) => point?.value ?? null),
        backgroundColor: maps.map((map) => colourOf(map) + opacity(step)),
        barThickness: bar,
        skipNull: true,
      })),
    },
    plugins: [labels],
    options: {
      indexAxis: "y",
      animation: false,
      maintainAspectRatio: false,
      layout: { padding: { right: 36 } },
      scales: {
        x: { ...valueAxis(look), max: Math.max(...points.map((point) => point.high)) || 1 },
        y: {
          grid: { display: false },
          ticks: { color: themeColour("--ink"), font: { size: size + 1 }, autoSkip: false },
        },
      },
      plugins: {
        legend: {
          display: steps.length > 1,
          align: "end",
          onClick: null,
          labels: { boxWidth: 12, generateLabels },
        },
      },
    },
  }));
}

/**
 * A line for each map, across the values of `at`.
 * @param {Point[]} points
 * @param {Look} look
 */
export function lineChart(points, look) {
  const maps = distinct(points.map((point) => point.map));
  const steps = distinct(points.map((point) => point.at));
  const series = maps.map((m) => steps.map((at) => points.find((p) => p.map === m && p.at === at)));
  const errorBars = overlay(series, ({ ctx, scales }, point, { x }) => {
    const pixel = (/** @type {number} */ value) => scales.y.getPixelForValue(value);
    ctx.strokeStyle = colourOf(point.map);
    whisker(ctx, [x, pixel(point.low)], [x, pixel(point.high)]);
  });
  return frame(points, look, look.large ? 420 : 280 + 10 * maps.length, () => ({
    type: "line",
    data: {
      labels: steps,
      datasets: maps.map((map, index) => ({
        label: map,
        data: series[index]?.map((point) => point?.value ?? null),
        borderColor: colourOf(map),
        backgroundColor: colourOf(map),
        borderWidth: 2,
        pointStyle: MARKERS[index % MARKERS.length],
        pointRadius: 4,
      })),
    },
    plugins: [errorBars],
    options: {
      animation: false,
      maintainAspectRatio: false,
      scales: {
        x: { title: { display: true, text: look.across }, offset: true, grid: { display: false } },
        y: { ...valueAxis(look), suggestedMax: Math.max(...points.map((point) => point.high)) },
      },
      plugins: { legend: { labels: { usePointStyle: true, boxHeight: 7 } } },
    },
  }));
}
