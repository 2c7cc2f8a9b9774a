//! How the suites find their files, and call the compiler, the runner and Node.

use asx::project::Project;
use asx::runner::{Host, Instance, Program, Settings, Stop};
use asx::{Compiled, Diagnostic, Flags, Style};
use libtest_mimic::Failed;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// A name, and the flags that it stands for.
pub type Variant = (&'static str, &'static str);

pub const O0: Variant = ("O0", "-O0");
pub const O3: Variant = ("O3", "-O3");
pub const O0_WASM64: Variant = ("O0-wasm64", "-O0 --arch wasm64");
pub const O3_WASM64: Variant = ("O3-wasm64", "-O3 --arch wasm64");
pub const STRESS: Variant = ("stress", "-O3 --gc-stress");
/// Goes through the text of `hir`, the passes in a random order and the text of `mir`. See [`crate::shuffled`].
pub const SHUFFLED: Variant = ("shuffled", "shuffled");

/// The programs in a folder and below it, in order. A name that starts with `_` is only imported.
pub fn programs_in(folder: &str) -> Vec<PathBuf> {
    let (mut folders, mut files) = (vec![PathBuf::from(folder)], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir().unwrap_or_else(|error| panic!("{}: {error}", folder.display())) {
            let path = entry.unwrap().path();
            let name = path.file_name().unwrap().to_string_lossy();
            if name.starts_with('_') || name.ends_with(".d.ts") {
                continue;
            } else if path.is_dir() {
                folders.push(path);
            } else if name.ends_with(".ts") || name.ends_with(".x") {
                files.push(path);
            }
        }
    }
    assert!(!files.is_empty(), "{folder} holds no program");
    files.sort();
    files
}

/// `programs/std/map.ts`
pub fn name_of(path: &Path) -> String {
    path.iter().skip(1).collect::<PathBuf>().to_string_lossy().into_owned()
}

/// Compiles as the command line would in the file's folder.
pub fn compile(path: &Path, flags: &str) -> Compiled {
    let (is_shuffled, flags) = flags.strip_prefix(SHUFFLED.1).map_or((false, flags), |flags| (true, flags));
    let open = || {
        let mut flags = Flags::parse(flags.split_whitespace())?;
        flags.base_dir = path.parent().map(|folder| folder.to_string_lossy().into_owned());
        Project::open(&[path.file_name().unwrap().into()], &flags)
    };
    match open() {
        Ok(project) if is_shuffled => crate::shuffled::compile(project),
        Ok(project) => project.compile(),
        Err(error) => Compiled { artifacts: None, diagnostics: vec![error] },
    }
}

pub fn rendered(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|diagnostic| diagnostic.render(Style::Plain)).collect()
}

pub fn module(compiled: Compiled) -> Result<Vec<u8>, Failed> {
    compiled.artifacts.map(|artifacts| artifacts.output.wasm).ok_or_else(|| rendered(&compiled.diagnostics).into())
}

/// A failure comes with what was printed before it.
pub fn start(wasm: &[u8]) -> Result<Instance, (Stop, String)> {
    let program = Program::new(wasm, Settings::testing()).map_err(|stop| (stop, String::new()))?;
    program
        .start(Host { seed: Some(1), time_limit: Some(Duration::from_secs(120)), ..Host::default() })
        .map_err(|(stop, streams)| (stop, streams.output() + &streams.errors()))
}

pub fn stopped((stop, printed): (Stop, String)) -> Failed {
    format!("{printed}{stop}").into()
}

/// The standard output of Node 24, as `make test` installs it.
pub fn node(args: &[&str]) -> Result<Vec<u8>, Failed> {
    let output = Command::new("node_modules/.bin/node").args(args).output();
    let output = output.map_err(|error| format!("cannot run Node ({error}): `make test` installs it"))?;
    if output.status.success() { Ok(output.stdout) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
}
