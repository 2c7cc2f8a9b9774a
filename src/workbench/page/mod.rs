//! The page of `asx explain --html`: one file that holds its style, its script and its data.

mod changes;

pub use changes::Changes;

use super::explain::Note;
use asx_frontend::SourceFile;
use asx_ir::{FileId, Location};
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// One level of the program: the id of its pane, its title, its text and the location of each line.
pub type Level<'a> = (&'static str, &'static str, &'a str, &'a [Location]);

/// Numbers the lines of all files in a row, from 1. The user's files come first.
struct Origins {
    /// For each of the module's files, the number of its first line and how many it has.
    files: Vec<(usize, usize)>,
    order: Vec<usize>,
}

impl Origins {
    /// A file of a package or of the library is left out unless some code comes from it.
    fn new(sources: &[SourceFile], entry: Option<usize>, library: &BTreeSet<FileId>, levels: &[Level]) -> Origins {
        let number = |file: FileId| file.as_u32() as usize;
        let used: BTreeSet<usize> = levels.iter().flat_map(|level| level.3).map(|at| number(at.file)).collect();
        let library: BTreeSet<usize> = library.iter().copied().map(number).collect();
        let is_foreign = |file: usize| sources[file].name.starts_with('~');
        let mut order: Vec<usize> =
            (0..sources.len()).filter(|&file| used.contains(&file) || !is_foreign(file)).collect();
        order
            .sort_by_key(|&file| (Some(file) != entry, library.contains(&file), is_foreign(file), &sources[file].name));
        let (mut files, mut next) = (vec![(0, 0); sources.len()], 1);
        for &file in &order {
            files[file] = (next, sources[file].text.split('\n').count());
            next += files[file].1;
        }
        Origins { files, order }
    }

    fn of(&self, location: Location) -> usize {
        match self.files.get(location.file.as_u32() as usize) {
            Some(&(first, count)) if (1..=count).contains(&(location.line as usize)) => {
                first + location.line as usize - 1
            }
            _ => 0,
        }
    }

    fn all(&self, locations: impl Iterator<Item = Location>) -> Vec<usize> {
        locations.map(|location| self.of(location)).collect()
    }
}

fn change(change: &changes::Change, origins: &Origins) -> Value {
    let lines = || change.lines.iter();
    let count = |sign: char| lines().filter(|line| line.0 == sign).count();
    let touched: BTreeSet<usize> = lines().filter(|line| line.0 != ' ').map(|line| origins.of(line.2)).collect();
    json!({
        "title": change.title,
        "text": lines().map(|(sign, text, _)| format!("{sign}{text}")).collect::<Vec<_>>().join("\n"),
        "origins": origins.all(lines().map(|line| line.2)),
        "added": count('+'),
        "removed": count('-'),
        "touched": touched,
    })
}

/// `sources` are in the order of the module's files, and the page opens on the one numbered `entry`.
pub fn render(
    sources: &[SourceFile],
    entry: Option<usize>,
    library: &BTreeSet<FileId>,
    levels: &[Level],
    notes: &[Note],
    changes: &Changes,
) -> String {
    let origins = Origins::new(sources, entry, library, levels);
    let source = |&file: &usize| {
        let text = sources[file].text.replace("\r\n", "\n");
        json!({ "name": sources[file].name, "text": text, "first": origins.files[file].0 })
    };
    let level = |&(id, title, text, locations): &Level| json!({ "id": id, "title": title, "text": text, "origins": origins.all(locations.iter().copied()) });
    let remark = |note: &Note| {
        let (origin, column, outcome) = (origins.of(note.location), note.location.column, note.outcome.name());
        json!({ "origin": origin, "column": column, "outcome": outcome, "message": note.message, "by": note.credit() })
    };
    let data = json!({
        "sources": origins.order.iter().map(source).collect::<Value>(),
        "levels": levels.iter().map(level).collect::<Value>(),
        "remarks": notes.iter().map(remark).collect::<Value>(),
        "changes": changes.changes.iter().map(|it| change(it, &origins)).collect::<Value>(),
    });
    // With no `<` in it, the data can neither end its element nor open a comment. It goes in last, so that
    // nothing in it is taken for a placeholder.
    let data = data.to_string().replace('<', "\\u003c");
    let page = include_str!("page.html").replacen("{style}", include_str!("page.css"), 1);
    page.replacen("{script}", include_str!("page.js"), 1).replacen("{data}", &data, 1)
}
