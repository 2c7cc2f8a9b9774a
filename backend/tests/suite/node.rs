//! Runs a script on Node, in a folder with the given files.

use std::process::Command;

const PRELUDE: &str = "
    import assert from 'node:assert/strict';
    import fs from 'node:fs';
    const load = (file, imports) => new WebAssembly.Instance(new WebAssembly.Module(fs.readFileSync(file)), imports).exports;
";

/// Gives what the script prints.
pub fn run(files: &[(&str, &[u8])], script: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let main = format!("{PRELUDE}{script}");
    for (name, bytes) in files.iter().chain(&[("main.mjs", main.as_bytes())]) {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let output =
        Command::new("node").arg("main.mjs").current_dir(folder.path()).output().expect("Node 24 is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
