//! `asx init` and `--watch`.

use crate::folder::{ASX, Folder, Ran, assert_has, installed};
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

#[test]
fn a_new_project_builds_and_passes_its_test() {
    let folder = Folder::with(&[("index.html", "mine")]);
    assert_has(&folder.asx("init").output(), &["made asconfig.json", "kept index.html"]);
    assert_eq!(folder.text("index.html"), "mine");
    folder.asx("--target debug").ok();
    assert_has(&Ran::of(folder.command(installed(".bin/node")).arg("tests/index.js"), "").output(), &["pass 2"]);
    assert_eq!(folder.asx("run --invoke greet world").output(), "Hello, world!\n");
    folder.asx("init index.html").refused(&["not a folder"]);
}

struct Watcher {
    child: Child,
    lines: Receiver<String>,
}

impl Watcher {
    fn start(folder: &Folder) -> Watcher {
        let mut child = folder.command(ASX).args(["main.ts", "--watch"]).stderr(Stdio::piped()).spawn().unwrap();
        let (errors, (sender, lines)) = (BufReader::new(child.stderr.take().unwrap()), channel());
        std::thread::spawn(move || errors.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Watcher { child, lines }
    }

    /// What it says up to the end of its next build.
    fn next_build(&self) -> String {
        let mut said = String::new();
        while !said.contains("watching for changes") {
            said +=
                &self.lines.recv_timeout(Duration::from_secs(120)).unwrap_or_else(|error| panic!("{error}: {said}"));
        }
        said
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn watching_follows_imports_errors_and_the_configuration() {
    let configuration = |file: &str| format!(r#"{{ "options": {{ "textFile": "{file}" }} }}"#);
    let folder = Folder::with(&[("main.ts", "export { n } from './n';"), ("asconfig.json", &configuration("a.wat"))]);
    let watcher = Watcher::start(&folder);
    assert_has(&watcher.next_build(), &["./n", "the build failed"]);
    folder.write("n.ts", "export const n = 1234;");
    assert_has(&watcher.next_build(), &["n.ts changed", "built in"]);
    folder.write("n.ts", "export const n = ;");
    assert_has(&watcher.next_build(), &["n.ts:1:18", "the build failed"]);
    assert_has(&folder.text("a.wat"), &["i32.const 1234"]);
    folder.write("n.ts", "export const n = 567890;");
    watcher.next_build();
    folder.write("asconfig.json", configuration("other.wat"));
    watcher.next_build();
    assert_has(&folder.text("other.wat"), &["i32.const 567890"]);
}
