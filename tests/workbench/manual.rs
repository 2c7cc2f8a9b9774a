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

/// The passes that the text tests run, of those that have this directive.
fn tested_with(directive: &str, registry: &Registry) -> BTreeSet<&'static str> {
    let mut tested = BTreeSet::new();
    let texts = crate::ir_files().into_iter().map(|path| std::fs::read_to_string(path).unwrap());
    for text in texts.filter(|text| text.lines().any(|line| line.starts_with(directive))) {
        for line in text.lines().filter_map(|line| line.strip_prefix("// pipeline:")) {
            for step in Pipeline::parse(line, registry).unwrap().steps {
                match step {
                    Step::Module(invocation) => tested.extend([invocation.pass.name]),
                    Step::Functions(group) => tested.extend(group.iter().map(|invocation| invocation.pass.name)),
                }
            }
        }
    }
    tested
}

#[test]
fn every_pass_has_a_text_test_and_a_case_where_it_must_not_fire() {
    let registry = Registry::default();
    let (tested, restrained) = (tested_with("// pipeline:", &registry), tested_with("// unchanged:", &registry));
    for pass in registry.passes() {
        assert!(tested.contains(pass.name), "passes/tests/ir has no test of {}", pass.name);
        // These change the level of the whole module, so there is no case in which they do nothing.
        let always_fires = ["lower-hir", "lower-heap"].contains(&pass.name);
        assert!(always_fires || restrained.contains(pass.name), "no test of {} has `// unchanged:`", pass.name);
    }
}
