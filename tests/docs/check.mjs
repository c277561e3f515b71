// Finds what the docs refer to that does not exist: files, headings, symbols, tests, scenarios and
// workloads.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import Slugger from "github-slugger";
import { marked } from "marked";

const SOURCE_FOLDERS = ["include", "binlocked", "segmented", "hashtable_baseline", "src", "bench", "course"];
// A path with neither an extension nor a last slash may be a program in the build directory.
const PATH = new RegExp(
  `^(${[...SOURCE_FOLDERS, "tests", "docs", "scripts"].join("|")})/([\\w./-]*(/|\\.\\w+))?$`,
);
// A sentence in capitals after a suite's name, which `Hashtable.Entry` is not.
const TEST_NAME = /^([A-Z]\w+)\.((?:[A-Z][a-z0-9]*){3,})$/;
const SYMBOL = /^(\w+::)*\w+(\(\))?$/;

/** @param {string} path */
const read = (path) => readFileSync(path, "utf8");

/**
 * @param {string} folder
 * @param {RegExp} pattern
 */
function filesIn(folder, pattern) {
  if (!existsSync(folder)) return [];
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return names.filter((name) => pattern.test(name)).map((name) => join(folder, name));
}

/** @param {string} path */
function tokensOf(path) {
  /** @type {import("marked").Token[]} */
  const tokens = [];
  marked.walkTokens(marked.lexer(read(path)), (token) => void tokens.push(token));
  return tokens;
}

/** @param {string} path */
function anchorsOf(path) {
  const slugger = new Slugger();
  return tokensOf(path).flatMap((token) =>
    token.type === "heading" ? slugger.slug(token.text) : [],
  );
}

/**
 * A name that lives on only in a comment is gone.
 * @param {string} source
 * @param {string} symbol
 */
function hasSymbol(source, symbol) {
  const code = source.replace(/\/\/.*/g, "");
  return (symbol.match(/\w+/g) ?? []).every((word) => new RegExp(`\\b${word}\\b`).test(code));
}

/**
 * @param {string} source
 * @param {string} name
 */
function hasTest(source, name) {
  return new RegExp(`TEST(_F|_P)?\\(\\s*${name.replace(".", ",\\s*")}\\)`).test(source);
}

export class Docs {
  /**
   * @param {string} root of the repository
   * @param {string[]} workloads the benchmark's, and their groups
   */
  constructor(root, workloads) {
    this.root = root;
    this.workloads = workloads;
    this.pages = [join(root, "README.md"), ...filesIn(join(root, "docs"), /\.md$/)];
    this.tests = filesIn(join(root, "tests"), /\.[ch]pp$/)
      .map(read)
      .join("\n");
    this.sources = SOURCE_FOLDERS.flatMap((folder) => filesIn(join(root, folder), /\.[ch]pp$/))
      .map(read)
      .join("\n");
  }

  faults() {
    return this.pages.flatMap((page) =>
      tokensOf(page)
        .flatMap((token) => this.#faultsIn(page, token))
        .map((fault) => `${page.slice(this.root.length + 1)}: ${fault}`),
    );
  }

  /**
   * @param {string} page
   * @param {import("marked").Token} token
   * @returns {string[]}
   */
  #faultsIn(page, token) {
    switch (token.type) {
      case "link":
      case "image":
        return this.#checkLink(page, token.href, token.text);
      case "codespan":
        return [...this.#checkName(token.text), ...this.#checkCommands(token.text)];
      case "code":
        return this.#checkCommands(token.text);
      case "text": {
        // Markdown leaves a reference with no definition as it was written.
        const unlinked =
          "tokens" in token ? null : token.text.match(/\]\[[^\]]+\]|\[[a-z][a-z0-9-]+\]/);
        return unlinked === null ? [] : [`${unlinked[0]} has no definition`];
      }
      default:
        return [];
    }
  }

  /**
   * @param {string} page
   * @param {string} address
   * @param {string} text
   */
  #checkLink(page, address, text) {
    if (/^[a-z]+:/.test(address)) return [];
    const [file, fragment] = decodeURI(address).split("#");
    const target = file === "" ? page : resolve(dirname(page), file);
    if (!existsSync(target)) return [`no file ${file}`];
    if (target.endsWith(".md")) {
      return fragment === undefined || anchorsOf(target).includes(fragment)
        ? []
        : [`no heading ${address}`];
    }
    if (/^L\d/.test(fragment ?? "")) return [`${address} names a line, which will move`];
    const name = text.match(/^`(.*)`$/)?.[1];
    if (name === undefined || !statSync(target).isFile() || target.endsWith(name)) return [];
    if (TEST_NAME.test(name))
      return hasTest(read(target), name) ? [] : [`no test ${name} in ${file}`];
    return !SYMBOL.test(name) || hasSymbol(read(target), name)
      ? []
      : [`no symbol ${name} in ${file}`];
  }

  /** @param {string} name */
  #checkName(name) {
    if (TEST_NAME.test(name) && !hasTest(this.tests, name)) return [`no test ${name}`];
    if (PATH.test(name) && !existsSync(join(this.root, name))) return [`no file ${name}`];
    const symbol = name.match(/^chm(::[A-Za-z]\w*)+/)?.[0];
    return symbol === undefined || hasSymbol(this.sources, symbol) ? [] : [`no symbol ${symbol}`];
  }

  /** @param {string} text */
  #checkCommands(text) {
    /** @param {RegExp} pattern */
    const named = (pattern) => [...text.matchAll(pattern)].flatMap((match) => match[1].split(","));
    const scenarios = named(/(?:chmlab|\.\/run) (?:explore|show|play) ([a-z][a-z0-9-]*)(?=\s|$)/g);
    return [
      ...scenarios
        .filter((name) => !existsSync(join(this.root, `course/scenarios/${name}.toml`)))
        .filter((name) => !existsSync(join(this.root, `course/puzzles/${name}.toml`)))
        .map((name) => `no scenario ${name}`),
      ...named(/--workloads ([a-z][a-z0-9,-]*)/g)
        .filter((name) => !this.workloads.includes(name))
        .map((name) => `no workload ${name}`),
    ];
  }
}
