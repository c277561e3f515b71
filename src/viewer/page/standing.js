// What a puzzle's status line says.
import { having, make } from "../../web/page/dom.js";
import { counted } from "../../web/page/figures.js";
import { prose } from "./names.js";
/** @import { Content } from "../../web/page/dom.js" */
/** @import { Game } from "./game.js" */
/** @import { Ending } from "./types.js" */

/** @param {Game} game */
function noWayToWin(game) {
  return (
    `No schedule wins. The explorer ran the real code into all ` +
    `${counted(game.puzzle.explored, "state")} that these calls can reach, and none meets the goal.`
  );
}

/**
 * For a scenario that has no lesson of its own.
 * @param {number[]} moves
 * @param {Ending} ending
 */
function plainLesson(moves, { fault }) {
  const switches = moves.filter((thread, i) => i > 0 && thread !== moves[i - 1]).length;
  const harm = fault ? `ended in a fault: ${fault.kind.replaceAll("-", " ")}` : "met the goal";
  return `You switched threads ${counted(switches, "time")}. In that order, the calls ${harm}.`;
}

/**
 * @param {Game} game
 * @param {number[]} moves
 */
function replayCommand(game, moves) {
  const name = game.puzzle.name.replace(/^-/, "./-");
  const word = /^[\w./-]+$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;
  return make("p.replay", make("code", `chmlab explore ${word} --replay ${game.replay(moves)}`));
}

/**
 * @param {Game} game
 * @param {number[]} moves
 * @param {string} guide the address of the page to read next
 * @returns {Content[]}
 */
export function standing(game, moves, guide) {
  const ending = game.ending(moves);
  const steps = counted(moves.length, "step");
  if (ending === undefined) {
    const last = game.taken(moves).at(-1);
    if (last === undefined) return ["You are the scheduler. Choose the thread that goes first."];
    const who = game.puzzle.threads[last.thread];
    return [`${steps} so far. The last, by ${who}: `, prose(game.leadOf(last).says), "."];
  }
  const { won, fault } = ending;
  const isHopeless = game.remaining([]) === Infinity;
  const lesson = game.puzzle.lesson || (won ? plainLesson(moves, ending) : "");
  const link = having(make("a", "Read more in the guide"), { href: guide });
  let verdict = [make("b", `Solved in ${steps}.`), ` ${lesson} `, link];
  if (!won && isHopeless) {
    verdict = [make("b", "The goal was not met."), ` ${noWayToWin(game)} ${lesson} `, link];
  } else if (!won) {
    const how = fault ? "That is a fault, but not the goal." : "The goal was not met this time.";
    verdict = [make("b", how), " Undo, restart or ask for a hint."];
  }
  return [
    make("p", ...verdict, "\n"),
    fault && make("p.fault", prose(fault.message), "\n"),
    replayCommand(game, moves),
  ];
}

/**
 * @param {Game} game
 * @param {number[]} moves
 */
export function hintText(game, moves) {
  if (game.remaining([]) === Infinity) return noWayToWin(game);
  const from = game.lastHopeful(moves);
  const thread = game.puzzle.threads[game.playedOut(from)[from.length]];
  const remaining = game.remaining(from);
  const advice = `step ${thread}. ${counted(remaining, "step")} remain${remaining === 1 ? "s" : ""}`;
  if (from.length === moves.length) return `Hint: ${advice}.`;
  const back = counted(moves.length - from.length, "step");
  return `Hint: the goal is out of reach from here. Undo ${back}, and then ${advice} from there.`;
}
