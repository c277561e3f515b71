// The key to the picture, and the keyboard's shortcuts.
import { icon, make } from "../../web/page/dom.js";
import { badge } from "./names.js";
import { PADLOCK } from "./nodes.js";

/**
 * @param {string[]} names of the threads
 * @param {string[][]} shortcuts keys, and what they do
 * @param {string} [note]
 */
export function drawLegend(names, shortcuts, note) {
  const node = make(
    "div.node",
    make("span.face", make("span.key", "key"), make("span.value", "value")),
    make("span.serial", "#3"),
  );
  /** @type {[Node, string][]} */
  const marks = [
    [node, "a node; this is the third that was made"],
    [make("div.slot.changed"), "changed by this step"],
    [make("div.slot.stale"), "in weak memory, this step did not see the value that is drawn"],
    [badge(names, 0), "the thread last looked here"],
    [make("span.lock.holds", badge(names, 0), icon(PADLOCK), "holds"), "it has this object's lock"],
    [make("div.slot.forwarded", "F"), "a forwarding node: the bin has moved"],
    [
      make("div.stride.claimed.first.hue-0", badge(names, 0)),
      "a stride that the thread has claimed",
    ],
    [make("span.fate.reused", "reused"), "in the old table and the new one at once"],
    [make("span.fate.clone", "clone"), "a copy, made so that the original need not change"],
    [make("div.twig.red", "red"), "a red tree node: round and hollow"],
    [make("div.twig.black", "black"), "a black tree node: square and solid"],
  ];
  return make(
    "details.legend",
    make("summary", "How to read this, and the keys"),
    make("ul", ...marks.map(([mark, meaning]) => make("li", make("span.sample", mark), meaning))),
    note && make("p", note),
    make(
      "ul",
      ...shortcuts.map(([keys, effect]) =>
        make("li", make("span.sample", ...keys.split(" ").map((key) => make("kbd", key))), effect),
      ),
    ),
  );
}
