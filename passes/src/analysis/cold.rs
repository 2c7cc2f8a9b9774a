//! Which blocks rarely run.

use super::Cfg;
use asx_ir::{BlockId, Body, OpKind};
use cranelift_entity::SecondaryMap;

/// The blocks that end in a trap, and those reached only by unlikely branches. A loop counts as hot wherever it lies.
pub fn cold_blocks(body: &Body, cfg: &Cfg) -> SecondaryMap<BlockId, bool> {
    let mut cold = SecondaryMap::with_default(true);
    for (position, &block) in cfg.reverse_postorder().iter().enumerate() {
        let Some(terminator) = body.terminator(block).map(|op| &body.ops[op]) else { continue };
        if position == 0 || cfg.predecessors(block).iter().any(|&from| cfg.position(from) >= Some(position)) {
            cold[block] = false;
        }
        cold[block] |= terminator.kind == OpKind::Trap;
        if !cold[block] {
            for (index, successor) in terminator.successors.iter().enumerate() {
                cold[successor.block] &= terminator.kind == OpKind::Branch(Some(index == 1));
            }
        }
    }
    cold
}
