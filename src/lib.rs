//! An optimizing compiler from AssemblyScript to WebAssembly.
//!
//! [`compile`] takes sources in memory to the bytes of a module, or to diagnostics:
//!
//! ```
//! use asx::{Options, Sources};
//!
//! let sources = Sources::new()
//!     .entry("main.ts", r#"import { twice } from "./math"; export function answer(): i32 { return twice(21); }"#)
//!     .file("math.ts", "export function twice(x: i32): i32 { return 2 * x; }");
//! let compiled = asx::compile(&sources, &Options::from_flags(["-O3"])?);
//! assert!(compiled.artifacts.is_some_and(|artifacts| artifacts.output.wasm.starts_with(b"\0asm")));
//!
//! let broken = asx::compile(&Sources::new().entry("main.ts", "let x: i32 = 1.5 +;"), &Options::default());
//! assert!(broken.artifacts.is_none());
//! assert_eq!(broken.diagnostics[0].to_string(), "main.ts:1:19: error: expected an expression, found `;`");
//! # Ok::<(), asx::Diagnostic>(())
//! ```
//!
//! [`project::Project`] reads a project from disk as the command line does, and [`Compilation`] runs the pipeline one
//! stage at a time, with passes and hooks of your own.
//!
//! This crate holds options, configuration, the pipeline and the subcommands. It is the only one that reads or writes
//! the user's files.

pub mod cli;
mod diagnostics;
mod flags;
mod guard;
mod options;
mod pipeline;
pub mod project;
pub mod reduce;
mod sources;
pub mod workbench;

pub use diagnostics::{Diagnostic, Place, Severity, Style};
pub use flags::Flags;
pub use guard::guarded;
pub use options::{Emit, Options};
pub use pipeline::{Artifacts, Compilation, Compiled, Failed, compile, compile_with};
pub use sources::Sources;

pub use {asx_backend as backend, asx_frontend as frontend, asx_ir as ir, asx_passes as passes, asx_runner as runner};
