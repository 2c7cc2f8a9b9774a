//! What goes into the front end and what comes out.

use asx_ir::{Module, Target};
use asx_syntax::ast::Span;
use std::sync::Arc;

/// A decoded source file.
#[derive(Clone, Debug, PartialEq)]
pub struct SourceFile {
    /// Identifies the file, and names it in aborts and source maps: `assembly/index.ts`,
    /// `~lib/as-bignum/assembly/index.ts`. It uses `/`, and its extension picks the mode.
    pub name: String,
    /// Where the user finds the file. Diagnostics show this, and it never reaches the module.
    pub path: String,
    pub text: Arc<str>,
}

/// Finds the files that a program imports. The embedded standard library needs no loader.
pub trait Loader {
    /// The file that `specifier`, as written in an import of `from`, stands for. `Ok(None)` means that there is
    /// none, and an error says why one that exists cannot be read.
    fn load(&self, specifier: &str, from: &SourceFile) -> Result<Option<SourceFile>, String>;
}

#[derive(Clone, Debug, PartialEq)]
pub enum Runtime {
    Incremental,
    Minimal,
    Stub,
    /// A file that defines `__new`, `__visit` and the rest as `@global` functions.
    Custom(SourceFile),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UncheckedBehavior {
    Default,
    Never,
    Always,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub target: Target,
    pub runtime: Runtime,
    /// Collect at every allocation and poison freed memory.
    pub gc_stress: bool,
    pub export_runtime: bool,
    /// Bindings will be generated, so the runtime is exported if they need it.
    pub bindings: bool,
    /// Export the start function under this name instead of running it.
    pub export_start: Option<String>,
    /// `--memoryBase`; 0 lets the compiler choose.
    pub memory_base: u64,
    pub low_memory_limit: u64,
    pub optimize_level: u8,
    pub shrink_level: u8,
    pub no_assert: bool,
    pub no_unsafe: bool,
    pub unchecked: UncheckedBehavior,
    /// `--use name=other`. An empty `other` removes the name, and an integer defines a constant.
    pub aliases: Vec<(String, String)>,
    /// The top-level files of `--lib` folders: their exports are global.
    pub libraries: Vec<SourceFile>,
    /// `--std`: every file of a standard library to use instead of the embedded one, named `~lib/…`.
    pub standard_library: Option<Vec<SourceFile>>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            target: Target::default(),
            runtime: Runtime::Incremental,
            gc_stress: false,
            export_runtime: false,
            bindings: false,
            export_start: None,
            memory_base: 0,
            low_memory_limit: 0,
            optimize_level: 0,
            shrink_level: 0,
            no_assert: false,
            no_unsafe: false,
            unchecked: UncheckedBehavior::Default,
            aliases: Vec::new(),
            libraries: Vec::new(),
            standard_library: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    Warning,
    Info,
    /// Shown only with `--pedantic`.
    Pedantic,
}

/// A span of the source with this index in [`Checked::sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub source: usize,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The number that `asc` gives the same warning, for `--disableWarning`.
    pub code: Option<u32>,
    pub message: String,
    pub site: Option<Site>,
    /// Other places that explain it.
    pub related: Vec<(Site, String)>,
    /// A way to mend it.
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn unplaced(severity: Severity, message: String) -> Diagnostic {
        Diagnostic { severity, code: None, message, site: None, related: Vec::new(), help: None }
    }
}

pub struct Checked {
    /// `None` exactly when a diagnostic is an error.
    pub module: Option<Module>,
    pub diagnostics: Vec<Diagnostic>,
    /// Every file that was read, in the order of [`Module::files`].
    pub sources: Vec<SourceFile>,
}
