//! The syntax tree of both languages. Nodes marked *strict* appear only in `.x` files.

mod declarations;
mod expressions;
mod statements;
mod types;

pub use declarations::*;
pub use expressions::*;
pub use statements::*;
pub use types::*;

/// A range of bytes in the file's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// A name, with Unicode escapes resolved.
#[derive(Clone, Debug, PartialEq)]
pub struct Ident {
    pub name: String,
    pub span: Span,
}

/// The value of a string literal. It may hold lone surrogates, so it is kept as UTF-16.
pub type Utf16 = Vec<u16>;

#[derive(Clone, Debug, PartialEq)]
pub struct File {
    pub statements: Vec<Stmt>,
    /// It has `undefined`, `??` or `?.`, so it was not written for `asc`.
    pub knows_undefined: bool,
}
