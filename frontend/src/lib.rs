//! Source files to typed `hir`.
//!
//! In: entry files, [`Options`] and a [`Loader`] that finds files. Out: a module at [`asx_ir::Level::Hir`], or
//! diagnostics. This crate does no I/O and knows nothing of passes or LLVM.
//!
//! Checking, constant evaluation and emitting are one demand-driven walk. `program` holds what is declared and
//! instantiates it when it is reached, `check` walks function bodies, and `types` is the one lattice of both modes.

mod api;
mod builtins;
mod check;
mod checker;
mod diagnostics;
mod library;
mod program;
mod sources;
mod strict;
mod types;

pub use api::*;
pub use asx_syntax as syntax;
pub use program::MAX_GENERIC_DEPTH;

/// What nearly every file of the checker names.
mod prelude {
    pub(crate) use crate::check::{
        Arg, Arm, CallSite, Cond, Entity, Flow, Form, LocalId, PathId, Place, Val, Word, Words,
    };
    pub(crate) use crate::checker::Checker;
    pub(crate) use crate::diagnostics::{Failed, Res};
    pub(crate) use crate::program::{
        Binding, ElementId, FnId, Meaning, Role, ScopeId, Template, TypeMeaning, VariableId,
    };
    pub(crate) use crate::types::{Kind, Literal, Signature, Ty};
    pub(crate) use asx_ir as ir;
    pub(crate) use asx_ir::{ClassId, Const, FuncId, OpKind};
    pub(crate) use asx_syntax::ast::{self, Expr, ExprKind, Span, Stmt, StmtKind, TypeExpr, TypeKind};
    pub(crate) use std::rc::Rc;
}

/// Checks the program that starts at `entries`, whose exports become the module's.
pub fn compile(entries: &[SourceFile], options: &Options, loader: &dyn Loader) -> Checked {
    let arena = typed_arena::Arena::new();
    let sources = sources::Sources::new(options, loader, &arena);
    // A program pays for exceptions only if it reaches a `try`, which is known once the first one is checked.
    let attempt = |exceptions| checker::Checker::new(options, &sources, exceptions).check(entries);
    attempt(false).or_else(|| attempt(true)).expect("with exceptions on, the checker runs to the end")
}
