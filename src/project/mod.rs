//! A project on disk: its configuration, its source files and packages, and its output files.

mod config;
mod decode;
mod loader;
mod output;
mod paths;

pub use decode::read_text;
pub use loader::DiskLoader;
pub use output::{Destination, write_all};

use crate::options::{built_in_runtime, foreign_flags, overruled_flags};
use crate::{Artifacts, Compiled, Diagnostic, Flags, Options, Severity};
use asx_frontend::{Runtime, SourceFile};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

/// The time and size of a file, or `None` if there is none.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    std::fs::metadata(path).ok().and_then(|file| Some((file.modified().ok()?, file.len())))
}

/// Every path that a build read or looked for, as it was then. Clones share the list.
#[derive(Clone, Debug, Default)]
pub struct Inputs(Arc<Mutex<BTreeMap<PathBuf, Stamp>>>);

impl Inputs {
    fn list(&self) -> std::sync::MutexGuard<'_, BTreeMap<PathBuf, Stamp>> {
        self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    pub fn note(&self, path: &Path) {
        self.list().entry(path.to_path_buf()).or_insert_with(|| stamp(path));
    }

    /// Notes the path, and says whether there is a file.
    fn probe(&self, path: &Path) -> bool {
        self.note(path);
        path.exists() && !path.is_dir()
    }

    /// One that has been changed, made or removed since.
    pub fn changed(&self) -> Option<PathBuf> {
        self.list().iter().find(|(path, then)| stamp(path) != **then).map(|(path, _)| path.clone())
    }

    fn contains(&self, file: &Path) -> bool {
        let Ok(file) = file.canonicalize() else { return false };
        let same =
            |(path, stamp): (&PathBuf, &Stamp)| stamp.is_some() && path.canonicalize().is_ok_and(|path| path == file);
        file.is_file() && self.list().iter().any(same)
    }
}

/// The command line merged with `asconfig.json`. Paths in it start from the current folder.
#[derive(Clone, Debug)]
pub struct Configuration {
    pub flags: Flags,
    pub entries: Vec<PathBuf>,
    /// Warnings about the configuration, and notes of flags that have no effect.
    pub notes: Vec<Diagnostic>,
    pub inputs: Inputs,
    /// The options that were set, as `--showConfig` prints them.
    pub shown: serde_json::Value,
}

/// All that a compilation needs.
pub struct Project {
    pub flags: Flags,
    pub options: Options,
    pub entries: Vec<SourceFile>,
    pub loader: DiskLoader,
    pub notes: Vec<Diagnostic>,
    inputs: Inputs,
}

impl Project {
    /// Reads the project as `asx ENTRIES… FLAGS…` would.
    pub fn open(entries: &[PathBuf], flags: &Flags) -> Result<Project, Diagnostic> {
        Project::new(Configuration::read(entries, flags, Inputs::default())?)
    }

    pub fn new(configuration: Configuration) -> Result<Project, Diagnostic> {
        let Configuration { flags, entries: paths, mut notes, inputs, .. } = configuration;
        notes.extend(foreign_flags(&flags)?);
        notes.extend(overruled_flags(&flags)?);
        let mut options = Options::new(&flags)?;
        options.passes.rule_files = flags.passes.rule_files(&inputs)?;
        let loader = DiskLoader::new(&flags, inputs.clone());
        if paths.is_empty() {
            return Err(Diagnostic::error("there is no file to compile")
                .help("name one, as in `asx assembly/index.ts`, or list `entries` in asconfig.json"));
        }
        let mut entries: Vec<SourceFile> = Vec::new();
        for path in &paths {
            let entry = loader.entry(path)?;
            if entries.iter().all(|other| other.name != entry.name) {
                entries.push(entry);
            }
        }
        if let Some(runtime) = flags.runtime.as_ref().filter(|_| built_in_runtime(&flags).is_none()) {
            let help = "--runtime takes incremental, minimal, stub or the path of a source file";
            options.frontend.runtime = Runtime::Custom(loader.runtime(runtime).map_err(|error| error.help(help))?);
        }
        for library in &flags.lib {
            options.frontend.libraries.extend(loader.library(Path::new(library), false)?);
        }
        options.frontend.standard_library =
            flags.std.as_ref().map(|std| loader.library(Path::new(std), true)).transpose()?;
        if flags.disable_warning.as_ref().is_some_and(Vec::is_empty) {
            notes.clear();
        }
        Ok(Project { flags, options, entries, loader, notes, inputs })
    }

