// Nodes and chains, and the marks that threads leave on them.
import { having, icon, make } from "../../web/page/dom.js";
import { badge } from "./names.js";
import { spot } from "./world.js";
/** @import { World } from "./world.js" */

export const PADLOCK = "M4 7V5a4 4 0 0 1 8 0v2h1.5v8h-11V7zm2 0h4V5a2 2 0 0 0-4 0z";

/**
 * @param {World} world
 * @param {string} place
 */
export function changeMark(world, place) {
  if (world.stale.includes(place)) return ".stale";
  return world.changed.has(place) ? ".changed" : "";
}

/**
 * The threads that last looked at any of these places.
 * @param {World} world
 * @param {(place: string) => boolean} isHere
 */
export function pins(world, isHere) {
  const here = [...world.threads.entries()].filter(([, { at }]) => at !== null && isHere(at));
  return (
    here.length > 0 && make("span.pins", ...here.map(([thread]) => badge(world.names, thread)))
  );
}

/**
 * Who holds an object's lock, and who spins or sleeps on it.
 * @param {World} world
 * @param {number} object
 */
export function lockMarks(world, object) {
  /** @type {(thread: number, verb: string) => HTMLElement} */
  const mark = (thread, verb) =>
    make(`span.lock.${verb}`, badge(world.names, thread), verb === "holds" && icon(PADLOCK), verb);
  const holder = world.holders.get(object);
  const marks = holder === undefined ? [] : [mark(holder, "holds")];
  world.threads.forEach(({ wants, waiting }, thread) => {
    if (wants === object) marks.push(mark(thread, waiting));
  });
  return marks;
}

/**
 * @param {World} world
 * @param {number} object
 */
export function lifeMark(world, object) {
  if (!world.isLive(object)) return "freed";
  return world.retired.has(object) ? "retired" : "";
}

/**
 * @param {World} world
 * @param {number} node
 */
export function drawNode(world, node) {
  const { kind, name, key } = world.things[node];
  const life = lifeMark(world, node);
  const fate = world.fates.get(node);
  const title = kind === "reservation" ? "reserved" : kind === "treebin" ? "TreeBin" : kind;
  const face = kind.endsWith("node")
    ? make("span.face", make("bdi.key", key ?? "…"), make("span.value", world.text(node, "value")))
    : make("span.face", make("span.key", title));
  const box = make(
    `div.node.kind-${kind}${life && ".gone"}${changeMark(world, spot(node))}`,
    pins(world, (place) => place === spot(node)),
    face,
    make("span.serial", name.slice(name.indexOf("#")), fate && make(`span.fate.${fate}`, fate)),
    life && make("span.serial", life),
    ...lockMarks(world, node),
  );
  return having(box, { title: world.nameOf(node), "data-object": node });
}

/**
 * @param {World} world
 * @param {string} pointer the field that the arrow stands for
 */
export function arrow(world, pointer) {
  return make(`div.arrow${changeMark(world, pointer)}`);
}

/**
 * A list, top to bottom. One that leads back into itself is drawn as the loop that it is.
 * @param {World} world
 * @param {number} first
 * @param {Set<number>} [drawnElsewhere]
 */
export function drawChain(world, first, drawnElsewhere) {
  const { nodes, then } = world.chain(first, drawnElsewhere);
  const parts = nodes.flatMap((node) => [drawNode(world, node), arrow(world, spot(node, "next"))]);
  const lastArrow = parts.pop();
  const lastChanged = lastArrow?.classList.contains("changed") ? ".changed" : "";
  if (then === null)
    return make("div.chain", ...parts, lastChanged && make("span.end.changed", "null"));
  if (!nodes.includes(then)) {
    return make("div.chain", ...parts, lastArrow, make("span.end", world.nameOf(then)));
  }
  const loop = make(`div.chain.cycle${lastChanged}`, ...parts.splice(2 * nodes.indexOf(then)));
  return make("div.chain", ...parts, loop, make("span.end.alarm", "cycle"));
}
