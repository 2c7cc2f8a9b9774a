//! The way through: check, optimize, lower, generate.

use crate::{Diagnostic, Emit, Options, Place, Severity, Sources, guarded};
use asx_backend::{Bindings, Output};
use asx_frontend::{Loader, SourceFile};
use asx_ir::{Export, Level, Location, Module};
use asx_passes::{Hook, PassManager, Pipeline, Registry, Report};
use std::time::{Duration, Instant};

/// A stage failed, and its diagnostics say why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failed;

/// What a compilation makes.
#[derive(Clone, Debug, Default)]
pub struct Artifacts {
    /// The module and what was asked for beside it. Empty if [`Options::emit`] stopped before the back end.
    pub output: Output,
    pub bindings: Option<Bindings>,
    /// The text that [`Options::emit`] asked for.
    pub emitted: Option<String>,
    /// The module's exports, with their source types.
    pub exports: Vec<Export>,
}

#[derive(Clone, Debug)]
pub struct Compiled {
    /// `None` exactly when a diagnostic is an error.
    pub artifacts: Option<Artifacts>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Compiles sources in memory. It never panics: a fault of the compiler is a diagnostic too.
pub fn compile(sources: &Sources, options: &Options) -> Compiled {
    compile_with(sources.entries(), sources, options, &Registry::default())
}

/// Like [`compile`], with any loader and set of passes.
pub fn compile_with(
    entries: &[SourceFile],
    loader: &(dyn Loader + Sync),
    options: &Options,
    registry: &Registry,
) -> Compiled {
    let work = || {
        let mut compilation = Compilation::new(options, registry);
        Compiled { artifacts: compilation.run(entries, loader).ok(), diagnostics: compilation.diagnostics }
    };
    guarded(work).unwrap_or_else(|internal| Compiled { artifacts: None, diagnostics: vec![internal] })
}

/// One trip through the pipeline, whole or a stage at a time. Its stages need the stack that [`guarded`] gives.
pub struct Compilation<'a> {
    pub options: &'a Options,
    pub registry: &'a Registry,
    /// They run around every pass.
    pub hooks: Vec<&'a mut dyn Hook>,
    /// Is told the name of each stage as it begins.
    pub progress: &'a dyn Fn(&str),
    /// Every source file that was read, in the order of [`Module::files`]. Empty if the input was IR text.
    pub sources: Vec<SourceFile>,
    pub diagnostics: Vec<Diagnostic>,
    /// The statistics and remarks of the passes.
    pub report: Report,
    /// How long each stage took.
    pub times: Vec<(&'static str, Duration)>,
}

impl<'a> Compilation<'a> {
    pub fn new(options: &'a Options, registry: &'a Registry) -> Compilation<'a> {
        Compilation {
            options,
            registry,
            hooks: Vec::new(),
            progress: &|_| {},
            sources: Vec::new(),
            diagnostics: Vec::new(),
            report: Report::default(),
            times: Vec::new(),
        }
    }

    /// All the stages, or those up to [`Options::emit`].
    pub fn run(&mut self, entries: &[SourceFile], loader: &dyn Loader) -> Result<Artifacts, Failed> {
        let mut module = self.check(entries, loader)?;
        let text = |module: &Module| Artifacts { emitted: Some(asx_ir::text::print(module)), ..Artifacts::default() };
        if self.options.emit == Some(Emit::Hir) {
            return match module.level {
                Level::Hir => Ok(text(&module)),
                level => {
                    Err(self.fail(Diagnostic::error(format!("there is no way back from {} to hir", level.name()))))
                }
            };
        }
        self.optimize(&mut module)?;
        if self.options.emit == Some(Emit::Mir) {
            return Ok(text(&module));
        }
        self.lower(&mut module)?;
        self.generate(&module)
    }

    pub fn fail(&mut self, error: Diagnostic) -> Failed {
        self.diagnostics.push(error);
        Failed
    }

    /// An error at a location of the module.
    pub fn error_at(&self, message: String, location: Location) -> Diagnostic {
        let source = self.sources.get(location.file.as_u32() as usize).filter(|_| location.is_known());
        let place = source.map(|source| Box::new(Place::at(source, location.line, location.column)));
        Diagnostic { place, ..Diagnostic::error(message) }
    }

