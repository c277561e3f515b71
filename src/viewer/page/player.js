// The controls, and a panel for each map. Buttons and keys move every panel; a slider moves its own.
//
// An address ends in #step=12 (a number for each panel, with commas between), #at=EVENT, #at=key
// or #in=SYMBOL, and may add &map=NAME to show only some of the maps.
import { button, fill, having, icon, make } from "../../web/page/dom.js";
import { drawLegend } from "./legend.js";
import { Panel } from "./panel.js";
import { DETAILS, Story } from "./story.js";
/** @import { Recording } from "./types.js" */

const PLAY_INTERVAL_MS = 800;
const ICONS = {
  start: "M2 2h2v12H2zm12 0v12L5 8z",
  earlier: "M8 3v10L1 8zm7 0v10L8 8z",
  back: "M11 1.5 12.5 3l-5 5 5 5-1.5 1.5L4.5 8z",
  play: "M4 2l10 6-10 6z",
  pause: "M3 2h4v12H3zm6 0h4v12H9z",
  forward: "M5 1.5 3.5 3l5 5-5 5L5 14.5 11.5 8z",
  later: "M8 3v10l7-5zM1 3v10l7-5z",
  end: "M12 2h2v12h-2zM2 2v12l9-6z",
};

const SHORTCUTS = [
  ["← →", "one step"],
  ["P N", "previous, next notable step"],
  ["K", "the key moment"],
  ["Space", "play or pause"],
  ["Home End", "start, end"],
];

const LANES =
  "Time runs to the right in the lanes, and one thread runs at a time: the one whose lane is shaded.";

export class Player {
  /** @type {Panel[]} */
  #panels = [];
  /** @type {number | undefined} */
  #timer;
  #board = make("div.panels");
  #link = make("a.link");
  #detail = document.createElement("select");
  #playButton = button("button.play", () => this.#togglePlaying());

