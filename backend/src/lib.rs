//! Lowered `mir` to a finished WebAssembly module.

mod api;

pub use api::*;

use asx_ir::Module;

/// Compiles a module at [`asx_ir::Level::Lowered`].
pub fn compile(_module: &Module, _options: &Options) -> Result<Output, Error> {
    Err(Error::Internal("the back end cannot generate code yet".into()))
}

/// The JavaScript through which a host uses the module. `wasm_file` is the name of the `.wasm` file beside it.
pub fn bindings(_module: &Module, _kind: BindingsKind, _wasm_file: &str) -> Result<Bindings, Error> {
    Err(Error::Internal("the back end cannot generate bindings yet".into()))
}
