//! What the program declares: files, names, globals, functions and classes, each worked out when it is reached.

mod aliases;
mod aliasing;
mod bind;
mod class_rules;
mod classes;
mod conformance;
mod constructors;
mod dispatch;
mod exports;
mod files;
mod finish;
mod functions;
mod host;
mod layout;
mod names;
mod resolve_types;
mod start;
mod thunks;
mod type_operators;
mod variables;

pub use aliases::Aliases;
pub use classes::*;
pub use dispatch::DispatchKey;
pub use files::*;
pub use functions::*;
pub use layout::*;
pub use names::*;
pub use start::*;
pub use variables::*;
