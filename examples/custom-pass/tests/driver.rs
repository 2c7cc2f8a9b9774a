//! The added pass works through the ordinary command line.

use std::process::Command;

/// The standard output and the standard error.
fn run(args: &[&str]) -> (String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_custom-pass")).args(args).output().unwrap();
    let (stdout, stderr) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
    assert!(output.status.success(), "{stderr}");
    (stdout, stderr)
}

fn kept_lines(text: &str) -> Vec<u32> {
    (1..=4).filter(|line| text.contains(&format!(":{line}:1)"))).collect()
}

#[test]
fn the_pass_is_listed_beside_the_built_in_ones() {
    let (list, _) = run(&["opt", "--list-passes"]);
    assert!(list.contains("drop-checks (function pass on mir)") && list.contains("inline (module pass"));
}

#[test]
fn only_checks_in_loops_are_dropped() {
    let (text, statistics) = run(&["opt", "tests/checks.mir", "--pass-pipeline=drop-checks", "--statistics=json"]);
    assert_eq!(kept_lines(&text), [1, 3]);
    assert_eq!(statistics.trim(), r#"{"statistics":{"drop-checks":{"dropped:index":2}}}"#);
    let (text, _) = run(&["opt", "tests/checks.mir", "--pass-pipeline=drop-checks{all-faults=true}"]);
    assert_eq!(kept_lines(&text), [1]);
}
