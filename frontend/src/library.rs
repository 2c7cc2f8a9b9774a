//! The standard library's files, and which of them declares each global name.

use crate::{Options, SourceFile};
use include_dir::{Dir, include_dir};
use rustc_hash::FxHashMap;

static EMBEDDED: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/../std");

pub const PREFIX: &str = "~lib/";

const KEYWORDS: &[&str] =
    &["declare", "abstract", "function", "class", "interface", "namespace", "const", "let", "var", "enum", "type"];

pub struct Library<'a> {
    /// By path below the library's folder.
    texts: FxHashMap<&'a str, &'a str>,
    globals: FxHashMap<&'a str, &'a str>,
}

impl<'a> Library<'a> {
    pub fn new(options: &'a Options) -> Library<'a> {
        let mut texts = FxHashMap::default();
        match &options.standard_library {
            Some(files) => texts.extend(files.iter().map(|file| (file.name.trim_start_matches(PREFIX), &*file.text))),
            None => collect(&EMBEDDED, &mut texts),
        }
        // Scanning for export lines is far cheaper than parsing files that the program may never use.
        let top_level = texts.iter().filter(|(path, _)| !path.contains('/'));
        let globals =
            top_level.flat_map(|(&path, text)| text.lines().filter_map(exported_name).map(move |name| (name, path)));
        Library { globals: globals.collect(), texts }
    }

    /// The file at `path`, which may lack its extension or name a folder with an index.
    pub fn file(&self, path: &str) -> Option<SourceFile> {
        ["", ".ts", ".x", "/index.ts"].iter().find_map(|suffix| {
            let path = format!("{path}{suffix}");
            let text = *self.texts.get(path.as_str())?;
            let name = format!("{PREFIX}{path}");
            Some(SourceFile { path: name.clone(), name, text: text.into() })
        })
    }

    /// The path of the top-level file that exports `name`.
    pub fn declaring(&self, name: &str) -> Option<&'a str> {
        self.globals.get(name).copied()
    }
}

fn collect<'a>(dir: &'a Dir<'a>, texts: &mut FxHashMap<&'a str, &'a str>) {
    texts.extend(dir.files().filter_map(|file| Some((file.path().to_str()?, file.contents_utf8()?))));
    dir.dirs().for_each(|dir| collect(dir, texts));
}

fn exported_name(line: &str) -> Option<&str> {
    let rest = if line.starts_with('@') { line.split_once(" export ")?.1 } else { line.strip_prefix("export ")? };
    let is_name = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    rest.split(|c| !is_name(c)).find(|word| !KEYWORDS.contains(word)).filter(|word| !word.is_empty())
}
