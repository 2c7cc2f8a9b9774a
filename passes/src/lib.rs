//! The pass manager, analyses, lowerings and transforms.
//!
//! A module of any level goes in, and the same program comes out optimized or lowered. This crate knows nothing of
//! source syntax or LLVM, and does no I/O.

pub mod analysis;
pub mod edit;
pub mod heap;
pub mod lowerings;
mod manager;
pub mod pipelines;
mod registry;
pub mod rules;
pub mod transforms;

pub use manager::*;
pub use registry::Registry;
