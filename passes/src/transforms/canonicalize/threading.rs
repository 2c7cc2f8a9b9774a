//! Jump threading: the edges whose arguments decide a small block's branch get a copy of the block that only jumps.
//!
//! A loop's header is never copied, so no loop gains a second entry.

use super::fold::{class_id, decide};
use crate::analysis::Cfg;
use crate::edit;
use crate::transforms::sccp::{go_one_way, taken};
use asx_ir::{BlockId, Body, Const, Def, Effect, Module, OpId, OpKind, Value};
use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;

const MOST_OPS: usize = 6;
/// Bounds the time for each edge, which may have to search the parameters or a switch's cases.
const MOST_PARAMS_OR_CASES: usize = 64;

/// Says how many edges it threaded.
pub fn thread(body: &mut Body, module: &Module) -> usize {
    if !body.layout().iter().skip(1).any(|&block| is_candidate(body, block)) {
        return 0;
    }
    let cfg = Cfg::new(body);
    let mut candidates = SecondaryMap::<BlockId, bool>::with_capacity(body.blocks.len());
    for &block in &cfg.reverse_postorder()[1..] {
        let heads_cycle = cfg.predecessors(block).iter().any(|&from| cfg.position(from) >= cfg.position(block));
        candidates[block] = !heads_cycle && is_candidate(body, block);
    }
    let mut groups = IndexMap::<(BlockId, usize), Vec<(OpId, usize)>>::new();
    for op in cfg.reverse_postorder().iter().filter_map(|&block| body.terminator(block)) {
        for (index, edge) in body.ops[op].successors.iter().enumerate().filter(|(_, edge)| candidates[edge.block]) {
            if let Some(way) = outcome(body, module, edge.block, &edge.args) {
                groups.entry((edge.block, way)).or_default().push((op, index));
            }
        }
    }
    let (mut copies, mut threaded) = (Vec::new(), 0);
    for ((block, way), edges) in groups {
        let mapping = edit::clone_blocks(body, &[block]);
        let copy = mapping.block(block);
        go_one_way(edit::terminator_mut(body, copy), way);
        threaded += edges.len();
        edges.into_iter().for_each(|(op, index)| body.ops[op].successors[index].block = copy);
        copies.extend(mapping.values);
    }
    if threaded > 0 {
        edit::ssa::repair(body, copies);
    }
    threaded
}

fn is_candidate(body: &Body, block: BlockId) -> bool {
    let data = &body.blocks[block];
    let is_cheap = |&op: &OpId| {
        let kind = &body.ops[op].kind;
        *kind == OpKind::KeepAlive || !matches!(kind.effect(), Effect::Unknown | Effect::Allocates)
    };
    (1..=MOST_PARAMS_OR_CASES).contains(&data.params.len())
        && (2..=MOST_PARAMS_OR_CASES).contains(&body.successors(block).len())
        && data.ops.len() <= MOST_OPS
        && data.ops.iter().all(is_cheap)
}

/// The number of the successor that `block` takes when it is entered with `args`.
fn outcome(body: &Body, module: &Module, block: BlockId, args: &[Value]) -> Option<usize> {
    let data = &body.blocks[block];
    let given = |value: Value| data.params.iter().position(|&param| param == value).map(|index| args[index]);
    let branch = &body.ops[body.terminator(block)?];
    let constant = match body.values[branch.operands[0]].def {
        Def::Result(op) if data.ops.contains(&op) => {
            let op = &body.ops[op];
            let tested = given(*op.operands.first()?)?;
            match op.kind {
                OpKind::Compare(compare) if body.as_const(op.operands[1]).is_some() => {
                    Const::I32(decide(body, compare, tested, op.operands[1])?.into())
                }
                OpKind::ClassIdOf => Const::I32(class_id(body, module, tested)? as i32),
                _ => return None,
            }
        }
        _ => body.as_const(given(branch.operands[0])?)?,
    };
    Some(taken(branch, constant))
}
