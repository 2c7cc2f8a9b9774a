//! The optimizing passes on `mir`.

pub mod egraph;
pub mod licm;
pub(crate) mod preheaders;
pub mod promote;
pub mod remove_checks;
pub mod sccp;
pub mod versioning;
