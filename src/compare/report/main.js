// Lays the page out. A section appears only if the run has something for it.
import { aside, card, mapName, table } from "../../web/page/cards.js";
import { drawCharts } from "../../web/page/charts.js";
import { embeddedText, having, make } from "../../web/page/dom.js";
import { counted, distinct, figure } from "../../web/page/figures.js";
import { run, workloadsIn } from "./data.js";
import { bulkParts, latencyParts, levelsCard, lookupParts, memoryCards } from "./workloads.js";
import { sizeParts, speedChart, workloadCard } from "./workloads.js";

/**
 * @param {string} id
 * @param {...(Node | string)} children
 */
function addTo(id, ...children) {
  document.getElementById(id)?.append(...children);
}

/**
 * @param {{id: string, short: string, title: string, lead: string, pairs?: boolean}} about
 * @param {Node[]} cards
 */
function addSection({ id, short, title, lead, pairs }, cards) {
  if (cards.length === 0) return;
  const grid = make(pairs ? "div.cards.pairs" : "div.cards", ...cards);
  addTo("results", having(make("section", make("h2", title), make("p", lead), grid), { id }));
  addTo("contents", having(make("a", short), { href: `#${id}` }));
}

function machineText() {
  const { cpu, cores, cpu_quota, system, compiler } = run.machine;
  const quota = cpu_quota ? `, under a CPU quota of ${counted(cpu_quota, "core")}` : "";
  return `${cpu}, ${counted(cores, "core")}${quota} · ${system} · ${compiler} · ${run.date}`;
}

function addNotices() {
  const notices = [
    ...run.failures.map((each) => `Failed: ${each.map} on ${each.workload}: ${each.message}.`),
    ...run.missing.map((each) => `${each.map} is missing: ${each.reason}.`),
    ...run.warnings,
  ];
  addTo("results", ...notices.map((text) => make("p.notice", text)));
}

function addHeadline() {
  if (run.means.length === 0) return;
  const cells = workloadsIn("mix", "growth");
  const what =
    cells.length === 1
      ? (cells[0]?.title ?? "")
      : `Geometric mean of ${cells.length} workloads on 64-bit keys`;
  const sizes = distinct(cells.map((cell) => figure(cell.entries))).join(" and ");
  const mixes = cells.filter((cell) => cell.group === "mix");
  const scope = [
    `${sizes} entries`,
    mixes.length > 0 && `${distinct(mixes.map((mix) => mix.update_percent)).join(", ")}% updates`,
    mixes.length > 0 && `${distinct(mixes.map((mix) => mix.distribution)).join(" and ")} keys`,
    mixes.length < cells.length && "growth from empty",
    `error bars from ${counted(run.settings.repetitions, "repetition")}`,
  ];
  const others = run.maps.filter((map) => map.role === "peer" || map.role === "ceiling");
  const parts = [
    make("h2", what),
    make("p", run.summary),
    speedChart(run.means, true),
    aside(`${scope.filter(Boolean).join("; ").replace("zipf", "Zipf")}.`),
    aside(others.map((map) => `${map.name}: ${map.title}.`).join(" ")),
    aside(`chmlab ${run.chmlab} · ${machineText()}`),
  ];
  addTo("results", having(make("section.card", ...parts), { id: "headline" }));
}

function addTargets() {
  const measured = run.targets.filter((target) => target.value !== undefined);
  if (measured.length === 0) return;
  const rows = measured.map(({ title, goal, unit, value = 0, low = 0, high = 0, ...target }) => [
    title,
    goal,
    figure(value) + unit + (low < high ? ` (${figure(low)}–${figure(high)})` : ""),
    make(target.met ? "span.met" : "span.missed", target.verdict),
    make("span.quiet", target.note),
  ]);
  const headings = ["Figure", "Goal", "This run", "Verdict", "Note"];
  const lead =
    "What chm aims at, as ratios within this run. Where no workload is named, the figure is the " +
    "geometric mean over the twelve mixes and growth." +
    (measured.length < run.targets.length ? " The rest need --peers --workloads targets." : "");
  addSection({ id: "targets", short: "Targets", title: "Targets", lead }, [
    make("div.card", table(headings, rows)),
  ]);
}

function addWords() {
  const names = (run.files ?? []).map((path) => path.slice(path.lastIndexOf("/") + 1));
  const more = names.length > 5 ? ` and ${counted(names.length - 5, "more file")}` : "";
  const lead =
    `${counted(run.words ?? 0, "word")}, ${figure(run.distinct ?? 0)} distinct, in ` +
    `${names.slice(0, 5).join(", ")}${more}. Each thread takes a share of the words, and adds ` +
    "one to a word's count with merge.";
  const top = (run.top ?? []).map(({ word, count }) => [
    word.length > 200 ? `${[...word.slice(0, 400)].slice(0, 199).join("")}…` : word,
    figure(count),
  ]);
  const commonest = card("The commonest words", table(["Word", "Count"], top));
  commonest.id = "commonest";
  addSection({ id: "words", short: "Words", title: "Counting words", lead, pairs: true }, [
    ...run.workloads.map((workload) => workloadCard(workload)),
    commonest,
  ]);
}

/** @param {...string} groups */
function plainCards(...groups) {
  return workloadsIn(...groups).map((workload) => workloadCard(workload));
}

