//! The default pipelines, as the text that `--pass-pipeline` takes.

use crate::Settings;
use asx_ir::Level;

/// What runs on `mir` unless the user names a pipeline.
pub fn optimization(settings: &Settings) -> String {
    let mut steps: Vec<&str> = Vec::new();
    if optimizes(settings) {
        steps.push("func()");
    }
    format!("module({})", steps.join(","))
}

/// What takes a module from the level `from` to the next.
pub fn lowering(from: Level, _settings: &Settings) -> String {
    let steps = match from {
        Level::Hir => "lower-hir",
        Level::Mir => "lower-calls,lower-alloc,rooting,lower-heap",
        Level::Lowered => "",
    };
    format!("module({steps})")
}

fn optimizes(settings: &Settings) -> bool {
    !settings.llvm_alone && (settings.optimize_level > 0 || settings.shrink_level > 0)
}
