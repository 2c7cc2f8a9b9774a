//! An optimizing compiler from AssemblyScript to WebAssembly.
