//! `unroll-arrays`: writes out all the loops that index a small local array, so that `escape` can turn it into values.
//!
//! ```text
//! %t = alloc 8                               %t = alloc 8
//! for %i in 0..2: store %t, %i, f(%i)   →    store %t, 0, f(0); store %t, 1, f(1)
//! ```
//!
//! That saves an allocation and all traffic to memory, so it is worth far more code than `unroll` spends. It is all or
//! nothing: one index that stays variable keeps the array.

use super::canonicalize;
use super::preheaders::{self, Prepared};
use super::unroll::{count_rounds, unroll};
use crate::analysis::effects::allocation_of;
use crate::analysis::{Flow, LoopId};
use crate::{Context, Outcome, Pass, PassOption, Statistic, Topic, edit};
use asx_ir::{BinaryOp, Body, Def, Effect, Module, OpKind, Value};
use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

pub const PASS: Pass = Pass::function(
    "unroll-arrays",
    "Unrolls the loops of known count that keep a small local array from becoming separate values.",
    run,
)
.options(&[PassOption { name: "size", default: 6000, doc: "The most ops that unrolling may add to a function." }])
.statistics(&[Statistic { name: "loops", doc: "Loops unrolled." }]);

const MOST_ROUNDS: u64 = 48;
const LARGEST_ARRAY: u128 = 48 * 8;
const DEEPEST_NEST: usize = 3;
/// What a branch inside a round counts for, in ops: every element may have to be merged after it.
const BRANCH_COST: usize = 100;

fn run(body: &mut Body, module: &Module, cx: &mut Context) -> bool {
    let limit = edit::op_count(body) + cx.option("size") as usize;
    let mut changed = false;
    for _ in 0..DEEPEST_NEST {
        if indexed_arrays(body).is_empty() {
            break;
        }
        let Some(Prepared { flow, changed: prepared }) = preheaders::prepare(body, module) else { break };
        changed |= prepared;
        let chosen = choose(body, &flow, limit.saturating_sub(edit::op_count(body)));
        let unrollings: Vec<_> = chosen.iter().filter_map(|&id| count_rounds(body, &flow, id, MOST_ROUNDS)).collect();
        if unrollings.is_empty() {
            break;
        }
        cx.count("loops", unrollings.len());
        for &id in &chosen {
            let location = edit::terminator_mut(body, flow.loops[id].header).location;
            cx.remark(Topic::Loop, Outcome::Optimized, location, || {
                "written out, to keep a small array in registers".into()
            });
        }
        let mappings: Vec<_> = unrollings.iter().flat_map(|unrolling| unroll(body, &flow, unrolling)).collect();
        edit::rejoin_loops(body, &mappings);
        cx.nested(&canonicalize::PASS, body, module);
        changed = true;
    }
    changed
}

/// The small allocations that nothing but loads and stores can see, each with its indices that are not constant.
fn indexed_arrays(body: &Body) -> IndexMap<Value, Vec<Value>> {
    let mut arrays = IndexMap::<Value, Vec<Value>>::new();
    let size = |array: Value| body.as_const(body.defining_op(array)?.operands[0]);
    for op in edit::ops(body) {
        if let (OpKind::Load(_), &[base, index]) | (OpKind::Store(_), &[base, index, _]) = (&op.kind, &op.operands[..])
            && body.as_const(index).is_none()
            && let Some(array) = allocation_of(body, base)
            && size(array).is_some_and(|size| size.bits() <= LARGEST_ARRAY)
        {
            arrays.entry(array).or_default().push(index);
        }
    }
    if arrays.is_empty() {
        return arrays;
    }
    let mut escaping = FxHashSet::default();
    for op in edit::ops(body) {
        let harmless = match op.kind {
            OpKind::Load(_) | OpKind::SizeOf | OpKind::KeepAlive | OpKind::RefToAddress | OpKind::Compare(_) => 2,
            OpKind::Binary(BinaryOp::Add) => 1,
            OpKind::Store(_) => op.operands.len() - 1,
            _ => 0,
        };
        escaping.extend(op.uses().skip(harmless).filter_map(|value| allocation_of(body, value)));
    }
    arrays.retain(|array, _| !escaping.contains(array));
    arrays
}

/// The loop of known count whose header takes `param`, starting from a constant, with that count.
fn counted_loop(body: &Body, flow: &Flow, param: Value) -> Option<(LoopId, usize)> {
    let Def::Param(header) = body.values[param].def else { return None };
    let id = flow.loops.headed_by(header)?;
    let position = body.blocks[header].params.iter().position(|&other| other == param)?;
    body.as_const(body.successors(preheaders::preheader(body, flow, id))[0].args[position])?;
    Some((id, count_rounds(body, flow, id, MOST_ROUNDS)?.rounds as usize))
}

/// Adds the parameters from which pure ops compute `index`, or fails if anything else goes into it.
fn parameters_of(body: &Body, index: Value, depth: u32, params: &mut Vec<Value>) -> Option<()> {
    let Some(op) = body.defining_op(index) else {
        params.push(index);
        return Some(());
    };
    let is_arithmetic = matches!(op.kind.effect(), Effect::Pure | Effect::Traps | Effect::Pinned);
    let depth = depth.checked_sub(1).filter(|_| is_arithmetic)?;
    op.operands.iter().try_for_each(|&operand| parameters_of(body, operand, depth, params))
}

/// The innermost of the loops to unroll. An array counts only if all its loops fit in `room`.
fn choose(body: &Body, flow: &Flow, mut room: usize) -> Vec<LoopId> {
    let loops = &flow.loops;
    let mut sizes = SecondaryMap::<LoopId, usize>::new();
    for &block in loops.order() {
        let forks = body.successors(block).len() > 1 && loops.headed_by(block).is_none();
        let size = body.blocks[block].ops.len() + if forks { BRANCH_COST } else { 0 };
        loops.innermost(block).into_iter().for_each(|id| sizes[id] += size);
    }
    for id in loops.ids() {
        loops[id].parent.into_iter().for_each(|parent| sizes[parent] += sizes[id]);
    }
    let mut wanted = IndexMap::<LoopId, usize>::new();
    for indices in indexed_arrays(body).values() {
        let mut params = Vec::new();
        let found = indices.iter().try_for_each(|&index| parameters_of(body, index, 5, &mut params));
        params.sort_unstable();
        params.dedup();
        let needed: Option<IndexMap<_, _>> =
            found.and_then(|()| params.iter().map(|&p| counted_loop(body, flow, p)).collect());
        let Some(needed) = needed else { continue };
        let copies = |id: LoopId| {
            let counts = loops.ancestors(id).filter_map(|id| needed.get(&id).or(wanted.get(&id)));
            counts.fold(1, |product: usize, &count| product.saturating_mul(count))
        };
        let added =
            needed.keys().filter(|&id| !wanted.contains_key(id)).map(|&id| sizes[id].saturating_mul(copies(id)));
        if let Some(left) = room.checked_sub(added.fold(0, usize::saturating_add)) {
            room = left;
            wanted.extend(needed);
        }
    }
    let outer: FxHashSet<LoopId> = wanted.keys().flat_map(|&id| loops.ancestors(id).skip(1)).collect();
    wanted.into_keys().filter(|id| !outer.contains(id)).collect()
}
