//! The tools for looking inside the compiler: `asx opt`, `asx explain`, the interpreter's host, and the flags that
//! print, time and steer passes. `docs/research.md` shows them at work.

mod dot;
pub(crate) mod explain;
mod flags;
mod instruments;
mod interpret;
pub mod manual;
pub(crate) mod opt;
mod page;
mod prover;

pub use dot::{Graph, draw};
pub use flags::{Format, PassFlags, parse_pipeline};
pub use instruments::Instruments;
pub use interpret::Interpreted;

use asx_ir::FuncId;
use asx_passes::Event;

/// The functions that a run of a pass may touch.
fn functions_of(event: &Event) -> impl Iterator<Item = FuncId> {
    let all = event.function.is_none().then(|| event.module.functions.keys());
    event.function.into_iter().chain(all.into_iter().flatten())
}
