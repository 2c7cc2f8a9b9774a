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

/// Leaves out the blocks that build a crate or time a program.
#[test]
fn the_commands_of_the_walk_through_work() {
    let page = std::fs::read_to_string("docs/research.md").unwrap();
    let blocks = page.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let script: String = blocks.filter(|block| !block.contains("cargo run")).collect();
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(folder.path().join("examples/research")).unwrap();
    std::fs::copy("examples/research/smooth.ts", folder.path().join("examples/research/smooth.ts")).unwrap();
    let mut shell = std::process::Command::new("bash");
    shell.args(["-e", "-o", "pipefail", "-c", &format!("asx() {{ \"$ASX\" \"$@\"; }}\n{script}")]);
    let output = shell.env("ASX", env!("CARGO_BIN_EXE_asx")).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let printed = String::from_utf8(output.stdout).unwrap();
    let shown = page.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    shown.lines().for_each(|line| assert!(printed.contains(line.trim_end_matches('…')), "`{line}` in:\n{printed}"));
    // What the same source gives with asc, from the interpreter and from the module.
    assert_eq!(printed.lines().filter(|&line| line == "1053447").count(), 2, "{printed}");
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
