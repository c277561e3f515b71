// A puzzle: the controls, how things stand, the map and the threads.
//
// The address ends in #moves=abba, a letter for the thread that took each step.
import { button, fill, having, make } from "../../web/page/dom.js";
import { counted } from "../../web/page/figures.js";
import { Game, spellMoves } from "./game.js";
import { drawLegend } from "./legend.js";
import { hueOf, prose, threadName } from "./names.js";
import { MAP_TITLES, PICTURE_PADDING, slideNodes } from "./panel.js";
import { drawMap } from "./picture.js";
import { reportSolved } from "./solved.js";
import { hintText, standing } from "./standing.js";
import { Story } from "./story.js";
import { ThreadCard } from "./thread_card.js";
/** @import { Move, Puzzle } from "./types.js" */

const MOST_SENTENCES = 7;
const SLOWEST_ANSWER_STEP_MS = 600;
const LONGEST_ANSWER_MS = 4000;

export class Board {
  /** @type {number[]} */
  #moves = [];
  /** @type {number | undefined} */
  #answerTimer;
  /** @type {number | undefined} */
  #addressTimer;
  #status = having(make("div.status"), { role: "status" });
  #picture = make("div.picture");
  #log = having(make("ol.log"), { "aria-label": "The last step" });
  #undo = button("button", () => this.#go(this.#moves.slice(0, -1)), "Undo");
  #restart = button("button", () => this.#go([]), "Restart");
  #hint = button("button", () => this.#giveHint(), "Hint");
  #showMe = button("button", () => this.#playAnswer(), "Show me");