    fn stage<T>(&mut self, name: &'static str, work: impl FnOnce(&mut Self) -> T) -> T {
        (self.progress)(name);
        let start = Instant::now();
        let result = work(self);
        self.times.push((name, start.elapsed()));
        result
    }

    /// Source files to `hir`, or one file of IR text to its module.
    pub fn check(&mut self, entries: &[SourceFile], loader: &dyn Loader) -> Result<Module, Failed> {
        self.stage("checking", |this| {
            if let Some(entry) = entries.iter().find(|entry| is_ir(entry)) {
                return this.read_ir(entry, entries.len());
            }
            let checked = asx_frontend::compile(entries, &this.options.frontend, loader);
            this.sources = checked.sources;
            let shown = checked.diagnostics.into_iter().filter(|diagnostic| match diagnostic.severity {
                Severity::Error => true,
                Severity::Pedantic if !this.options.pedantic => false,
                _ => !this.options.hides_warning(diagnostic),
            });
            this.diagnostics.extend(shown.map(|diagnostic| Diagnostic::from_frontend(diagnostic, &this.sources)));
            checked.module.ok_or(Failed)
        })
    }

    fn read_ir(&mut self, entry: &SourceFile, entries: usize) -> Result<Module, Failed> {
        if entries > 1 {
            return Err(
                self.fail(Diagnostic::error(format!("{} is a whole module: it must be the only entry", entry.path)))
            );
        }
        asx_ir::text::parse(&entry.text).map_err(|error| {
            let place = Place::new(&entry.path, entry.text.clone(), error.offset..error.offset + error.length);
            self.fail(Diagnostic::error(error.message).at(place))
        })
    }

    /// Calls `work` with a pass manager that has this compilation's settings, hooks and report.
    pub fn with_passes(
        &mut self,
        work: impl FnOnce(&mut PassManager) -> Result<(), asx_passes::Error>,
    ) -> Result<(), Failed> {
        let result = PassManager::new(self.registry, &self.options.passes).and_then(|mut manager| {
            self.hooks.iter_mut().for_each(|hook| manager.add_hook(&mut **hook));
            manager.report = std::mem::take(&mut self.report);
            let result = work(&mut manager);
            self.report = manager.report;
            result
        });
        result.map_err(|error| self.fail(self.error_at(error.message, error.location)))
    }

    /// To optimized `mir`.
    pub fn optimize(&mut self, module: &mut Module) -> Result<(), Failed> {
        let (text, registry) = (self.options.pipeline.as_deref(), self.registry);
        self.stage("optimizing", |this| {
            this.with_passes(|manager| {
                manager.optimize(module, text.map(|text| Pipeline::parse(text, registry)).transpose()?.as_ref())
            })
        })
    }

    /// To what the back end takes.
    pub fn lower(&mut self, module: &mut Module) -> Result<(), Failed> {
        self.stage("lowering", |this| this.with_passes(|manager| manager.lower_to(module, Level::Lowered)))
    }

    /// A lowered module to WebAssembly.
    pub fn generate(&mut self, module: &Module) -> Result<Artifacts, Failed> {
        let mut backend = self.options.backend.clone();
        backend.llvm |= self.options.emit == Some(Emit::Llvm);
        if let Some(source_map) = &mut backend.source_map {
            source_map.contents = self.sources.iter().map(|source| source.text.to_string()).collect();
        }
        let generated = self.stage("generating code", |this| {
            let bindings = this.options.bindings.as_ref();
            let bindings =
                bindings.map(|(kind, wasm_file)| asx_backend::bindings(module, *kind, wasm_file)).transpose()?;
            Ok((asx_backend::compile(module, &backend)?, bindings))
        });
        let (output, bindings) = generated.map_err(|error| match error {
            asx_backend::Error::Refused { message, location } => self.fail(self.error_at(message, location)),
            asx_backend::Error::Internal(message) => self.fail(Diagnostic::internal(&message)),
        })?;
        let listing = output.llvm.as_ref().filter(|_| self.options.emit == Some(Emit::Llvm));
        let emitted = listing.map(|listing| listing.text.clone());
        Ok(Artifacts { output, bindings, emitted, exports: module.exports.clone() })
    }
}

fn is_ir(entry: &SourceFile) -> bool {
    entry.name.ends_with(".hir") || entry.name.ends_with(".mir") || asx_ir::text::is_ir(&entry.text)
}
