// Takes a key, and shows its bits going through each map's hash to a segment and a bin.
import { fill, having, make } from "../../web/page/dom.js";
import { HASHED_MAPS, javaHashCode, routeOf } from "./hashes.js";
import { MAP_TITLES } from "./panel.js";

const DEFAULT_SEGMENTS = 16;
const MOST_GROWTHS = 10;

/**
 * The length of a default map's table, or of a segment's, after it has grown some times.
 * @param {string} map
 * @param {number} growths
 */
function lengthAfter(map, growths) {
  if (map === "hashtable") return 12 * 2 ** growths - 1;
  return (map === "segmented" ? 2 : 16) * 2 ** growths;
}

/**
 * @param {string} label
 * @param {number} bits
 * @param {(bit: number) => string} classOf
 */
function drawBits(label, bits, classOf) {
  const cells = [...bits.toString(2).padStart(32, "0")].map((digit, index) =>
    make(`span.bit${digit === "1" ? ".one" : ""}${classOf(31 - index)}`, digit),
  );
  return make("div.stage", make("code.does", label), make("div.bits", ...cells));
}

/**
 * @param {string} map
 * @param {number} hashCode
 * @param {number} growths
 */
function drawRoute(map, hashCode, growths) {
  const bins = lengthAfter(map, growths);
  const { stages, segment, bin, segmentBits, binBits } = routeOf(
    map,
    hashCode,
    bins,
    DEFAULT_SEGMENTS,
  );
  const rows = stages.map(({ does, bits }, index) => {
    const flipped = bits ^ (stages[index - 1]?.bits ?? hashCode);
    return drawBits(does, bits, (bit) => ((flipped >>> bit) & 1 ? ".flipped" : ""));
  });
  const picks =
    segment === undefined ? `h & ${bins - 1}` : `h >>> ${32 - segmentBits}, h & ${bins - 1}`;
  const hash = stages[stages.length - 1].bits;
  const choice =
    map === "hashtable"
      ? drawBits(`h % ${bins}`, hash, (bit) => (bit < 31 ? ".picks" : ".unused"))
      : drawBits(picks, hash, (bit) =>
          bit < binBits || bit >= 32 - segmentBits ? ".picks" : ".unused",
        );
  const place = `${segment === undefined ? "" : `segment ${segment} of ${DEFAULT_SEGMENTS}, `}bin ${bin} of ${bins}`;
  const card = make(
    "section.route",
    make("header", make("b", MAP_TITLES[map]), make("output", place)),
    ...rows,
    choice,
  );
  return having(card, { "data-map": map });
}

/** @param {Element} root */
export function startHashPage(root) {
  const key = having(document.createElement("input"), {
    value: "hello",
    maxlength: 200,
    spellcheck: "false",
  });
  const growths = having(document.createElement("input"), {
    type: "range",
    min: 0,
    max: MOST_GROWTHS,
    value: 0,
  });
  const times = make("output");
  const routes = make("div.routes");
  const draw = () => {
    const { type, bits } = javaHashCode(key.value);
    times.textContent = growths.value;
    fill(
      routes,
      make(
        "section.route",
        make("header", make("b", `${type}.hashCode`), make("output", `${bits | 0}`)),
        drawBits("h", bits, () => ""),
      ),
      ...HASHED_MAPS.map((map) => drawRoute(map, bits, growths.valueAsNumber)),
    );
  };
  const form = make(
    "div.form",
    make("label", "Key", key),
    make("label", "Times the table has grown", growths, times),
  );
  fill(root, form, routes);
  root.addEventListener("input", draw);
  draw();
}