  /**
   * @param {HTMLElement} root
   * @param {Puzzle} puzzle
   */
  constructor(root, puzzle) {
    this.root = root;
    this.game = new Game(puzzle);
    this.cards = puzzle.scripts.map((_, thread) => new ThreadCard(puzzle, thread));
    this.buttons = puzzle.scripts.map((_, thread) => this.#makeButtons(thread));
    fill(
      root,
      make("p.goal", make("b", "Goal. "), puzzle.goal),
      make(
        "div.controls",
        ...this.buttons.map(({ step, run }) => make("div.mover", step, run)),
        make("div.helps", this.#undo, this.#restart, this.#hint, this.#showMe),
      ),
      this.#status,
      make(
        "div.table-top",
        make("div.view", make("b", MAP_TITLES[puzzle.map] ?? puzzle.map), this.#picture, this.#log),
        make("div.players", ...this.cards.map((card) => card.root)),
      ),
      drawLegend(puzzle.threads, [
        ["1 2 …", "step that thread; with Shift, run it until it blocks or returns"],
        ["U", "undo"],
        ["H", "hint"],
      ]),
    );
    this.#open();
    addEventListener("hashchange", () => this.#open());
    addEventListener("keydown", (event) => this.#onKey(event));
    let width = root.clientWidth;
    addEventListener("resize", () => {
      if (width !== root.clientWidth) this.#draw(this.#moves.length - 1);
      width = root.clientWidth;
    });
  }

  /** @param {number} thread */
  #makeButtons(thread) {
    const { threads } = this.game.puzzle;
    const [hue, name] = [hueOf(threads, thread), threads[thread]];
    const step = () => this.#go([...this.#moves, thread]);
    const run = () => this.#go(this.game.runOn(this.#moves, thread));
    return {
      step: button(`button.step.${hue}`, step, `Step ${name}`),
      run: having(button(`button.run.${hue}`, run, `Run ${name}`), {
        title: "Until it blocks or its call returns",
      }),
    };
  }

  #open() {
    const asked = new URLSearchParams(location.hash.slice(1));
    // The tour's link that skips to the content is no position.
    if (asked.has("content") && this.#status.hasChildNodes()) return;
    const understood = [...asked.keys()].every((key) => ["moves", "guide", "content"].includes(key));
    const moves = understood ? this.game.parse(asked.get("moves") ?? "") : undefined;
    clearInterval(this.#answerTimer);
    this.#moves = moves ?? [];
    this.#show(this.#moves, { byReader: false });
    if (moves === undefined) {
      fill(this.#status, "The moves in this address cannot be made here, so this is the start.");
    }
    const guide = document.querySelector("details.guide");
    if (guide !== null && asked.has("guide")) having(guide, { open: "" }).scrollIntoView();
  }

  /** @param {number[]} moves */
  #go(moves) {
    clearInterval(this.#answerTimer);
    this.#show(moves, { byReader: true });
    this.#keepAddress();
  }

  /**
   * @param {number[]} moves
   * @param {{byReader: boolean}} how only the reader's own win is remembered
   */
  #show(moves, { byReader }) {
    const since = Math.min(this.#moves.length, moves.length - 1);
    this.#moves = moves;
    slideNodes(this.#picture, () => this.#draw(since));
    const ending = this.game.ending(moves);
    const guide = this.root.dataset.guide ?? `#moves=${spellMoves(moves)}&guide`;
    fill(this.#status, ...standing(this.game, moves, guide));
    this.#status.classList.toggle("won", ending?.won === true);
    this.#enableButtons();
    const isDone = ending !== undefined && (ending.won || this.game.remaining([]) === Infinity);
    if (isDone && byReader) reportSolved(this.root, this.game.puzzle.name);
  }

  #enableButtons() {
    const focused = document.activeElement;
    const runnable = this.game.choices(this.#moves).map(({ thread }) => thread);
    this.buttons.forEach(({ step, run }, thread) => {
      for (const each of [step, run]) each.toggleAttribute("disabled", !runnable.includes(thread));
      step.classList.remove("hinted");
    });
    // A disabled button would drop the keyboard's place.
    if (focused?.matches(".mover button:disabled")) {
      (this.buttons[runnable[0]]?.step ?? this.#hint).focus({ preventScroll: true });
    }
  }

  /** @param {number} since the moves after so many count as new */
  #draw(since) {
    const { game } = this;
    const taken = game.taken(this.#moves);
    // The picture is laid out for a whole run, so that its bins stay where they are.
    const story = new Story(game.run(game.playedOut(this.#moves)), game.puzzle.threads);
    /** @param {Move[]} moves */
    const length = (moves) => moves.reduce((sum, move) => sum + move.steps.length + 1, 0);
    const news = length(taken.slice(0, Math.max(since, 0)));
    const world = story.worldAt(length(taken), news);
    const room = this.#picture.clientWidth - PICTURE_PADDING;
    fill(this.#picture, drawMap({ world, story, room }));

    const past = story.run.steps.slice(0, length(taken));
    const choices = game.choices(this.#moves);
    const runnable = choices.map(({ thread }) => thread);
    this.cards.forEach((card, thread) => {
      const next = choices.find((move) => move.thread === thread);
      const own = past.filter((step) => step.thread === thread);
      card.show(world, own, next && game.leadOf(next), runnable);
    });
    this.#drawLog(past.slice(news));
  }

  /** @param {import("./types.js").Step[]} steps */
  #drawLog(steps) {
    const { threads } = this.game.puzzle;
    const items = steps
      .filter(({ thread, kind }) => thread < threads.length - 1 || kind === "return")
      .filter(({ weight }) => weight === 2)
      .map(({ thread, says }) => make("li", threadName(threads, thread), prose(says)));
    const leftOut = items.length - MOST_SENTENCES + 1;
    if (leftOut > 1) items.splice(2, leftOut, make("li.note", `… and ${leftOut} more …`));
    fill(this.#log, ...items);
  }

  #giveHint() {
    if (this.game.ending(this.#moves)?.won) return;
    fill(this.#status, hintText(this.game, this.#moves));
    if (this.game.remaining(this.#moves) === Infinity) return;
    this.buttons[this.game.playedOut(this.#moves)[this.#moves.length]].step.classList.add("hinted");
  }

  // It goes on from the reader's last position that can still be won.
  #playAnswer() {
    if (this.game.remaining([]) === Infinity) {
      this.#giveHint();
      return;
    }
    const isWon = this.game.ending(this.#moves)?.won;
    const from = isWon ? [] : this.game.lastHopeful(this.#moves);
    const answer = this.game.playedOut(from);
    const steps = answer.length - from.length;
    this.#go(from);
    fill(this.#status, `Playing the answer: ${counted(steps, "step")}.`);
    this.#answerTimer = window.setInterval(
      () => {
        this.#show(answer.slice(0, this.#moves.length + 1), { byReader: false });
        this.#keepAddress();
        if (this.#moves.length === answer.length) clearInterval(this.#answerTimer);
      },
      Math.min(SLOWEST_ANSWER_STEP_MS, LONGEST_ANSWER_MS / steps),
    );
  }

  // Browsers refuse a page that changes its address too often: some by throwing, some silently.
  #keepAddress() {
    const hash = `#moves=${spellMoves(this.#moves)}`;
    clearTimeout(this.#addressTimer);
    try {
      history.replaceState(null, "", hash);
    } catch (error) {
      if (!(error instanceof DOMException)) throw error;
    }
    if (location.hash !== hash) {
      this.#addressTimer = window.setTimeout(() => this.#keepAddress(), 1000);
    }
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const mover = this.buttons[Number(/^(?:Digit|Numpad)(\d)$/.exec(event.code)?.[1]) - 1];
    /** @type {Record<string, HTMLElement | undefined>} */
    const helps = { u: this.#undo, h: this.#hint };
    const control = mover?.[event.shiftKey ? "run" : "step"] ?? helps[event.key.toLowerCase()];
    if (control === undefined) return;
    event.preventDefault();
    control.click();
  }
}
