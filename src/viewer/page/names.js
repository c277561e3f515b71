// How threads and objects are named in pictures and sentences.
import { having, make } from "../../web/page/dom.js";

/**
 * A thread's colour always comes with its name, or with its number if the names are long.
 * @param {string[]} names
 * @param {number} thread
 */
export function badge(names, thread) {
  const isMain = thread === names.length - 1;
  const short = isMain || names.slice(0, -1).every((name) => name.length <= 2);
  const made = make(`span.badge.${hueOf(names, thread)}`, short ? names[thread] : `${thread + 1}`);
  return having(made, { title: `thread ${names[thread]}` });
}

/**
 * The badge, and the name too if the badge is a number.
 * @param {string[]} names
 * @param {number} thread
 */
export function threadName(names, thread) {
  const mark = badge(names, thread);
  return make("span.who", mark, mark.textContent !== names[thread] && make("bdi", names[thread]));
}

/**
 * @param {string[]} names
 * @param {number} thread
 */
export function hueOf(names, thread) {
  return thread === names.length - 1 ? "hue-main" : `hue-${thread}`;
}

/**
 * Sets the names of objects apart from the words around them.
 * @param {string} sentence
 */
export function prose(sentence) {
  const parts = sentence.split(/(\b[a-z]+#\d+(?:\([^\s)]*\))?)/);
  return make("span", ...parts.map((part, index) => (index % 2 === 1 ? make("code", part) : part)));
}
