//! Lowered `mir` to a finished WebAssembly module, with its source map, listings and JavaScript bindings.
//!
//! LLVM sees only function bodies. Memory, data, globals, the table, imports and exports never reach it: each use of
//! one is a call of a [`placeholder`], which [`finish`] replaces after linking. This crate knows nothing of source
//! syntax or passes, and touches no files but the linker's temporary ones.

mod api;
mod bindings;
mod finish;
mod lines;
mod link;
mod listing;
mod llvm;
mod object;
mod placeholder;
mod plan;
mod source_map;

pub use api::*;
pub use bindings::bindings;

use asx_ir::{Level, Module};

/// Compiles a module at [`Level::Lowered`].
pub fn compile(module: &Module, options: &Options) -> Result<Output, Error> {
    if module.level != Level::Lowered {
        return Err(Error::internal(format!("the back end takes lowered mir, not {}", module.level.name())));
    }
    let plan = plan::Plan::new(module);
    let wants_lines = options.source_map.is_some() || options.remarks || options.listing_locations || options.positions;
    let lines = wants_lines.then(|| lines::Lines::new(module, &plan));
    let generated = llvm::generate(&llvm::Job { module, options, plan: &plan, lines: lines.as_ref() })?;
    let linked = link::link(&generated.objects, module.target.arch)?;
    let finished = finish::finish(module, options, &linked, &generated.placeholders, lines.as_ref())?;
    Ok(Output {
        wat: options.wat.then(|| listing::wat(&finished, options.listing_locations)).transpose()?,
        llvm: options.llvm.then(|| listing::llvm(&generated.texts, lines.as_ref(), options.listing_locations)),
        source_map: options.source_map.as_ref().map(|map| source_map::write(module, map, &finished.positions)),
        remarks: generated.remarks,
        positions: if options.positions { finished.positions.clone() } else { Vec::new() },
        wasm: finished.into_bytes(options),
    })
}
