//! Puts the grammar's failures into words.

use crate::ast::Span;
use crate::grammar::Rule;
use crate::{MAX_NESTING, Mode, SyntaxError, brackets};
use pest::error::{Error, ErrorVariant, InputLocation};

fn error(start: usize, length: usize, message: String) -> SyntaxError {
    SyntaxError { span: Span { start: start as u32, end: (start + length) as u32 }, message }
}

pub fn too_deep(offset: usize) -> SyntaxError {
    error(offset, 0, format!("this is nested deeper than the limit of {MAX_NESTING} levels"))
}

fn expectation(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::expected_expression => "an expression",
        Rule::expected_type => "a type",
        Rule::expected_name => "a name",
        Rule::expected_path => "a path in quotes",
        Rule::expected_from => "`from`",
        Rule::expected_while => "`while`",
        Rule::expected_handler => "`catch` or `finally`",
        Rule::expected_declaration => "a declaration",
        Rule::expected_colon => "`:`",
        Rule::expected_equals => "`=`",
        Rule::expected_open_paren => "`(`",
        Rule::expected_open_brace => "`{`",
        Rule::expected_comma_or_paren => "`,` or `)`",
        Rule::expected_comma_or_bracket => "`,` or `]`",
        Rule::expected_comma_or_brace => "`,` or `}`",
        Rule::expected_comma_or_angle => "`,` or `>`",
        Rule::expected_close_paren => "`)`",
        Rule::expected_close_bracket => "`]`",
        Rule::expected_close_brace => "`}`",
        Rule::expected_close_angle => "`>`",
        Rule::expected_semicolon => "`;`",
        Rule::expected_member => "a member or `}`",
        Rule::expected_case => "`case`, `default` or `}`",
        Rule::expected_statement => "a statement",
        Rule::expected_block_end => "a statement or `}`",
        _ => return None,
    })
}

/// The word, string or operator at the start of `rest`.
fn token(rest: &str) -> &str {
    let is_word = |character: char| character.is_alphanumeric() || matches!(character, '_' | '$');
    let length = match rest.chars().next() {
        None => 0,
        Some(first) if is_word(first) => rest.find(|character| !is_word(character)).unwrap_or(rest.len()),
        Some('"' | '\'') => brackets::string_end(rest.as_bytes(), 0).map_or(1, |end| end + 1),
        Some(first) => ["...", "..=", "=>", "->", "==", "&&", "||"]
            .iter()
            .find(|operator| rest.starts_with(**operator))
            .map_or(first.len_utf8(), |operator| operator.len()),
    };
    &rest[..length]
}

fn describe(token: &str) -> String {
    match token.chars().next() {
        None => "the end of the file".into(),
        Some('"' | '\'') => "a string".into(),
        Some('`') => "a template".into(),
        Some(first) if !first.is_ascii_graphic() && !first.is_alphanumeric() => {
            format!("the character U+{:04X}", first as u32)
        }
        Some(_) if token.chars().count() > 40 => format!("`{}…`", token.chars().take(40).collect::<String>()),
        Some(_) => format!("`{token}`"),
    }
}

/// `unclosed` is what [`brackets::scan`] found.
pub fn explain(failure: &Error<Rule>, text: &str, mode: Mode, unclosed: Option<usize>) -> SyntaxError {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = failure.location;
    let ErrorVariant::ParsingError { positives, .. } = &failure.variant else { return too_deep(at) };
    let found = token(&text[at..]);
    if let Some(start) = unclosed.filter(|&start| start <= at) {
        if text[start..].starts_with("/*") {
            return error(start, 2, "this comment is never closed: expected `*/`".into());
        }
        if text[start..].starts_with('`') {
            return error(start, 1, "this template is never closed".into());
        }
    }
    if matches!(found, "\"" | "'") {
        return error(at, 1, "this string is not closed on its line".into());
    }
    let expected = positives.iter().find_map(|&rule| expectation(rule));
    let mut message = match expected {
        Some(expected) => format!("expected {expected}, found {}", describe(found)),
        None if found.is_empty() => "the file ends too early".into(),
        None => format!("did not expect {} here", describe(found)),
    };
    match (found, mode, unclosed) {
        ("", _, Some(start)) => {
            let line = text[..start].matches('\n').count() + 1;
            message += &format!(": the `{}` on line {line} is not closed", &text[start..=start]);
        }
        ("let" | "var" | "const" | "function", _, _) if expected == Some("a member or `}`") => {
            message += ": a member is declared without it";
        }
        ("=>", Mode::Strict, _) => message += ": in strict mode a function type is written `(A) -> R`",
        ("{", Mode::Strict, _) if expected == Some("a type") => {
            message += ": in strict mode a struct type is written `(name: T)`";
        }
        ("->" | "..=", Mode::TypeScript, _) => message += ", which belongs to strict mode (`.x` files)",
        _ => {}
    }
    error(if found.is_empty() { text.trim_end().len() } else { at }, found.len(), message)
}
