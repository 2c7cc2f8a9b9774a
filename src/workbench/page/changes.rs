//! Records what each run of a pass does to each function, as a diff.

use asx_ir::text::{Listing, Printer};
use asx_ir::{FuncId, Location, Module};
use asx_passes::{Error, Event, Hook};
use similar::{Algorithm, DiffOp, capture_diff_slices};
use std::collections::{HashMap, HashSet};

/// How many unchanged lines are shown on each side of a change.
const CONTEXT: usize = 3;

/// A line of a diff: `+`, `-` or a space, the text, and where it comes from.
pub type Line = (char, String, Location);

pub struct Change {
    pub title: String,
    pub lines: Vec<Line>,
}

#[derive(Default)]
pub struct Changes {
    /// Each function as it was after the last pass.
    latest: HashMap<FuncId, Listing>,
    pub changes: Vec<Change>,
}

fn listing(module: &Module, function: FuncId) -> Listing {
    let function = &module.functions[function];
    let printer = Printer::new(module).without_locations().with_ids();
    if function.body.is_empty() { Listing::default() } else { printer.function(function) }
}

impl Changes {
    pub fn new(module: &Module) -> Changes {
        let latest = module.functions.keys().map(|function| (function, listing(module, function))).collect();
        Changes { latest, changes: Vec::new() }
    }
}

impl Hook for Changes {
    fn after(&mut self, event: &Event, changed: bool) -> Result<(), Error> {
        let module = event.module;
        for function in crate::workbench::functions_of(event).filter(|_| changed) {
            let new = listing(module, function);
            let old = self.latest.entry(function).or_default();
            if old.text != new.text {
                let title = format!("{} on {}", event.pass.name, module.functions[function].name);
                self.changes.push(Change { title, lines: diff(old, &new) });
                *old = new;
            }
        }
        Ok(())
    }
}

/// The pairs of line numbers that stay. Lines that only one side has are set aside first: a pass that rewrites a
/// whole function would otherwise take time in the square of its length.
fn common_lines(old: &[&str], new: &[&str]) -> Vec<(usize, usize)> {
    fn shared<'a>(lines: &[&'a str], other: &[&str]) -> (Vec<usize>, Vec<&'a str>) {
        let other: HashSet<&str> = other.iter().copied().collect();
        lines.iter().copied().enumerate().filter(|(_, line)| other.contains(line)).unzip()
    }
    let ((old_numbers, old_shared), (new_numbers, new_shared)) = (shared(old, new), shared(new, old));
    let mut pairs = Vec::new();
    for op in capture_diff_slices(Algorithm::Patience, &old_shared, &new_shared) {
        if let DiffOp::Equal { old_index, new_index, len } = op {
            pairs.extend((0..len).map(|step| (old_numbers[old_index + step], new_numbers[new_index + step])));
        }
    }
    pairs
}

fn diff(old: &Listing, new: &Listing) -> Vec<Line> {
    let (old_lines, new_lines): (Vec<_>, Vec<_>) = (old.text.lines().collect(), new.text.lines().collect());
    let mut all = Vec::new();
    let mut next = (0, 0);
    for (in_old, in_new) in common_lines(&old_lines, &new_lines).into_iter().chain([(old_lines.len(), new_lines.len())])
    {
        all.extend((next.0..in_old).map(|line| ('-', old_lines[line], old.locations[line])));
        all.extend((next.1..in_new).map(|line| ('+', new_lines[line], new.locations[line])));
        all.extend(new_lines.get(in_new).map(|&text| (' ', text, new.locations[in_new])));
        next = (in_old + 1, in_new + 1);
    }
    let mut lines: Vec<Line> = Vec::new();
    for (index, &(sign, text, location)) in all.iter().enumerate() {
        let near = &all[index.saturating_sub(CONTEXT)..all.len().min(index + CONTEXT + 1)];
        if near.iter().any(|line| line.0 != ' ') {
            lines.push((sign, text.to_owned(), location));
        } else if lines.last().is_none_or(|last| last.1 != "…") {
            lines.push((' ', "…".to_owned(), Location::NONE));
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diff_shows_changes_with_their_surroundings() {
        let listing = |words: &str| Listing { text: words.replace(' ', "\n"), locations: vec![Location::NONE; 20] };
        let lines = diff(&listing("a b c d e f g h i j k l"), &listing("a b c d e X g i h j k l m"));
        let shown: Vec<String> =
            lines.iter().map(|(sign, text, _)| format!("{sign}{text}").trim().to_owned()).collect();
        assert_eq!(shown[..7], ["…", "c", "d", "e", "-f", "+X", "g"]);
        let side = |other: char| lines.iter().filter(|line| line.0 != other).map(|line| &*line.1).collect::<String>();
        assert_eq!((side('+'), side('-')), ("…cdefghijkl".to_owned(), "…cdeXgihjklm".to_owned()));
    }
}
