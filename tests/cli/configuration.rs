//! `asconfig.json`.

use crate::folder::{Folder, assert_has};
use serde_json::{Value, json};

fn shown(folder: &Folder, args: &str) -> Value {
    serde_json::from_str(&folder.asx(&format!("{args} --showConfig")).ok().errors).unwrap()
}

#[track_caller]
fn assert_options(shown: &Value, expected: Value) {
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&shown["options"][name], value, "{name}");
    }
}

#[test]
fn the_command_line_comes_before_targets_options_and_what_is_extended() {
    let app = json!({
        "extends": "../base/shared.json",
        "entries": ["../main.ts"],
        "options": { "noAssert": true, "initialMemory": 2, "use": ["A=1"], "enable": ["threads"], "outFile": "out/x.wasm" },
        "targets": { "release": { "initialMemory": 3, "debug": false, "use": "B=2" } },
    });
    let base = json!({
        "entries": ["more.ts"],
        "options": { "debug": true, "stackSize": 1024, "use": ["C=3"], "disable": ["threads", "bulk-memory"], "textFile": "t.wat" },
        "targets": { "release": { "noAssert": false, "stackSize": 2048 }, "small": { "tableBase": 4 } },
    });
    let folder = Folder::with(&[("app/asconfig.json", &app.to_string()), ("base/shared.json", &base.to_string())]);
    let release = shown(&folder, "--config app/asconfig.json");
    assert_eq!(release["entries"], json!(["main.ts", "base/more.ts"]));
    assert_options(
        &release,
        json!({
            "initialMemory": 3, "debug": false, "noAssert": true, "stackSize": 2048, "use": ["B=2", "A=1", "C=3"],
            "enable": ["threads"], "disable": ["bulk-memory"], "outFile": "app/out/x.wasm", "textFile": "base/t.wat",
        }),
    );
    assert_options(
        &shown(&folder, "--config app/asconfig.json --target small --initialMemory 1 --disable threads"),
        json!({ "initialMemory": 1, "debug": true, "stackSize": 1024, "tableBase": 4, "disable": ["threads", "bulk-memory"] }),
    );
}

#[test]
fn a_later_alias_wins_as_with_asc_and_the_loser_is_named() {
    let folder = Folder::with(&[
        ("asconfig.json", r#"{ "entries": ["main.ts"], "options": { "use": ["A=1"] } }"#),
        ("main.ts", "export function a(): i32 { return A; }"),
    ]);
    let ran = folder.asx("run --use A=9 --invoke a");
    assert_has(&ran.errors, &["warning: --use A=9 has no effect"]);
    assert_eq!(ran.output(), "1\n");
}

#[test]
fn entries_run_in_order_but_after_those_whose_globals_they_use() {
    let folder = Folder::with(&[
        ("asconfig.json", r#"{ "entries": ["shared.ts", "last.ts"] }"#),
        ("main.ts", "console.log(nextName());"),
        (
            "shared.ts",
            "const names = ['a']; names.push('b'); @global function nextName(): string { return names.pop(); }",
        ),
        ("last.ts", "console.log(nextName());"),
    ]);
    assert_eq!(folder.asx("run main.ts").output(), "b\na\n");
}

#[test]
fn a_configuration_may_extend_a_package_or_itself() {
    let folder = Folder::with(&[
        ("app/asconfig.json", r#"{ "extends": "@team/settings/asconfig.json", "options": { "debug": true } }"#),
        ("node_modules/@team/settings/asconfig.json", r#"{ "extends": "./again.json", "options": { "lib": "lib" } }"#),
        (
            "node_modules/@team/settings/again.json",
            r#"{ "extends": "./asconfig.json", "options": { "noAssert": true } }"#,
        ),
    ]);
    let expected = json!({ "debug": true, "noAssert": true, "lib": ["node_modules/@team/settings/lib"] });
    assert_options(&shown(&folder, "--baseDir app"), expected);
}

#[test]
fn comments_trailing_commas_and_any_encoding_are_accepted() {
    let text =
        "\u{feff}{\r\n // the size\r\n \"options\": { /* pages */ \"initialMemory\": 4.0, \"use\": [\"A=1\",], },\r\n}";
    let folder = Folder::with(&[("asconfig.json", text)]);
    folder.write("wide.json", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    for args in ["", "--config wide.json"] {
        assert_options(&shown(&folder, args), json!({ "initialMemory": 4, "use": ["A=1"] }));
    }
}

#[test]
fn a_fault_in_a_configuration_is_shown_at_its_line() {
    for (text, place, message) in [
        ("{\n \"options\": { \"debug\": }\n}", ":2:", "not valid JSON"),
        ("[]", ":1:", "a JSON object"),
        ("{\n \"options\": {\n \"debug\": \"yes\" } }", ":3:", "`debug` must be true or false"),
        ("{ \"targets\": {\n \"release\": {\n\n \"initialMemory\": -1 } } }", ":4:", "not negative"),
        ("{\n \"entries\": \"main.ts\" }", ":2:", "a list of paths"),
        ("{\n\n \"extends\": \"./gone.json\" }", ":3:", "cannot find `./gone.json`"),
    ] {
        Folder::with(&[("asconfig.json", text)]).asx("main.ts").refused(&[&format!("asconfig.json{place}"), message]);
    }
    let folder = Folder::with(&[("asconfig.json", &"[".repeat(1_000_000))]);
    folder.asx("main.ts").refused(&["limit"]);
    folder.asx("main.ts --config gone.json").refused(&["cannot read gone.json"]);
    Folder::with(&[("asconfig.json", r#"{ "options": { "transform": ["t"] } }"#)])
        .asx("main.ts")
        .refused(&["--transform t"]);
}

#[test]
fn unknown_options_and_targets_get_a_warning() {
    let configuration = "{ \"targets\": { \"debug\": {} },\n \"options\": { \"optimise\": true } }";
    let folder = Folder::with(&[("asconfig.json", configuration), ("main.ts", "")]);
    let errors = folder.asx("main.ts --target debgu --noEmit").ok().errors;
    assert_has(&errors, &["`optimise` is no option", "asconfig.json:2:", "no target `debgu`; it has debug"]);
    assert_eq!(folder.asx("main.ts --target debgu --noEmit --disableWarning").ok().errors, "");
}
