//! Parses IR text. Names are collected first and bodies read last, so nothing needs declaring before its use.

mod attributes;
mod body;
mod classes;
mod cursor;
mod declarations;
mod types;

use super::lexer::{self, Token};
use super::{MAGIC, VERSION, defaults};
use crate::{ClassId, FileId, FuncId, GlobalId, Level, MethodId, Module, Site, Target};
use rustc_hash::FxHashMap;
use std::fmt;

/// Why a text is not a valid module, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    /// In bytes.
    pub offset: usize,
    pub length: usize,
    /// Counted from 1.
    pub line: usize,
    pub column: usize,
    pub message: String,
}

impl ParseError {
    pub(super) fn new(text: &str, offset: usize, length: usize, message: String) -> ParseError {
        let before = &text[..offset];
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        ParseError { offset, length, line: before.matches('\n').count() + 1, column, message }
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for ParseError {}

type Result<T> = std::result::Result<T, ParseError>;

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    /// The index of the next token.
    at: usize,
    module: Module,
    files: FxHashMap<String, FileId>,
    functions: FxHashMap<String, FuncId>,
    globals: FxHashMap<String, GlobalId>,
    classes: FxHashMap<String, ClassId>,
    methods: FxHashMap<String, MethodId>,
    /// Where the text has each thing that the verifier may object to.
    sites: Vec<(Site, Token)>,
}

/// Reads and verifies a module.
pub fn parse(text: &str) -> Result<Module> {
    let mut parser = Parser {
        text,
        tokens: lexer::tokenize(text)?,
        at: 0,
        module: Module::new(Target::default(), defaults::MEMORY_BASE),
        files: FxHashMap::default(),
        functions: FxHashMap::default(),
        globals: FxHashMap::default(),
        classes: FxHashMap::default(),
        methods: FxHashMap::default(),
        sites: Vec::new(),
    };
    parser.header()?;
    parser.declarations()?;
    match crate::verify(&parser.module) {
        Ok(()) => Ok(parser.module),
        Err(error) => {
            let site = parser.sites.iter().rfind(|(site, _)| *site == error.site);
            Err(parser.error_at(site.map_or(parser.tokens[0], |&(_, token)| token), error.message))
        }
    }
}

impl Parser<'_> {
    fn header(&mut self) -> Result<()> {
        if !self.eat(MAGIC) {
            return Err(self.expected(&format!("the header `{MAGIC} {VERSION} hir`, `… mir` or `… lowered`")));
        }
        let version: u32 = self.integer("the format's version")?;
        if version != VERSION {
            let message = format!("the text has format version {version}, but this compiler reads version {VERSION}");
            return Err(self.error_before(message));
        }
        self.module.level = self.choice("a level", Level::ALL, Level::name)?;
        self.end_of_line()
    }
}
