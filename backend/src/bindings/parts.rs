//! Picks from `runtime.js` the declarations that generated code needs.

use rustc_hash::FxHashSet;

const RUNTIME: &str = include_str!("runtime.js");

/// The names with two leading underscores that the code uses, other than as properties or in strings.
fn names(code: &str) -> impl Iterator<Item = &str> {
    let is_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let starts = code.match_indices("__").map(|(start, _)| start);
    starts
        .filter(move |&start| !code[..start].ends_with(|c| is_part(c) || c == '"') && !is_property(&code[..start]))
        .map(move |start| {
            let rest = &code[start..];
            &rest[..rest.find(|c| !is_part(c)).unwrap_or(rest.len())]
        })
}

fn is_property(before: &str) -> bool {
    before.ends_with('.') && !before.ends_with("...")
}

/// The paragraph without its comment, and the name that it declares.
fn declaration(paragraph: &str) -> Option<(&str, &str)> {
    let code = match paragraph.strip_prefix("/**") {
        Some(comment) => comment.split_once("*/")?.1.trim(),
        None => paragraph.trim(),
    };
    let name = ["const ", "let ", "function ", "async function "].iter().find_map(|word| code.strip_prefix(word))?;
    Some((names(name).next().filter(|first| name.starts_with(first))?, code))
}

/// In an order in which each comes after those that it needs at once. `given` are declared by the caller.
pub fn needed_by(code: &str, given: &[&str]) -> String {
    let all: Vec<_> = RUNTIME.split("\n\n").filter_map(declaration).filter(|(name, _)| !given.contains(name)).collect();
    let mut needed = FxHashSet::default();
    let mut pending: Vec<&str> = names(code).collect();
    while let Some(name) = pending.pop() {
        if needed.insert(name) {
            pending.extend(all.iter().filter(|part| part.0 == name).flat_map(|part| names(part.1)));
        }
    }
    let lines = all.iter().filter(|part| needed.contains(part.0)).flat_map(|part| part.1.lines());
    lines.filter(|line| !line.trim().starts_with("/**")).flat_map(|line| [line, "\n"]).collect()
}
