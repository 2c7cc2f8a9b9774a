//! Source files to typed `hir`.
//!
//! In: entry paths, [`Options`] and a [`Loader`] that finds files. Out: a module at [`asx_ir::Level::Hir`], or
//! diagnostics. This crate does no I/O and knows nothing of passes or LLVM.

mod api;

pub use api::*;
pub use asx_syntax as syntax;

/// Checks the program that starts at `entries`, whose exports become the module's.
pub fn compile(entries: &[SourceFile], _options: &Options, _loader: &dyn Loader) -> Checked {
    let diagnostics = vec![Diagnostic::unplaced(Severity::Error, "the checker is not written yet".to_string())];
    Checked { module: None, diagnostics, sources: entries.to_vec() }
}
