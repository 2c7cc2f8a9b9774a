//! Tests of the workbench: the tools that run, inspect and extend every level.

mod damaged;
mod explain;
mod instructions;
mod manual;
mod opt;
mod proofs;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// How a command ended.
#[derive(Debug)]
struct Ran {
    code: i32,
    output: String,
    errors: String,
}

impl Ran {
    #[track_caller]
    fn ok(self) -> Ran {
        assert_eq!(self.code, 0, "{}", self.errors);
        self
    }

    /// It must have failed as for a user's fault, with this in its message.
    #[track_caller]
    fn refused(self, message: &str) {
        assert!(self.code == 1 && self.errors.contains(message) && self.output.is_empty(), "{self:?}");
    }
}

/// Runs asx in `folder`, with the words of `args` and with `input` as its standard input.
fn asx_in(folder: &Path, args: &str, input: &str) -> Ran {
    let mut command = Command::new(env!("CARGO_BIN_EXE_asx"));
    command.current_dir(folder).args(args.split_whitespace());
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A command that is refused early reads nothing.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { code: output.status.code().unwrap(), output: text(output.stdout), errors: text(output.stderr) }
}

/// A new folder with these files in it.
fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

/// The text tests of the passes and of the interpreter, and the samples of the format.
fn ir_files() -> Vec<PathBuf> {
    let entries = |folder: PathBuf| folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    let folders = entries("passes/tests/ir".into()).chain(entries("ir/tests".into()));
    let is_ir = |path: &PathBuf| path.extension().is_some_and(|ending| ending == "hir" || ending == "mir");
    let mut files: Vec<PathBuf> = folders.flat_map(entries).filter(is_ir).collect();
    files.sort();
    files
}
