// A project that asc's own `asinit` made, with `asc` changed to `asx` in its package.json and nothing else.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import { SourceMap } from "node:module";
import os from "node:os";
import path from "node:path";
import test from "node:test";
import { promisify } from "node:util";

const root = path.join(import.meta.dirname, "../..");
const asx = path.resolve(process.env.ASX ?? path.join(root, "target/debug/asx"));
const project = fs.mkdtempSync(path.join(os.tmpdir(), "asx-asinit-"));
const at = (name) => path.join(project, name);
const env = { ...process.env, NODE_TEST_CONTEXT: undefined, PATH: [path.dirname(asx), process.env.PATH].join(path.delimiter) };
const run = async (command, ...args) => (await promisify(execFile)(command, args, { cwd: project, env, timeout: 120_000 })).stdout;
const script = (name) => run("sh", "-c", JSON.parse(fs.readFileSync(at("package.json"), "utf8")).scripts[name]);

const TRAPPING = `
export function quotient(a: i32, b: i32): i32 {
  const doubled = add(a, a);
  return doubled / b; // traps
}
`;

// It finds the source map as the browser's own tools do, by the address in the module.
const TRAP_PAGE = `<script type="module">
  import { quotient } from "./build/release.js";
  try {
    quotient(1, 0);
  } catch (error) {
    const [, url, offset] = /(http:\\S+\\.wasm):wasm-function\\[\\d+\\]:(0x\\w+)/.exec(error.stack);
    const [section] = WebAssembly.Module.customSections(await WebAssembly.compileStreaming(fetch(url)), "sourceMappingURL");
    const map = new URL(new TextDecoder().decode(section.slice(1)), url).pathname;
    await fetch("/report?" + new URLSearchParams({ offset, map }));
  }
</script>`;

// It shows the project's own page in a frame, and waits for that to have its result.
const FRAME_PAGE = `<iframe src="index.html"></iframe><script>
  const timer = setInterval(() => {
    const text = frames[0].document.body?.innerText.trim();
    if (text) clearInterval(timer), fetch("/report?" + new URLSearchParams({ text }));
  }, 20);
</script><iframe src="trap.html"></iframe>`;

/** Opens a page of the project in headless Chromium, and gives what `count` requests for /report said. */
async function reportsOf(page, count) {
  const { promise, resolve, reject } = Promise.withResolvers();
  const reports = [];
  const types = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };
  const server = http.createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://localhost");
    if (pathname === "/report" && reports.push(Object.fromEntries(searchParams)) === count) resolve(Object.assign({}, ...reports));
    if (!fs.existsSync(at(pathname))) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": types[path.extname(pathname)] ?? "text/plain" }).end(fs.readFileSync(at(pathname)));
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const browsers = env.PATH.split(path.delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => path.join(folder, name)));
  const flags = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-sync",
    "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", `--user-data-dir=${at("profile")}`,
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
  const url = `http://127.0.0.1:${server.address().port}/${page}`;
  const browser = execFile(browsers.find(fs.existsSync) ?? "chromium", [...flags, url], { timeout: 120_000 }, (error) =>
    reject(new Error(`the browser ended after the reports ${JSON.stringify(reports)}`, { cause: error })));
  const closed = new Promise((resolve) => browser.on("close", resolve));
  try {
    return await promise;
  } finally {
    browser.kill();
    await closed;
    server.closeAllConnections();
    server.close();
  }
}

test.after(() => fs.rmSync(project, { recursive: true, force: true, maxRetries: 5 }));

test("a project from asinit", async (t) => {
  await run(process.execPath, path.join(root, "node_modules/assemblyscript/bin/asinit.js"), ".", "--yes");
  fs.writeFileSync(at("package.json"), fs.readFileSync(at("package.json"), "utf8").replaceAll('"asc ', '"asx '));
  fs.appendFileSync(at("assembly/index.ts"), TRAPPING);

  await t.test("builds both targets and passes its own test", async () => {
    await script("asbuild:debug");
    await script("asbuild:release");
    const endings = [".d.ts", ".js", ".wasm", ".wasm.map", ".wat"];
    const files = ["debug", "release"].flatMap((target) => endings.map((ending) => target + ending));
    assert.deepEqual(fs.readdirSync(at("build")).sort(), [".gitignore", ...files]);
    assert.match(await script("test"), /ok|pass 1/);
  });

  await t.test("its page works in Chromium, where a trap maps back to its line", async () => {
    fs.writeFileSync(at("trap.html"), TRAP_PAGE);
    fs.writeFileSync(at("frames.html"), FRAME_PAGE);
    const { text, offset, map } = await reportsOf("frames.html", 2);
    assert.equal(text, "3");
    const entry = new SourceMap(JSON.parse(fs.readFileSync(at(map), "utf8"))).findEntry(0, Number(offset));
    assert.match(entry.originalSource, /assembly\/index\.ts$/);
    assert.match(fs.readFileSync(at("assembly/index.ts"), "utf8").split("\n")[entry.originalLine], /\/\/ traps$/);
  });
});
