//! Lowered `mir` to a finished WebAssembly module.
