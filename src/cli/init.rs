//! `asx init`.

use super::Terminal;
use crate::project::{Destination, write_all};
use crate::{Diagnostic, Failed};
use clap::{Args, ValueHint};
use std::path::PathBuf;

const FILES: [(&str, &str); 7] = [
    ("package.json", include_str!("template/manifest.json")),
    ("asconfig.json", include_str!("template/asconfig.json")),
    ("assembly/index.ts", include_str!("template/assembly/index.ts")),
    ("assembly/tsconfig.json", include_str!("template/assembly/tsconfig.json")),
    ("tests/index.js", include_str!("template/tests/index.js")),
    ("index.html", include_str!("template/index.html")),
    (".gitignore", include_str!("template/gitignore")),
];

#[derive(Args)]
pub struct InitArgs {
    /// The project's folder. Files that are already there are kept
    #[arg(default_value = ".", value_name = "DIR", value_hint = ValueHint::DirPath)]
    folder: PathBuf,
}

pub fn init(args: &InitArgs, terminal: &Terminal) -> Result<(), Failed> {
    if args.folder.exists() && !args.folder.is_dir() {
        return Err(terminal.fail(Diagnostic::error(format!("{} is a file, not a folder", args.folder.display()))));
    }
    let (mut outputs, mut summary) = (Vec::new(), String::new());
    for (name, text) in FILES {
        let path = args.folder.join(name);
        let is_new = path.symlink_metadata().is_err();
        summary += &format!("{} {name}\n", if is_new { "made" } else { "kept" });
        outputs.extend(is_new.then_some((Destination::File(path), text.as_bytes())));
    }
    write_all(&outputs).map_err(|error| terminal.fail(error))?;
    terminal.output(&format!(
        "{summary}
In {}:
  asx                            builds build/release.wasm and its JavaScript bindings
  asx run --invoke greet world   runs a function
  npm test                       builds the debug target and tests it
  npm install                    fetches the typings for your editor
",
        if args.folder.as_os_str() == "." { "this folder".into() } else { args.folder.to_string_lossy() }
    ))
}
