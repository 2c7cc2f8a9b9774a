//! The way through: check, optimize, lower, generate.

use crate::workbench::{Instruments, draw, parse_pipeline};
use crate::{Diagnostic, Emit, Options, Place, Severity, Sources, guarded};
use asx_backend::{Bindings, Output};
use asx_frontend::{Loader, SourceFile};
use asx_ir::{Export, Level, Location, Module, Target};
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

impl Artifacts {
    /// Only this text.
    pub fn text(text: String) -> Artifacts {
        Artifacts { emitted: Some(text), ..Artifacts::default() }
    }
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
    /// The hooks that [`Options::pass_flags`] ask for.
    pub instruments: Instruments<'a>,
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
            instruments: Instruments::new(&options.pass_flags),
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
        if self.options.emit != Some(Emit::Hir) {
            self.optimize(&mut module)?;
        }
        self.finish(module)
    }

    /// Lowers the module as far as [`Options::emit`] needs, and makes that or else WebAssembly.
    pub fn finish(&mut self, mut module: Module) -> Result<Artifacts, Failed> {
        let Options { emit, pass_flags, passes, .. } = self.options;
        match emit {
            Some(Emit::Hir) if module.level != Level::Hir => {
                let level = module.level.name();
                return Err(self.fail(Diagnostic::error(format!("there is no way back from {level} to hir"))));
            }
            Some(Emit::Hir) => {}
            Some(Emit::Mir | Emit::Dot) => self.with_passes(|manager| manager.lower_to(&mut module, Level::Mir))?,
            Some(Emit::Lowered | Emit::Llvm) | None => self.lower(&mut module)?,
        }
        match emit {
            Some(Emit::Hir | Emit::Mir | Emit::Lowered) => Ok(Artifacts::text(asx_ir::text::print(&module))),
            Some(Emit::Dot) => draw(&module, &pass_flags.graph, passes, |function| pass_flags.wants(function))
                .map(Artifacts::text)
                .map_err(|message| self.fail(Diagnostic::error(message))),
            Some(Emit::Llvm) | None => self.generate(&module),
        }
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
        let flags = &self.options.pass_flags;
        flags
            .check(self.registry, &self.options.passes)
            .map_err(|error| self.fail(Diagnostic::error(error.message)))?;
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
            let module = checked.module.ok_or(Failed)?;
            if flags.verify_each {
                let invalid = |error| Diagnostic::internal(&format!("the IR is invalid after checking: {error}"));
                asx_ir::verify(&module).map_err(|error| this.fail(invalid(error)))?;
            }
            Ok(module)
        })
    }

    fn read_ir(&mut self, entry: &SourceFile, entries: usize) -> Result<Module, Failed> {
        if entries > 1 {
            return Err(
                self.fail(Diagnostic::error(format!("{} is a whole module: it must be the only entry", entry.path)))
            );
        }
        let module = asx_ir::text::parse(&entry.text).map_err(|error| {
            let place = Place::new(&entry.path, entry.text.clone(), error.offset..error.offset + error.length);
            self.fail(Diagnostic::error(error.message).at(place))
        })?;
        if ![&Target::default(), &module.target].contains(&&self.options.frontend.target) {
            let message = format!(
                "{} has its own target: flags for the architecture, features, memory and table have no effect",
                entry.path
            );
            self.diagnostics.push(
                Diagnostic::new(Severity::Warning, message)
                    .help("give them to the command that writes it, or edit its `target` line"),
            );
        }
        Ok(module)
    }

    /// Calls `work` with a pass manager that has this compilation's settings, hooks and report.
    pub fn with_passes(
        &mut self,
        work: impl FnOnce(&mut PassManager) -> Result<(), asx_passes::Error>,
    ) -> Result<(), Failed> {
        let result = PassManager::new(self.registry, &self.options.passes).and_then(|mut manager| {
            self.hooks.iter_mut().for_each(|hook| manager.add_hook(&mut **hook));
            manager.add_hook(&mut self.instruments);
            manager.report = std::mem::take(&mut self.report);
            let result = work(&mut manager);
            self.report = manager.report;
            result
        });
        result.map_err(|error| self.fail(self.error_at(error.message, error.location)))
    }

    /// To optimized `mir`.
    pub fn optimize(&mut self, module: &mut Module) -> Result<(), Failed> {
        let Options { passes, pipeline, emit, .. } = self.options;
        let is_unused = pipeline.is_none() && !asx_passes::pipelines::optimization(passes).contains("egraph");
        if is_unused && !passes.rule_files.is_empty() && *emit != Some(Emit::Dot) {
            let message = "--rules has no effect: the pass `egraph` does not run at this level";
            self.diagnostics.push(Diagnostic::new(Severity::Warning, message).help("add -O3"));
        }
        self.with_pipeline(|manager, pipeline| manager.optimize(module, pipeline))
    }

    /// Runs [`Options::pipeline`], if there is one, and nothing else.
    pub fn run_named_passes(&mut self, module: &mut Module) -> Result<(), Failed> {
        self.with_pipeline(|manager, pipeline| pipeline.map_or(Ok(()), |pipeline| manager.run(module, pipeline)))
    }

    fn with_pipeline(
        &mut self,
        work: impl FnOnce(&mut PassManager, Option<&Pipeline>) -> Result<(), asx_passes::Error>,
    ) -> Result<(), Failed> {
        let parse = |text: &String| parse_pipeline(text, self.registry, &self.options.passes);
        let pipeline = self.options.pipeline.as_ref().map(parse).transpose();
        self.stage("optimizing", |this| this.with_passes(|manager| work(manager, pipeline?.as_ref())))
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
