//! Edits that need no grammar: of lines, of what brackets hold, and in a short text of words.

use super::{Change, Edit, removals};
use std::ops::Range;

/// Words are tried once there are so few bytes left.
const SHORT: usize = 2_000;

fn pieces(text: &str, ends_piece: impl Fn(char) -> bool) -> Vec<Range<usize>> {
    let lengths = text.split_inclusive(ends_piece).map(str::len);
    lengths.scan(0, |end, length| Some(std::mem::replace(end, *end + length)..*end)).collect()
}

pub fn edits(text: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    removals(&pieces(text, |character| character == '\n'), &mut edits);
    if text.len() <= SHORT {
        removals(&pieces(text, |character| !character.is_alphanumeric()), &mut edits);
    }
    let mut open = Vec::new();
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => open.push(at),
            b')' | b']' | b'}' => {
                let Some(start) = open.pop() else { continue };
                edits.push(vec![Change::Remove(start + 1..at)]);
                edits.push(vec![Change::Narrow(start..at + 1, start + 1..at)]);
                if byte == b'}' {
                    let line = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
                    edits.push(vec![Change::Remove(line..at + 1)]);
                }
            }
            _ => {}
        }
    }
    edits
}
