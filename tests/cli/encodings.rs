//! Source files as editors save them.

use crate::folder::{ASX, Folder, Ran};

/// The template has a line break in it, and the assertion puts its line and column into the module.
const CLEAN: &str = "// première ligne\nexport function größe(n: i32): string {\n  assert(n);\n  return `π\n😀`;\n}\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn module(source: impl AsRef<[u8]>) -> Ran {
    let folder = Folder::with(&[]);
    folder.write("main.ts", source);
    folder.asx("main.ts -o")
}

#[test]
fn every_way_to_save_a_file_gives_the_same_module() {
    let (marked, windows) = (format!("\u{feff}{CLEAN}"), CLEAN.replace('\n', "\r\n"));
    let body = &CLEAN[CLEAN.find('\n').unwrap()..];
    let expected = module(CLEAN).ok().bytes;
    for (name, bytes) in [
        ("byte-order mark", marked.clone().into_bytes()),
        ("CRLF", windows.clone().into_bytes()),
        ("UTF-16 LE", utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(CLEAN, u16::to_le_bytes)),
        ("shebang", format!("\u{feff}#!/usr/bin/env -S asx run{body}").into_bytes()),
        ("Windows-1252 in a comment", [b"// premi\xe8re ligne", body.as_bytes()].concat()),
    ] {
        assert!(module(bytes).ok().bytes == expected, "{name}");
    }
}

#[test]
fn a_legacy_code_page_outside_comments_is_named_as_the_cause() {
    module(b"// caf\xe9\nexport const name = '// caf\xe9';").refused(&[
        "main.ts:2:28",
        "encoding",
        "save the file as UTF-8",
    ]);
    let folder = Folder::of("import './old';");
    folder.write("old.ts", b"\n\nlet gr\xf6\xdfe = 1;");
    folder.asx("main.ts").refused(&["old.ts:3:7", "encoding"]);
}

#[test]
fn what_is_no_text_is_refused() {
    module(b"\0asm\x01\0\0\0").refused(&["is a WebAssembly module"]);
    module(b"\xff\xfea\0\0\xd8;\0").refused(&["main.ts:1:2", "UTF-16"]);
    module((0..=255).collect::<Vec<u8>>()).refused(&["main.ts:"]);
}

#[test]
fn paths_may_have_spaces_and_any_letters() {
    let library = "export function twice(x: i32): i32 { return 2 * x; }";
    let plain = Folder::with(&[("a.ts", "export { twice } from './b';"), ("b.ts", library)]);
    let odd = Folder::with(&[
        ("mes projets/été 1.ts", "export { twice } from './数 学';"),
        ("mes projets/数 学.ts", library),
    ]);
    Ran::of(odd.command(ASX).args(["mes projets/été 1.ts", "-o", "sortie finale/été.wasm"]), "").ok();
    assert_eq!(odd.read("sortie finale/été.wasm"), plain.asx("a.ts -o").ok().bytes);
}
