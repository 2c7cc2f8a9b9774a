//! Tests of the workbench: the tools that run, inspect and extend every level.

mod damaged;
mod instructions;
mod manual;

use std::path::PathBuf;

/// The text tests of the passes and of the interpreter, and the samples of the format.
fn ir_files() -> Vec<PathBuf> {
    let entries = |folder: PathBuf| folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    let folders = entries("passes/tests/ir".into()).chain(entries("ir/tests".into()));
    let is_ir = |path: &PathBuf| path.extension().is_some_and(|ending| ending == "hir" || ending == "mir");
    let mut files: Vec<PathBuf> = folders.flat_map(entries).filter(is_ir).collect();
    files.sort();
    files
}
