//! Builds the syntax tree from the grammar's pairs, and refuses what the grammar takes only to give it a message.

mod classes;
mod declarations;
mod functions;
mod operands;
mod operators;
mod statements;
mod types;
mod unnamed_generics;

use crate::ast::{File, Ident, Span, Utf16};
use crate::grammar::Rule;
use crate::{MAX_NESTING, Mode, SyntaxError, errors, literals};

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// The children of a pair, read from left to right.
struct Children<'a> {
    next: Option<Pair<'a>>,
    rest: pest::iterators::Pairs<'a, Rule>,
}

impl<'a> Children<'a> {
    fn of(pair: Pair<'a>) -> Children<'a> {
        let mut rest = pair.into_inner();
        Children { next: rest.next(), rest }
    }

    fn rule(&self) -> Option<Rule> {
        self.next.as_ref().map(Pair::as_rule)
    }

    /// The next child, if it is a `rule`.
    fn accept(&mut self, rule: Rule) -> Option<Pair<'a>> {
        if self.rule() == Some(rule) { self.next() } else { None }
    }

    /// The next child, which the grammar guarantees.
    fn required(&mut self) -> Pair<'a> {
        self.next().expect("the grammar requires a child here")
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Pair<'a>;

    fn next(&mut self) -> Option<Pair<'a>> {
        std::mem::replace(&mut self.next, self.rest.next())
    }
}

fn span(pair: &Pair) -> Span {
    let span = pair.as_span();
    Span { start: span.start() as u32, end: span.end() as u32 }
}

fn only_child(pair: Pair) -> Pair {
    Children::of(pair).required()
}

struct Builder {
    mode: Mode,
    errors: Vec<SyntaxError>,
    nesting: usize,
    /// The height of the tallest expression built since [`Builder::measured`] began.
    height: usize,
    /// How many operators are waiting for their right operand.
    pending: usize,
    /// A limit was passed: nothing more is built or reported.
    abandoned: bool,
    /// Inside a `declare`.
    ambient: bool,
    knows_undefined: bool,
}

pub fn file(root: Pair, mode: Mode) -> Result<File, Vec<SyntaxError>> {
    let mut builder = Builder {
        mode,
        errors: Vec::new(),
        nesting: 0,
        height: 0,
        pending: 0,
        abandoned: false,
        ambient: false,
        knows_undefined: false,
    };
    let statements = builder.statements(Children::of(root));
    builder.errors.sort_by_key(|error| error.span.start);
    if builder.errors.is_empty() {
        Ok(File { statements, knows_undefined: builder.knows_undefined })
    } else {
        Err(builder.errors)
    }
}

impl Builder {
    fn is_strict(&self) -> bool {
        self.mode == Mode::Strict
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        if !self.abandoned {
            self.errors.push(SyntaxError { span, message: message.into() });
        }
    }

    fn abandon(&mut self, span: Span, message: String) {
        self.error(span, message);
        self.abandoned = true;
    }

    fn strict_only(&mut self, span: Span, what: &str) {
        if !self.is_strict() {
            self.error(span, format!("{what} is allowed only in strict mode (`.x` files)"));
        }
    }

    fn typescript_only(&mut self, span: Span, what: &str, instead: &str) {
        if self.is_strict() {
            self.error(span, format!("strict mode has no {what}: {instead}"));
        }
    }

    /// Builds one level deeper, unless that is too deep.
    fn nested<T>(&mut self, span: Span, build: impl FnOnce(&mut Builder) -> T) -> Option<T> {
        // A level of brackets can be a statement and an expression or type in it.
        if self.nesting > 2 * MAX_NESTING {
            self.abandon(span, errors::too_deep(0).message);
        }
        if self.abandoned {
            return None;
        }
        self.nesting += 1;
        let built = build(self);
        self.nesting -= 1;
        Some(built)
    }

    fn unescape(&mut self, text: &str, start: u32) -> Utf16 {
        literals::unescape(text).unwrap_or_else(|offset| {
            let start = start + offset as u32;
            let message = "this escape is malformed: write `\\xHH`, `\\uHHHH` or `\\u{H…}` up to 10FFFF";
            self.error(Span { start, end: start + 1 }, message);
            Vec::new()
        })
    }

    fn string(&mut self, pair: &Pair) -> Utf16 {
        let text = pair.as_str();
        self.unescape(&text[1..text.len() - 1], span(pair).start + 1)
    }

    /// A word, or a string that stands for a name.
    fn ident(&mut self, pair: Pair) -> Ident {
        let (text, span) = (pair.as_str(), span(&pair));
        let name = match pair.as_rule() {
            Rule::string => String::from_utf16_lossy(&self.string(&pair)),
            _ if text.contains('\\') => String::from_utf16_lossy(&self.unescape(text, span.start)),
            _ => text.to_string(),
        };
        self.knows_undefined |= name == "undefined";
        Ident { name, span }
    }

    /// The name that a declaration introduces.
    fn new_name(&mut self, pair: Pair) -> Ident {
        let ident = self.ident(pair);
        let name = ident.name.as_str();
        if matches!(name, "this" | "super" | "null" | "true" | "false") || self.is_strict() && name == "nil" {
            self.error(ident.span, format!("`{name}` is a reserved word and cannot be declared"));
        }
        ident
    }
}
