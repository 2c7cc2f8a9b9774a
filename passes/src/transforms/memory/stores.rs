//! Drops a store that a later one in its block overwrites before anything can see it.
//!
//! The host sees all memory after a trap, and the collector reads objects, so either keeps the earlier store.

use super::cells::{Touch, may_meet, touch};
use crate::analysis::Effects;
use asx_ir::{Body, Effect, Module};

/// How many later stores are remembered.
const WINDOW: usize = 16;

pub fn remove_overwritten(body: &mut Body, module: &Module, effects: &Effects) -> usize {
    let mut removed = 0;
    let mut later: Vec<Touch> = Vec::new();
    for block in body.layout().to_vec() {
        later.clear();
        let mut ops = std::mem::take(&mut body.blocks[block].ops);
        let before = ops.len();
        ops.reverse();
        ops.retain(|&id| match touch(body, module.target.arch, id) {
            Some(touch) if !touch.in_bounds => {
                later.clear();
                true
            }
            Some(store) if store.stored.is_some() => {
                let is_seen = !later.iter().any(|other| other.cell == store.cell);
                later.drain(..(later.len() + 1).saturating_sub(WINDOW));
                later.extend(is_seen.then_some(store));
                is_seen
            }
            Some(load) => {
                later.retain(|store| !may_meet(body, store, &load));
                true
            }
            None if later.is_empty() || body.ops[id].kind.effect() == Effect::Pure => true,
            None => {
                let summary = effects.of_op(body, &body.ops[id]);
                let sees_all = summary.traps || summary.diverges || summary.collects_at_all;
                later.retain(|store| !sees_all && !effects.may_read(&summary, store.cell.state));
                true
            }
        });
        ops.reverse();
        removed += before - ops.len();
        body.blocks[block].ops = ops;
    }
    removed
}
