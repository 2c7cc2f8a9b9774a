//! Builds the modules that are compared.

use super::BenchArgs;
use crate::cli::{Arguments, BuildArgs, Command, Terminal, parse};
use crate::project::Project;
use crate::{Diagnostic, Failed};
use asx_ir::{Export, Feature};
use asx_passes::Registry;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// The options that `asc` does not get: with them it would write other things than a module that the runner can read.
const NOT_FOR_ASC: [&str; 10] =
    ["outFile", "textFile", "bindings", "sourceMap", "noEmit", "stats", "config", "target", "baseDir", "sharedMemory"];

pub struct Contender {
    pub name: String,
    /// What was compiled.
    pub source: String,
    pub wasm: Vec<u8>,
    /// Empty unless asx compiled it.
    pub exports: Vec<Export>,
}

fn is_module(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "wasm")
}

fn read_module(path: &Path, terminal: &Terminal) -> Result<Contender, Failed> {
    let wasm = std::fs::read(path).map_err(|error| terminal.fail(Diagnostic::io("read", path, &error)))?;
    let name = path.to_string_lossy().into_owned();
    Ok(Contender { source: name.clone(), name, wasm, exports: Vec::new() })
}

/// A benchmark is optimized unless it says otherwise.
fn open(build: &BuildArgs, takes_arguments: bool, terminal: &Terminal) -> Result<Project, Failed> {
    let mut project = build.open(terminal)?;
    if project.flags.optimize_level.is_none() && project.flags.shrink_level.is_none() {
        let mut optimized = build.clone();
        optimized.flags.optimize = true;
        project = optimized.open(terminal)?;
    }
    project.prepare_to_run();
    project.options.frontend.bindings |= takes_arguments;
    Ok(project)
}

fn level(project: &Project) -> String {
    let options = &project.options.frontend;
    match (options.optimize_level, ["", "s", "z"][usize::from(options.shrink_level)]) {
        (0, size @ ("s" | "z")) => format!("-O{size}"),
        (speed, size) => format!("-O{speed}{size}"),
    }
}

fn with_asx(args: &BenchArgs, extra: &str, registry: &Registry, terminal: &Terminal) -> Result<Contender, Failed> {
    let project = open(&args.build, args.invoke.len() > 1, terminal)?;
    let artifacts = args.build.compile(&project, registry, terminal)?;
    let others = extra.split_whitespace().filter(|word| !word.starts_with("-O"));
    let name = others.fold(format!("asx {}", level(&project)), |name, word| format!("{name} {word}"));
    Ok(Contender {
        name,
        source: project.entries[0].path.clone(),
        wasm: artifacts.output.wasm,
        exports: artifacts.exports,
    })
}

/// The nearest that npm installed, or else the one on the `PATH`.
fn find_asc() -> PathBuf {
    let here = std::env::current_dir().unwrap_or_default();
    let mut installed = here.ancestors().map(|folder| folder.join("node_modules/.bin/asc"));
    installed.find(|path| path.exists()).unwrap_or("asc".into())
}

/// A configuration for `asc` with the project's options, as far as `asc` has them.
fn asc_configuration(project: &Project, exports_runtime: bool) -> serde_json::Value {
    let (mut flags, frontend) = (project.flags.clone(), &project.options.frontend);
    for path in flags.lib.iter_mut().chain(&mut flags.path) {
        *path = std::path::absolute(&path).map_or(path.clone(), |path| path.to_string_lossy().into_owned());
    }
    flags.enable.extend(frontend.target.features.has(Feature::Simd).then(|| "simd".to_string()));
    (flags.no_export_memory, flags.export_start) = (false, frontend.export_start.clone());
    flags.export_runtime |= exports_runtime;
    let mut options = serde_json::json!(flags);
    if let Some(options) = options.as_object_mut() {
        options.retain(|name, value| {
            !value.is_null() && *value != serde_json::json!([]) && !NOT_FOR_ASC.contains(&name.as_str())
        });
    }
    serde_json::json!({ "options": options })
}

fn with_asc(project: &Project, extra: &str, exports_runtime: bool) -> Result<Contender, Diagnostic> {
    let folder =
        tempfile::tempdir().map_err(|error| Diagnostic::io("make a folder in", &std::env::temp_dir(), &error))?;
    let (configuration, module) = (folder.path().join("asconfig.json"), folder.path().join("module.wasm"));
    let text = asc_configuration(project, exports_runtime).to_string();
    std::fs::write(&configuration, text).map_err(|error| Diagnostic::io("write", &configuration, &error))?;
    let mut asc = std::process::Command::new(find_asc());
    asc.args(project.entries.iter().map(|entry| &entry.path)).arg("--config").arg(&configuration);
    let output = asc.arg("-o").arg(&module).args(extra.split_whitespace()).output().map_err(|error| {
        Diagnostic::io("run", Path::new("asc"), &error).help("install it with `npm install --save-dev assemblyscript`")
    })?;
    if !output.status.success() {
        return Err(Diagnostic::error(format!("asc failed:\n{}", String::from_utf8_lossy(&output.stderr).trim_end())));
    }
    let wasm = std::fs::read(&module).map_err(|error| Diagnostic::io("read", &module, &error))?;
    let name = if extra.contains(" -O") { format!("asc{extra}") } else { format!("asc {}{extra}", level(project)) };
    Ok(Contender { name, source: project.entries[0].path.clone(), wasm, exports: Vec::new() })
}

/// The build that the command line asks for, then those that it is held against.
pub fn build_all(args: &BenchArgs, registry: &Registry, terminal: &Terminal) -> Result<Vec<Contender>, Failed> {
    let mut contenders = vec![match &args.build.entries[..] {
        [path] if is_module(path) => read_module(path, terminal)?,
        _ => with_asx(args, "", registry, terminal)?,
    }];
    let exports_runtime = contenders[0].exports.iter().any(|export| export.name == "__new");
    for other in &args.against {
        contenders.push(match other.split_whitespace().next() {
            Some("asc") => {
                let project = open(&args.build, false, terminal)?;
                with_asc(&project, &other.trim()["asc".len()..], exports_runtime)
                    .map_err(|error| terminal.fail(error))?
            }
            Some(flag) if flag.starts_with('-') => {
                let words = std::env::args_os().chain(other.split_whitespace().map(OsString::from));
                let Arguments { command: Some(Command::Bench(args)), .. } = parse(words, terminal)? else {
                    unreachable!("more flags do not change the subcommand")
                };
                with_asx(&args, other, registry, terminal)?
            }
            _ if is_module(Path::new(other)) => read_module(Path::new(other), terminal)?,
            _ => {
                return Err(terminal
                    .fail(Diagnostic::error(format!("--against takes flags, `asc` or a .wasm file, not `{other}`"))));
            }
        });
    }
    Ok(contenders)
}
