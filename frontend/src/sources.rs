//! Finds and parses files. Each is parsed once, however often the checker starts over.

use crate::library::{Library, PREFIX};
use crate::{Loader, Options, SourceFile};
use asx_syntax::{Mode, SyntaxError, ast};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use typed_arena::Arena;

pub struct Source {
    pub file: SourceFile,
    pub mode: Mode,
    /// It is part of the standard library.
    pub standard: bool,
    pub tree: Result<ast::File, Vec<SyntaxError>>,
    line_starts: Vec<u32>,
    /// After each character that is not ASCII: its end, and how many more bytes than UTF-16 units lie before.
    surplus: Vec<(u32, u32)>,
}

impl Source {
    fn new(file: SourceFile, standard: bool) -> Source {
        let mode = if file.name.ends_with(".x") { Mode::Strict } else { Mode::TypeScript };
        let text = &*file.text;
        let line_ends = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let mut surplus = Vec::new();
        if !text.is_ascii() {
            let mut total = 0;
            for (at, c) in text.char_indices().filter(|(_, c)| !c.is_ascii()) {
                total += (c.len_utf8() - c.len_utf16()) as u32;
                surplus.push(((at + c.len_utf8()) as u32, total));
            }
        }
        let line_starts = std::iter::once(0).chain(line_ends).collect();
        Source { tree: asx_syntax::parse(text, mode), line_starts, surplus, mode, standard, file }
    }

    /// The line and column of a byte, from 1. Columns count UTF-16 units, as source maps do.
    pub fn position(&self, offset: u32) -> (u32, u32) {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let units = |offset: u32| match self.surplus.partition_point(|&(end, _)| end <= offset) {
            0 => offset,
            index => offset - self.surplus[index - 1].1,
        };
        (line as u32, units(offset) - units(self.line_starts[line - 1]) + 1)
    }

    pub fn statements(&self) -> &[ast::Stmt] {
        self.tree.as_ref().map_or(&[], |tree| &tree.statements)
    }

    /// Whether the file uses `undefined`, `??` or `?.`, and so cannot have been written for `asc`.
    pub fn knows_undefined(&self) -> bool {
        self.mode == Mode::TypeScript && self.tree.as_ref().is_ok_and(|tree| tree.knows_undefined)
    }

    /// The file's name without its extension.
    pub fn stem(&self) -> &str {
        let name = &self.file.name;
        name.strip_suffix(".ts").or_else(|| name.strip_suffix(".x")).unwrap_or(name)
    }
}

pub struct Sources<'a> {
    pub library: Library<'a>,
    loader: &'a dyn Loader,
    arena: &'a Arena<Source>,
    parsed: RefCell<FxHashMap<(String, bool), &'a Source>>,
}

impl<'a> Sources<'a> {
    pub fn new(options: &'a Options, loader: &'a dyn Loader, arena: &'a Arena<Source>) -> Sources<'a> {
        Sources { library: Library::new(options), loader, arena, parsed: RefCell::default() }
    }

    pub fn parse(&self, file: &SourceFile, standard: bool) -> &'a Source {
        let mut parsed = self.parsed.borrow_mut();
        parsed
            .entry((file.name.clone(), standard))
            .or_insert_with(|| self.arena.alloc(Source::new(file.clone(), standard)))
    }

    pub fn standard(&self, path: &str) -> Option<&'a Source> {
        self.library.file(path).map(|file| self.parse(&file, true))
    }

    /// The file that an import in `from` names. The standard library comes before packages, as in `asc`.
    pub fn resolve(&self, specifier: &str, from: &Source) -> Result<Option<&'a Source>, String> {
        if specifier.ends_with('/') {
            return self.resolve(&format!("{specifier}index"), from);
        }
        let relative = specifier.starts_with("./") || specifier.starts_with("../");
        let beside = || self.standard(join(&from.file.name, specifier).strip_prefix(PREFIX)?);
        let standard = match specifier.split_once("assemblyscript/std/assembly/") {
            Some((_, path)) => self.standard(path),
            None if !relative => self.standard(specifier.trim_start_matches(PREFIX)),
            None if from.standard => beside(),
            None => None,
        };
        if standard.is_some() || from.standard {
            return Ok(standard);
        }
        // The files of a `--lib` folder share one name space with the standard library.
        Ok(self.loader.load(specifier, &from.file)?.map(|file| self.parse(&file, false)).or_else(beside))
    }
}

fn join(file: &str, relative: &str) -> String {
    let mut parts: Vec<&str> = file.split('/').collect();
    parts.pop();
    for part in relative.split('/') {
        match part {
            "." | "" => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
