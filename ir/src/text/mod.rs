//! The text form of the IR. `docs/ir.md` gives the syntax.
//!
//! Printing numbers values, blocks, variables and labels in order of appearance, so printing what was parsed
//! from printed text gives that text again. Neither direction recurses on the nesting of regions.

mod defaults;
mod lexer;
mod parse;
mod print;

pub use parse::{ParseError, parse};
pub use print::{Listing, Printer, print, print_function};

/// The version of the format that is written, and the only one that is read.
pub const VERSION: u32 = 1;

/// The first word of every text.
const MAGIC: &str = "asx.ir";

/// Whether `text` means to be IR: its first word, after any comments, is `asx.ir`.
pub fn is_ir(text: &str) -> bool {
    let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
    let first = { lines }.find(|line| !line.is_empty() && !line.starts_with("//"));
    first.and_then(|line| line.split_whitespace().next()) == Some(MAGIC)
}
