// The line of C++ that a step ran, the calls that led to it, and what Java calls it.
import { button, fill, having, make } from "../../web/page/dom.js";
import { highlight } from "./highlight.js";
/** @import { Frame } from "./types.js" */

/** @param {string} file */
function sourceOf(file) {
  return /** @type {{chmSources?: Record<string, string>}} */ (window).chmSources?.[file] ?? "";
}

/** @param {Frame} frame */
function bareName({ name }) {
  return name.slice(name.lastIndexOf(":") + 1);
}

/**
 * A function that Java has no name for is part of the nearest caller that it has one for.
 * @param {Frame[]} frames the function, and then its callers
 */
function javaNameOf(frames) {
  const named = frames.find((frame) => frame.java !== "") ?? frames[frames.length - 1];
  const name = named.java || bareName(named).replace(/_(.)/g, (_, letter) => letter.toUpperCase());
  return named.name === frames[0].name ? name : `in ${name}`;
}

export class CodeView {
  #heading = make("div.heading");
  #listing = having(make("pre.listing"), { tabindex: 0, role: "group", "aria-label": "Source" });
  #callers = make("div.callers");
  #file = "";
  root = make("div.code", this.#heading, this.#listing, this.#callers);

  /**
   * @param {Frame[]} stack innermost first
   * @param {number} site the frame to show
   * @param {boolean} isRunning false if the step only begins or ends a call
   */
  show(stack, site, isRunning) {
    const frame = stack.at(site);
    this.#listing.querySelector(".current")?.classList.remove("current");
    if (frame === undefined) {
      for (const part of [this.#listing, this.#callers]) fill(part);
      fill(this.#heading, make("span.note", "No line of the map runs at this step."));
      this.#file = "";
      return;
    }
    fill(
      this.#heading,
      make("code.function", frame.name),
      make("span.java", "Java: ", make("b", javaNameOf(stack.slice(site)))),
      make("span.note", `${frame.file}:${frame.line}`),
    );
    this.#showCallers(stack, site, isRunning);
    this.#showFile(frame.file);
    const line = this.#listing.children[frame.line - 1];
    if (!(line instanceof HTMLElement)) return;
    line.classList.toggle("current", isRunning);
    this.#listing.scrollTop = line.offsetTop - (this.#listing.clientHeight - line.offsetHeight) / 2;
  }

  /** @param {string} file */
  #showFile(file) {
    if (file === this.#file) return;
    this.#file = file;
    // The pane is narrow, so it keeps only half of the indentation.
    const lines = sourceOf(file)
      .replace(/^ +/gm, (spaces) => " ".repeat(Math.min(spaces.length / 2, 8)))
      .split("\n");
    fill(
      this.#listing,
      ...lines.map((line, i) =>
        highlight(having(make("span.line", `${line}\n`), { "data-line": i + 1 })),
      ),
    );
  }

  /**
   * @param {Frame[]} stack
   * @param {number} site
   * @param {boolean} isRunning
   */
  #showCallers(stack, site, isRunning) {
    // A lambda has the name of the function around it; the innermost of each name is enough.
    const crumbs = [...stack.entries()]
      .filter(
        ([index, { name }]) =>
          index === site ||
          (name !== stack[site].name && stack.findIndex((frame) => frame.name === name) === index),
      )
      .reverse()
      .map(([index, frame]) => {
        const crumb = button("button", () => this.show(stack, index, isRunning), bareName(frame));
        return having(crumb, {
          "aria-pressed": String(index === site),
          title: `${frame.file}:${frame.line}`,
        });
      });
    fill(this.#callers, ...crumbs);
  }
}
