//! Shrinks a program while it goes on showing a fault.
//!
//! Source that parses is cut along its syntax tree. IR text and source that does not parse are cut by lines and
//! brackets. Every edit makes the text shorter, so reduction ends, and it ends where no single edit keeps the fault.

mod lines;
mod tree;

use asx_frontend::syntax::{self, Mode};
use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Source(Mode),
    Ir,
    Other,
}

impl Language {
    pub fn of(path: &Path) -> Language {
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("ts") => Language::Source(Mode::TypeScript),
            Some("x") => Language::Source(Mode::Strict),
            Some("hir" | "mir") => Language::Ir,
            _ => Language::Other,
        }
    }

    fn accepts(self, text: &str) -> bool {
        match self {
            Language::Source(mode) => syntax::parse(text, mode).is_ok(),
            Language::Ir => asx_ir::text::parse(text).is_ok(),
            Language::Other => true,
        }
    }
}

/// Puts something in place of a range.
#[derive(Clone, Debug)]
enum Change {
    Remove(Range<usize>),
    /// Keeps only the second range, which lies inside the first.
    Narrow(Range<usize>, Range<usize>),
    Replace(Range<usize>, &'static str),
}

impl Change {
    fn parts<'a>(&self, text: &'a str) -> (Range<usize>, &'a str) {
        match self {
            Change::Remove(range) => (with_its_lines(text, range.clone()), ""),
            Change::Narrow(range, kept) => (range.clone(), &text[kept.clone()]),
            Change::Replace(range, new) => (range.clone(), new),
        }
    }
}

/// A range that has its lines to itself takes them along.
fn with_its_lines(text: &str, range: Range<usize>) -> Range<usize> {
    let before = text[..range.start].trim_end_matches([' ', '\t']);
    match text[range.end..].trim_start_matches([' ', '\t']).strip_prefix('\n') {
        Some(after) if before.is_empty() || before.ends_with('\n') => before.len()..text.len() - after.len(),
        _ => range,
    }
}

/// Changes that are made together, in the order of their places.
type Edit = Vec<Change>;

fn gain(text: &str, edit: &Edit) -> usize {
    edit.iter().map(|change| change.parts(text)).map(|(range, new)| range.len().saturating_sub(new.len())).sum()
}

fn apply(text: &str, edit: &Edit) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for (range, new) in edit.iter().map(|change| change.parts(text)) {
        if range.start >= done {
            result = result + &text[done..range.start] + new;
            done = range.end;
        }
    }
    result + &text[done..]
}

/// Tells an edit from the others, also after edits elsewhere have moved it.
fn identity(text: &str, edit: &Edit) -> (String, String) {
    const CONTEXT: usize = 24;
    let (range, new) = edit[0].parts(text);
    let around =
        text.floor_char_boundary(range.start.saturating_sub(CONTEXT))..text.ceil_char_boundary(range.end + CONTEXT);
    (text[around].into(), format!("{} {} {new}", edit.len(), range.len()))
}

/// Removals of all the items, of each half, each quarter and so on down to each item.
fn removals(items: &[Range<usize>], edits: &mut Vec<Edit>) {
    let mut size = items.len();
    while size > 0 {
        edits.extend(items.chunks(size).map(|run| vec![Change::Remove(run[0].start..run[run.len() - 1].end)]));
        size = if size == 1 { 0 } else { size.div_ceil(2) };
    }
}

/// The edits that save most come first.
fn edits(text: &str, language: Language) -> Vec<Edit> {
    let mut edits = match language {
        Language::Source(mode) => tree::edits(text, mode).unwrap_or_else(|| lines::edits(text)),
        Language::Ir | Language::Other => lines::edits(text),
    };
    edits.retain(|edit| gain(text, edit) > 0);
    edits.sort_by_cached_key(|edit| std::cmp::Reverse(gain(text, edit)));
    edits
}

/// The smallest text found that `keeps` accepts; `text` itself is taken to be one. Each text that it accepts is
/// shorter than the last. If `text` parses, only texts that parse are tried.
pub fn reduce<E>(text: &str, language: Language, keeps: &mut dyn FnMut(&str) -> Result<bool, E>) -> Result<String, E> {
    let must_parse = language.accepts(text);
    let (mut text, mut refused) = (text.to_string(), HashSet::new());
    let hasher = std::hash::RandomState::new();
    loop {
        let (length, mut tried) = (text.len(), HashSet::new());
        'edited: loop {
            for edit in edits(&text, language) {
                if !tried.insert(std::hash::BuildHasher::hash_one(&hasher, identity(&text, &edit))) {
                    continue;
                }
                let candidate = apply(&text, &edit);
                let is_new = candidate.len() < text.len()
                    && refused.insert(std::hash::BuildHasher::hash_one(&hasher, &candidate));
                if is_new && (!must_parse || language.accepts(&candidate)) && keeps(&candidate)? {
                    text = candidate;
                    continue 'edited;
                }
            }
            break;
        }
        if text.len() == length {
            return Ok(text);
        }
    }
}
