// Building the page from nodes, never from markup, so that words and file names stay text.
import { colourOf } from "./data.js";

/** @typedef {Node | string} Content */

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {...Content} children
 */
export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** @param {...Content} children */
export function paragraph(...children) {
  return element("p", {}, ...children);
}

/** @param {string} text */
export function aside(text) {
  return element("p", { class: "quiet" }, text);
}

/** @param {string} map */
export function mapName(map) {
  return element("span", { class: "map", style: `--colour: ${colourOf(map)}` }, map);
}

/**
 * @param {Content[]} headings
 * @param {Content[][]} rows
 */
export function table(headings, rows) {
  const head = element("tr", {}, ...headings.map((cell) => element("th", { scope: "col" }, cell)));
  const body = rows.map((row) => element("tr", {}, ...row.map((cell) => element("td", {}, cell))));
  const whole = element("table", {}, element("thead", {}, head), element("tbody", {}, ...body));
  return element("div", { class: "scroll" }, whole);
}

/**
 * @param {string} title
 * @param {...Content} children
 */
export function card(title, ...children) {
  return element("article", { class: "card" }, element("h3", {}, title), ...children);
}

/** @param {...Content} children */
export function numbers(...children) {
  return element("details", {}, element("summary", {}, "The numbers"), ...children);
}
