// A table: a row of bins with their chains hanging below. Where the row would be too long, each
// run of bins that never hold a key is folded into one cell.
import { having, make } from "../../web/page/dom.js";
import { counted } from "../../web/page/figures.js";
import { badge, hueOf } from "./names.js";
import { arrow, changeMark, drawChain, lifeMark, pins } from "./nodes.js";
import { drawTree } from "./trees.js";
import { spot } from "./world.js";
/** @import { Story } from "./story.js" */
/** @import { World } from "./world.js" */

/**
 * One moment of a run, and the width in pixels that there is to draw it in.
 * @typedef {{world: World, story: Story, room: number}} Scene
 */

const EMPTY_BIN_WIDTH = 26;
const USED_BIN_WIDTH = 66;
const FOLD_WIDTH = 56;
const TREE_WIDTH = 420;
const ROOM_TO_SPARE = 480;
/** What a segment takes up beside its tables. */
export const SEGMENT_MARGIN = 160;
const SHORTEST_FOLD = 3;
const [LEAST_ZOOM, MOST_ZOOM] = [0.8, 1.25];

/**
 * @param {Story} story
 * @param {number} table
 * @param {number[][]} cells
 */
function widthOf(story, table, cells) {
  const used = story.usedBins.get(table);
  const widths = cells.map((bins) =>
    bins.length > 1 ? FOLD_WIDTH : used?.has(bins[0]) ? USED_BIN_WIDTH : EMPTY_BIN_WIDTH,
  );
  return widths.reduce(
    (sum, width) => sum + width,
    story.withTrees.has(table) ? TREE_WIDTH - USED_BIN_WIDTH : 0,
  );
}

/**
 * How much to enlarge or shrink a picture, so that its widest table fills the room.
 * @param {Story} story
 * @param {number[]} tables
 * @param {number} room
 */
export function zoomFor(story, tables, room) {
  const margin = story.segmentOf.size > 0 ? SEGMENT_MARGIN : 0;
  const widths = tables.map((table) => widthOf(story, table, cellsOf(story, table, room - margin)));
  const fit = room / (Math.max(0, ...widths) + margin + EMPTY_BIN_WIDTH);
  // Several tables take up height, which is dearer than width.
  const most = room > ROOM_TO_SPARE && story.usedBins.size === 1 && margin === 0 ? MOST_ZOOM : 1;
  return Math.max(Math.min(fit, most), LEAST_ZOOM);
}

/**
 * The bins of each cell. They are the same at every step, so that nothing shifts for no reason.
 * @param {Story} story
 * @param {number} table
 * @param {number} room
 */
function cellsOf(story, table, room) {
  const bins = [...Array(story.run.objects[table].length).keys()];
  const used = story.usedBins.get(table) ?? new Set();
  const unfolded = bins.map((bin) => [bin]);
  if (bins.length <= 16 && widthOf(story, table, unfolded) <= room) return unfolded;
  /** @type {number[][]} */
  const runs = [];
  for (const bin of bins) {
    if (bin === 0 || used.has(bin) || used.has(bin - 1) || story.strideStarts.get(table)?.has(bin))
      runs.push([]);
    runs.at(-1)?.push(bin);
  }
  return runs.flatMap((run) => (run.length < SHORTEST_FOLD ? run.map((bin) => [bin]) : [run]));
}

/**
 * @param {Scene} scene
 * @param {number} head
 * @param {Set<number>} [drawnElsewhere]
 */
export function drawHead({ world, room }, head, drawnElsewhere) {
  const isTree = ["treebin", "tree"].includes(world.things[head].kind);
  return isTree ? drawTree(world, head, room - 40) : drawChain(world, head, drawnElsewhere);
}

/**
 * @param {World} world
 * @param {number} table
 * @param {number} bin
 */
function drawStride(world, table, bin) {
  const strides = world.strides.filter((stride) => stride.table === table);
  const claim = strides.find(({ from, to }) => from <= bin && bin < to);
  if (claim === undefined) return strides.length > 0 && make("div.stride");
  const strip = make(
    `div.stride.claimed.${hueOf(world.names, claim.thread)}`,
    badge(world.names, claim.thread),
  );
  strip.classList.toggle("first", bin === claim.from);
  return having(strip, {
    title: `${world.names[claim.thread]} claimed bins ${claim.from} to ${claim.to - 1}`,
  });
}

/**
 * @param {Scene} scene
 * @param {number} table
 * @param {number[]} bins
 */
function drawCell(scene, table, bins) {
  const { world, story } = scene;
  const places = bins.map((bin) => spot(table, `bin ${bin}`));
  const heads = bins.flatMap((bin) => world.link(table, `bin ${bin}`) ?? []);
  const moved = heads.filter((head) => world.things[head].kind === "forwarding").length;
  const head = heads.length > moved ? heads[0] : null;

  let content = head === null ? "" : "●";
  if (moved > 0) content = "F";
  if (bins.length > 1) content = moved === 0 ? `${bins.length} empty` : `F × ${moved}`;
  const changed = places.map((place) => changeMark(world, place)).find((mark) => mark) ?? "";
  const slot = make(
    `div.slot${moved > 0 ? ".forwarded" : ""}${changed}`,
    content,
    pins(world, (place) => places.includes(place)),
  );
  if (moved > 0) having(slot, { title: `forwarding node: look in ${world.things[heads[0]].name}` });

  const width =
    bins.length > 1 ? ".folded" : story.usedBins.get(table)?.has(bins[0]) ? ".used" : "";
  const cell = make(
    `div.bin${width}`,
    drawStride(world, table, bins[0]),
    make("div.index", bins.length > 1 ? `${bins[0]}–${bins.at(-1)}` : `${bins[0]}`),
    slot,
    head !== null && arrow(world, places[0]),
    head !== null && drawHead(scene, head),
  );
  return having(cell, { "data-bin": bins[0] });
}

/**
 * @param {Scene} scene
 * @param {number} table
 * @param {string} role
 */
export function drawTable(scene, table, role) {
  const { world } = scene;
  const { name, length = 0 } = world.things[table];
  const life = lifeMark(world, table);
  const caption = make(
    "div.caption",
    make("code", name),
    make("b", role),
    counted(length, "bin"),
    life && ` · ${life}`,
    pins(world, (place) => place === spot(table)),
  );
  const bins = make(
    "div.bins",
    ...cellsOf(scene.story, table, scene.room).map((cell) => drawCell(scene, table, cell)),
  );
  return having(make(`div.table${life && ".gone"}`, caption, bins), { "data-table": table });
}
