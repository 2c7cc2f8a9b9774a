//! The manual is current: what is generated matches the declarations, and its commands do what it says.

use asx::passes::{Pipeline, Registry, Step};
use asx::workbench::manual;
use std::collections::BTreeSet;

/// The end of the line after which a page is generated.
const MARK: &str = "by `make docs`. -->\n";

#[test]
fn generated_pages_are_current() {
    for (page, generated) in [("docs/ir.md", manual::ops()), ("docs/passes.md", manual::passes(&Registry::default()))] {
        let text = std::fs::read_to_string(page).unwrap();
        let current = format!("{}{MARK}\n{generated}", text.split_once(MARK).unwrap().0);
        if std::env::var_os("ASX_WRITE_DOCS").is_some() {
            std::fs::write(page, current).unwrap();
        } else {
            assert!(text == current, "{page} is out of date: run `make docs`");
        }
    }
}

#[test]
fn the_example_of_the_text_form_is_valid() {
    let page = std::fs::read_to_string("docs/ir.md").unwrap();
    let example = page.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(asx::ir::text::parse(example).unwrap().exports[0].name, "larger");
}

#[test]
fn every_pass_has_a_text_test() {
    let registry = Registry::default();
    let mut tested = BTreeSet::new();
    for path in crate::ir_files() {
        let text = std::fs::read_to_string(path).unwrap();
        for line in text.lines().filter_map(|line| line.strip_prefix("// pipeline:")) {
            for step in Pipeline::parse(line, &registry).unwrap().steps {
                match step {
                    Step::Module(invocation) => tested.extend([invocation.pass.name]),
                    Step::Functions(group) => tested.extend(group.iter().map(|invocation| invocation.pass.name)),
                }
            }
        }
    }
    let untested: Vec<_> =
        registry.passes().iter().map(|pass| pass.name).filter(|name| !tested.contains(name)).collect();
    assert!(untested.is_empty(), "passes/tests/ir has no test of {untested:?}");
}
