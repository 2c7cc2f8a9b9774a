// Packs the compiler as an npm package that needs no LLVM, lld or Rust: the binary, wasm-ld, and every shared
// library that they load other than the C library's own.
//
//   node tools/dist.ts PATH/TO/asx [FOLDER]
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const ROOT = path.dirname(import.meta.dirname);

/** These belong with the system's loader, and no other version of them works with it. */
const C_LIBRARY = /^(ld-linux.*|lib(c|m|dl|rt|pthread))\.so/;

// npm links to this script, so it finds its package by following the link.
const LAUNCHER = `#!/bin/sh
package=$(command -p readlink -f "$0")
package=\${package%/bin/*}
LD_LIBRARY_PATH="$package/lib\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" exec "$package/libexec/asx" "$@"
`;

function output(command: string, ...args: string[]): string {
  return execFileSync(command, args, { encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] }).trim();
}

function findLinker(): string {
  const folders = ["/usr/lib/llvm-22/bin", ...(process.env.PATH ?? "").split(path.delimiter)];
  const usual = folders.flatMap((folder) => ["wasm-ld-22", "wasm-ld"].map((name) => path.join(folder, name)));
  const linker = process.env.ASX_WASM_LD ?? usual.find((file) => fs.existsSync(file));
  if (!linker) throw new Error("cannot find wasm-ld: install LLD 22, or set ASX_WASM_LD to its path");
  return linker;
}

/** The path of each library by the name under which it is loaded. */
function librariesOf(programs: string[]): Map<string, string> {
  const libraries = new Map<string, string>();
  for (const program of programs) {
    for (const [, name = "", file = ""] of output("ldd", program).matchAll(/^\s*(\S+) => (.*?)(?: \(0x\w+\))?$/gm)) {
      if (!path.isAbsolute(file)) throw new Error(`${program} needs ${name}, which is not installed`);
      if (!C_LIBRARY.test(path.basename(name))) libraries.set(name, file);
    }
  }
  return libraries;
}

/** The licence of the system's package that a file belongs to. */
function licenceOf(file: string): [name: string, file: string] {
  const real = fs.realpathSync(file);
  // dpkg knows some files under /lib, which is a link to /usr/lib.
  const [name = ""] = output("dpkg-query", "--search", `*${real.replace(/^\/usr/, "")}`).split(/[:,]/);
  return [name, `/usr/share/doc/${name}/copyright`];
}

function pack(binary: string, destination: string): string {
  if (process.platform !== "linux") throw new Error("the package can be made only on Debian or Ubuntu");
  const stage = fs.mkdtempSync(path.join(os.tmpdir(), "asx-dist-"));
  const place = (name: string): string => {
    fs.mkdirSync(path.dirname(path.join(stage, name)), { recursive: true });
    return path.join(stage, name);
  };
  try {
    const linker = findLinker();
    const libraries = librariesOf([binary, linker]);
    fs.writeFileSync(place("bin/asx"), LAUNCHER, { mode: 0o755 });
    output("strip", "-o", place("libexec/asx"), binary);
    fs.copyFileSync(linker, place("libexec/wasm-ld"));
    for (const [name, file] of libraries) fs.copyFileSync(file, place(`lib/${name}`));
    for (const [name, file] of [linker, ...libraries.values()].map(licenceOf)) {
      if (fs.existsSync(file)) fs.copyFileSync(file, place(`licenses/${name}`));
      else console.warn(`warning: ${file} is missing, so the package lacks the licence of ${name}`);
    }
    for (const name of ["README.md", "LICENSE", "docs", "typings"]) {
      if (fs.existsSync(path.join(ROOT, name))) fs.cpSync(path.join(ROOT, name), place(name), { recursive: true });
    }
    const manifest = {
      name: "asx",
      version: /\d+\.\d+\.\d+/.exec(output(binary, "--version"))?.[0],
      description: "An optimizing compiler from AssemblyScript to WebAssembly",
      bin: { asx: "bin/asx" },
      os: [process.platform],
      cpu: [process.arch],
      libc: ["glibc"],
    };
    fs.writeFileSync(place("package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
    fs.mkdirSync(destination, { recursive: true });
    return path.join(destination, output("npm", "pack", "--silent", "--pack-destination", destination, stage));
  } finally {
    fs.rmSync(stage, { recursive: true });
  }
}

const [binary, folder = path.join(ROOT, "dist")] = process.argv.slice(2);
try {
  if (!binary) throw new Error("usage: node tools/dist.ts PATH/TO/asx [FOLDER]");
  console.log(pack(path.resolve(binary), path.resolve(folder)));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
