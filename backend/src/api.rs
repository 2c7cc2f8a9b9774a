//! What goes into the back end and what comes out.

use asx_ir::{BlockId, FuncId, Location};
use std::fmt;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// 0 to 3.
    pub optimize_level: u8,
    /// 0 to 2.
    pub shrink_level: u8,
    /// Lets floating-point arithmetic be reordered.
    pub fast_math: bool,
    /// Adds a name section to the module.
    pub debug_names: bool,
    pub source_map: Option<SourceMapOptions>,
    /// Asks for [`Output::wat`].
    pub wat: bool,
    /// Asks for [`Output::llvm`].
    pub llvm: bool,
    /// Asks for [`Output::remarks`].
    pub remarks: bool,
    /// Asks for [`Listing::locations`].
    pub listing_locations: bool,
    /// Asks for [`Output::positions`].
    pub positions: bool,
}

#[derive(Clone, Debug, Default)]
pub struct SourceMapOptions {
    /// Where the module says that its map is: the `sourceMappingURL` section. `None` adds no section.
    pub url: Option<String>,
    /// The map's `sourceRoot`.
    pub source_root: String,
    /// The text of each of the module's files, in their order, for `sourcesContent`. May be empty.
    pub contents: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Output {
    /// The module, validated against exactly the target's features.
    pub wasm: Vec<u8>,
    /// The module as text, with the names of functions and globals.
    pub wat: Option<Listing>,
    /// LLVM's IR after its optimizations.
    pub llvm: Option<Listing>,
    /// JSON, in version 3 of the format.
    pub source_map: Option<String>,
    pub remarks: Vec<Remark>,
    /// In order of offset.
    pub positions: Vec<Position>,
}

/// The code from this offset in the module up to the next position comes from this place in the source.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub offset: u32,
    pub location: Location,
}

impl Position {
    /// Where the instruction at `offset` comes from, or [`Location::NONE`].
    pub fn find(positions: &[Position], offset: usize) -> Location {
        let after = positions.partition_point(|position| position.offset as usize <= offset);
        after.checked_sub(1).map_or(Location::NONE, |index| positions[index].location)
    }
}

/// Generated text.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub text: String,
    /// Where each line of the text comes from, or [`Location::NONE`]. Empty unless asked for.
    pub locations: Vec<Location>,
}

/// What LLVM's vectorizer says of a loop.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Remark {
    pub function: FuncId,
    /// The block at which the loop starts.
    pub header: BlockId,
    pub vectorized: bool,
    /// In LLVM's words, each with the place of the instruction that it is about, if there is one.
    pub messages: Vec<(String, Location)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The program cannot be built with these options, or a tool is missing. The user can mend it.
    Refused { message: String, location: Location },
    /// A fault of the compiler.
    Internal(String),
}

impl Error {
    pub(crate) fn internal(cause: impl fmt::Display) -> Error {
        Error::Internal(cause.to_string())
    }

    pub(crate) fn refused(message: impl Into<String>) -> Error {
        Error::Refused { message: message.into(), location: Location::NONE }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Error::Refused { message, .. } | Error::Internal(message)) = self;
        formatter.write_str(message)
    }
}

impl std::error::Error for Error {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BindingsKind {
    /// A module that instantiates the `.wasm` file beside it and exports its exports.
    Esm,
    /// A module that exports `instantiate(module, imports)`.
    Raw,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bindings {
    pub javascript: String,
    /// The `.d.ts` file.
    pub declarations: String,
}
