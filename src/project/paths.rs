//! Arithmetic on paths that does not ask the file system, so that symbolic links keep their names.

use std::path::{Component, Path, PathBuf};

/// Without `.`, and with `..` only at the start.
pub fn clean(path: &Path) -> PathBuf {
    let mut cleaned = PathBuf::new();
    for component in path.components() {
        match (component, cleaned.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(cleaned.pop()),
            _ => cleaned.push(component),
        }
    }
    if cleaned.as_os_str().is_empty() { ".".into() } else { cleaned }
}

pub fn absolute(path: &Path) -> PathBuf {
    clean(&std::path::absolute(clean(path)).unwrap_or_else(|_| path.into()))
}

/// The way from the folder `base` to `path`, with `/`s.
pub fn relative(path: &Path, base: &Path) -> String {
    let (path, base) = (absolute(path), absolute(base));
    let shared = path.components().zip(base.components()).take_while(|(left, right)| left == right).count();
    let up = base.components().skip(shared).map(|_| "..".into());
    let down = path.components().skip(shared).map(|component| component.as_os_str().to_string_lossy());
    up.chain(down).collect::<Vec<_>>().join("/")
}

pub fn folder_of(file: &Path) -> PathBuf {
    clean(&file.join(".."))
}

/// The `node_modules` folders that Node would search from `folder`, nearest first.
pub fn package_folders(folder: &Path) -> Vec<PathBuf> {
    let real = folder.canonicalize().ok();
    let mut folders: Vec<PathBuf> = Vec::new();
    // A package manager that links packages puts their dependencies beside the real folder.
    for start in real.into_iter().chain([absolute(folder)]) {
        for candidate in start.ancestors().map(|ancestor| ancestor.join("node_modules")) {
            if !folders.contains(&candidate) {
                folders.push(candidate);
            }
        }
    }
    folders
}
