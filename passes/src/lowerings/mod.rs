//! The passes that take a module down a level, apart from those of the heap.

pub(crate) mod aborts;
pub mod calls;
pub mod hir;

use asx_ir::{Body, Builder, FuncId, Function, Location, Module, Signature, Value};

/// Adds a function that `build` fills in, given its parameters. The name must be new.
fn add_function(
    module: &mut Module,
    name: String,
    signature: Signature,
    build: impl FnOnce(&mut Builder, &mut Module, &[Value]),
) -> FuncId {
    let mut function = Function::new(name, signature, Location::NONE);
    function.attributes.library = true;
    let entry = function.body.add_block(Body::ROOT);
    let params: Vec<Value> = function.signature.params.iter().map(|&ty| function.body.add_param(entry, ty)).collect();
    build(&mut Builder::new(&mut function.body, entry, Location::NONE), module, &params);
    module.functions.push(function)
}
