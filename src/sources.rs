//! Sources in memory, and the rules by which an import names a file.

use asx_frontend::{Loader, SourceFile};
use std::collections::BTreeMap;

/// What the names of files in packages and libraries start with.
pub const LIBRARY: &str = "~lib/";

pub fn is_relative(specifier: &str) -> bool {
    matches!(specifier.split('/').next(), Some("." | ".."))
}

/// Resolves the `.` and `..` in a path with `/`s.
pub fn normalize(path: &str) -> String {
    let mut parts: Vec<&str> = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// The name that `specifier` stands for in the file `from`, still without its ending.
pub fn resolve(specifier: &str, from: &str) -> String {
    if is_relative(specifier) {
        normalize(&format!("{from}/../{specifier}"))
    } else {
        format!("{LIBRARY}{}", normalize(specifier.trim_start_matches(LIBRARY)))
    }
}

/// The files that a name without its ending may mean, in the order in which they are tried.
pub fn candidates(name: &str) -> Vec<String> {
    let written = (name.ends_with(".ts") || name.ends_with(".x")).then(|| name.to_string());
    let folder = if name.is_empty() { String::new() } else { format!("{name}/") };
    let guessed = [".ts", ".x"].map(|ending| format!("{name}{ending}"));
    let indexes = ["index.ts", "index.x"].map(|index| format!("{folder}{index}"));
    let compiled = name.strip_suffix(".js").map(|stem| format!("{stem}.ts"));
    written.into_iter().chain(guessed).chain(indexes).chain([format!("{name}.d.ts")]).chain(compiled).collect()
}

/// A program in memory. A name such as `~lib/package/index.ts` is found by `import … from "package"`.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: BTreeMap<String, SourceFile>,
    entries: Vec<SourceFile>,
}

fn source(name: &str, text: &str) -> SourceFile {
    SourceFile { name: normalize(name), path: name.to_string(), text: text.into() }
}

impl Sources {
    pub fn new() -> Sources {
        Sources::default()
    }

    /// Adds a file whose exports become the module's. Its extension, `.ts` or `.x`, picks the language.
    pub fn entry(mut self, name: &str, text: &str) -> Sources {
        self.entries.push(source(name, text));
        self.file(name, text)
    }

    /// Adds a file that others may import.
    pub fn file(mut self, name: &str, text: &str) -> Sources {
        self.files.insert(normalize(name), source(name, text));
        self
    }

    pub fn entries(&self) -> &[SourceFile] {
        &self.entries
    }
}

impl Loader for Sources {
    fn load(&self, specifier: &str, from: &SourceFile) -> Result<Option<SourceFile>, String> {
        Ok(candidates(&resolve(specifier, &from.name)).iter().find_map(|name| self.files.get(name)).cloned())
    }
}

#[cfg(test)]
mod tests {
    use super::resolve;

    #[test]
    fn imports_name_files_as_asc_names_them() {
        assert_eq!(resolve("./b", "assembly/a.ts"), "assembly/b");
        assert_eq!(resolve("../../up", "assembly/a.ts"), "../up");
        assert_eq!(resolve("..", "a/b/c.ts"), "a");
        assert_eq!(resolve("@scope/package/x", "a.ts"), "~lib/@scope/package/x");
        assert_eq!(resolve("./y", "~lib/package/index.ts"), "~lib/package/y");
    }
}
