// A tree bin: its head, its red-black tree, and the `next` list that the same nodes are on.
import { having, make, shape } from "../../web/page/dom.js";
import { badge } from "./names.js";
import { changeMark, drawNode, pins } from "./nodes.js";
import { spot } from "./world.js";
/** @import { World } from "./world.js" */

const LEVEL_HEIGHT = 38;
const TWIG_HEIGHT = 22;
const TWIG_WIDTH = 40;

/**
 * Gives each node a column and a level. In the middle of a rotation a subtree may hang from
 * nothing, or from two parents; it is placed once all the same.
 * @param {World} world
 * @param {number | null} root
 * @param {number[]} list
 */
function placeTwigs(world, root, list) {
  /** @type {Map<number, {column: number, level: number}>} */
  const places = new Map();
  let columns = 0;
  /** @type {(node: number | null, level: number) => void} */
  const place = (node, level) => {
    if (node === null || places.has(node)) return;
    const here = { column: 0, level };
    places.set(node, here);
    place(world.link(node, "left"), level + 1);
    here.column = columns++;
    place(world.link(node, "right"), level + 1);
  };
  place(root, 0);
  const children = new Set(
    list.flatMap((node) => [world.link(node, "left"), world.link(node, "right")]),
  );
  for (const node of [...list.filter((each) => !children.has(each)), ...list]) place(node, 1);
  return places;
}

/**
 * @param {World} world
 * @param {number} node
 */
function drawTwig(world, node) {
  const colour = world.text(node, "the colour") === "1" ? "red" : "black";
  const twig = make(
    `div.twig.${colour}${changeMark(world, spot(node))}`,
    make("bdi", world.things[node].key ?? "…"),
    pins(world, (place) => place === spot(node)),
  );
  const title = `${world.nameOf(node)} = ${world.text(node, "value")}, ${colour}`;
  return having(twig, { title, "data-object": node });
}

/**
 * @param {World} world
 * @param {number} tree
 * @param {number[]} list
 * @param {number} room in pixels
 */
function drawBranches(world, tree, list, room) {
  const places = placeTwigs(world, world.link(tree, "root"), list);
  const spacing = Math.max(Math.min((room - TWIG_WIDTH) / places.size, TWIG_WIDTH - 4), 21);
  /** @param {{column: number, level: number}} place */
  const centre = ({ column, level }) => [
    column * spacing + TWIG_WIDTH / 2,
    level * LEVEL_HEIGHT + TWIG_HEIGHT / 2,
  ];
  const width = Math.max(places.size - 1, 0) * spacing + TWIG_WIDTH;
  const height =
    Math.max(0, ...[...places.values()].map(({ level }) => level)) * LEVEL_HEIGHT + TWIG_HEIGHT;
  const edges = shape("svg", { width, height, "aria-hidden": "true" });
  const twigs = [...places].map(([node, place]) => {
    const [x1, y1] = centre(place);
    for (const side of ["left", "right"]) {
      const child = places.get(world.link(node, side) ?? -1);
      if (child === undefined) continue;
      const [x2, y2] = centre(child);
      edges.append(
        shape("line", {
          x1,
          y1,
          x2,
          y2,
          class: world.changed.has(spot(node, side)) ? "changed" : "",
        }),
      );
    }
    return having(drawTwig(world, node), {
      style: `left: ${x1 - TWIG_WIDTH / 2}px; top: ${y1 - TWIG_HEIGHT / 2}px`,
    });
  });
  return make("div.branches", edges, ...twigs);
}

/**
 * @param {World} world
 * @param {number} tree
 */
function drawTreeLock(world, tree) {
  const word = world.text(tree, "the tree lock");
  const { readers, writer } = world.treeLocks.get(tree) ?? { readers: [], writer: null };
  /** @type {(thread: number, verb: string) => HTMLElement} */
  const mark = (thread, verb) => make("span.lock", badge(world.names, thread), verb);
  return (
    word !== "" &&
    make(
      `div.vital${changeMark(world, spot(tree, "the tree lock"))}`,
      make("span.label", "tree lock"),
      make("b", word),
      word === "0" && make("span.note", "free"),
      writer !== null && mark(writer, "writes"),
      ...[...readers].map((reader) => mark(reader, "reads")),
      (Number(word) & 2) !== 0 && make("span.note", "a writer waits"),
    )
  );
}

/**
 * @param {World} world
 * @param {number} tree
 * @param {number} room in pixels
 */
export function drawTree(world, tree, room) {
  const { nodes, then } = world.chain(world.link(tree, "first"));
  const links = nodes.map((node) =>
    make(
      `span.hop${changeMark(world, spot(node, "next"))}`,
      make("bdi", world.things[node].key ?? "…"),
      pins(world, (place) => place === spot(node)),
    ),
  );
  return make(
    "div.tree",
    make("div.crown", drawNode(world, tree), drawTreeLock(world, tree)),
    drawBranches(world, tree, nodes, room),
    make(
      "div.hops",
      make("span.label", "next list"),
      ...links,
      then !== null && make("span.end.alarm", "cycle"),
    ),
  );
}
