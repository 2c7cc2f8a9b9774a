//! A limit study: how much faster would a program be if the index checks that are left in its loops were free?
//!
//! ```text
//! ^loop:                                  ^loop:
//!   mir.check index %ok              →      %x = mir.load i32 %data, %i
//!   %x = mir.load i32 %data, %i
//! ```
//!
//! The result is not safe: an index out of range is no longer caught.

use crate::repeated::CalledInLoops;
use asx::ir::{Body, Fault, Module, OpKind};
use asx::passes::{Context, Outcome, Pass, PassOption, Statistic, Topic, require};

pub const PASS: Pass = Pass::function("drop-checks", "Drops the index checks in loops, to measure their cost.", run)
    .requires(&[require::<CalledInLoops>])
    .options(&[PassOption { name: "all-faults", default: 0, doc: "Also drop null checks, casts and the rest." }])
    .statistics(&[Statistic { name: "dropped", doc: "Checks that were dropped, by their fault." }]);

fn run(body: &mut Body, _: &Module, context: &mut Context) -> bool {
    let all_faults = context.option("all-faults") != 0;
    let mut changed = false;
    for block in context.get::<CalledInLoops>().repeated_blocks(context.function(), body) {
        body.blocks[block].ops.retain(|&op| match body.ops[op].kind {
            OpKind::Check(fault) if all_faults || fault == Fault::Index => {
                context.count(&format!("dropped:{}", fault.name()), 1);
                let message = || format!("{} check dropped, without a proof", fault.name());
                context.remark(Topic::Check, Outcome::Optimized, body.ops[op].location, message);
                changed = true;
                false
            }
            _ => true,
        });
    }
    changed
}