  /** @type {Record<string, () => void>} */
  #actions = {
    Home: () => this.#seek(() => 0),
    p: () => this.#seek((panel) => panel.nearest(panel.story.notable, -1)),
    ArrowLeft: () => this.#seek((panel) => panel.nearest(panel.stops, -1)),
    " ": () => this.#togglePlaying(),
    ArrowRight: () => this.#seek((panel) => panel.nearest(panel.stops, 1)),
    n: () => this.#seek((panel) => panel.nearest(panel.story.notable, 1)),
    End: () => this.#seek((panel) => panel.story.end),
    k: () => this.#seek((panel) => panel.story.keyMoment()),
  };

  /**
   * @param {HTMLElement} root
   * @param {Recording} recording
   */
  constructor(root, recording) {
    this.root = having(root, { tabindex: -1, role: "group", "aria-label": recording.title });
    this.stories = recording.runs.map((run) => new Story(run, recording.threads));
    /** Set if this is one part of a longer page, which then keeps its address and its keys. */
    this.ownPage = root.dataset.page?.split("#");
    const title = this.ownPage && make("p.title", recording.title);
    const legend = drawLegend(recording.threads, SHORTCUTS, LANES);
    fill(root, title, this.#drawControls(), this.#board, legend);
    this.#stop();
    this.#open(this.ownPage ? (this.ownPage[1] ?? "") : location.hash.slice(1));

    (this.ownPage ? root : document.documentElement).addEventListener("keydown", (event) =>
      this.#onKey(event),
    );
    if (!this.ownPage) addEventListener("hashchange", () => this.#open(location.hash.slice(1)));
    let width = root.clientWidth;
    addEventListener("resize", () => {
      if (width !== root.clientWidth) for (const panel of this.#panels) panel.draw();
      width = root.clientWidth;
    });
  }

  #drawControls() {
    /** @type {(key: string, path: string, label: string) => HTMLElement} */
    const control = (key, path, label) =>
      having(button("button", this.#actions[key], icon(path)), {
        "aria-label": label,
        title: label,
      });
    this.#detail.append(...DETAILS.map(({ weight, label }) => new Option(label, `${weight}`)));
    this.#detail.addEventListener("change", () => {
      for (const panel of this.#panels) panel.setDetail(Number(this.#detail.value));
      for (const panel of this.#panels) panel.draw();
    });
    this.#link.textContent = this.ownPage ? "Open this step" : "Link to this step";
    return make(
      "div.controls",
      make(
        "div.transport",
        control("Home", ICONS.start, "Start"),
        control("p", ICONS.earlier, "Previous notable step"),
        control("ArrowLeft", ICONS.back, "Step back"),
        this.#playButton,
        control("ArrowRight", ICONS.forward, "Step forward"),
        control("n", ICONS.later, "Next notable step"),
        control("End", ICONS.end, "End"),
      ),
      button("button.key", this.#actions.k, "★ Key moment"),
      having(this.#detail, { "aria-label": "Steps to stop at" }),
      this.#link,
    );
  }

  /** @param {string} address what follows the # */
  #open(address) {
    const asked = new URLSearchParams(address);
    const named = this.stories.filter((story) =>
      asked.get("map")?.split(",").includes(story.run.map),
    );
    const stories = named.length > 0 ? named : this.stories;
    if (
      stories.length !== this.#panels.length ||
      this.#panels.some((panel, i) => panel.story !== stories[i])
    ) {
      this.#panels = stories.map((story) => this.#makePanel(story, stories.length === 1));
      fill(this.#board, ...this.#panels.map((panel) => panel.root));
      this.#board.classList.toggle("alone", stories.length === 1);
    }
    const steps = asked.get("step")?.split(",") ?? [];
    const [event, symbol] = [asked.get("at"), asked.get("in")];
    this.#stop();
    this.#move(({ story }, index) => {
      if (symbol !== null) return story.findSymbol(symbol) ?? story.keyMoment();
      if (event !== null) return story.findEvent(event) ?? story.keyMoment();
      return Math.min(Math.max(parseInt(steps[index] ?? steps[0]) || 0, 0), story.end);
    });
  }

  /**
   * @param {Story} story
   * @param {boolean} isAlone
   */
  #makePanel(story, isAlone) {
    /** @type {Panel} */
    const panel = new Panel(story, (position) =>
      this.#seek((each) => (each === panel ? position : each.position)),
    );
    panel.setDetail(Number(this.#detail.value));
    panel.outline.toggleAttribute("open", isAlone && !this.ownPage);
    return panel;
  }

  /** @param {(panel: Panel, index: number) => number} where */
  #move(where) {
    const hadFocus = this.root.contains(document.activeElement);
    this.#panels.forEach((panel, index) => panel.moveTo(where(panel, index)));
    // What had the focus may just have been drawn anew.
    if (hadFocus && !this.root.contains(document.activeElement))
      this.root.focus({ preventScroll: true });

    const maps = this.#panels.map(({ story }) => story.run.map);
    const only = maps.length < this.stories.length ? `&map=${maps.join()}` : "";
    const address = `#step=${this.#panels.map(({ position }) => position).join()}${only}`;
    having(this.#link, { href: (this.ownPage?.[0] ?? "") + address });
  }

  /** @param {(panel: Panel) => number} where */
  #seek(where) {
    this.#stop();
    this.#move(where);
    this.#keepAddress();
  }

  // Browsers refuse a page that changes its address at the speed of a key held down.
  #keepAddress() {
    if (this.ownPage) return;
    clearTimeout(this.addressTimer);
    this.addressTimer = setTimeout(
      () => history.replaceState(null, "", this.#link.getAttribute("href")),
      150,
    );
  }

  #togglePlaying() {
    const atEnd = () => this.#panels.every((panel) => panel.position === panel.story.end);
    if (this.#timer !== undefined) {
      this.#stop();
      return;
    }
    if (atEnd()) this.#move(() => 0);
    fill(this.#playButton, icon(ICONS.pause), "Pause");
    this.#timer = window.setInterval(() => {
      this.#move((panel) => panel.nearest(panel.stops, 1));
      this.#keepAddress();
      if (atEnd()) this.#stop();
    }, PLAY_INTERVAL_MS);
  }

  #stop() {
    clearInterval(this.#timer);
    this.#timer = undefined;
    fill(this.#playButton, icon(ICONS.play), "Play");
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const target = /** @type {Element} */ (event.target);
    const isTargetsOwn =
      target.matches("select") ||
      (key === " " ? target.matches("button, summary") : key.length > 1 && target.matches("input"));
    if (!(key in this.#actions) || isTargetsOwn || event.ctrlKey || event.metaKey || event.altKey)
      return;
    event.preventDefault();
    this.#actions[key]();
  }
}
