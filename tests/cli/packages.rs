//! How an import finds its file.

use crate::folder::{Folder, assert_has};

#[test]
fn files_and_packages_are_found_as_asc_finds_them() {
    let folder = Folder::with(&[
        (
            "app/main.ts",
            r#"import { a } from "./folder"; import { b } from "plain"; import { c } from "@scope/name/assembly/deep";
               import { d } from "above/assembly"; import { e } from "vendored"; import { f } from "extra/inner";
               import { g } from "with-main";
               export function all(): i32 { return a + b + c + d + e + f + g + fromLibrary; }"#,
        ),
        ("app/folder/index.ts", "export const a = 1;"),
        ("app/node_modules/plain/index.ts", "export const b = 2;"),
        ("app/node_modules/@scope/name/assembly/deep.ts", "export { c } from './sibling';"),
        ("app/node_modules/@scope/name/assembly/sibling.ts", "export const c = 4;"),
        ("node_modules/above/assembly/index.ts", "export const d = 8;"),
        ("node_modules/plain/index.ts", "export const b = 1000;"),
        ("app/vendor/vendored/assembly/index.ts", "export const e = 16;"),
        ("app/library/extra/inner.ts", "export const f = 32;"),
        ("app/library/globals.ts", "export const fromLibrary = 64;"),
        ("app/node_modules/with-main/package.json", r#"{ "ascMain": "src/entry.ts" }"#),
        ("app/node_modules/with-main/src/entry.ts", "export const g = 128;"),
    ]);
    assert_eq!(folder.asx("run main.ts --baseDir app --path vendor --lib library --invoke all").output(), "255\n");
}

#[test]
fn linked_packages_find_their_own_dependencies_and_share_state() {
    let folder = Folder::with(&[
        (
            "main.ts",
            r#"import { bump, version } from "user"; import { next } from "counter"; import { major } from "twice";
               export function all(): i32 { bump(); return 100 * next() + 10 * version() + major; }"#,
        ),
        (
            "store/user@1/node_modules/user/index.ts",
            r#"import { next } from "counter"; import { major } from "twice";
               export function bump(): void { next(); } export function version(): i32 { return major; }"#,
        ),
        ("store/user@1/node_modules/twice/index.ts", "export const major = 3;"),
        ("store/counter@1/index.ts", "let count = 0; export function next(): i32 { return ++count; }"),
        ("store/top/twice/index.ts", "export const major = 4;"),
    ]);
    folder.link("node_modules", "store/top");
    folder.link("store/top/user", "../user@1/node_modules/user");
    folder.link("store/top/counter", "../counter@1");
    folder.link("store/user@1/node_modules/counter", "../../counter@1");
    assert_eq!(folder.asx("run main.ts --invoke all").output(), "234\n");
}

#[test]
fn a_custom_runtime_is_a_file() {
    let runtime = "
        let top: usize = 4096;
        @global export function __alloc(size: usize): usize { const at = top; top += (size + 15) & ~15; return at; }
        @global export function __new(size: usize, id: u32): usize { return __alloc(size + 32) + 32; }
        @global export function __link(parent: usize, child: usize, many: bool): void {}";
    let main = "class A { x: i32 = 1; } export function address(): usize { return changetype<usize>(new A()); }";
    let folder = Folder::with(&[("main.ts", main), ("bump.ts", runtime)]);
    assert_eq!(folder.asx("run main.ts --runtime ./bump --initialMemory 1 --invoke address").output(), "4128\n");
}

#[test]
fn a_missing_file_or_package_is_named_at_its_import() {
    let folder = Folder::of("\nimport { a } from './gone';\nimport { b } from 'absent';");
    folder.asx("main.ts").refused(&["main.ts:2:", "./gone", "main.ts:3:", "absent"]);
    folder.asx("other.ts").refused(&["cannot read other.ts: no such file"]);
    folder.asx("main.ts --lib nowhere").refused(&["nowhere"]);
}

#[test]
fn an_error_in_a_package_shows_the_path_on_disk() {
    let folder =
        Folder::with(&[("main.ts", "import 'broken';"), ("node_modules/broken/index.ts", "\nlet a: i32 = 'x';")]);
    assert_has(&folder.asx("main.ts").errors, &["node_modules/broken/index.ts:2:"]);
}
