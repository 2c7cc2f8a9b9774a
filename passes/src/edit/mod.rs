//! Changes to `mir` bodies that many passes make.

mod blocks;
mod cloning;
pub mod ssa;

pub use blocks::*;
pub use cloning::*;
pub use ssa::{SsaBuilder, Variable};

use asx_ir::{Body, FuncId, Module};

/// Takes the function's body out of the module for the time of `edit`, which may so read the rest of the module.
pub fn with_body<T>(module: &mut Module, function: FuncId, edit: impl FnOnce(&mut Body, &Module) -> T) -> T {
    let mut body = std::mem::take(&mut module.functions[function].body);
    let result = edit(&mut body, module);
    module.functions[function].body = body;
    result
}
