// What `runtime.js` uses of Node. Node's own typings declare a global `exports`, which would clash with its variable.
declare module "node:fs/promises" {
  export function readFile(url: URL): Promise<Uint8Array<ArrayBuffer>>;
}
