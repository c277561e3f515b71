// Which of the tour's puzzles the reader has solved.
//
// Firefox gives each file its own storage, so the list of puzzles keeps all of it. A puzzle reports
// by opening the list out of sight, with its name in the address.
import { having, make } from "../../web/page/dom.js";

const STORAGE_PREFIX = "chmlab solved ";

/**
 * @param {HTMLElement} board
 * @param {string} name
 */
export function reportSolved(board, name) {
  const { list } = board.dataset;
  if (list === undefined || board.querySelector("iframe") !== null) return;
  board.append(having(make("iframe"), { hidden: "", src: `${list}#solved=${name}` }));
}

/** @param {HTMLElement} tally where the list says how many are solved */
export function startPuzzleList(tally) {
  const links = [...document.querySelectorAll("a[data-puzzle]")];
  const refresh = () => {
    const solved = links.filter((link) =>
      localStorage.getItem(STORAGE_PREFIX + link.getAttribute("data-puzzle")),
    );
    for (const link of solved) {
      if (!link.nextElementSibling?.matches(".solved")) link.after(make("span.solved", "✓ solved"));
    }
    tally.textContent = `You have solved ${solved.length} of ${links.length}.`;
  };
  try {
    const name = new URLSearchParams(location.hash.slice(1)).get("solved");
    if (name !== null) localStorage.setItem(STORAGE_PREFIX + name, "yes");
    refresh();
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    tally.textContent = "This browser keeps no storage here, so the list cannot remember.";
    return;
  }
  for (const event of ["pageshow", "storage"]) addEventListener(event, refresh);
}
