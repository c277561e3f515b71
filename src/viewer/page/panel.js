// One run on one map, at one position.
import { button, fill, having, make } from "../../web/page/dom.js";
import { counted } from "../../web/page/figures.js";
import { CodeView } from "./code.js";
import { drawLanes, drawThreads, drawTicks } from "./lanes.js";
import { prose, threadName } from "./names.js";
import { drawMap } from "./picture.js";
/** @import { Story } from "./story.js" */

/** @type {Record<string, string>} */
export const MAP_TITLES = {
  hashtable: "Hashtable",
  segmented: "JDK 7 segmented map",
  binlocked: "JDK 8 bin-locked map",
  norecheck: "JDK 8 bin-locked map, without the second look at the head",
  hashmap7: "JDK 7 HashMap",
  hashmap8: "JDK 8 HashMap",
};

export const PICTURE_PADDING = 30;

/**
 * Where each node is drawn, by its table and its number.
 * @param {HTMLElement} picture
 */
function nodePlaces(picture) {
  const origin = picture.getBoundingClientRect();
  return new Map(
    [...picture.querySelectorAll("[data-object]")].map((node) => {
      const { x, y } = node.getBoundingClientRect();
      const name = `${node.closest("[data-table]")?.getAttribute("data-table")}/${node.getAttribute("data-object")}`;
      return [name, { node, x: x - origin.x, y: y - origin.y }];
    }),
  );
}

/**
 * Slides each node from where it was to where `redraw` puts it.
 * @param {HTMLElement} picture
 * @param {() => void} redraw
 */
export function slideNodes(picture, redraw) {
  const before = matchMedia("(prefers-reduced-motion)").matches ? new Map() : nodePlaces(picture);
  redraw();
  for (const [name, { node, x, y }] of before.size > 0 ? nodePlaces(picture) : []) {
    const was = before.get(name);
    if (was === undefined || Math.hypot(was.x - x, was.y - y) < 2) continue;
    node.animate(
      { translate: [`${was.x - x}px ${was.y - y}px`, "0 0"] },
      { duration: 200, easing: "ease-out" },
    );
  }
}

export class Panel {
  position = 0;
  /** @type {number[]} */
  stops = [];
  #counter = make("span.counter");
  #lanes = having(make("div.lanes"), { "aria-hidden": "true" });
  #slider = document.createElement("input");
  #sentence = having(make("div.sentence"), { "aria-live": "polite" });
  #picture = make("div.picture");
  #threads = having(make("ul.threads"), { "aria-label": "Threads" });
  #code = new CodeView();

