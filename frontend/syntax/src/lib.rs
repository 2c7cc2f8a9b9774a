//! Source text to syntax trees.
//!
//! In: the text of one file and its [`Mode`]. Out: a [`ast::File`] or [`SyntaxError`]s.
//! Trees hold no semantics: this crate knows nothing of types, scopes or other files.

pub mod ast;
mod brackets;
mod build;
mod errors;
mod literals;

use pest::Parser;

/// The size of the largest source file, in bytes.
pub const MAX_FILE_SIZE: usize = 32 << 20;
/// How deep brackets, statements, functions and types may nest.
pub const MAX_NESTING: usize = 1_000;
/// The height of the tallest expression tree: a sum has a level for each term. Code that walks a tree by recursion
/// needs a stack to match.
pub const MAX_HEIGHT: usize = 20_000;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "grammar.pest"]
    pub struct Grammar;
}

/// Which of the two languages a file is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// `.ts`: AssemblyScript, with the TypeScript that asx adds.
    TypeScript,
    /// `.x`: strict mode.
    Strict,
}

/// Why a file could not be parsed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: ast::Span,
    pub message: String,
}

/// Parses one file. The errors are never empty.
pub fn parse(text: &str, mode: Mode) -> Result<ast::File, Vec<SyntaxError>> {
    if text.len() > MAX_FILE_SIZE {
        let message = format!("the file is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20);
        return Err(vec![SyntaxError { span: ast::Span::default(), message }]);
    }
    let unclosed = brackets::scan(text, mode, drop).map_err(|offset| vec![errors::too_deep(offset)])?;
    let root = match mode {
        Mode::TypeScript => grammar::Rule::typescript_file,
        Mode::Strict => grammar::Rule::strict_file,
    };
    match grammar::Grammar::parse(root, text) {
        Ok(mut pairs) => build::file(pairs.next().expect("a parse has a root"), mode),
        Err(error) => Err(vec![errors::explain(&error, text, mode, unclosed)]),
    }
}

/// Where the comments of a file are, in order. The list ends early in a file that is nested too deep.
pub fn comments(text: &str, mode: Mode) -> Vec<std::ops::Range<usize>> {
    let mut comments = Vec::new();
    _ = brackets::scan(text, mode, |comment| comments.push(comment));
    comments
}
