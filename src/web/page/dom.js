// Pages are built from nodes, never from markup, so that titles, names and keys stay text.

/** @typedef {Node | string | null | undefined | false} Content */

/**
 * @param {string} selector a tag and its classes, as "div.node.changed"
 * @param {...Content} children
 */
export function make(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const made = document.createElement(tag);
  if (classes.length > 0) made.className = classes.join(" ");
  fill(made, ...children);
  return made;
}

/**
 * @param {Element} parent
 * @param {...Content} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(
    ...children.filter((child) => typeof child === "string" || child instanceof Node),
  );
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Record<string, string | number>} attributes
 */
export function having(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...Element} children
 */
export function shape(tag, attributes, ...children) {
  const made = having(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
  made.append(...children);
  return made;
}

/**
 * @param {string} selector
 * @param {() => void} act
 * @param {...Content} children
 */
export function button(selector, act, ...children) {
  const made = having(make(selector, ...children), { type: "button" });
  made.addEventListener("click", act);
  return made;
}

/** @param {string} path on a grid of 16 by 16 */
export function icon(path) {
  return shape(
    "svg",
    { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" },
    shape("path", { d: path }),
  );
}

/**
 * The text of a data element; see data_element in ../page.hpp.
 * @param {string} id
 */
export function embeddedText(id) {
  return document.getElementById(id)?.textContent ?? "";
}
