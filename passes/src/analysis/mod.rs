//! Facts about `mir` functions. An analysis is a snapshot: a pass that changes what it describes makes a new one.

pub mod call_graph;
pub mod cfg;
pub mod cold;
pub mod conditions;
pub mod dataflow;
pub mod dominators;
pub mod effects;
pub mod flow;
pub mod layouts;
pub mod liveness;
pub mod loops;
pub mod ranges;

pub use call_graph::CallGraph;
pub use cfg::Cfg;
pub use cold::cold_blocks;
pub use dominators::Dominators;
pub use effects::{Effects, State, Summary};
pub use flow::Flow;
pub use layouts::Layouts;
pub use liveness::Liveness;
pub use loops::{LoopId, Loops};
pub use ranges::{Interval, Ranges, Width};
