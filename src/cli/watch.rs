//! `--watch`. It polls the inputs of the last build, which works on every file system, also across a container's wall.

use super::{BuildArgs, Terminal};
use crate::project::Inputs;
use crate::{Diagnostic, Severity, guarded};
use asx_passes::Registry;
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(150);
/// An editor may save a file in several steps.
const SETTLE: Duration = Duration::from_millis(50);

pub fn watch(args: &BuildArgs, registry: &Registry, terminal: &Terminal) -> ! {
    let note = |message: String| terminal.report(&Diagnostic::new(Severity::Info, message));
    loop {
        let (inputs, start) = (Inputs::default(), Instant::now());
        let built = guarded(|| args.build(inputs.clone(), registry, terminal));
        note(match built.unwrap_or_else(|internal| Err(terminal.fail(internal))) {
            Ok(()) => format!("built in {:.2} s; watching for changes", start.elapsed().as_secs_f64()),
            Err(_) => "the build failed; watching for changes".to_string(),
        });
        let changed = loop {
            std::thread::sleep(POLL);
            if let Some(path) = inputs.changed() {
                break path;
            }
        };
        std::thread::sleep(SETTLE);
        note(format!("{} changed", changed.display()));
    }
}
