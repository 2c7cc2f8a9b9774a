// Headless Chromium, driven through the DevTools protocol on a pipe.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";

export class Browser {
  /** What the page threw or logged as an error, and each request for anything but the page. */
  faults = [];
  #waiting = new Map();
  #count = 0;
  #child;
  #session;

  /** `folder` takes the profile. */
  static async start(folder, width, height) {
    const program = ["chromium", "chromium-browser", "google-chrome"].find((name) => !spawnSync(name, ["--version"]).error);
    if (!program) throw new Error("Chromium is missing: `make test` installs it");
    const flags = ["--headless", "--remote-debugging-pipe", "--disable-gpu", "--disable-dev-shm-usage", "--disable-lcd-text"];
    flags.push("--no-first-run", "--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND");
    // Chromium has no sandbox for root, as which containers run.
    if (process.getuid() === 0) flags.push("--no-sandbox");
    const browser = new Browser();
    const stdio = ["ignore", "ignore", "ignore", "pipe", "pipe"];
    browser.#listen(spawn(program, [...flags, `--user-data-dir=${join(folder, "profile")}`, "about:blank"], { stdio }));
    const { targetId } = await browser.send("Target.createTarget", { url: "about:blank" });
    browser.#session = (await browser.send("Target.attachToTarget", { targetId, flatten: true })).sessionId;
    for (const domain of ["Page", "Runtime", "Log", "Network"]) await browser.send(`${domain}.enable`);
    await browser.send("Emulation.setDeviceMetricsOverride", { width, height, deviceScaleFactor: 1, mobile: false });
    return browser;
  }

  #listen(child) {
    this.#child = child;
    let text = "";
    child.stdio[4].setEncoding("utf8").on("data", (chunk) => {
      const messages = (text + chunk).split("\0");
      text = messages.pop();
      for (const message of messages) this.#receive(JSON.parse(message));
    });
    child.on("exit", (code) => this.#waiting.forEach(({ reject }) => reject(new Error(`Chromium ended with ${code}`))));
  }

  #receive({ id, method, params, result, error }) {
    if (method === "Runtime.exceptionThrown") this.faults.push(params.exceptionDetails.exception?.description);
    if (method === "Log.entryAdded" && params.entry.level === "error") this.faults.push(params.entry.text);
    if (method === "Network.requestWillBeSent" && params.type !== "Document") this.faults.push(params.request.url);
    const waiting = this.#waiting.get(id ?? method);
    this.#waiting.delete(id ?? method);
    if (error) waiting?.reject(new Error(error.message));
    else waiting?.resolve(result);
  }

  #expect(key) {
    return new Promise((resolve, reject) => this.#waiting.set(key, { resolve, reject }));
  }

  send(method, params = {}) {
    const id = ++this.#count;
    this.#child.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId: this.#session })}\0`);
    return this.#expect(id);
  }

  async open(url) {
    await Promise.all([this.#expect("Page.loadEventFired"), this.send("Page.navigate", { url })]);
  }

  /** Calls the function in the page, once that has been drawn, and gives its result. */
  async call(action, ...args) {
    const drawn = "new Promise((next) => requestAnimationFrame(() => requestAnimationFrame(next)))";
    const expression = `${drawn}.then(() => (${action})(...${JSON.stringify(args)}))`;
    const { result, exceptionDetails } = await this.send("Runtime.evaluate", { expression, awaitPromise: true, returnByValue: true });
    if (exceptionDetails) throw new Error(exceptionDetails.exception?.description);
    return result.value;
  }

  /** Clicks, with the mouse, the first element that fits the selector and holds the text. */
  async click(selector, text = "") {
    const point = await this.call(
      (selector, text) => {
        const box = [...document.querySelectorAll(selector)].find((it) => it.textContent.includes(text)).getBoundingClientRect();
        return { x: box.left + 10, y: box.top + box.height / 2 };
      },
      selector,
      text,
    );
    for (const type of ["mousePressed", "mouseReleased"]) {
      await this.send("Input.dispatchMouseEvent", { type, ...point, button: "left", clickCount: 1 });
    }
  }

  /** The text of each element that fits the selector. */
  texts(selector) {
    return this.call((selector) => [...document.querySelectorAll(selector)].map((it) => it.textContent), selector);
  }

  async close() {
    this.#session = undefined;
    await Promise.all([once(this.#child, "exit"), this.send("Browser.close").catch(() => {})]);
  }
}
