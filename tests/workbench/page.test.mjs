// The page of `asx explain --html`, in headless Chromium. With ASX_SCREENSHOT=docs/explain.png it renews that picture,
// which `pngquant` then makes small.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { Browser } from "./browser.mjs";

const ASX = resolve(process.env.ASX ?? "target/debug/asx");
const LEVELS = ["hir", "mir", "llvm", "wat"];
const folder = mkdtempSync(join(tmpdir(), "asx-page-"));
let browser;
let pages = 0;

before(async () => (browser = await Browser.start(folder, 1600, 640)));
afterEach(() => assert.deepEqual(browser.faults, []));
after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true, maxRetries: 5 });
});

async function open(cwd, ...args) {
  const page = join(folder, `${++pages}.html`);
  execFileSync(ASX, ["explain", ...args, "--html", page], { cwd });
  await browser.open(pathToFileURL(page).href);
}

const marked = async (pane) => (await browser.texts(`#${pane} .row.marked`)).join("\n");

test("choosing a source line highlights it at every level, and each level leads back", async (t) => {
  await open("examples/research", "smooth.ts");
  for (const level of LEVELS) assert.equal(await marked(level), "");
  await browser.click("#source .row", "from[i - 1]");
  const division = { hir: "mir.fdiv", mir: "wasm.f32x4.div", llvm: "@f32x4.div", wat: "f32x4.div" };
  for (const level of LEVELS) {
    for (let step = 0; step < 4 && !(await marked(level)).includes(division[level]); step++) {
      await browser.click(`#${level} header button`, "↓");
    }
    assert.ok((await marked(level)).includes(division[level]), level);
  }
  assert.match((await browser.texts("#remarks .remark")).join(), /index check removed/);
  if (process.env.ASX_SCREENSHOT) {
    writeFileSync(process.env.ASX_SCREENSHOT, (await browser.send("Page.captureScreenshot")).data, "base64");
  }

  await t.test("another line has other code", async () => {
    await browser.click("#source .row", "sum & pair.low");
    for (const level of LEVELS) assert.match(await marked(level), /^(?!.*div).*\badd\b/s, level);
    await browser.click("#wat .row.marked");
    assert.match(await marked("source"), /sum & pair.low/);
  });

  await t.test("the passes that changed a line show as diffs", async () => {
    await browser.call(() => void (location.hash = "#smooth.ts:8"));
    assert.match(await marked("source"), /new Pair/);
    await browser.click("#show-passes");
    await browser.click("#changes .row", "lower-hir");
    assert.match((await browser.texts("#diff .row.removed")).join(), /hir\.new/);
    assert.match((await browser.texts("#diff .row.added")).join(), /mir\.alloc/);
  });
});

test("source text stays text", async () => {
  const markup = `</script><img src=x onerror="document.title='run'"><!-- {data} &amp;`;
  writeFileSync(join(folder, "<b>.ts"), `// ${markup}\nexport function f(): string { return ${JSON.stringify(markup)}; }\n`);
  await open(folder, "<b>.ts");
  assert.equal((await browser.texts("#source .row"))[0], `// ${markup}`);
  assert.deepEqual(await browser.texts("img, b"), []);
  assert.equal(await browser.call(() => document.title), "<b>.ts · asx explain");
});

test("on ed25519 only the lines in view are in the document, and all of them can be reached", async () => {
  await open(".", "bench/corpus/ed25519.ts", "-O0");
  assert.match((await browser.texts("#file option"))[2], /wasm-crypto/);
  await browser.click("#source .row", "hash * 31");
  for (const level of LEVELS) assert.match(await marked(level), /mul|shl/, level);
  const lines = Number((await browser.texts("#wat .count"))[0].split(" of ")[1]);
  assert.ok(lines > 10_000 && (await browser.texts("main *")).length < 2_000);
  await browser.call(() => document.querySelector("#wat .view").scrollTo(0, 1e9));
  assert.equal((await browser.texts("#wat .row")).findLast(Boolean), ")");
});
