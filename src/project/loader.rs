//! Finds the files that a program imports: beside it, in `--lib` folders, and in packages.

use super::decode::read_standard_input;
use super::paths::{absolute, clean, folder_of, package_folders, relative};
use super::{Inputs, read_text};
use crate::sources::{LIBRARY, candidates, is_relative, normalize, resolve};
use crate::{Diagnostic, Flags};
use asx_frontend::{Loader, SourceFile};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

pub struct DiskLoader {
    base: PathBuf,
    libraries: Vec<PathBuf>,
    package_paths: Vec<PathBuf>,
    inputs: Inputs,
    files: Mutex<Files>,
}

/// A file is loaded once and has one name, by whatever way it is reached.
#[derive(Default)]
struct Files {
    by_real_path: HashMap<PathBuf, SourceFile>,
    paths: HashMap<String, PathBuf>,
}

fn is_source(path: &Path) -> bool {
    let name = path.to_string_lossy();
    (name.ends_with(".ts") || name.ends_with(".x")) && !name.ends_with(".d.ts")
}

/// `@scope/name` or `name`, and the path inside the package.
fn split_package(specifier: &str) -> (&str, &str) {
    let slashes = usize::from(specifier.starts_with('@'));
    specifier
        .match_indices('/')
        .nth(slashes)
        .map_or((specifier, ""), |(at, _)| (&specifier[..at], &specifier[at + 1..]))
}

impl DiskLoader {
    pub(super) fn new(flags: &Flags, inputs: Inputs) -> DiskLoader {
        DiskLoader {
            base: flags.base_dir.as_deref().unwrap_or(".").into(),
            libraries: flags.lib.iter().map(PathBuf::from).collect(),
            package_paths: flags.path.iter().map(PathBuf::from).collect(),
            inputs,
            files: Mutex::default(),
        }
    }

    fn files(&self) -> std::sync::MutexGuard<'_, Files> {
        self.files.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn read(&self, path: &Path, mut name: String) -> Result<SourceFile, Diagnostic> {
        self.inputs.note(path);
        let real = path.canonicalize().unwrap_or_else(|_| absolute(path));
        let mut files = self.files();
        if let Some(file) = files.by_real_path.get(&real) {
            return Ok(file.clone());
        }
        // Two versions of one package may be installed side by side.
        while files.paths.contains_key(&name) {
            let (folder, file) = name.rsplit_once('/').unwrap_or(("", &name));
            name = format!("{folder}~/{file}");
        }
        let from_here = relative(path, Path::new("."));
        let shown = if path.is_absolute() && from_here.starts_with("../") { clean(path) } else { from_here.into() };
        let text = read_text(if shown.exists() { &shown } else { path })?.into();
        let file = SourceFile { name: name.clone(), path: shown.to_string_lossy().into_owned(), text };
        files.paths.insert(name, path.to_path_buf());
        files.by_real_path.insert(real, file.clone());
        Ok(file)
    }

    /// The first file that `inner`, a path without its ending, may mean in `folder`, and its path from there.
    fn find(&self, folder: &Path, inner: &str) -> Option<(PathBuf, String)> {
        let mut found = candidates(inner).into_iter().map(|file| (clean(&folder.join(&file)), file));
        found.find(|(path, _)| self.inputs.probe(path))
    }

    /// A file named on the command line or in the configuration. Its ending may be left out.
    pub(super) fn entry(&self, path: &Path) -> Result<SourceFile, Diagnostic> {
        if path.file_name().is_some_and(|name| name == "-") {
            let text = read_standard_input()?.into();
            return Ok(SourceFile { name: "stdin".into(), path: "<stdin>".into(), text });
        }
        let guessed = || self.find(Path::new(""), &path.to_string_lossy()).map(|(path, _)| path);
        let path = if self.inputs.probe(path) { path.to_path_buf() } else { guessed().unwrap_or(path.to_path_buf()) };
        self.read(&path, relative(&path, &self.base))
    }

    /// The file that `--runtime` names, from the base folder or in a library.
    pub(super) fn runtime(&self, name: &str) -> Result<SourceFile, Diagnostic> {
        match self.in_libraries(name) {
            Some((path, name)) => self.read(&path, name),
            None => self.entry(&self.base.join(name)),
        }
    }

