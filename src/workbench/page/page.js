// The script of the page that `asx explain --html` writes. `mod.rs` makes its data.
//
// An origin is one number for a line of a source file, and 0 for none. Program text only ever becomes text nodes.

/**
 * @typedef {{ text: string, origins: number[] }} Listing
 * @typedef {{ name: string, text: string, first: number }} Source  `first` is the origin of its line 1.
 * @typedef {{ origin: number, column: number, outcome: string, message: string, by: string }} Remark
 * @typedef {Listing & { title: string, added: number, removed: number, touched: number[] }} Change
 * @typedef {{ sources: Source[], levels: (Listing & { id: string, title: string })[], remarks: Remark[], changes: Change[] }} Data
 */

/** As in the style sheet. */
const ROW_HEIGHT = 18;
/** A longer line is cut short, so that a huge constant cannot stall the page. */
const LONGEST_LINE = 2000;
const TOKENS = new RegExp(
  [
    /(?<comment>\/\/.*|;.*|\(;.*?;\))/,
    /(?<text>"(?:[^"\\]|\\.)*")/,
    /(?<name>[@$^!][\w.~/#$-]+)/,
    /%[\w.-]+/,
    /(?<word>\b(?:hir|mir|wasm|[ifv]\d+(?:x\d+)?)\.[\w.]+|\b(?:func|function|define|export|class|const|let|if|else|for|while|loop|block|new|return|call)\b)/,
    /(?<number>\b\d[\w.]*)/,
    /\w+/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "g",
);

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {string} line
 * @param {boolean} semicolonsComment
 * @returns {(Node | string)[]}
 */
function coloured(line, semicolonsComment) {
  const parts = [];
  let end = 0;
  TOKENS.lastIndex = 0;
  for (let match; (match = TOKENS.exec(line)); ) {
    const kind = Object.entries(match.groups ?? {}).find(([, text]) => text !== undefined)?.[0];
    if (match[0].startsWith(";") && !semicolonsComment) {
      TOKENS.lastIndex = match.index + 1;
    } else if (kind) {
      parts.push(line.slice(end, match.index), element("span", kind, match[0]));
      end = TOKENS.lastIndex;
    }
  }
  return [...parts, line.slice(end)];
}

/**
 * Blocks of wat nest so deeply that their code would start beyond the pane's edge.
 * @param {string} line
 */
function lessIndented(line) {
  return line.replace(/^ +/, (indent) => " ".repeat(Math.min(indent.length / 2, 12)));
}

/** A list of lines, of which only those in view are in the document. */
class Pane {
  /** @type {string[]} */
  lines = [];
  /** @type {number[]} */
  origins = [];
  /** @type {number[]} The indices of the highlighted lines. */
  marked = [];
  /** @type {(row: HTMLElement, index: number) => void} */
  decorate = () => {};
  /** @type {(index: number) => void} */
  pick = (index) => {
    if (this.origins[index]) choose(this.origins[index], this);
  };

  /**
   * @param {string} id
   * @param {string} title
   */
  constructor(id, title) {
    this.title = element("h2", "", title);
    this.count = element("span", "count");
    this.steps = [-1, 1].map((direction) => {
      const button = element("button", "", direction < 0 ? "↑" : "↓");
      button.title = button.ariaLabel = `${direction < 0 ? "Previous" : "Next"} highlighted line`;
      button.onclick = () => this.step(direction);
      return button;
    });
    this.rows = element("div", "rows");
    this.filler = element("div", "");
    this.view = element("div", "view", this.filler, this.rows);
    this.view.tabIndex = 0;
    this.view.onscroll = () => this.draw();
    new ResizeObserver(() => this.draw()).observe(this.view);
    this.root = element("section", "pane", element("header", "", this.title, this.count, ...this.steps), this.view);
    this.root.id = id;
    byId("panes").append(this.root);
  }

  /**
   * @param {string[]} lines
   * @param {number[]} origins
   */
  show(lines, origins) {
    Object.assign(this, { lines, origins, marked: [] });
    this.filler.style.height = `${lines.length * ROW_HEIGHT}px`;
    this.view.scrollTo(0, 0);
    this.draw();
  }

  /**
   * @param {(index: number) => boolean} test
   * @param {boolean} scrolls
   */
  mark(test, scrolls) {
    this.marked = [...this.lines.keys()].filter(test);
    this.count.textContent = this.marked.length ? `${this.marked.length} of ${this.lines.length}` : "";
    for (const button of this.steps) button.disabled = !this.marked.length;
    if (scrolls && this.marked.length && !this.marked.some((index) => this.sees(index))) this.reveal(this.densest());
    this.draw();
  }

  /** The highlighted line that has the most others just below it. A line's code may be scattered, as hoisting leaves it. */
  densest() {
    const room = ((this.view.clientHeight / ROW_HEIGHT) * 2) / 3;
    let [best, most, end] = [0, 0, 0];
    for (const [start, index] of this.marked.entries()) {
      while (this.marked[end] < index + room) end++;
      if (end - start > most) [best, most] = [start, end - start];
    }
    return this.marked[best];
  }

  /** @param {number} index */
  sees(index) {
    const top = index * ROW_HEIGHT - this.view.scrollTop;
    return top >= 0 && top + ROW_HEIGHT <= this.view.clientHeight;
  }

  /** @param {number} index */
  reveal(index) {
    this.view.scrollTop = index * ROW_HEIGHT - this.view.clientHeight / 3;
    this.draw();
  }

  /**
   * Scrolls to the nearest highlighted line that is out of view.
   * @param {number} direction
   */
  step(direction) {
    const order = direction < 0 ? this.marked.toReversed() : this.marked;
    const top = this.view.scrollTop / ROW_HEIGHT;
    if (order.length) this.reveal(order.find((index) => (index - top) * direction > 0 && !this.sees(index)) ?? order[0]);
  }

  draw() {
    const first = Math.floor(this.view.scrollTop / ROW_HEIGHT);
    const marked = new Set(this.marked);
    const shown = this.lines.slice(first, first + Math.ceil(this.view.clientHeight / ROW_HEIGHT) + 2);
    const rows = shown.map((line, offset) => {
      const index = first + offset;
      const text = line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line;
      const row = element("div", "row", ...coloured(text, ["llvm", "wat"].includes(this.root.id)));
      row.classList.toggle("linked", this.origins[index] > 0);
      row.classList.toggle("marked", marked.has(index));
      // A click that ends a text selection is left to that.
      row.onclick = () => getSelection()?.isCollapsed !== false && this.pick(index);
      this.decorate(row, index);
      return row;
    });
    this.rows.style.top = `${first * ROW_HEIGHT}px`;
    this.rows.replaceChildren(...rows);
  }
}

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const files = /** @type {HTMLSelectElement} */ (byId("file"));
const find = /** @type {HTMLInputElement} */ (byId("find"));
const source = new Pane("source", "Source");
const levels = data.levels.map((level) => new Pane(level.id, level.title));
const changes = new Pane("changes", "");
const diff = new Pane("diff", "");
const remarksAt = Map.groupBy(data.remarks, (remark) => remark.origin);
const compiled = new Set(data.levels[0].origins);

let chosen = 0;
/** @type {Source | undefined} */
let shownFile;

/** @param {Source} file */
function showFile(file) {
  if (file === shownFile) return;
  shownFile = file;
  files.selectedIndex = data.sources.indexOf(file);
  const lines = file.text.split("\n");
  source.show(
    lines,
    lines.map((_, index) => file.first + index),
  );
}

/** @param {Change | undefined} change */
function showDiff(change) {
  diff.title.textContent = change?.title ?? "";
  diff.show(change?.text.split("\n") ?? [], change?.origins ?? []);
  diff.mark((index) => chosen > 0 && diff.origins[index] === chosen, true);
}

/** Lists the changes to the chosen line's code, or all of them. */
function showChanges() {
  const listed = data.changes.filter((change) => !chosen || change.touched.includes(chosen));
  changes.title.textContent = chosen ? "Passes that changed this line" : "Passes that changed the program";
  changes.show(
    listed.map((change) => `${`+${change.added} -${change.removed}`.padEnd(12)} ${change.title}`),
    listed.map(() => 1),
  );
  changes.pick = (picked) => {
    changes.mark((index) => index === picked, true);
    showDiff(listed[picked]);
  };
  changes.pick(0);
}

function showRemarks() {
  const first = shownFile?.first ?? 0;
  const inFile = (/** @type {Remark} */ remark) => remark.origin >= first && remark.origin < first + source.lines.length;
  const remarks = chosen ? (remarksAt.get(chosen) ?? []) : data.remarks.filter(inFile);
  const scope = chosen ? `line ${chosen - first + 1} (Esc shows all)` : "this file. Choose a line to follow it down";
  const none = chosen && !compiled.has(chosen) ? "The program uses no code" : "No remarks";
  byId("remarks-title").textContent = `${remarks.length ? "Remarks" : none} on ${scope}`;
  const list = document.createDocumentFragment();
  for (const remark of remarks) {
    const row = element(
      "button",
      "remark",
      element("span", "faint", `${remark.origin - first + 1}:${remark.column}`),
      element("span", remark.outcome, remark.outcome),
      element("span", "", remark.message),
      element("span", "faint", remark.by),
    );
    row.onclick = () => choose(remark.origin);
    list.append(row);
  }
  byId("remarks").replaceChildren(list);
}

/**
 * Highlights a source line, or none, at every level.
 * @param {number} origin
 * @param {Pane} [from] The pane that was clicked, which stays where it is.
 */
function choose(origin, from) {
  const file = data.sources.findLast((candidate) => candidate.first <= origin);
  chosen = origin;
  find.value = "";
  if (file) showFile(file);
  const panes = from === diff ? [source, diff] : [source, ...levels];
  for (const pane of panes) pane.mark((index) => origin > 0 && pane.origins[index] === origin, pane !== from);
  if (from !== diff) showChanges();
  showRemarks();
  history.replaceState(null, "", file ? `#${encodeURI(file.name)}:${origin - file.first + 1}` : "#");
}

/** @param {boolean} passes */
function showView(passes) {
  const boxes = byId("toggles").querySelectorAll("input");
  levels.forEach((pane, index) => (pane.root.hidden = passes || !boxes[index].checked));
  changes.root.hidden = diff.root.hidden = !passes;
  byId("toggles").hidden = passes;
  byId("show-levels").ariaPressed = String(!passes);
  byId("show-passes").ariaPressed = String(passes);
  choose(chosen);
}

/** The origin that the address names, as in `#main.ts:12`. */
function originInAddress() {
  const [, name, line] = /^#(.*):(\d+)$/.exec(location.hash) ?? [];
  const file = data.sources.find((candidate) => encodeURI(candidate.name) === name);
  return file && Number(line) >= 1 ? file.first + Math.min(Number(line), file.text.split("\n").length) - 1 : 0;
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const direction = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (event.key === "Escape") {
    choose(0);
  } else if (direction && event.target === changes.view) {
    event.preventDefault();
    if (changes.marked[0] + direction in changes.lines) changes.pick(changes.marked[0] + direction);
  } else if (direction && event.target === source.view) {
    event.preventDefault();
    if (!chosen || source.origins.includes(chosen + direction)) choose(chosen ? chosen + direction : source.origins[0]);
  }
}

/** @type {Pane["decorate"]} */
source.decorate = (row, index) => {
  const outcomes = remarksAt.get(source.origins[index])?.map((remark) => remark.outcome);
  row.dataset.number = String(index + 1);
  row.classList.toggle("unused", !compiled.has(source.origins[index]));
  if (outcomes) row.classList.add(outcomes.includes("kept") ? "kept" : "optimized");
};
/** @type {Pane["decorate"]} */
diff.decorate = (row, index) => {
  row.classList.toggle("added", diff.lines[index].startsWith("+"));
  row.classList.toggle("removed", diff.lines[index].startsWith("-"));
};
data.levels.forEach((level, index) => {
  const lines = level.text.split("\n");
  levels[index].show(level.id === "wat" ? lines.map(lessIndented) : lines, level.origins);
  const box = Object.assign(element("input", ""), { type: "checkbox", checked: true, onchange: () => showView(false) });
  byId("toggles").append(element("label", "", box, ` ${level.title}`));
});
for (const file of data.sources) files.add(new Option(file.name));
files.onchange = () => {
  showFile(data.sources[files.selectedIndex]);
  choose(0);
};
find.oninput = () => {
  for (const pane of [source, ...levels, diff]) {
    pane.mark((index) => find.value !== "" && pane.lines[index].includes(find.value), true);
  }
};
byId("show-levels").onclick = () => showView(false);
byId("show-passes").onclick = () => showView(true);
addEventListener("keydown", onKey);
addEventListener("hashchange", () => choose(originInAddress()));

if (data.sources.length) showFile(data.sources[0]);
document.title = `${data.sources[0]?.name ?? ""} · asx explain`;
chosen = originInAddress();
showView(false);

export {};
