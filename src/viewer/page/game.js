// Walks a puzzle's graph. It knows nothing of any map: a position is the list of threads that have
// moved, and all that follows from it was worked out by running the C++.
/** @import { Ending, Move, Puzzle, Run, Step } from "./types.js" */

/** @typedef {{move: Move, to: number}} Edge */

const FIRST_LETTER = "a".charCodeAt(0);

/** @param {number} thread */
function letterOf(thread) {
  return String.fromCharCode(FIRST_LETTER + thread);
}

/** @param {number[]} moves */
export function spellMoves(moves) {
  return moves.map(letterOf).join("");
}

export class Game {
  /** @type {number[]} By state: the fewest moves to a win, or Infinity. */
  #distance = [];

  /** @param {Puzzle} puzzle */
  constructor(puzzle) {
    this.puzzle = puzzle;
    puzzle.states.forEach((state, number) => {
      const onward = this.#edges(number).map(({ to }) => this.#distance[to] + 1);
      this.#distance.push("won" in state && state.won ? 0 : Math.min(...onward));
    });
  }

  /**
   * @param {string} text a letter for each move
   * @returns {number[] | undefined} nothing if some move cannot be made
   */
  parse(text) {
    const moves = [...text].map((letter) => letter.charCodeAt(0) - FIRST_LETTER);
    return this.#path(moves).length === moves.length ? moves : undefined;
  }

  /**
   * The next move of each thread that can run.
   * @param {number[]} moves
   */
  choices(moves) {
    return this.#edges(this.#stateAfter(moves)).map(({ move }) => move);
  }

  /**
   * @param {number[]} moves
   * @returns {Ending | undefined}
   */
  ending(moves) {
    const state = this.puzzle.states[this.#stateAfter(moves)];
    return "won" in state ? state : undefined;
  }

  /**
   * How many more moves a win takes; Infinity if there is none.
   * @param {number[]} moves
   */
  remaining(moves) {
    return this.#distance[this.#stateAfter(moves)];
  }

  /**
   * As many of the moves as leave a win within reach.
   * @param {number[]} moves
   */
  lastHopeful(moves) {
    const hopeful = this.#path(moves).filter(({ to }) => this.#distance[to] < Infinity);
    return moves.slice(0, hopeful.length);
  }

  /**
   * The moves, and then a shortest way to a win, or else some way to the end. It stays with one
   * thread for as long as that costs nothing.
   * @param {number[]} moves
   */
  playedOut(moves) {
    const all = [...moves];
    for (let state = this.#stateAfter(moves); ; ) {
      const best = this.#edges(state).filter(
        ({ to }) => this.#distance[to] + 1 === this.#distance[state],
      );
      const edge = best.find(({ move }) => move.thread === all.at(-1)) ?? best.at(0);
      if (edge === undefined) return all;
      all.push(edge.move.thread);
      state = edge.to;
    }
  }

  /**
   * The moves, and then one thread's until it blocks or its call returns.
   * @param {number[]} moves
   * @param {number} thread
   */
  runOn(moves, thread) {
    const all = [...moves];
    for (let edge = this.#edge(this.#stateAfter(moves), thread); edge !== undefined; ) {
      all.push(thread);
      if (this.stepsOf(edge.move).some(({ kind }) => kind === "return")) break;
      edge = this.#edge(edge.to, thread);
    }
    return all;
  }

  /** @param {Move} move */
  stepsOf(move) {
    return move.steps.map((number) => this.puzzle.steps[number]);
  }

  /**
   * The step that a move is about.
   * @param {Move} move
   */
  leadOf(move) {
    const steps = this.stepsOf(move);
    if (move.lead !== undefined) return steps[move.lead];
    const telling = steps.filter((step) => step.weight === 2 && step.stack.length > 0);
    return telling.find((step) => step.kind === "write") ?? telling.at(0) ?? steps[0];
  }

  /**
   * What has run: a move for each of `moves`, and at an end the scenario's `after`.
   * @param {number[]} moves
   */
  taken(moves) {
    const after = this.ending(moves)?.after;
    const taken = this.#path(moves).map(({ move }) => move);
    return after === undefined ? taken : [...taken, this.puzzle.moves[after]];
  }

  /**
   * The moves as a run for the viewer to draw. A move takes one more step there than it has.
   * @param {number[]} moves
   * @returns {Run}
   */
  run(moves) {
    const { map, start, frames } = this.puzzle;
    const objects = [...this.puzzle.objects];
    const steps = this.taken(moves).flatMap((move) => {
      objects.splice(move.from, Infinity, ...move.objects);
      const { thread, changes } = move;
      const silent = { says: "", weight: 0, object: null, field: "", stack: [], site: 0 };
      /** @type {Step} */
      const rest = { ...silent, kind: "hint", thread, changes };
      return [...this.stepsOf(move), rest];
    });
    return { map, replay: "", goals: [], fault: null, objects, start, frames, steps };
  }

  /**
   * The string for `chmlab explore --replay`, as explorer's replay.hpp describes it.
   * @param {number[]} moves that lead to an end
   */
  replay(moves) {
    const switches = [];
    const folds = [];
    let [state, steps] = [this.puzzle.states.length - 1, 0];
    for (const [index, { move, to }] of this.#path(moves).entries()) {
      const usual = this.#edge(state, moves[index - 1]) ?? this.#edges(state)[0];
      if (usual.move.thread !== move.thread) switches.push(`${steps}${letterOf(move.thread)}`);
      folds.push(move.fold);
      [state, steps] = [to, steps + move.count];
    }
    const digest = [...folds, this.ending(moves)?.fold ?? ["1", "0"]].reduce(
      (sofar, [times, plus]) => BigInt.asUintN(64, sofar * BigInt(times) + BigInt(plus)),
      BigInt(this.puzzle.digest),
    );
    const hash = (digest >> 40n).toString(16).padStart(6, "0");
    return `${this.puzzle.replay}-${switches.join(".") || "0"}-${hash}`;
  }

  /**
   * @param {number} number of a state
   * @returns {Edge[]} by thread
   */
  #edges(number) {
    const state = this.puzzle.states[number];
    if ("won" in state) return [];
    return state.flatMap((move, i) =>
      i % 2 === 0 ? { move: this.puzzle.moves[move], to: state[i + 1] } : [],
    );
  }

  /**
   * @param {number} state
   * @param {number} thread
   */
  #edge(state, thread) {
    return this.#edges(state).find(({ move }) => move.thread === thread);
  }

  /**
   * It stops short at a move that cannot be made.
   * @param {number[]} moves
   */
  #path(moves) {
    /** @type {Edge[]} */
    const path = [];
    for (const thread of moves) {
      const edge = this.#edge(path.at(-1)?.to ?? this.puzzle.states.length - 1, thread);
      if (edge === undefined) break;
      path.push(edge);
    }
    return path;
  }

  /** @param {number[]} moves */
  #stateAfter(moves) {
    return this.#path(moves).at(-1)?.to ?? this.puzzle.states.length - 1;
  }
}
