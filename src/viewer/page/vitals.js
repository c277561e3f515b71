// The numbers that a map or a segment keeps: counts, thresholds, size_ctl and the counter cells.
import { make } from "../../web/page/dom.js";
import { counted } from "../../web/page/figures.js";
import { badge } from "./names.js";
import { changeMark, lockMarks } from "./nodes.js";
import { spot } from "./world.js";
/** @import { World } from "./world.js" */

const PLAIN_NUMBERS = ["size", "count", "mod_count", "threshold", "base_count"];

/**
 * @param {number} word
 * @param {boolean} hasTable
 */
export function decodeSizeCtl(word, hasTable) {
  if (word === -1) return "a thread is making the table";
  if (word >= 0 && hasTable) return "the threshold";
  if (word >= 0) return word === 0 ? "no table yet" : "the first table's length";
  const bins = 2 ** (31 - ((word >>> 16) & 31));
  const low = word & 0xffff;
  const stage = ["stalled", "final sweep"][low] ?? `${counted(low - 1, "thread")} moving bins`;
  return `resize of ${bins} bins, ${stage}`;
}

/**
 * @param {World} world
 * @param {number} object
 * @param {string} field
 * @param {{label?: string, value?: string, note?: string}} [shown]
 */
function vital(
  world,
  object,
  field,
  { label = field, value = world.text(object, field), note } = {},
) {
  const mark = changeMark(world, spot(object, field));
  return make(
    `div.vital${mark}`,
    make("span.label", label),
    make("b", value),
    note && make("span.note", note),
  );
}

/**
 * @param {World} world
 * @param {number} map
 */
function resizeVitals(world, map) {
  const word = Number(world.text(map, "size_ctl"));
  const halves = `0x${(word >>> 16).toString(16)}·${(word & 0xffff).toString(16).padStart(4, "0")}`;
  const note = decodeSizeCtl(word, world.link(map, "table") !== null);
  const vitals = [vital(world, map, "size_ctl", { value: word < -1 ? halves : `${word}`, note })];
  if (word < -1) vitals.push(vital(world, map, "transfer_index"));
  return vitals;
}

/**
 * Each cell comes with the threads whose probes pick it.
 * @param {World} world
 * @param {number} map
 */
function cellVitals(world, map) {
  const busy = world.text(map, "cells_busy") === "1" ? [vital(world, map, "cells_busy")] : [];
  const cells = world.link(map, "counter_cells");
  if (cells === null) return busy;
  const { length = 0 } = world.things[cells];
  const slots = [...Array(length).keys()].map((index) => {
    const cell = world.link(cells, `slot ${index}`);
    const users = world
      .ofKind("thread")
      .filter((record) => (Number(world.text(record, "probe")) & (length - 1)) === index)
      .map((record) => world.things[record].thread)
      .filter((thread) => thread < world.names.length - 1);
    const mark = changeMark(world, spot(cells, `slot ${index}`)) || changeMark(world, spot(cell));
    const count = make("b", cell === null ? "null" : world.text(cell, "value"));
    return make(`span.cell${mark}`, count, ...users.map((thread) => badge(world.names, thread)));
  });
  return [make("div.vital.cells", make("span.label", "counter_cells"), ...slots), ...busy];
}

/**
 * @param {World} world
 * @param {number} owner the map or a segment
 */
export function drawVitals(world, owner) {
  const has = (/** @type {string} */ field) => world.fields[owner].has(field);
  const marks = lockMarks(world, owner);
  const lock = make(
    `div.vital${changeMark(world, spot(owner, "the lock"))}`,
    make("span.label", "lock"),
    !world.holders.has(owner) && make("span.note", "free"),
    ...marks,
  );
  const vitals = [
    ...(has("the lock") ? [lock] : []),
    ...(has("size_ctl") ? resizeVitals(world, owner) : []),
    ...PLAIN_NUMBERS.filter(has).map((field) => vital(world, owner, field)),
    ...cellVitals(world, owner),
  ];
  return vitals.length > 0 && make("div.vitals", ...vitals);
}

/** @param {World} world */
export function drawEpoch(world) {
  return world.ofKind("the epoch").map((epoch) => vital(world, epoch, "epoch"));
}
