// The parts of a page of results: cards, tables, and each map's name in its colour.
import { having, make } from "./dom.js";
/** @import { Content } from "./dom.js" */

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
  boost: "#7b68c8",
  "jvm-hashtable": "#b5a800",
  "jvm-chm": "#56b4e9",
  unsynchronised: "#9aa0a6",
};

/** @param {string} map */
export function colourOf(map) {
  return COLOURS[map] ?? "#6b7280";
}

/** @param {string} text */
export function aside(text) {
  return make("p.quiet", text);
}

/** @param {string} map */
export function mapName(map) {
  return having(make("span.map", map), { style: `--colour: ${colourOf(map)}` });
}

/**
 * @param {Content[]} headings
 * @param {Content[][]} rows
 */
export function table(headings, rows) {
  const head = make("tr", ...headings.map((cell) => having(make("th", cell), { scope: "col" })));
  const body = rows.map((row) => make("tr", ...row.map((cell) => make("td", cell))));
  const whole = make("table", make("thead", head), make("tbody", ...body));
  return make("div.scroll", whole);
}

/**
 * @param {string} title
 * @param {...Content} children
 */
export function card(title, ...children) {
  return make("article.card", make("h3", title), ...children);
}

/** @param {...Content} children */
export function numbers(...children) {
  return make("details", make("summary", "The numbers"), ...children);
}
