//! The IR of asx: one structure of ops, regions and blocks for the `hir`, `mir` and `wasm` dialects.
//!
//! A [`Module`] is self-contained: it holds everything needed to finish compiling, so its text form can be
//! stored and picked up again. This crate knows nothing of source syntax, passes or LLVM, and does no I/O.

mod addresses;
mod body;
mod builder;
mod classes;
mod data;
pub mod interpreter;
mod module;
mod ops;
mod target;
pub mod text;
mod types;
mod verify;
pub mod wasm;

pub use addresses::*;
pub use body::*;
pub use builder::*;
pub use classes::*;
pub use data::*;
pub use module::*;
pub use ops::*;
pub use target::*;
pub use types::*;
pub use verify::*;

/// Declares a fieldless enum whose variants each have one spelling in the text form.
#[macro_export]
macro_rules! named_enum {
    ($(#[$meta:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $name { $($(#[$doc])* $variant,)* }

        impl $name {
            pub const ALL: &'static [$name] = &[$($name::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $($name::$variant => $text,)* }
            }

            pub fn from_name(name: &str) -> Option<$name> {
                Self::ALL.iter().copied().find(|item| item.name() == name)
            }
        }
    };
}

/// Declares typed `u32` indices into arenas.
#[macro_export]
macro_rules! ids {
    ($($(#[$meta:meta])* $name:ident = $prefix:literal;)*) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);
        cranelift_entity::entity_impl!($name, $prefix);
    )*};
}
