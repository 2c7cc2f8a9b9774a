//! Loading files, and following imports to exports.

use super::Scope;
use crate::prelude::*;
use crate::sources::Source;
use crate::{Diagnostic, Runtime, Severity, SourceFile};
use asx_ir::FileId;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

pub struct File<'a> {
    pub source: &'a Source,
    pub scope: ScopeId,
    pub exports: IndexMap<&'a str, Export<'a>>,
    /// `export * from`
    pub stars: Vec<&'a ast::ModulePath>,
    /// Where each `module "name"` stands.
    pub modules: Vec<(u32, &'a str)>,
    imports: FxHashMap<&'a str, Res<FileId>>,
    /// What `import * as` gives.
    namespace: Option<ElementId>,
    /// Its top-level statements have run or are running. Until then its variables are lazy.
    pub started: bool,
}

#[derive(Clone, Copy)]
pub enum Export<'a> {
    Element(ElementId),
    Local(&'a ast::Ident),
    Import(&'a ast::ModulePath, Option<&'a ast::Ident>),
}

/// The file that a statement imports or exports from.
pub fn imported_path(statement: &Stmt) -> Option<&ast::ModulePath> {
    match &statement.kind {
        StmtKind::Import(ast::Import { from, .. }) | StmtKind::Export(ast::Export::All { from, .. }) => Some(from),
        StmtKind::Export(ast::Export::Names { from, .. }) => from.as_ref(),
        _ => None,
    }
}

impl<'a> Checker<'a> {
    /// Binds the runtime, the libraries, the entry files and all that those import. Gives the entry files.
    pub fn load_program(&mut self, entries: &[SourceFile]) -> Res<Vec<FileId>> {
        let entries: Vec<FileId> = entries.iter().map(|file| self.add_file(self.sources.parse(file, false))).collect();
        for library in &self.options.libraries {
            let file = self.add_file(self.sources.parse(library, false));
            self.start.libraries.push(file);
        }
        let runtime = match &self.options.runtime {
            Runtime::Incremental => self.standard_file("rt/index-incremental"),
            Runtime::Minimal => self.standard_file("rt/index-minimal"),
            Runtime::Stub => self.standard_file("rt/index-stub"),
            Runtime::Custom(file) => Some(self.add_file(self.sources.parse(file, false))),
        };
        let Some(runtime) = runtime else {
            self.diagnostics.push(Diagnostic::unplaced(Severity::Error, "the standard library has no runtime".into()));
            return Err(Failed);
        };
        self.start.runtime = Some(runtime);
        // Any of these files may declare a `@global`. The rest of the standard library is loaded on demand.
        let mut loaded: IndexSet<FileId> = self.files.keys().collect();
        let mut next = 0;
        while let Some(&file) = loaded.get_index(next) {
            let source = self.files[file].source;
            if !source.standard || source.stem().starts_with("~lib/rt") {
                let paths = source.statements().iter().filter_map(imported_path);
                let wanted = paths.filter(|path| !source.standard || path.path.starts_with("./"));
                loaded.extend(wanted.filter_map(|path| self.imported_file(file, path).ok()));
            }
            next += 1;
        }
        if self.files.values().any(|file| file.source.tree.is_err()) {
            return Err(Failed);
        }
        for file in self.start.libraries.clone() {
            for (name, element) in self.all_exports(file) {
                self.declare_global(name, element);
            }
        }
        self.instantiate_core_classes()?;
        Ok(entries)
    }

    pub fn declare_global(&mut self, name: &str, element: ElementId) {
        if !self.options.aliases.iter().any(|alias| alias.0 == name) {
            self.globals.insert(name.into(), Some(element));
        }
    }

    pub fn standard_file(&mut self, path: &str) -> Option<FileId> {
        Some(self.add_file(self.sources.standard(path)?))
    }

    fn add_file(&mut self, source: &'a Source) -> FileId {
        if let Some(&file) = self.file_ids.get(&std::ptr::from_ref(source)) {
            return file;
        }
        let file = self.module.files.push(source.file.name.clone());
        self.file_ids.insert(source, file);
        self.types.strict.in_use |= source.mode == asx_syntax::Mode::Strict;
        let scope = self.scopes.push(Scope {
            parent: None,
            file,
            names: FxHashMap::default(),
            types: FxHashMap::default(),
            hidden: Vec::new(),
            owner: None,
            class: None,
            prefix: format!("{}/", source.stem()).into(),
            ambient: None,
        });
        self.files.push(File {
            source,
            scope,
            exports: IndexMap::new(),
            stars: Vec::new(),
            modules: Vec::new(),
            imports: FxHashMap::default(),
            namespace: None,
            started: false,
        });
        let _ = self.on_demand(scope, Span::default(), |checker| {
            for error in source.tree.as_ref().err().into_iter().flatten() {
                checker.error(error.span, &error.message);
            }
            source.statements().iter().for_each(|statement| checker.bind(statement));
            Ok(())
        });
        file
    }