    /// The source files of a folder in the order of their names, or the one file that `root` is.
    pub(super) fn library(&self, root: &Path, with_subfolders: bool) -> Result<Vec<SourceFile>, Diagnostic> {
        if root.is_file() {
            return Ok(vec![self.read(root, format!("{LIBRARY}{}", relative(root, &folder_of(root))))?]);
        }
        let (mut folders, mut paths) = (vec![root.to_path_buf()], Vec::new());
        while let Some(folder) = folders.pop() {
            self.inputs.note(&folder);
            let listing = folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
            for entry in listing.map_err(|error| Diagnostic::io("read the library", &folder, &error))? {
                match entry.path() {
                    path if entry.file_type().is_ok_and(|kind| kind.is_dir()) => {
                        folders.extend(with_subfolders.then_some(path))
                    }
                    path => paths.extend(is_source(&path).then_some(path)),
                }
            }
        }
        paths.sort();
        paths.iter().map(|path| self.read(path, format!("{LIBRARY}{}", relative(path, root)))).collect()
    }

    fn in_libraries(&self, inner: &str) -> Option<(PathBuf, String)> {
        let found = self.libraries.iter().find_map(|library| self.find(library, inner));
        found.map(|(path, inner)| (path, format!("{LIBRARY}{inner}")))
    }

    fn in_packages(&self, specifier: &str, from: &Path) -> Option<(PathBuf, String)> {
        let (package, inner) = split_package(specifier);
        let folders = [package_folders(from), package_folders(&self.base), self.package_paths.clone()].concat();
        folders.iter().find_map(|folder| {
            let root = folder.join(package);
            if !root.is_dir() {
                self.inputs.note(&root);
                return None;
            }
            let (path, inner) = self.find(&root, inner).or_else(|| self.in_source_folder(&root, inner))?;
            Some((path, format!("{LIBRARY}{package}/{inner}")))
        })
    }

    /// Where a package does not have the file itself: its `ascMain`, or else its `assembly` folder.
    fn in_source_folder(&self, root: &Path, inner: &str) -> Option<(PathBuf, String)> {
        let manifest = read_text(&root.join("package.json")).ok();
        let manifest = manifest.and_then(|text| serde_json::from_str::<serde_json::Value>(&text).ok());
        let main = manifest.as_ref().and_then(|manifest| manifest["ascMain"].as_str()).unwrap_or("assembly/index");
        self.find(root, &normalize(&if inner.is_empty() { main.to_string() } else { format!("{main}/../{inner}") }))
    }

    fn locate(&self, specifier: &str, from: &SourceFile) -> Option<(PathBuf, String)> {
        let folder = self.files().paths.get(&from.name).map(|path| folder_of(path));
        if Path::new(specifier).is_absolute() {
            return self.find(Path::new(""), specifier).map(|(path, _)| (path.clone(), relative(&path, &self.base)));
        }
        if let Some(folder) = folder.as_ref().filter(|_| is_relative(specifier))
            && let Some((path, inner)) = self.find(folder, &normalize(specifier))
        {
            let name = resolve(&format!("./{inner}"), &from.name);
            // `..` may lead out of a library, or out of the base folder and back in.
            let name = if name.starts_with(LIBRARY) { name } else { relative(&path, &self.base) };
            return Some((path, name));
        }
        let name = resolve(specifier, &from.name);
        let inner = name.strip_prefix(LIBRARY)?;
        self.in_libraries(inner).or_else(|| self.in_packages(inner, folder.as_ref().unwrap_or(&self.base)))
    }
}

impl Loader for DiskLoader {
    fn load(&self, specifier: &str, from: &SourceFile) -> Result<Option<SourceFile>, String> {
        let Some((path, name)) = self.locate(&specifier.replace('\\', "/"), from) else { return Ok(None) };
        self.read(&path, name).map(Some).map_err(|error| match (error.place, error.help) {
            (Some(place), Some(help)) => format!("{place}: {}; {help}", error.message),
            _ => error.message,
        })
    }
}
