//! Writes output files so that a failure leaves the earlier ones whole.

use super::paths::folder_of;
use crate::Diagnostic;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Destination {
    StandardOutput,
    File(PathBuf),
}

/// Writes `bytes` to a temporary file that can take the place of `path`, and returns it with the place. A device or
/// a pipe cannot be replaced, so it is written at once.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|file| !file.is_file()) {
        return fs::write(path, bytes).map(|()| None);
    }
    let place = path.canonicalize().unwrap_or_else(|_| path.to_path_buf());
    let folder = folder_of(&place);
    fs::create_dir_all(&folder)?;
    let create = |temporary: &Path| fs::File::create_new(temporary);
    let mut temporary = tempfile::Builder::new().prefix(".asx-").make_in(folder, create)?;
    temporary.as_file_mut().write_all(bytes)?;
    if let Some(existing) = existing {
        temporary.as_file().set_permissions(existing.permissions())?;
    }
    Ok(Some((temporary, place)))
}

/// No file is replaced until all have been written beside their places.
pub fn write_all(outputs: &[(Destination, &[u8])]) -> Result<(), Diagnostic> {
    let mut staged = Vec::new();
    for (destination, bytes) in outputs {
        match destination {
            Destination::File(path) => {
                staged.extend(stage(path, bytes).map_err(|error| Diagnostic::io("write", path, &error))?)
            }
            Destination::StandardOutput => match io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()) {
                Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                    return Err(Diagnostic::io("write", Path::new("the standard output"), &error));
                }
                _ => {}
            },
        }
    }
    for (temporary, place) in staged {
        temporary.persist(&place).map_err(|failure| Diagnostic::io("write", &place, &failure.error))?;
    }
    Ok(())
}
