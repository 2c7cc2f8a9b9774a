//! Bytes to text, however an editor saved them.

use crate::{Diagnostic, Place};
use asx_frontend::syntax::{self, MAX_FILE_SIZE, Mode};
use std::io::Read;
use std::path::Path;

const MAX_IR_SIZE: usize = 32 * MAX_FILE_SIZE;

/// Reads a text file in UTF-8, UTF-16 or UTF-32, or in a legacy code page if that affects only its comments. The text
/// has no byte-order mark, and its lines end in `\n`.
pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    let is_ir = path.extension().is_some_and(|extension| extension == "hir" || extension == "mir");
    let file = std::fs::File::open(path).map_err(|error| Diagnostic::io("read", path, &error))?;
    read_limited(file, path, if is_ir { MAX_IR_SIZE } else { MAX_FILE_SIZE })
}

pub(super) fn read_standard_input() -> Result<String, Diagnostic> {
    read_limited(std::io::stdin(), Path::new("<stdin>"), MAX_IR_SIZE)
}

fn read_limited(input: impl Read, path: &Path, limit: usize) -> Result<String, Diagnostic> {
    let mut bytes = Vec::new();
    input.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(|error| Diagnostic::io("read", path, &error))?;
    if bytes.len() > limit {
        return Err(Diagnostic::error(format!("{} is larger than the limit of {} MiB", path.display(), limit >> 20)));
    }
    decode(&bytes, path)
}

/// The width of a code unit, and whether its high byte comes first. Without a mark, the first character tells: in a
/// program it is nearly always ASCII.
fn layout(bytes: &[u8]) -> (usize, bool) {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => (4, false),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => (4, true),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => (2, false),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => (2, true),
        _ => (1, false),
    }
}

fn decode(bytes: &[u8], path: &Path) -> Result<String, Diagnostic> {
    if bytes.starts_with(b"\0asm") {
        return Err(Diagnostic::error(format!("{} is a WebAssembly module, not source text", path.display())));
    }
    let (width, big_endian) = layout(bytes);
    let units = bytes.chunks(width).map(|unit| {
        let fold = |value, &byte| value << 8 | u32::from(byte);
        let value = if big_endian { unit.iter().fold(0, fold) } else { unit.iter().rfold(0, fold) };
        if unit.len() == width { value } else { 0xDC00 }
    });
    let mut text = Text::default();
    match width {
        1 => {
            for chunk in bytes.utf8_chunks() {
                text.push(chunk.valid());
                chunk.invalid().iter().for_each(|_| text.push_char(None));
            }
        }
        2 => char::decode_utf16(units.map(|unit| unit as u16)).for_each(|character| text.push_char(character.ok())),
        _ => units.for_each(|unit| text.push_char(char::from_u32(unit))),
    }
    let Text { text, faults, .. } = text;
    if faults.is_empty() {
        return Ok(text);
    }
    let is_strict = path.extension().is_some_and(|extension| extension == "x");
    let comments = syntax::comments(&text, if is_strict { Mode::Strict } else { Mode::TypeScript });
    let in_comment = |at: &usize| {
        comments.get(comments.partition_point(|comment| comment.end <= *at)).is_some_and(|comment| comment.contains(at))
    };
    let Some(at) = faults.into_iter().find(|at| !in_comment(at)) else { return Ok(text) };
    let message = match width {
        1 => "this is not UTF-8: the file's encoding seems to be a legacy code page, such as Windows-1252".to_string(),
        _ => format!("this is not valid in the file's encoding, UTF-{}", 8 * width),
    };
    Err(Diagnostic::error(message)
        .at(Place::new(path.to_string_lossy(), text, at..at + 1))
        .help("save the file as UTF-8"))
}

#[derive(Default)]
struct Text {
    text: String,
    /// Where a replacement character stands for bytes that could not be decoded.
    faults: Vec<usize>,
    after_return: bool,
}

impl Text {
    fn push(&mut self, mut part: &str) {
        if self.text.is_empty() {
            part = part.trim_start_matches('\u{feff}');
        }
        if std::mem::replace(&mut self.after_return, part.ends_with('\r')) {
            part = part.strip_prefix('\n').unwrap_or(part);
        }
        if part.contains('\r') {
            self.text += &part.replace("\r\n", "\n").replace('\r', "\n");
        } else {
            self.text += part;
        }
    }

    fn push_char(&mut self, character: Option<char>) {
        if character.is_none() {
            self.faults.push(self.text.len());
        }
        self.push(character.unwrap_or(char::REPLACEMENT_CHARACTER).encode_utf8(&mut [0; 4]));
    }
}
