//! The optimizing passes on `mir`.

pub mod arguments;
pub mod canonicalize;
pub mod constant_data;
pub mod cse;
pub mod dce;
pub mod devirtualize;
pub mod divisors;
pub mod egraph;
pub mod global_dce;
pub mod guard_calls;
pub mod inline;
pub mod licm;
pub mod memory;
pub mod narrow;
pub(crate) mod preheaders;
pub mod promote;
pub mod remove_checks;
pub mod sccp;
pub mod specialize;
pub mod static_data;
pub mod unroll;
pub mod unroll_arrays;
pub mod unwinding;
pub mod vectorize;
pub mod versioning;