function addEveryday() {
  addSection(
    {
      id: "mixes",
      short: "Mixes",
      title: "Reads and updates",
      lead:
        "The map holds half of the keys, so half of the gets find theirs. Updates insert or " +
        "erase, in equal numbers. Under Zipf (0.99), a few keys get most of the calls.",
    },
    plainCards("mix"),
  );
  addSection(
    {
      id: "everyday",
      short: "Growth and strings",
      title: "Growth, strings and words",
      lead: "Growth and word counting start from an empty map, and pay for each resize.",
    },
    plainCards("growth", "strings", "word-count"),
  );
  addSection(
    {
      id: "bulk",
      short: "Many keys at once",
      title: "Many keys at once",
      lead: "Each call runs beside the plain way to do the same, on the same map.",
      pairs: true,
    },
    workloadsIn("get-many", "walk").map((workload) => workloadCard(workload, bulkParts(workload))),
  );
}

const WEAKNESSES = [
  {
    group: "put-latency",
    title: "1. Writers wait while their segment grows",
    lead:
      "Each put is timed while the map grows. A JDK 7 writer sleeps until its segment has been " +
      "rehashed; a JDK 8 writer helps to move the table, which is slow for that put too.",
    parts: latencyParts,
  },
  {
    group: "lookup-chain",
    title: "2. Two lookups to reach a bin",
    lead:
      "Each get needs the last one's result, in a map that fits the cache. JDK 7 loads a segment " +
      "and then its table; JDK 8 has one table.",
    parts: lookupParts,
  },
  {
    group: "size-beside-writers",
    title: "3. size() may lock everything",
    lead:
      "One thread calls size() without pause while the others write. JDK 7 retries, then locks " +
      "every segment; JDK 8 sums its counters and settles for an estimate.",
    parts: sizeParts,
  },
  {
    group: "colliding",
    title: "4. O(n) under a bad hash",
    lead:
      "Each hash is shared by 256 entries, with 10% updates. JDK 7 walks a list; JDK 8 turns the " +
      "bin into a red-black tree.",
    parts: () => ({}),
  },
];

function addDisagreements() {
  addSection(
    {
      id: "weaknesses",
      short: "JDK 7's weaknesses",
      title: "JDK 7's four weaknesses",
      lead: "What articles hold against the segmented map, and how JDK 8's answer fares here.",
      pairs: true,
    },
    WEAKNESSES.flatMap(({ group, title, lead, parts }) =>
      workloadsIn(group).map((each) => workloadCard(each, { title, lead, ...parts(each) })),
    ),
  );
  const levels = workloadsIn("levels");
  const lead = `10,000 entries, 50% updates, on ${counted(run.machine.cores, "core")}.`;
  addSection(
    {
      id: "contention",
      short: "Contention",
      title: "Under contention",
      lead: "When threads want the same key, the same segment or the same core.",
      pairs: true,
    },
    [
      ...plainCards("hot-key"),
      ...(levels.length > 0 ? [levelsCard(levels)] : []),
      ...workloadsIn("oversubscribed").map((workload) => workloadCard(workload, { lead })),
    ],
  );
}

function addMemory() {
  if (run.memory.length === 0) return;
  const jvm = run.memory.some((row) => row.map.startsWith("jvm-"));
  const lead =
    "Resident memory after growing from empty, with 16 bytes of key and value in each entry." +
    (jvm ? " For the JVM it is the live heap after a collection, boxes included." : "");
  addSection({ id: "memory", short: "Memory", title: "Memory", lead, pairs: true }, memoryCards());
}

function addMethod() {
  const { repetitions, milliseconds } = run.settings;
  for (const map of run.maps) {
    addTo("maps", make("dt", mapName(map.name)), make("dd", map.title));
  }
  addTo(
    "hashes",
    run.settings.same_hash === false
      ? "Each C++ map has its own default hash function, allocator and settings"
      : "The C++ maps share one hash function and keep their own allocators and defaults",
  );
  addTo(
    "effort",
    `Each figure is the median of ${counted(repetitions, "repetition")} in wall time, each of ` +
      `${figure(milliseconds)} ms or of whole passes over the input. Its error bar is ` +
      (repetitions <= 7 ? "their range. " : "a 93% confidence interval for the median. ") +
      `Transparent huge pages on this machine: ${run.machine.huge_pages}.`,
  );
  const handovers = run.machine.handover_ns.map(Math.round);
  if (handovers.length > 0) {
    const range = `${Math.min(...handovers)} to ${Math.max(...handovers)} ns`;
    addTo("effort", ` A cache line passed between cores in ${range}; shared writes pay that.`);
  }
  const jvm = run.maps.some((map) => map.name.startsWith("jvm-"));
  document.getElementById("jvm-method")?.toggleAttribute("hidden", !jvm);
  addTo("contents", having(make("a", "Method"), { href: "#method" }));
}

/**
 * @param {string} format
 * @param {string} content
 */
function addDownload(format, content) {
  const href = URL.createObjectURL(new Blob([content]));
  const download = `results.${format}`;
  addTo("elsewhere", having(make("a", format.toUpperCase()), { href, download }));
}

addTo("machine", machineText());
addNotices();
if (run.files) {
  addWords();
} else {
  addHeadline();
  if (embeddedText("show-targets") === "true") addTargets();
  addEveryday();
  addDisagreements();
  addMemory();
}
addMethod();
addDownload("csv", String(JSON.parse(embeddedText("csv"))));
addDownload("json", embeddedText("data"));
drawCharts();
