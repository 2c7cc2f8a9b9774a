//! `canonicalize`: folds what one look at an op's operands decides, and tidies the graph.
//!
//! ```text
//!   branch %a, ^test, ^join(0)             branch %a, ^test, ^no
//! ^test: jump ^join(%b)               →  ^test: branch %b, ^yes, ^no
//! ^join(%c): branch %c, ^yes, ^no
//! ```
//!
//! Afterwards each constant exists once, in the entry block.

mod fold;
mod graph;
mod sweep;
mod threading;

use super::dce;
use crate::analysis::effects::may_trap;
use crate::{Context, Pass, PassOption, Statistic, edit};
use asx_ir::{Body, Effect, Level, Module, Op};
pub use fold::{class_id, is_constant};

pub const PASS: Pass = Pass::function(
    "canonicalize",
    "Folds constants and identities, drops unused values and block parameters, merges blocks, and threads a jump \
     past a branch whose outcome it decides.",
    run,
)
.levels(&[Level::Mir, Level::Lowered])
.options(&[PassOption { name: "rounds", default: 6, doc: "The most walks over a function." }])
.statistics(&[
    Statistic { name: "folded", doc: "Ops replaced by something simpler." },
    Statistic { name: "branches", doc: "Branches and switches that became jumps." },
    Statistic { name: "threaded", doc: "Edges led past a branch." },
    Statistic { name: "blocks", doc: "Blocks merged or bypassed." },
]);

fn run(body: &mut Body, module: &Module, cx: &mut Context) -> bool {
    let mut changed = false;
    for _ in 0..cx.option("rounds") {
        let swept = sweep::sweep(body, module, cx);
        changed |= swept.changed | dce::remove_unused(body, is_removable).any();
        let tidied = graph::tidy(body, module);
        cx.count("blocks", tidied.blocks);
        let threaded = threading::thread(body, module);
        cx.count("threaded", threaded);
        changed |= tidied.changed || threaded > 0;
        if !swept.enables_more && !tidied.enables_more && threaded == 0 {
            break;
        }
    }
    edit::compact(body);
    changed
}

/// Without knowing what calls do.
fn is_removable(body: &Body, op: &Op) -> bool {
    matches!(op.kind.effect(), Effect::Pure | Effect::Pinned | Effect::Traps | Effect::Reads | Effect::Allocates)
        && !may_trap(body, op)
}
