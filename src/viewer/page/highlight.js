// Enough colouring of C++ for the maps' source, which has no token that spans two lines.
import { fill, having, make } from "../../web/page/dom.js";

const KEYWORDS =
  "alignas auto bool break case catch class concept const constexpr continue else enum explicit " +
  "false for friend if inline int namespace new noexcept nullptr private protected public " +
  "requires return sizeof static static_cast struct switch template this throw true try " +
  "typename using void while";
const TOKEN = new RegExp(`(//.*|"[^"]*"|\\b(?:${KEYWORDS.replaceAll(" ", "|")})\\b)`);

/** @param {Element} line */
export function highlight(line) {
  const text = line.textContent ?? "";
  const parts = text.split(TOKEN).map((part, index) => {
    if (index % 2 === 0) return part;
    return make(
      part.startsWith("//")
        ? "span.comment"
        : part.startsWith('"')
          ? "span.string"
          : "span.keyword",
      part,
    );
  });
  fill(line, ...parts);
  // A line that wraps goes on to the right of where it began.
  return having(line, { style: `--hang: ${Math.max(text.search(/\S/), 0) + 2}ch` });
}
