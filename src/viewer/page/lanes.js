// The threads: a lane for each along the whole run, and what each is doing now.
import { having, icon, make } from "../../web/page/dom.js";
import { badge, hueOf, prose, threadName } from "./names.js";
import { PADLOCK } from "./nodes.js";
/** @import { Story } from "./story.js" */
/** @import { World } from "./world.js" */

/**
 * The stretches over which a list has one value.
 * @template T
 * @param {T[]} values
 */
function stretches(values) {
  /** @type {{value: T, from: number, to: number}[]} */
  const found = [];
  values.forEach((value, index) => {
    const last = found.at(-1);
    if (last?.value === value) last.to = index + 1;
    else found.push({ value, from: index, to: index + 1 });
  });
  return found;
}

/**
 * @param {Story} story
 * @param {number} thread
 * @param {number[]} positions one for each unit of the lane's width
 */
function drawTrack(story, thread, positions) {
  /** @type {(part: HTMLElement, from: number, to: number) => HTMLElement} */
  const span = (part, from, to) =>
    having(part, {
      style: `left: ${(100 * from) / positions.length}%; width: ${(100 * (to - from)) / positions.length}%`,
    });
  const own = positions.map((at) =>
    story.step(at)?.thread === thread ? story.step(at) : undefined,
  );

  const begins = [...own.keys()].filter((index) => own[index]?.kind === "call");
  const calls = begins.map((from) => {
    const end = own.findIndex((step, index) => index > from && step?.kind === "return");
    return span(
      make("div.call", make("bdi", own[from]?.call)),
      from,
      end < 0 ? own.length : end + 1,
    );
  });
  const running = stretches(own.map((step) => step !== undefined))
    .filter(({ value }) => value)
    .map(({ from, to }) => span(make("div.running"), from, to));
  const locking = stretches(positions.map((at) => story.activity[thread][at]))
    .filter(({ value }) => value !== "idle" && value !== "ready")
    .map(({ value, from, to }) =>
      span(
        make(`div.activity.${value}`, value === "holds" && icon(PADLOCK), make("span", value)),
        from,
        to,
      ),
    );
  return make(`div.track.${hueOf(story.names, thread)}`, ...running, ...calls, ...locking);
}

/**
 * @param {Story} story
 * @param {number[]} stops
 */
export function drawLanes(story, stops) {
  return story.threads.map((thread) =>
    make("div.lane", badge(story.names, thread), drawTrack(story, thread, stops.slice(1))),
  );
}

/**
 * A tick for each notable step.
 * @param {Story} story
 * @param {number[]} stops
 */
export function drawTicks(story, stops) {
  const key = story.keyMoment();
  const marked = new Set([key, ...story.notable]);
  return stops.flatMap((at, index) => {
    const tick = marked.has(at) && (at === key ? make("i.key", "★") : make("i"));
    return tick ? having(tick, { style: `left: ${(100 * index) / (stops.length - 1)}%` }) : [];
  });
}

/**
 * @param {World} world
 * @param {number} thread
 */
function doings(world, thread) {
  const { call, result, wants, waiting } = world.threads[thread];
  if (call === "") return result === "" ? "has not started" : result;
  const held = [...world.holders]
    .filter(([, holder]) => holder === thread)
    .map(([object]) => world.nameOf(object));
  const record = world.ofKind("thread").find((each) => world.things[each].thread === thread);
  const epoch = record === undefined ? "0" : world.text(record, "announced");
  return [
    `in ${call}`,
    held.length > 0 && `holds the lock of ${held.join(", ")}`,
    wants !== null && `${waiting} on ${world.nameOf(wants)}`,
    epoch !== "0" && world.retired.size > 0 && `entered in epoch ${epoch}`,
  ]
    .filter((part) => part)
    .join(" · ");
}

/**
 * @param {Story} story
 * @param {World} world
 */
export function drawThreads(story, world) {
  return story.threads.map((thread) =>
    make("li", threadName(story.names, thread), prose(doings(world, thread))),
  );
}
