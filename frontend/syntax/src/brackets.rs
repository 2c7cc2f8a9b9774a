//! A quick pass over the brackets of a file. It bounds their depth before the grammar recurses into them, and finds
//! the one that was left open. It never decides what a valid program means, so it may lex roughly.

use crate::{MAX_NESTING, Mode};
use std::ops::Range;

/// The offset of the innermost bracket, template or comment that is still open at the end of the text. The error is
/// the offset of a bracket that lies too deep.
pub fn scan(text: &str, mode: Mode, mut comment: impl FnMut(Range<usize>)) -> Result<Option<usize>, usize> {
    let bytes = text.as_bytes();
    let mut open: Vec<usize> = Vec::new();
    // The `<`s in a row that could all be opening type arguments.
    let mut angles = 0;
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        let next = bytes.get(at + 1).copied();
        if open.last().is_some_and(|&start| bytes[start] == b'`') {
            match (byte, next) {
                (b'\\', _) => at += 1,
                (b'`', _) => drop(open.pop()),
                (b'$', Some(b'{')) => {
                    at += 1;
                    open.push(at);
                }
                _ => {}
            }
        } else {
            match (byte, next) {
                (b'(' | b'[' | b'{' | b'`', _) => open.push(at),
                (b')' | b']' | b'}', _) => {
                    open.pop();
                    angles = 0;
                }
                (b'<', Some(b'<')) => at += 1,
                (b'<', _) => angles += 1,
                (b'>' | b';' | b'=' | b'&' | b'?' | b'+', _) => angles = 0,
                (b'/', Some(b'/')) => {
                    let end = text[at..].find(['\n', '\r']).map_or(text.len(), |length| at + length);
                    comment(at..end);
                    at = end;
                }
                (b'/', Some(b'*')) => match text[at + 2..].find("*/") {
                    Some(length) => {
                        comment(at..at + length + 4);
                        at += length + 3;
                    }
                    None => return Ok(Some(at)),
                },
                (b'\'', _) if mode == Mode::Strict && is_symbol(&text[at + 1..]) => {}
                (b'"' | b'\'', _) => at = string_end(bytes, at).unwrap_or(at),
                _ => {}
            }
        }
        if open.len() > MAX_NESTING || angles > MAX_NESTING {
            return Err(at);
        }
        at += 1;
    }
    Ok(open.pop())
}

fn is_symbol(after_quote: &str) -> bool {
    let mut characters = after_quote.chars();
    characters.next() != Some('\\') && characters.next() != Some('\'')
}

/// The offset of the quote that closes the string at `start`.
pub fn string_end(bytes: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    loop {
        match *bytes.get(at)? {
            b'\\' => at += if bytes[at + 1..].starts_with(b"\r\n") { 3 } else { 2 },
            b'\n' | b'\r' => return None,
            byte if byte == bytes[start] => return Some(at),
            _ => at += 1,
        }
    }
}
