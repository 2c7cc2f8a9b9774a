//! Merges the remarks that say the same, and prints them under their source lines.

use asx_frontend::SourceFile;
use asx_ir::Location;
use asx_passes::{Outcome, Remark, Topic};
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet};

/// A longer source line is shown only up to here.
const LONGEST_LINE: usize = 160;

/// All the remarks that say the same of one place.
pub struct Note {
    pub location: Location,
    pub topic: Topic,
    pub outcome: Outcome,
    pub message: String,
    pub pass: &'static str,
    /// The functions that held the code: inlining makes copies.
    pub functions: BTreeSet<String>,
}

impl Note {
    /// Who made the remark, and on which copies.
    pub fn credit(&self) -> String {
        let names: Vec<String> = self.functions.iter().take(2).map(|name| without_paths(name)).collect();
        let more = self.functions.len() - names.len();
        format!(
            "{} in {}{}",
            self.pass,
            names.join(", "),
            if more > 0 { format!(" and {more} more") } else { String::new() }
        )
    }
}

/// `Array<Point>#push` for `~lib/array/Array<lib/shapes/Point>#push`, wherever it stands in the text.
fn without_paths(text: &str) -> String {
    let pieces = text.split_inclusive([' ', '<', '>', ',', '(', ')']);
    pieces.map(|piece| &piece[piece.rfind('/').map_or(0, |slash| slash + 1)..]).collect()
}

/// In order of location.
pub fn gather(remarks: Vec<Remark>) -> Vec<Note> {
    let mut merged: BTreeMap<_, (&'static str, BTreeSet<String>)> = BTreeMap::new();
    for remark in remarks {
        let key = (remark.location, remark.topic, without_paths(&remark.message), remark.outcome);
        merged.entry(key).or_insert((remark.pass, BTreeSet::new())).1.insert(remark.function);
    }
    let note = |((location, topic, message, outcome), (pass, functions))| Note {
        location,
        topic,
        outcome,
        message,
        pass,
        functions,
    };
    merged.into_iter().map(note).collect()
}

pub fn json(notes: &[Note], sources: &[SourceFile]) -> String {
    let object = |note: &Note| {
        json!({
            "file": sources.get(note.location.file.as_u32() as usize).map(|source| &source.path),
            "line": note.location.line,
            "column": note.location.column,
            "topic": note.topic.name(),
            "outcome": note.outcome.name(),
            "message": note.message,
            "pass": note.pass,
            "functions": note.functions,
        })
    };
    notes.iter().map(|note| format!("{}\n", object(note))).collect()
}

pub fn text(notes: &[Note], sources: &[SourceFile]) -> String {
    let mut text = String::new();
    for in_file in notes.chunk_by(|note, next| note.location.file == next.location.file) {
        let Some(source) = sources.get(in_file[0].location.file.as_u32() as usize) else { continue };
        let lines: Vec<&str> = source.text.lines().collect();
        for on_line in in_file.chunk_by(|note, next| note.location.line == next.location.line) {
            let line = on_line[0].location.line;
            let code = lines.get(line as usize - 1).map_or("", |code| code.trim());
            // Control characters from a source file must not reach the terminal.
            let code: String =
                code.chars().take(LONGEST_LINE).map(|it| if it.is_control() { ' ' } else { it }).collect();
            text += &format!("{}:{line}: {code}\n", source.path);
            for note in on_line {
                let sign = if note.outcome == Outcome::Optimized { '+' } else { '-' };
                text += &format!("  {sign} column {}: {} [{}]\n", note.location.column, note.message, note.credit());
            }
            text.push('\n');
        }
    }
    text + &totals(notes)
}

/// For each topic, at how many places it was optimized, kept, or both in different copies. A loop has remarks of
/// several kinds, which do not add up.
fn totals(notes: &[Note]) -> String {
    let mut totals: BTreeMap<Topic, [usize; 3]> = BTreeMap::new();
    let places = notes.chunk_by(|note, next| (note.location, note.topic) == (next.location, next.topic));
    for place in places.filter(|place| place[0].topic != Topic::Loop) {
        let all = |outcome| place.iter().all(|note| note.outcome == outcome);
        let column = [all(Outcome::Optimized), all(Outcome::Kept)].iter().position(|&all| all).unwrap_or(2);
        totals.entry(place[0].topic).or_default()[column] += 1;
    }
    if totals.is_empty() {
        return if notes.is_empty() { "There are no remarks.\n" } else { "" }.to_owned();
    }
    let rows = totals
        .iter()
        .map(|(topic, [optimized, kept, both])| format!("{:14}{optimized:>11}{kept:>8}{both:>6}\n", topic.name()));
    format!("{:14}+ optimized  - kept  both\n{}", "places", rows.collect::<String>())
}
