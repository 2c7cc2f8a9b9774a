//! Source text to syntax trees.
//!
//! In: the text of one file and its [`Mode`]. Out: a [`ast::File`] or a [`SyntaxError`].
//! Trees hold no semantics: this crate knows nothing of types, scopes or other files.

pub mod ast;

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
    let message = format!("no grammar for {mode:?} yet");
    Err(vec![SyntaxError { span: ast::Span { start: 0, end: text.len() as u32 }, message }])
}
