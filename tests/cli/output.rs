//! Output files are whole or untouched, and depend on the sources alone.

use crate::folder::Folder;
use std::os::unix::fs::PermissionsExt;

const ONE: &str = "export function one(): i32 { return 1; }";

#[test]
fn output_is_the_same_from_run_to_run_and_from_folder_to_folder() {
    let main = "import { half } from 'halves';
        class Tally { counts: Map<i32, i32[]> = new Map(); }
        export function tally(n: i32): i32 { const t = new Tally(); t.counts.set(n, [half(n)]); return t.counts.get(2)[0]; }";
    let folder = Folder::with(&[]);
    for root in ["a", "somewhere/else"] {
        folder.write(&format!("{root}/src/main.ts"), main);
        folder.write(
            &format!("{root}/node_modules/halves/index.ts"),
            "export function half(n: i32): i32 { return assert(n) / 2; }",
        );
    }
    let flags = "src/main.ts -O3 --debug --sourceMap -b esm -o out/m.wasm -t out/m.wat";
    folder.shell(&format!("cd a && $ASX {flags}")).ok();
    folder.asx(&format!("{flags} --baseDir {}", folder.path("somewhere/else").display())).ok();
    assert_eq!(folder.list("a/out").len(), 5);
    for name in folder.list("a/out") {
        assert!(folder.read(&format!("a/out/{name}")) == folder.read(&format!("somewhere/else/out/{name}")), "{name}");
    }
}

#[test]
fn a_failed_build_leaves_earlier_output_whole() {
    let large = format!("export const text = '{}';", "x".repeat(100_000));
    let folder =
        Folder::with(&[("bad.ts", "let a: i32 = 'x';"), ("large.ts", &large), ("m.wasm", "old"), ("m.wat", "old")]);
    folder.asx("bad.ts -o m.wasm -t m.wat").refused(&["bad.ts:1:"]);
    folder.asx("large.ts -o m.wasm -t /dev/full").refused(&["cannot write /dev/full: no space left"]);
    folder
        .shell("$ASX large.ts -o m.wasm -t > /dev/full")
        .refused(&["cannot write the standard output: no space left"]);
    // With a limit on the size of files, a write fails half way, as it does on a full disk.
    folder.shell("trap '' XFSZ; ulimit -f 50; $ASX large.ts -o m.wasm -t m.wat").refused(&["cannot write m.wat"]);
    assert_eq!((folder.text("m.wasm"), folder.text("m.wat")), ("old".into(), "old".into()));
    assert_eq!(folder.list(""), ["bad.ts", "large.ts", "m.wasm", "m.wat"]);
}

#[test]
fn a_place_that_cannot_be_written_gets_a_plain_message() {
    let folder = Folder::with(&[("main.ts", ONE), ("locked/m.wasm", "old")]);
    folder.asx("main.ts -o main.ts/m.wasm").refused(&["cannot write main.ts/m.wasm"]);
    folder.asx("main.ts -o locked").refused(&["cannot write locked: is a directory"]);
    folder.asx("main.ts -o ./main.ts").refused(&["it is an input"]);
    folder.asx("main.ts -o m.js -b esm").refused(&["two outputs"]);
    let set_mode = |mode| std::fs::set_permissions(folder.path("locked"), PermissionsExt::from_mode(mode)).unwrap();
    set_mode(0o555);
    // Root may write anywhere, unless it gives up that right.
    let as_user = "$([[ $EUID == 0 ]] && echo setpriv --bounding-set=-dac_override)";
    let ran = folder.shell(&format!("{as_user} $ASX main.ts -o locked/m.wasm"));
    set_mode(0o755);
    ran.refused(&["cannot write locked/m.wasm: permission denied"]);
    assert_eq!((folder.text("main.ts"), folder.text("locked/m.wasm")), (ONE.into(), "old".into()));
}

#[test]
fn a_replaced_file_keeps_its_mode_and_the_links_to_it() {
    let folder = Folder::with(&[("main.ts", ONE), ("real.wasm", "old")]);
    std::fs::set_permissions(folder.path("real.wasm"), PermissionsExt::from_mode(0o750)).unwrap();
    folder.link("link.wasm", "real.wasm");
    folder.asx("main.ts -o link.wasm").ok();
    assert!(folder.path("link.wasm").is_symlink() && folder.read("real.wasm").starts_with(b"\0asm"));
    assert_eq!(folder.path("real.wasm").metadata().unwrap().permissions().mode() & 0o777, 0o750);
}
