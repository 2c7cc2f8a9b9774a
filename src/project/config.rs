//! `asconfig.json`. The command line comes first, then a file's target, then its `options`, then the file that it
//! `extends`. The first to set an option decides it, but lists add up.

use super::paths::{absolute, clean, folder_of, package_folders, relative};
use super::{Configuration, Inputs, read_text};
use crate::sources::is_relative;
use crate::{Diagnostic, Flags, Place, Severity};
use serde_json::{Map, Value, json};
use std::path::{Path, PathBuf};

type Layer = Map<String, Value>;

const PATHS: [&str; 5] = ["outFile", "textFile", "lib", "path", "std"];
/// Options whose value may be left out. In a file that is written `true`.
const OPTIONAL_VALUES: [&str; 2] = ["sourceMap", "exportStart"];
const COMMAND_LINE_ONLY: [&str; 2] = ["config", "target"];

fn layer_of(flags: &Flags) -> Layer {
    match serde_json::to_value(flags) {
        Ok(Value::Object(layer)) => layer,
        _ => unreachable!("flags are a struct of plain values"),
    }
}

/// Makes the paths of a layer start from the current folder in place of `folder`.
fn anchor(layer: &mut Layer, folder: &Path) {
    for (_, value) in layer.iter_mut().filter(|(name, _)| PATHS.contains(&name.as_str())) {
        let paths = match value {
            Value::Array(paths) => &mut paths[..],
            path => std::slice::from_mut(path),
        };
        for path in paths {
            if let Some(text) = path.as_str().filter(|text| !matches!(*text, "" | "-")) {
                *path = clean(&folder.join(text.replace('\\', "/"))).to_string_lossy().into();
            }
        }
    }
}

/// Adds what `lower` says and `merged` does not.
fn merge(merged: &mut Layer, lower: Layer) {
    let items = |name: &str| merged.get(name).and_then(Value::as_array).cloned().unwrap_or_default();
    let (enabled, disabled) = (items("enable"), items("disable"));
    for (name, mut value) in lower {
        if let Value::Array(items) = &mut value {
            items.retain(|item| match name.as_str() {
                "enable" => !disabled.contains(item),
                "disable" => !enabled.contains(item),
                _ => true,
            });
        }
        match (merged.get_mut(&name), value) {
            (None, value) => drop(merged.insert(name, value)),
            (Some(Value::Array(upper)), Value::Array(mut items)) if !upper.is_empty() => {
                items.retain(|item| !upper.contains(item));
                upper.extend(items);
            }
            _ => {}
        }
    }
}

struct File {
    path: PathBuf,
    text: String,
    root: Layer,
}

impl File {
    fn read(path: PathBuf) -> Result<File, Diagnostic> {
        let text = read_text(&path)?;
        let shown = path.to_string_lossy();
        // The JSON parser recurses, and no configuration comes near this.
        if text.matches(['[', '{']).count() > 10_000 {
            return Err(Diagnostic::error(format!("{shown} has more than the limit of 10000 lists and objects")));
        }
        let root = match jsonc_parser::parse_to_serde_value(&text, &Default::default()) {
            Ok(Some(Value::Object(root))) => root,
            Ok(None) => Layer::new(),
            Ok(Some(_)) => {
                return Err(Diagnostic::error("a configuration is a JSON object").at(Place::new(shown, text, 0..0)));
            }
            Err(error) => {
                let place = Place::new(shown, text, error.range().start..error.range().end);
                return Err(Diagnostic::error(format!(
                    "this is not valid JSON: {}",
                    error.kind().to_string().to_lowercase()
                ))
                .at(place));
            }
        };
        Ok(File { path, text, root })
    }

    /// The place of the last of `keys`, each of which lies inside the one before.
    fn place(&self, keys: &[&str]) -> Place {
        let range = keys.iter().fold(0..0, |outer, key| {
            let quoted = format!("\"{key}\"");
            self.text[outer.end..]
                .find(&quoted)
                .map_or(outer.clone(), |at| outer.end + at..outer.end + at + quoted.len())
        });
        Place::new(self.path.to_string_lossy(), self.text.as_str(), range)
    }

    fn fault(&self, keys: &[&str], wanted: &str) -> Diagnostic {
        Diagnostic::error(format!("`{}` must be {wanted}", keys[keys.len() - 1])).at(self.place(keys))
    }

    fn object(&self, keys: &[&str]) -> Result<Option<&Layer>, Diagnostic> {
        let mut object = &self.root;
        for (index, key) in keys.iter().enumerate() {
            let Some(value) = object.get(*key) else { return Ok(None) };
            object = value.as_object().ok_or_else(|| self.fault(&keys[..=index], "an object"))?;
        }
        Ok(Some(object))
    }