  /**
   * @param {Story} story
   * @param {(position: number) => void} seek asks for this panel to be moved
   */
  constructor(story, seek) {
    this.story = story;
    this.seek = seek;
    const { map, fault, replay } = story.run;
    having(this.#slider, { type: "range", min: 0, "aria-label": `Step of ${map}` });
    this.#slider.addEventListener("input", () => seek(this.stops[this.#slider.valueAsNumber]));
    this.moments = story.notable.map((at) =>
      button("button", () => seek(at), make("span.number", `${at}`), ...this.#says(at)),
    );
    this.momentList = make("ol.moments", ...this.moments.map((moment) => make("li", moment)));
    this.outline = make(
      "details.outline",
      make("summary", counted(this.moments.length, "notable step")),
      this.momentList,
      make("p.note", "Replay string: ", make("code", replay)),
    );
    const verdict = fault && make("span.verdict", `Fault: ${fault.kind.replaceAll("-", " ")}`);
    this.root = make(
      "section.panel",
      make("header", make("b", MAP_TITLES[map] ?? map), verdict, this.#counter),
      make("div.timeline", this.#lanes, this.#slider),
      this.#sentence,
      this.#picture,
      make("div.inside", this.#threads, this.#code.root, this.outline),
    );
    having(this.root, { "data-map": map, "aria-label": MAP_TITLES[map] ?? map });
  }

  /** @param {number} weight of the lightest step to stop at */
  setDetail(weight) {
    this.stops = this.story.stops(weight);
    this.#slider.max = `${this.stops.length - 1}`;
    const ticks = make("div.ticks", ...drawTicks(this.story, this.stops));
    fill(
      this.#lanes,
      ...drawLanes(this.story, this.stops),
      ticks,
      make("div.sweep", make("div.cursor")),
    );
  }

  /**
   * The nearest of some positions in one direction, or the end of the run.
   * @param {number[]} positions
   * @param {1 | -1} direction
   */
  nearest(positions, direction) {
    if (direction > 0) return positions.find((at) => at > this.position) ?? this.story.end;
    return positions.findLast((at) => at < this.position) ?? 0;
  }

  /** @param {number} position */
  moveTo(position) {
    const isNear = [this.nearest(this.stops, 1), this.nearest(this.stops, -1)].includes(position);
    this.position = position;
    if (isNear) slideNodes(this.#picture, () => this.draw());
    else this.draw();
  }

  draw() {
    const { story, position } = this;
    const world = story.worldAt(position, this.nearest(this.stops, -1));
    const stop = this.stops.findLastIndex((at) => at <= position);
    this.#slider.value = `${stop}`;
    this.#counter.textContent = `step ${position} of ${story.end}`;
    having(this.#slider, { "aria-valuetext": this.#counter.textContent });
    this.#lanes.style.setProperty("--progress", `${stop / Math.max(this.stops.length - 1, 1)}`);
    this.#drawSentence();
    const room = this.#picture.clientWidth - PICTURE_PADDING;
    fill(this.#picture, drawMap({ world, story, room }));
    fill(this.#threads, ...drawThreads(story, world));
    this.#drawCode();
    this.#markMoment();
  }

  /** @param {number} position */
  #says(position) {
    const step = this.story.step(position);
    if (step === undefined) return [make("span", "The setup has run, and the threads are ready.")];
    const sentence = prose(step.says);
    if (this.story.isPreempted(position)) sentence.append(make("em", ", and is then paused"));
    return [threadName(this.story.names, step.thread), sentence];
  }

  #drawSentence() {
    const { story, position } = this;
    const step = story.step(position);
    const fault = position >= (story.faultAt ?? Infinity) && story.run.fault;
    fill(
      this.#sentence,
      make(
        "p",
        ...this.#says(position),
        step?.order && having(make("span.order", step.order), { title: "memory order" }),
        step?.repeats !== undefined &&
          make("span.note", `${counted(step.repeats, "step")} left out here`),
      ),
      step?.stale &&
        make(
          "div.stores",
          this.#drawStore(step.kind === "write" ? "Comes after" : "Saw", step.stale.saw),
          this.#drawStore(step.kind === "write" ? "But before" : "Missed", step.stale.missed),
        ),
      fault && make("p.fault", make("b", "Fault. "), prose(fault.message)),
    );
  }

  /**
   * @param {string} verb
   * @param {import("./types.js").Store} store
   */
  #drawStore(verb, { value, at }) {
    const thread = this.story.step(at)?.thread;
    const source =
      thread === undefined
        ? [", from the setup"]
        : [", stored by ", threadName(this.story.names, thread), `at step ${at}`];
    return button("button", () => this.seek(at), make("b", verb), " ", prose(value), ...source);
  }

  // The start of a call shows the line that it is about to run, and its end the line that it ran last.
  #drawCode() {
    const { steps, frames } = this.story.run;
    const own = this.story.step(this.position);
    const thread = (own ?? steps.at(0))?.thread;
    /** @param {import("./types.js").Step} step */
    const hasLine = (step) => step.thread === thread && step.stack.length > 0 && step.weight === 2;
    const nearby =
      own?.kind === "return"
        ? steps.slice(0, this.position).findLast(hasLine)
        : steps.slice(this.position).find(hasLine);
    const step = own !== undefined && own.stack.length > 0 ? own : nearby;
    this.#code.show(step?.stack.map((frame) => frames[frame]) ?? [], step?.site ?? 0, step === own);
  }

  #markMoment() {
    const passed = this.story.notable.findLastIndex((at) => at <= this.position);
    this.moments.forEach((moment, index) =>
      having(moment, { "aria-current": String(index === passed) }),
    );
    const top = this.moments[passed]?.offsetTop ?? 0;
    this.momentList.scrollTop = top - this.momentList.clientHeight / 3;
  }
}
