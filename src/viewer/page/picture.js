// The whole map at one moment: its segments and tables, and whatever is in none of them.
import { having, make } from "../../web/page/dom.js";
import { badge } from "./names.js";
import { changeMark, pins } from "./nodes.js";
import { drawHead, drawTable, SEGMENT_MARGIN, zoomFor } from "./tables.js";
import { drawEpoch, drawVitals } from "./vitals.js";
import { spot } from "./world.js";
/** @import { Scene } from "./tables.js" */
/** @import { Step } from "./types.js" */
/** @import { World } from "./world.js" */

const MOST_SEGMENT_SLOTS = 32;

/**
 * The tables in use, and those that a running call is still building or reading.
 * @param {World} world
 */
function tablesToDraw(world) {
  const owners = world.ofKind("the map", "segment");
  const inUse = owners.flatMap((owner) => [
    world.link(owner, "table"),
    world.link(owner, "next_table"),
  ]);
  const held = world.threads
    .flatMap((thread) => [...thread.tables])
    .filter((table) => world.isLive(table));
  const tables = new Set([...inUse, ...held].filter((table) => table !== null));
  return [...tables].filter((table) => world.things[table].kind === "table").sort((a, b) => a - b);
}

/**
 * @param {Scene} scene
 * @param {number} owner the map or a segment
 * @param {number[]} tables
 */
function drawTables(scene, owner, tables) {
  const { world } = scene;
  const current = world.link(owner, "table");
  return tables.map((table) => {
    if (table === current) return drawTable(scene, table, "table");
    if (table === world.link(owner, "next_table")) return drawTable(scene, table, "next_table");
    const maker = world.names[world.things[table].thread];
    return drawTable(
      scene,
      table,
      world.published.has(table) ? "old table" : `${maker}'s new table`,
    );
  });
}

/**
 * Whether a segment is from the setup, and neither has a key nor is written in the whole run.
 * @param {Scene} scene
 * @param {number} segment
 */
function isIdle({ world, story }, segment) {
  const changes = (/** @type {Step} */ step) => step.changes.some(([object]) => object === segment);
  return world.text(segment, "mod_count") === "0" && !story.run.steps.some(changes);
}

/**
 * @param {Scene} scene
 * @param {number} array
 * @param {number[]} tables
 */
function drawSegments(scene, array, tables) {
  const { world, story } = scene;
  const { length = 0 } = world.things[array];
  const slots = [...Array(length).keys()].map((index) => world.link(array, `slot ${index}`));
  const cells = [...slots.entries()]
    .filter(([, segment]) => length <= MOST_SEGMENT_SLOTS || segment !== null)
    .map(([index, segment]) => {
      const classes =
        (segment === null ? "" : ".made") + changeMark(world, spot(array, `slot ${index}`));
      return make(`div.slot${classes}`, `${index}`);
    });
  /** @param {number} segment */
  const order = (segment) => (slots.includes(segment) ? slots.indexOf(segment) : length + segment);
  const inner = { ...scene, room: scene.room - SEGMENT_MARGIN };
  const cards = world
    .ofKind("segment")
    .sort((a, b) => order(a) - order(b))
    .map((segment) => {
      const index = slots.indexOf(segment);
      const { name, thread } = world.things[segment];
      const role = index < 0 ? `${world.names[thread]}'s, not installed` : `segments[${index}]`;
      const own = tables.filter((table) => story.segmentOf.get(table) === segment);
      const card = make(
        `div.segment${index < 0 ? ".gone" : ""}`,
        make("div.caption", make("code", name), make("b", role)),
        ...(isIdle(scene, segment)
          ? [make("span.note", "empty")]
          : [drawVitals(world, segment), make("div.tables", ...drawTables(inner, segment, own))]),
      );
      return having(card, { "data-segment": index });
    });
  const made = slots.filter((segment) => segment !== null).length;
  return [
    length > 1 &&
      make(
        "div",
        make("div.caption", make("b", "segments"), `${made} of ${length} made`),
        make("div.slots", ...cells),
      ),
    make("div.segments", ...cards),
  ];
}

/**
 * Whether a thread is at a node, or anywhere in a tree.
 * @param {World} world
 * @param {number} node
 */
function isVisited(world, node) {
  const nodes = world.things[node].kind === "treebin" ? [...world.reachable([node])] : [node];
  return world.threads.some(({ at }) => nodes.some((each) => at === spot(each)));
}

/**
 * Nodes that a thread has built and not linked in, or that have dropped out of every table. Those
 * that are retired are drawn only while a thread is on them.
 * @param {Scene} scene
 * @param {Set<number>} drawn
 */
function drawLoose(scene, drawn) {
  const { world } = scene;
  const loose = world
    .entries()
    .filter((node) => !drawn.has(node) && (!world.retired.has(node) || isVisited(world, node)));
  const followers = new Set(loose.flatMap((node) => [...world.reachable([node])].slice(1)));
  const groups = [];
  for (const head of [...loose.filter((node) => !followers.has(node)), ...loose]) {
    if (drawn.has(head)) continue;
    const why = world.fresh.has(head)
      ? ["built by ", badge(world.names, world.things[head].thread)]
      : ["unlinked"];
    groups.push(make("div.stray", make("div.index", ...why), drawHead(scene, head, drawn)));
    for (const node of world.reachable([head])) drawn.add(node);
  }
  return (
    groups.length > 0 &&
    make("div.loose", make("div.caption", make("b", "In no table")), make("div.strays", ...groups))
  );
}

/** @param {World} world */
function drawGarbage(world) {
  const shown = [...world.retired].filter(
    (object) => world.isLive(object) || world.changed.has(spot(object)),
  );
  const fromSetup = shown.filter(
    (object) => world.retiredInSetup.has(object) && world.isLive(object),
  );
  const chips = shown
    .filter((object) => !fromSetup.includes(object))
    .map((object) =>
      make(
        `span.chip${world.isLive(object) ? "" : ".freed"}${changeMark(world, spot(object))}`,
        make("bdi", world.nameOf(object)),
        !world.isLive(object) && " freed",
        pins(world, (place) => place.startsWith(spot(object))),
      ),
    );
  const waiting = shown.filter((object) => world.isLive(object)).length;
  const caption = make(
    "div.caption",
    make("b", "Retired"),
    `${waiting} not yet freed`,
    fromSetup.length > 0 && ` (${fromSetup.length} from the setup)`,
    `, ${world.retired.size - waiting} freed`,
  );
  return (
    world.retired.size > 0 &&
    make(
      "div.garbage",
      caption,
      chips.length > 0 && make("div.vitals", ...drawEpoch(world), ...chips),
    )
  );
}

/** @param {Scene} scene */
export function drawMap({ world, story, room }) {
  const [map] = world.ofKind("the map");
  if (map === undefined) return make("p.note", "The map does not exist at this step.");
  const tables = tablesToDraw(world);
  const zoom = zoomFor(story, tables, room);
  const scene = { world, story, room: room / zoom };
  const ownTables = tables.filter((table) => !story.segmentOf.has(table));
  const drawing = make(
    "div.drawing",
    drawVitals(world, map),
    ...world.ofKind("the segments").flatMap((array) => drawSegments(scene, array, tables)),
    tables.length === 0 && make("p.note", "There is no table yet: the first insert makes it."),
    make(
      "div.tables",
      ...drawTables(scene, map, ownTables),
      drawLoose(scene, world.reachable(tables)),
    ),
    !story.isExhibit && drawGarbage(world),
  );
  return having(drawing, { style: `zoom: ${zoom}` });
}
