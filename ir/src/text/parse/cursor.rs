//! Steps through tokens: words, numbers, strings and lists.

use super::{ParseError, Parser, Result};
use crate::text::lexer::{Kind, Token, unquote};

/// A decimal or hexadecimal integer: whether it is negative, and its magnitude.
pub(super) fn signed_magnitude(text: &str) -> Option<(bool, u128)> {
    let (negative, digits) = text.strip_prefix('-').map_or((false, text), |digits| (true, digits));
    let (digits, radix) = digits.strip_prefix("0x").map_or((digits, 10), |digits| (digits, 16));
    Some((negative, u128::from_str_radix(digits, radix).ok()?))
}

impl<'a> Parser<'a> {
    pub(super) fn peek(&self) -> Token {
        self.tokens[self.at]
    }

    pub(super) fn spelling(&self, token: Token) -> &'a str {
        &self.text[token.start as usize..token.end as usize]
    }

    pub(super) fn advance(&mut self) -> Token {
        let token = self.peek();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    pub(super) fn error_at(&self, token: Token, message: String) -> ParseError {
        ParseError::new(self.text, token.start as usize, (token.end - token.start) as usize, message)
    }

    /// An error at the token that was read last.
    pub(super) fn error_before(&self, message: String) -> ParseError {
        self.error_at(self.tokens[self.at.saturating_sub(1)], message)
    }

    pub(super) fn expected(&self, what: &str) -> ParseError {
        self.mismatch(self.peek(), what)
    }

    pub(super) fn mismatch(&self, token: Token, what: &str) -> ParseError {
        let found = match token.kind {
            Kind::End => "the end of the text".to_owned(),
            Kind::String => "a string".to_owned(),
            _ => format!("`{}`", self.spelling(token).chars().take(60).collect::<String>()),
        };
        self.error_at(token, format!("expected {what}, found {found}"))
    }

    pub(super) fn sees(&self, spelling: &str) -> bool {
        self.spelling(self.peek()) == spelling
    }

    pub(super) fn eat(&mut self, spelling: &str) -> bool {
        let found = self.sees(spelling);
        self.at += usize::from(found);
        found
    }

    /// Like [`Parser::eat`], but not from the next line.
    pub(super) fn flag(&mut self, spelling: &str) -> bool {
        !self.peek().starts_line && self.eat(spelling)
    }

    pub(super) fn expect(&mut self, spelling: &str) -> Result<()> {
        if self.eat(spelling) { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    pub(super) fn token(&mut self, kind: Kind, what: &str) -> Result<Token> {
        if self.peek().kind == kind { Ok(self.advance()) } else { Err(self.expected(what)) }
    }

    pub(super) fn end_of_line(&self) -> Result<()> {
        if self.peek().starts_line { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// One of `all`, by its name.
    pub(super) fn choice<T: Copy>(&mut self, what: &str, all: &[T], name: fn(T) -> &'static str) -> Result<T> {
        all.iter().copied().find(|&item| self.eat(name(item))).ok_or_else(|| {
            let names: Vec<_> = all.iter().map(|&item| name(item)).collect();
            self.expected(&format!("{what} ({})", names.join(", ")))
        })
    }

    pub(super) fn integer<T: TryFrom<i128>>(&mut self, what: &str) -> Result<T> {
        let (negative, magnitude) = signed_magnitude(self.spelling(self.peek())).ok_or_else(|| self.expected(what))?;
        self.advance();
        let value = i128::try_from(magnitude).ok().map(|magnitude| if negative { -magnitude } else { magnitude });
        value
            .and_then(|value| value.try_into().ok())
            .ok_or_else(|| self.error_before(format!("out of range for {what}")))
    }

    pub(super) fn unquoted(&self, token: Token, quoted: &str) -> Result<String> {
        let message = r#"the string has an escape other than \n, \r, \t, \", \\ and \u{…}"#;
        unquote(quoted).ok_or_else(|| self.error_at(token, message.to_owned()))
    }

    pub(super) fn string(&mut self) -> Result<String> {
        let token = self.token(Kind::String, "a string")?;
        self.unquoted(token, self.spelling(token))
    }

    /// The name of a field or parameter: a word or a string.
    pub(super) fn identifier(&mut self) -> Result<String> {
        match self.peek().kind {
            Kind::String => self.string(),
            _ => self.token(Kind::Word, "a name").map(|token| self.spelling(token).to_owned()),
        }
    }

    /// The name in `@name`.
    pub(super) fn symbol(&mut self) -> Result<String> {
        let token = self.token(Kind::Symbol, "a name that starts with `@`")?;
        let name = &self.spelling(token)[1..];
        if name.starts_with('"') { self.unquoted(token, name) } else { Ok(name.to_owned()) }
    }

    pub(super) fn parenthesized<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.expect("(")?;
        let value = inner(self)?;
        self.expect(")").map(|()| value)
    }

    /// `word(inner)`, if the line goes on with `word`.
    pub(super) fn option<T>(&mut self, word: &str, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.flag(word) { self.parenthesized(inner).map(Some) } else { Ok(None) }
    }

    /// Items between two brackets. Commas or line breaks separate them.
    pub(super) fn list<T>(&mut self, pair: &str, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let (open, close) = pair.split_at(1);
        self.expect(open)?;
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !(self.eat(",") || self.sees(close) || (open == "{" && self.peek().starts_line)) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    /// One or more items with commas between them.
    pub(super) fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.flag(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }
}
