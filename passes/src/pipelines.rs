//! The default pipelines, as the text that `--pass-pipeline` takes.

use crate::Settings;
use asx_ir::Level;

/// Cheap enough to run after anything that leaves folded values, repeated loads or dead code behind.
const CLEAN_UP: &str = "canonicalize,cse,load-store,cse,dce,canonicalize";

/// Taking objects apart leaves constant flags and unused parameters behind.
const ESCAPE: &str = "escape,sccp,canonicalize,dce";

/// What runs on `mir` unless the user names a pipeline.
///
/// Calls go first, since what is inlined shows the other passes its checks and objects. Loops go last: they hoist and
/// copy code, which would hide things from the passes before them and cost the inliner room.
pub fn optimization(settings: &Settings) -> String {
    if !optimizes(settings) {
        return "module()".into();
    }
    let for_speed = settings.shrink_level == 0;
    let is_thorough = settings.optimize_level >= 2 || !for_speed;
    let (specialize, guard) = if for_speed && is_thorough { ("specialize,", "guard-calls,") } else { ("", "") };
    let mut steps = vec![format!("global-dce,func(canonicalize,devirtualize),global-dce,arguments,{specialize}inline")];
    if is_thorough {
        steps.push(format!(
            "global-dce,arguments,func(sccp,{CLEAN_UP},{ESCAPE},devirtualize),{specialize}global-dce,{guard}inline"
        ));
    }
    steps.push(format!("global-dce,arguments,constant-data,func({ESCAPE},remove-checks,{CLEAN_UP},{ESCAPE})"));
    if is_thorough {
        steps.push(loops(for_speed));
    }
    format!("module({},global-dce,static-data)", steps.join(","))
}

fn loops(for_speed: bool) -> String {
    let copying = if for_speed { "version-loops,canonicalize,licm,promote,divisors," } else { "" };
    let widening = if for_speed { ",vectorize" } else { "" };
    format!(
        "func(unroll,narrow,canonicalize),constant-data,func(licm,cse,load-store,promote{{reloads=0}},remove-checks,\
         escape,{copying}cse,egraph,remove-checks,dce,canonicalize{widening})"
    )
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
