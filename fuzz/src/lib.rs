//! Looks for wrong code, and for input that stops a parser. `docs/testing.md` describes the methods.
//!
//! In: a seed. Out: counts, and each program on which two ways of running it differ. This crate uses the compiler
//! only through the library that any other tool would use.

pub mod campaign;
pub mod compare;
pub mod generate;
mod node;
pub mod outcome;
pub mod parsers;
pub mod variants;