    /// The options under `keys`, in the shapes of [`Flags`].
    fn layer(&self, keys: &[&str], notes: &mut Vec<Diagnostic>) -> Result<Layer, Diagnostic> {
        let (shapes, mut layer) = (layer_of(&Flags::default()), Layer::new());
        for (name, value) in self.object(keys)?.into_iter().flatten().filter(|(_, value)| !value.is_null()) {
            let keys = [keys, &[name.as_str()]].concat();
            let Some(shape) = shapes.get(name).filter(|_| !COMMAND_LINE_ONLY.contains(&name.as_str())) else {
                let message = format!("`{name}` is no option of a configuration, and is ignored");
                notes.push(Diagnostic::new(Severity::Warning, message).at(self.place(&keys)));
                continue;
            };
            let accepts = |value: &Value| serde_json::from_value::<Flags>(json!({ name: value })).is_ok();
            let value = match value {
                Value::Bool(false) if OPTIONAL_VALUES.contains(&name.as_str()) || name == "disableWarning" => {
                    Value::Null
                }
                Value::Bool(true) if OPTIONAL_VALUES.contains(&name.as_str()) => json!(""),
                Value::Bool(true) if name == "disableWarning" => json!([]),
                Value::Number(code) if name == "disableWarning" => json!([code]),
                // JSON has one kind of number, so `4.0` is 4.
                Value::Number(number) if number.is_f64() => {
                    number.as_f64().and_then(|it| it.to_string().parse::<u64>().ok()).map_or(value.clone(), Value::from)
                }
                Value::String(items) if shape.is_array() => items.split(',').map(str::trim).collect(),
                Value::String(digits) if accepts(&json!(0)) => digits.parse::<u64>().map_or(value.clone(), Value::from),
                _ => value.clone(),
            };
            if !accepts(&value) {
                let kinds = [
                    (json!(true), "true or false"),
                    (json!(0), "a whole number that is not negative"),
                    (json!(""), "a string"),
                    (json!([0]), "a list of numbers"),
                ];
                let wanted =
                    kinds.iter().find(|(sample, _)| accepts(sample)).map_or("a list of strings", |(_, kind)| kind);
                return Err(self.fault(&keys, wanted));
            }
            layer.insert(name.clone(), value);
        }
        anchor(&mut layer, &folder_of(&self.path));
        Ok(layer)
    }

    fn entries(&self) -> Result<Vec<PathBuf>, Diagnostic> {
        let entries = self.root.get("entries").cloned().unwrap_or(json!([]));
        let entries: Vec<String> =
            serde_json::from_value(entries).map_err(|_| self.fault(&["entries"], "a list of paths"))?;
        Ok(entries.iter().map(|entry| clean(&folder_of(&self.path).join(entry.replace('\\', "/")))).collect())
    }

    /// The file that this one extends, beside it or in a package.
    fn parent(&self, inputs: &Inputs) -> Result<Option<PathBuf>, Diagnostic> {
        let Some(extends) = self.root.get("extends") else { return Ok(None) };
        let extends = extends.as_str().ok_or_else(|| self.fault(&["extends"], "a path"))?;
        let folder = folder_of(&self.path);
        let packages = if is_relative(extends) { Vec::new() } else { package_folders(&folder) };
        let packages = packages.iter().map(|packages| PathBuf::from(relative(packages, Path::new("."))));
        let places = packages.chain([folder]).map(|folder| clean(&folder.join(extends)));
        let mut files =
            places.flat_map(|path| [path.clone(), path.with_added_extension("json"), path.join("asconfig.json")]);
        let missing = || Diagnostic::error(format!("cannot find `{extends}`")).at(self.place(&["extends"]));
        files.find(|file| inputs.probe(file)).map(Some).ok_or_else(missing)
    }
}

impl Configuration {
    /// Merges the command line with the configuration files. They are noted in `inputs`, also if this fails.
    pub fn read(entries: &[PathBuf], flags: &Flags, inputs: Inputs) -> Result<Configuration, Diagnostic> {
        let base = Path::new(flags.base_dir.as_deref().unwrap_or("."));
        let mut entries: Vec<PathBuf> = entries.iter().map(|entry| clean(&base.join(entry))).collect();
        let unset = layer_of(&Flags::default());
        let mut merged: Layer = layer_of(flags).into_iter().filter(|(name, value)| unset[name] != *value).collect();
        anchor(&mut merged, base);
        // IR text must not take the place of a module that the configuration names.
        if flags.emit.is_some() {
            merged.entry("outFile").or_insert(json!(""));
        }
        let target = flags.target.as_deref().unwrap_or("release");
        let first = clean(&base.join(flags.config.as_deref().unwrap_or("asconfig.json")));
        let mut next = Some(first).filter(|first| inputs.probe(first) || flags.config.is_some());
        let (mut seen, mut targets, mut notes) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(path) = next.filter(|path| !seen.contains(&absolute(path))) {
            seen.push(absolute(&path));
            let file = File::read(path)?;
            targets.extend(file.object(&["targets"])?.into_iter().flat_map(|targets| targets.keys().cloned()));
            merge(&mut merged, file.layer(&["targets", target], &mut notes)?);
            merge(&mut merged, file.layer(&["options"], &mut notes)?);
            entries.extend(file.entries()?);
            next = file.parent(&inputs)?;
        }
        if flags.target.is_some() && !targets.iter().any(|known| known == target) {
            let known = if targets.is_empty() { "none".to_string() } else { targets.join(", ") };
            notes.push(Diagnostic::new(
                Severity::Warning,
                format!("the configuration has no target `{target}`; it has {known}"),
            ));
        }
        merged.retain(|_, value| !value.is_null());
        let passes = flags.passes.clone();
        let flags = Flags { passes, ..serde_json::from_value(merged.clone().into()).expect("each layer was checked") };
        for (name, value) in unset.into_iter().filter(|(_, value)| value.is_boolean()) {
            merged.entry(name).or_insert(value);
        }
        let paths: Vec<_> = entries.iter().map(|entry| entry.to_string_lossy()).collect();
        let shown = json!({ "options": merged, "entries": paths });
        Ok(Configuration { flags, entries, notes, inputs, shown })
    }
}
