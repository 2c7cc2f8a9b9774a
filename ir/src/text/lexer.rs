//! Splits IR text into tokens.

use super::ParseError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A keyword, an op's name or a number.
    Word,
    /// `"text"`, with its escapes still in it.
    String,
    /// `@name` or `@"name"`: a function, global, class or method.
    Symbol,
    /// `%name`
    Value,
    /// `^name`
    Block,
    /// `$name`
    Var,
    /// `!name`
    Label,
    Punctuation,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub starts_line: bool,
    pub start: u32,
    pub end: u32,
}

pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'-' | b'+')
}

pub(super) fn is_symbol_byte(byte: u8) -> bool {
    is_word_byte(byte) || matches!(byte, b'~' | b'/' | b'#' | b'$')
}

/// The last token is [`Kind::End`].
pub(super) fn tokenize(text: &str) -> Result<Vec<Token>, ParseError> {
    let bytes = text.as_bytes();
    if u32::try_from(bytes.len()).is_err() {
        return Err(ParseError::new(text, 0, 0, "the text is larger than 4 GiB".to_owned()));
    }
    let run = |from: usize, accept: fn(u8) -> bool| from + bytes[from..].iter().take_while(|&&b| accept(b)).count();
    let mut tokens = Vec::new();
    let mut start = text.len() - text.trim_start_matches('\u{feff}').len();
    let mut starts_line = true;
    while let Some(&byte) = bytes.get(start) {
        let (kind, end) = match (byte, bytes.get(start + 1)) {
            (b' ' | b'\t' | b'\r' | b'\n', _) => {
                starts_line |= byte == b'\n';
                start += 1;
                continue;
            }
            (b'/', Some(b'/')) => {
                start = run(start, |byte| byte != b'\n');
                continue;
            }
            (b'"', _) => (Kind::String, string_end(text, start)?),
            (b'@', Some(b'"')) => (Kind::Symbol, string_end(text, start + 1)?),
            (b'@', Some(&next)) if is_symbol_byte(next) => (Kind::Symbol, run(start + 1, is_symbol_byte)),
            (b'%', Some(&next)) if is_word_byte(next) => (Kind::Value, run(start + 1, is_word_byte)),
            (b'^', Some(&next)) if is_word_byte(next) => (Kind::Block, run(start + 1, is_word_byte)),
            (b'$', Some(&next)) if is_word_byte(next) => (Kind::Var, run(start + 1, is_word_byte)),
            (b'!', Some(&next)) if is_word_byte(next) => (Kind::Label, run(start + 1, is_word_byte)),
            (b'-', Some(b'>')) => (Kind::Punctuation, start + 2),
            _ if b"(){}[]<>,:=?".contains(&byte) => (Kind::Punctuation, start + 1),
            _ if is_word_byte(byte) => (Kind::Word, run(start, is_word_byte)),
            _ => {
                let found = text[start..].chars().next().unwrap_or_default();
                return Err(ParseError::new(text, start, found.len_utf8(), format!("unexpected character {found:?}")));
            }
        };
        tokens.push(Token { kind, starts_line, start: start as u32, end: end as u32 });
        (start, starts_line) = (end, false);
    }
    let end = text.trim_end().len() as u32;
    tokens.push(Token { kind: Kind::End, starts_line: true, start: end, end });
    Ok(tokens)
}

fn string_end(text: &str, quote: usize) -> Result<usize, ParseError> {
    let mut at = quote + 1;
    loop {
        match text.as_bytes().get(at) {
            Some(b'"') => return Ok(at + 1),
            Some(b'\\') => at += 2,
            Some(b'\n') | None => return Err(ParseError::new(text, quote, 1, "the string is not closed".to_owned())),
            Some(_) => at += 1,
        }
    }
}

/// The text of a quoted string, or `None` if it has a bad escape.
pub(super) fn unquote(quoted: &str) -> Option<String> {
    let mut text = String::new();
    let mut rest = &quoted[1..quoted.len() - 1];
    while let Some((plain, escape)) = rest.split_once('\\') {
        text.push_str(plain);
        let mut characters = escape.chars();
        let first = characters.next()?;
        rest = characters.as_str();
        text.push(match first {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            '"' | '\\' => first,
            'u' => {
                let (digits, after) = rest.strip_prefix('{')?.split_once('}')?;
                rest = after;
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
            }
            _ => return None,
        });
    }
    Some(text + rest)
}

pub(super) fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '\n' | '\r' | '\t' | '"' | '\\' => quoted.extend(character.escape_default()),
            ' '..='~' => quoted.push(character),
            _ => quoted.extend(character.escape_unicode()),
        }
    }
    quoted + "\""
}
