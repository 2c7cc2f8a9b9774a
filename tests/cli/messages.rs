//! What the compiler says, to people and to editors.

use crate::folder::{Folder, assert_has, assert_lacks};
use serde_json::{Value, json};
use std::io::Read;
use std::process::{Command, Stdio};

const TWO_ERRORS: &str = "let a = '😀', b: i32 = 'x';\nmissing();";
const COLOR: &str = "\x1b[";

/// Runs a line of the shell on a terminal of its own.
fn on_terminal(folder: &Folder, line: &str) -> Command {
    let mut command = folder.command("script");
    command.args(["--quiet", "--command", line, "/dev/null"]).env("TERM", "xterm").env("SHELL", "/bin/sh");
    command.stdin(Stdio::null()).stdout(Stdio::piped());
    command
}

#[test]
fn json_has_one_object_for_each_diagnostic() {
    let folder = Folder::of(TWO_ERRORS);
    let objects = |args: &str| -> Vec<Value> {
        let ran = folder.asx(&format!("{args} --diagnostics json"));
        assert_eq!(ran.code, Some(1));
        ran.errors.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    let errors = objects("main.ts");
    assert_eq!(errors.len(), 2);
    assert_eq!(errors[0]["severity"], "error");
    let location = json!({ "file": "main.ts", "line": 1, "column": 24, "endLine": 1, "endColumn": 27 });
    assert_eq!(errors[0]["location"], location);
    assert_has(errors[1]["message"].as_str().unwrap(), &["missing"]);
    for args in ["gone.ts", "main.ts --nonsense"] {
        assert_eq!(objects(args)[0]["location"], Value::Null);
    }
}

#[test]
fn warnings_are_hidden_by_the_code_that_asc_gives_them() {
    let folder = Folder::of("export class Point {}");
    let said = |flags: &str| folder.asx(&format!("main.ts --noEmit {flags}")).ok().errors;
    assert_has(&said("--disableWarning 201"), &["warning", "[235]", "main.ts:1:"]);
    assert_eq!(said("--disableWarning 201,235"), "");
}

#[test]
fn colour_is_only_for_a_terminal() {
    let folder = Folder::of(TWO_ERRORS);
    let piped = folder.asx("main.ts").errors;
    assert_has(&piped, &["main.ts:1:24", "main.ts:2:1", "missing();", "2 errors"]);
    assert_lacks(&piped, &[COLOR]);
    let shown = |line: &str| String::from_utf8(on_terminal(&folder, line).output().unwrap().stdout).unwrap();
    assert_has(&shown("$ASX gone.ts"), &[COLOR, "cannot read"]);
    for line in ["$ASX gone.ts --noColors", "NO_COLOR=1 $ASX gone.ts", "TERM=dumb $ASX gone.ts"] {
        assert!(shown(line).starts_with("error: cannot read"), "{line}");
    }
}

#[test]
fn a_long_build_shows_its_progress() {
    // The build waits for this file, which is a pipe, until the test has seen the progress.
    let folder = Folder::of("import './slow';");
    folder.shell("mkfifo slow.ts").ok();
    let mut child = on_terminal(&folder, "timeout --foreground 60 $ASX main.ts -o m.wasm").spawn().unwrap();
    let (mut terminal, mut shown) = (child.stdout.take().unwrap(), Vec::new());
    while !String::from_utf8_lossy(&shown).contains("main.ts: checking") {
        let mut buffer = [0; 256];
        let count = terminal.read(&mut buffer).unwrap();
        assert!(count > 0, "{}", String::from_utf8_lossy(&shown));
        shown.extend(&buffer[..count]);
    }
    folder.write("slow.ts", "");
    terminal.read_to_end(&mut shown).unwrap();
    child.wait().unwrap();
    assert!(folder.read("m.wasm").starts_with(b"\0asm"));
}

#[test]
fn stats_and_the_version_are_printed() {
    let folder = Folder::of("");
    assert_has(&folder.asx("main.ts --noEmit --stats").ok().errors, &["checking", "generating code", "in all"]);
    assert_eq!(folder.asx("-v").output(), format!("asx {}\n", env!("CARGO_PKG_VERSION")));
    folder.asx("").refused(&["Usage: asx"]);
}

#[test]
fn completions_know_flags_and_their_values() {
    let folder = Folder::with(&[]);
    let complete = |words: &str, last: &str, before: &str| {
        let setup = format!("COMP_WORDS=(asx {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))");
        folder.shell(&format!(
            "source <($ASX completions bash); {setup}; _asx asx '{last}' '{before}'; echo ${{COMPREPLY[*]}}"
        ))
    };
    assert_eq!(complete("--outF", "--outF", "asx").output(), "--outFile\n");
    assert_eq!(complete("run --arch w", "w", "--arch").output(), "wasm32 wasm64\n");
    for shell in ["zsh", "fish", "powershell"] {
        assert_has(&folder.asx(&format!("completions {shell}")).output(), &["exportRuntime"]);
    }
}

#[test]
fn an_internal_error_says_so_and_how_to_report_it() {
    // A linker that fails is no fault of the program's.
    let ran = Folder::of("export function f(): void {}").shell("ASX_WASM_LD=false $ASX main.ts");
    assert_eq!(ran.code, Some(70));
    assert_has(&ran.errors, &["internal compiler error", "report"]);
}
