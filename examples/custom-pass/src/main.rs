//! The whole asx command line, with one more pass. `docs/research.md` walks through it.

mod drop_checks;
mod repeated;

use asx::passes::Registry;
use std::process::ExitCode;

fn main() -> ExitCode {
    let mut registry = Registry::default();
    registry.add(drop_checks::PASS);
    asx::cli::main(registry)
}
