//! Source maps, version 3. A module is one generated line, whose columns are byte offsets.

use crate::{Position, SourceMapOptions};
use asx_ir::{FileId, Module};
use cranelift_entity::EntityRef;
use indexmap::IndexSet;
use serde_json::json;

pub fn write(module: &Module, options: &SourceMapOptions, positions: &[Position]) -> String {
    let mut files = IndexSet::<FileId>::new();
    let mut mappings = String::new();
    let mut previous = [0i64; 4];
    for &Position { offset, location } in positions {
        // A segment of one field says that the code from there on has no source.
        let mut fields = vec![i64::from(offset)];
        if location.is_known() {
            let file = files.insert_full(location.file).0;
            fields.extend([file as i64, i64::from(location.line) - 1, i64::from(location.column) - 1]);
        }
        if !mappings.is_empty() {
            mappings.push(',');
        }
        for (field, previous) in fields.into_iter().zip(&mut previous) {
            push_quantity(&mut mappings, field - std::mem::replace(previous, field));
        }
    }
    let mut map = json!({
        "version": 3,
        "sourceRoot": options.source_root,
        "sources": files.iter().map(|&file| &module.files[file]).collect::<Vec<_>>(),
        "names": [],
        "mappings": mappings,
    });
    if !options.contents.is_empty() {
        map["sourcesContent"] = json!(files.iter().map(|file| options.contents.get(file.index())).collect::<Vec<_>>());
    }
    map.to_string()
}

/// Appends a base-64 quantity: five bits a digit, lowest first, with the sign in the very lowest bit.
fn push_quantity(text: &mut String, value: i64) {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let mut rest = value.unsigned_abs() << 1 | u64::from(value < 0);
    loop {
        let low = rest & 31;
        rest >>= 5;
        text.push(DIGITS[(low | u64::from(rest != 0) << 5) as usize].into());
        if rest == 0 {
            return;
        }
    }
}
