//! The module and LLVM's IR as text, with the source position of each line.

use crate::finish::Finished;
use crate::lines::Lines;
use crate::{Error, Listing};
use asx_ir::Location;
use rustc_hash::FxHashMap;

pub fn wat(finished: &Finished, with_locations: bool) -> Result<Listing, Error> {
    let mut text = String::new();
    let mut locations = Vec::new();
    let bytes = finished.with_names();
    let lines = wasmprinter::Config::new().offsets_and_lines(&bytes, &mut text).map_err(Error::internal)?;
    if with_locations {
        locations.extend(lines.map(|(offset, _)| offset.map_or(Location::NONE, |offset| finished.location_at(offset))));
    } else {
        drop(lines);
    }
    locations.truncate(text.lines().count());
    Ok(Listing { text, locations })
}

/// Joins the text of the units, and takes out the debug information, which is of use only to this function.
pub fn llvm(texts: &[String], lines: Option<&Lines>, with_locations: bool) -> Listing {
    let mut listing = Listing::default();
    for text in texts {
        let positions: FxHashMap<&str, Location> =
            text.lines().filter_map(|line| position_node(line, lines?)).collect();
        for line in text.lines().filter(|line| lines.is_none() || !is_debug_node(line)) {
            let mut location = Location::NONE;
            match line.rsplit_once(" !dbg ") {
                Some((before, after)) => {
                    let (node, rest) = after.split_at(after.find([',', ' ']).unwrap_or(after.len()));
                    location = positions.get(node).copied().unwrap_or(location);
                    listing.text.extend([before.trim_end_matches(','), rest]);
                }
                None => listing.text.push_str(line),
            }
            listing.text.push('\n');
            if with_locations {
                listing.locations.push(location);
            }
        }
    }
    listing
}

fn is_debug_node(line: &str) -> bool {
    line.starts_with("!llvm.dbg") || line.starts_with('!') && line.contains(" !DI")
}

/// Reads `!7 = !DILocation(line: 3, column: 5, …)`, or the like for a function.
fn position_node<'a>(line: &'a str, lines: &Lines) -> Option<(&'a str, Location)> {
    let (node, fields) = line.split_once(" = ").filter(|_| is_debug_node(line))?;
    let field = |name: &str| fields.rsplit_once(name)?.1.split([',', ')']).next()?.parse().ok();
    Some((node, lines.location(field("line: ")?, field("column: ").unwrap_or(0))))
}