    pub fn imported_file(&mut self, from: FileId, path: &'a ast::ModulePath) -> Res<FileId> {
        if let Some(&known) = self.files[from].imports.get(path.path.as_str()) {
            return known;
        }
        let found = self.on_demand(self.files[from].scope, path.span, |checker| {
            match checker.sources.resolve(&path.path, checker.source()) {
                Ok(Some(source)) => Ok(checker.add_file(source)),
                Ok(None) => checker.fail(path.span, format!("cannot find the file `{}`", path.path)),
                Err(reason) => checker.fail(path.span, reason),
            }
        });
        self.files[from].imports.insert(&path.path, found);
        found
    }

    /// The export `name` of the file at `path`, or with no name that file as a namespace.
    pub fn follow_import(
        &mut self,
        from: FileId,
        path: &'a ast::ModulePath,
        name: Option<&'a ast::Ident>,
    ) -> Res<ElementId> {
        let file = self.imported_file(from, path)?;
        let Some(name) = name else { return Ok(self.file_namespace(file)) };
        match self.export_of(file, &name.name) {
            Some(element) => Ok(element),
            None => self.on_demand(self.files[from].scope, name.span, |checker| {
                checker.fail(name.span, format!("`{}` has no export `{}`", path.path, name.name))
            }),
        }
    }

    fn file_namespace(&mut self, file: FileId) -> ElementId {
        let known = self.files[file].namespace;
        let element = known.unwrap_or_else(|| self.new_element(self.files[file].source.stem(), Meaning::File(file)));
        *self.files[file].namespace.insert(element)
    }

    pub fn export_of(&mut self, file: FileId, name: &str) -> Option<ElementId> {
        self.find_export(file, name, &mut Vec::new())
    }

    /// `visited` ends the search in files that export from each other.
    fn find_export(&mut self, file: FileId, name: &str, visited: &mut Vec<(FileId, String)>) -> Option<ElementId> {
        let mut export = self.files[file].exports.get(name).copied();
        if let Some(Export::Local(local)) = export {
            export = match self.scopes[self.files[file].scope].names.get(local.name.as_str()) {
                Some(&Binding::Element(element)) => Some(Export::Element(element)),
                Some(&Binding::Import(path, name)) => Some(Export::Import(path, name)),
                _ => return self.global(&local.name),
            };
        }
        if let Some(Export::Element(element)) = export {
            return Some(element);
        }
        if visited.iter().any(|seen| seen.0 == file && seen.1 == name) {
            return None;
        }
        visited.push((file, name.into()));
        if let Some(Export::Import(path, inner)) = export {
            let other = self.imported_file(file, path).ok()?;
            let Some(inner) = inner else { return Some(self.file_namespace(other)) };
            return self.find_export(other, &inner.name, visited);
        }
        if self.files[file].source.standard
            && visited.len() == 1
            && let Some(builtin) = self.builtin(name).or_else(|| self.exported_elsewhere(file, name))
        {
            return Some(builtin);
        }
        let stars = if name == "default" { Vec::new() } else { self.files[file].stars.clone() };
        stars.into_iter().find_map(|path| {
            let other = self.imported_file(file, path).ok()?;
            self.find_export(other, name, visited)
        })
    }

    /// A global name may be imported from another of the library's files than the one that declares it here.
    fn exported_elsewhere(&mut self, file: FileId, name: &str) -> Option<ElementId> {
        let declaring = self.standard_file(self.sources.library.declaring(name)?)?;
        if declaring == file { None } else { self.export_of(declaring, name) }
    }

    /// Every export of a file, those of its `export *` included.
    pub fn all_exports(&mut self, file: FileId) -> Vec<(&'a str, ElementId)> {
        let (mut files, mut names) = (IndexSet::from([file]), IndexSet::new());
        let mut next = 0;
        while let Some(&current) = files.get_index(next) {
            names.extend(self.files[current].exports.keys().copied());
            for path in self.files[current].stars.clone() {
                files.extend(self.imported_file(current, path).ok());
            }
            next += 1;
        }
        names.into_iter().filter_map(|name| Some((name, self.export_of(file, name)?))).collect()
    }
}
