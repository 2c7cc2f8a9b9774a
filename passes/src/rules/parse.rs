//! Reads one line of a rule file into untyped expressions.

use super::{Mistake, Operator, Sort};

const VERSION: &str = "1";
/// The most operations, variables and constants in one rule.
const MAX_SIZE: usize = 64;

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub column: usize,
}

pub struct Expression<'a> {
    pub column: usize,
    /// The type written after a colon.
    pub sort: Option<Sort>,
    pub form: Form<'a>,
}

pub enum Form<'a> {
    /// A variable or a constant.
    Word(&'a str),
    Apply(Operator, Vec<Expression<'a>>),
}

pub struct Line<'a> {
    pub name: &'a str,
    pub sorts: Vec<Sort>,
    pub left: Expression<'a>,
    pub right: Expression<'a>,
    pub conditions: Vec<Expression<'a>>,
}

pub fn tokens(line: &str) -> Vec<Token<'_>> {
    let line = line.split("//").next().unwrap_or_default();
    let is_mark = |character: char| "()[],".contains(character);
    let mut tokens = Vec::new();
    let mut characters = line.char_indices().zip(1..).peekable();
    while let Some(((start, first), column)) = characters.next() {
        if first.is_whitespace() {
            continue;
        }
        while !is_mark(first) && characters.next_if(|&((_, next), _)| !is_mark(next) && !next.is_whitespace()).is_some()
        {
        }
        let end = characters.peek().map_or(line.len(), |&((end, _), _)| end);
        tokens.push(Token { text: &line[start..end], column });
    }
    tokens
}

pub fn header(tokens: &[Token]) -> Result<(), Mistake> {
    match tokens {
        [Token { text: "asx.rules", .. }, Token { text: VERSION, .. }] => Ok(()),
        [Token { text: "asx.rules", .. }, Token { text, column }] => {
            Err(Mistake(*column, format!("this asx reads version {VERSION} of the rule format, not version {text}")))
        }
        _ => Err(Mistake(1, format!("a rule file starts with the line `asx.rules {VERSION}`"))),
    }
}

struct Parser<'a, 'b> {
    rest: &'b [Token<'a>],
    /// The column after the last token.
    end: usize,
    size: usize,
}

pub fn line<'a>(tokens: &[Token<'a>]) -> Result<Line<'a>, Mistake> {
    let end = tokens.last().map_or(1, |last| last.column + last.text.chars().count());
    let mut parser = Parser { rest: tokens, end, size: 0 };
    let name = parser.word("the name of a rule")?.text;
    parser.expect("[", "`[` and the types that the rule is for")?;
    let mut sorts = Vec::new();
    while sorts.is_empty() || !parser.accept("]") {
        let sort = sort(parser.word("a type")?)?;
        if !sorts.contains(&sort) {
            sorts.push(sort);
        }
        parser.accept(",");
    }
    let left = parser.expression()?;
    parser.expect("=>", "`=>`")?;
    let right = parser.expression()?;
    let mut conditions = Vec::new();
    while !parser.rest.is_empty() {
        let (separator, wanted) = if conditions.is_empty() { ("if", "`if`") } else { (",", "`,`") };
        parser.expect(separator, &format!("{wanted} or the end of the line"))?;
        conditions.push(parser.expression()?);
    }
    Ok(Line { name, sorts, left, right, conditions })
}

fn sort(token: Token) -> Result<Sort, Mistake> {
    let unknown =
        || Mistake(token.column, format!("`{}` is none of the types i32, i64, f32, f64 and v128", token.text));
    Sort::from_name(token.text).ok_or_else(unknown)
}

impl<'a> Parser<'a, '_> {
    fn accept(&mut self, text: &str) -> bool {
        let found = self.rest.first().is_some_and(|token| token.text == text);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn unexpected(&self, wanted: &str) -> Mistake {
        match self.rest.first() {
            Some(token) => Mistake(token.column, format!("expected {wanted}, found `{}`", token.text)),
            None => Mistake(self.end, format!("expected {wanted}, found the end of the line")),
        }
    }

    fn expect(&mut self, text: &str, wanted: &str) -> Result<(), Mistake> {
        if self.accept(text) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    fn word(&mut self, wanted: &str) -> Result<Token<'a>, Mistake> {
        let word = self.rest.first().filter(|token| !["(", ")", "[", "]", ",", "=>", "if"].contains(&token.text));
        let word = *word.ok_or_else(|| self.unexpected(wanted))?;
        self.rest = &self.rest[1..];
        Ok(word)
    }

    fn expression(&mut self) -> Result<Expression<'a>, Mistake> {
        let is_application = self.accept("(");
        let Token { text, column } = self.word(if is_application { "an operation" } else { "an expression" })?;
        self.size += 1;
        if self.size > MAX_SIZE {
            return Err(Mistake(column, format!("a rule has at most {MAX_SIZE} operations, variables and constants")));
        }
        let (text, sort) = match text.split_once(':') {
            Some((word, text)) => (word, Some(sort(Token { text, column: column + word.chars().count() + 1 })?)),
            None => (text, None),
        };
        if !is_application {
            return Ok(Expression { column, sort, form: Form::Word(text) });
        }
        let operator =
            Operator::from_name(text).ok_or_else(|| Mistake(column, format!("rules know no operation `{text}`")))?;
        let mut operands = Vec::new();
        while !self.accept(")") {
            if self.rest.first().is_none_or(|token| token.text == "=>") {
                return Err(self.unexpected("`)`"));
            }
            operands.push(self.expression()?);
        }
        if operands.len() != operator.arity() {
            return Err(Mistake(
                column,
                format!("`{text}` takes {} operands, not {}", operator.arity(), operands.len()),
            ));
        }
        Ok(Expression { column, sort, form: Form::Apply(operator, operands) })
    }
}
