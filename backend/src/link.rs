//! Joins LLVM's objects with wasm-ld. The result holds code, placeholders as imports, names and line tables.

use crate::Error;
use asx_ir::Arch;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// Names the linker, in place of the search for it.
const VARIABLE: &str = "ASX_WASM_LD";

/// Where the linker may be: beside the compiler as in the npm package, on the path, or where packages put it.
fn candidates() -> Vec<PathBuf> {
    if let Some(path) = std::env::var_os(VARIABLE) {
        return vec![path.into()];
    }
    let beside = std::env::current_exe().ok().map(|path| path.with_file_name("wasm-ld"));
    let usual = ["wasm-ld-22", "/usr/lib/llvm-22/bin/wasm-ld", "wasm-ld"].map(PathBuf::from);
    beside.into_iter().chain(usual).collect()
}

/// With no objects there is nothing to link, and the result is a module with no sections.
pub fn link(objects: &[Vec<u8>], arch: Arch) -> Result<Vec<u8>, Error> {
    if objects.is_empty() {
        return Ok(wasm_encoder::Module::new().finish());
    }
    let temporary = |error: std::io::Error| {
        Error::refused(format!("cannot use a temporary file in {}: {error}", std::env::temp_dir().display()))
    };
    let folder = tempfile::Builder::new().prefix("asx-").tempdir().map_err(temporary)?;
    let mut inputs = Vec::new();
    for (index, object) in objects.iter().enumerate() {
        let path = folder.path().join(format!("{index}.o"));
        std::fs::write(&path, object).map_err(temporary)?;
        inputs.push(path);
    }
    for linker in candidates() {
        let run = Command::new(&linker)
            .args(["-m", arch.name(), "--no-entry", "--import-undefined", "--no-gc-sections", "--no-demangle"])
            .args(["--no-check-features", "--fatal-warnings", "--threads=1", "-o", "-"])
            .args(&inputs)
            .stdin(Stdio::null())
            .output();
        return match run {
            Ok(output) if output.status.success() => Ok(output.stdout),
            Ok(output) => {
                Err(Error::internal(format!("wasm-ld failed: {}", String::from_utf8_lossy(&output.stderr).trim())))
            }
            Err(error) if error.kind() == ErrorKind::NotFound => continue,
            Err(error) => Err(Error::refused(format!("cannot run {}: {error}", linker.display()))),
        };
    }
    Err(Error::refused(format!(
        "cannot find the linker wasm-ld: install LLD 22 (the package lld-22 on Debian and Ubuntu), or set {VARIABLE} to \
         its path"
    )))
}
