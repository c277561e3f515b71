// Brings to life whatever the page has: players, puzzles, source listings, lists to search, the hash page.
import { fill, having, make } from "../../web/page/dom.js";
import { Board } from "./board.js";
import { startHashPage } from "./hash_page.js";
import { highlight } from "./highlight.js";
import { Player } from "./player.js";
import { startPuzzleList } from "./solved.js";

/**
 * Keeps the rows of the page's tables that have the typed text, however it is spelt.
 * @param {HTMLElement} root
 */
function startFilter(root) {
  const label = root.dataset.filter ?? "";
  const input = having(document.createElement("input"), {
    type: "search",
    placeholder: label,
    "aria-label": label,
  });
  const nothing = having(make("p.note", "Nothing matches."), { hidden: "" });
  /** @param {string | null} text */
  const plain = (text) => (text ?? "").toLowerCase().replace(/[\s_()-]/g, "");
  input.addEventListener("input", () => {
    const sections = [...document.querySelectorAll("section")];
    for (const section of sections) {
      const rows = [...section.querySelectorAll("tr")].slice(1);
      for (const row of rows) row.hidden = !plain(row.textContent).includes(plain(input.value));
      section.hidden = rows.every((row) => row.hidden);
    }
    nothing.hidden = sections.some((section) => !section.hidden);
  });
  fill(root, input, nothing);
}

addEventListener("DOMContentLoaded", () => {
  // On a phone the contents would push the chapter off the screen.
  if (matchMedia("(max-width: 60rem)").matches)
    document.querySelector(".side details")?.removeAttribute("open");
  document.querySelectorAll(".listing .line").forEach(highlight);
  for (const root of document.querySelectorAll("div")) {
    const data = () => JSON.parse(root.querySelector("script")?.text ?? "");
    if (root.matches(".player")) new (root.matches(".puzzle") ? Board : Player)(root, data());
    if (root.matches("[data-puzzle-tally]")) startPuzzleList(root);
    if (root.matches("[data-filter]")) startFilter(root);
    if (root.matches("[data-hash-page]")) startHashPage(root);
  }
});