    /// Compiles it with the built-in passes, and writes nothing.
    pub fn compile(&self) -> Compiled {
        crate::compile_with(&self.entries, &self.loader, &self.options, &Default::default())
    }

    /// Asks for a module alone, which the runner can start and whose memory it can read.
    pub fn prepare_to_run(&mut self) {
        let Options { frontend, backend, bindings, emit, .. } = &mut self.options;
        (backend.wat, backend.source_map, *bindings, *emit) = (false, None, None, None);
        (frontend.target.export_memory, frontend.target.shared_memory) = (true, false);
        if let Some(name) = frontend.export_start.as_mut().filter(|name| *name != "_initialize") {
            *name = "_start".to_string();
        }
    }

    /// Asks for the outputs that [`Project::write`] will need, and warns of those that have no place to go.
    pub fn plan_outputs(&mut self) {
        let (flags, options) = (&self.flags, &mut self.options);
        if flags.no_emit || options.emit.is_some() {
            (options.backend.wat, options.backend.source_map, options.bindings) = (false, None, None);
            return;
        }
        options.backend.wat |= flags.out_file.is_none();
        let has_module_file = !matches!(flags.out_file.as_deref(), None | Some("" | "-"));
        let dropped = [
            ("--sourceMap", options.backend.source_map.take_if(|_| !has_module_file).is_some()),
            ("--bindings", options.bindings.take_if(|_| flags.module_path().is_none()).is_some()),
        ];
        for (flag, _) in dropped.into_iter().filter(|(_, given)| *given) {
            self.notes.push(Diagnostic::new(Severity::Warning, format!("{flag} writes nothing without an --outFile")));
        }
    }

    /// Writes the files that the flags ask for: all of them, or none.
    pub fn write(&self, artifacts: &Artifacts) -> Result<(), Diagnostic> {
        if self.flags.no_emit {
            return Ok(());
        }
        let destination = |file: &Option<String>| match file.as_deref() {
            None | Some("" | "-") => Destination::StandardOutput,
            Some(path) => Destination::File(path.into()),
        };
        let (module, output) = (destination(&self.flags.out_file), &artifacts.output);
        let mut files: Vec<(Destination, &[u8])> = Vec::new();
        if let Some(text) = &artifacts.emitted {
            files.push((module, text.as_bytes()));
        } else {
            if let Some(path) = self.flags.module_path() {
                let beside = Destination::File;
                files.extend(
                    output.source_map.iter().map(|map| (beside(path.with_added_extension("map")), map.as_bytes())),
                );
                if let Some(bindings) = &artifacts.bindings {
                    files.push((beside(path.with_extension("js")), bindings.javascript.as_bytes()));
                    files.push((beside(path.with_extension("d.ts")), bindings.declarations.as_bytes()));
                }
            }
            files.extend(output.wat.iter().map(|wat| (destination(&self.flags.text_file), wat.text.as_bytes())));
            files.extend(self.flags.out_file.iter().map(|_| (module.clone(), &output.wasm[..])));
        }
        for (index, (destination, _)) in files.iter().enumerate() {
            if let Destination::File(path) = destination {
                if self.inputs.contains(path) {
                    return Err(Diagnostic::error(format!(
                        "cannot write {}: it is an input of this build",
                        path.display()
                    )));
                }
                if files[..index].iter().any(|(other, _)| other == destination) {
                    return Err(Diagnostic::error(format!("two outputs would both be written to {}", path.display())));
                }
            }
        }
        write_all(&files)
    }
}
