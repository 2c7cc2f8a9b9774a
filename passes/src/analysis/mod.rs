//! Facts about `mir` functions. An analysis is a snapshot: a pass that changes what it describes makes a new one.

pub mod call_graph;
pub mod cfg;
pub mod dataflow;
pub mod dominators;
pub mod effects;
pub mod liveness;
pub mod loops;

pub use call_graph::CallGraph;
pub use cfg::Cfg;
pub use dominators::Dominators;
pub use effects::{Effects, State, Summary};
pub use liveness::Liveness;
pub use loops::{LoopId, Loops};
