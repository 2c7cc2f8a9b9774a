//! `tests/diagnostics`: each program's messages, as a snapshot beside it.

use crate::{programs, tools};
use libtest_mimic::Trial;

pub fn trials() -> Vec<Trial> {
    let trial = |path: std::path::PathBuf| {
        Trial::test(tools::name_of(&path), move || {
            let flags = programs::flags_of(&std::fs::read_to_string(&path)?);
            let diagnostics = tools::compile(&path, &flags).diagnostics;
            if diagnostics.is_empty() || diagnostics.iter().any(|diagnostic| diagnostic.internal) {
                return Err(format!("expected messages about the program\n{}", tools::rendered(&diagnostics)).into());
            }
            let mut settings = insta::Settings::clone_current();
            settings.set_snapshot_path(std::path::absolute(path.parent().unwrap())?);
            settings.set_prepend_module_to_snapshot(false);
            settings.set_omit_expression(true);
            let name = path.file_name().unwrap().to_string_lossy().into_owned();
            settings.bind(|| insta::assert_snapshot!(name, tools::rendered(&diagnostics)));
            Ok(())
        })
    };
    tools::programs_in("tests/diagnostics").into_iter().map(trial).collect()
}
