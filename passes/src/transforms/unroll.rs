//! Writes out every round of a short loop whose number of rounds is a constant.
//!
//! ```text
//! for (k = 0; k < 2; k++) sum += a[i + k] * w[k];   →   sum += a[i] * w[0]; sum += a[i + 1] * w[1];
//! ```
//!
//! LLVM would do the same, but too late: now `w[0]` is invariant in the loop around, and an array that is indexed only
//! by constants can be taken apart. Other loops are left whole, since one test in front of them stands for all checks.

use super::preheaders::{self, Prepared};
use super::sccp::go_one_way;
use crate::analysis::effects::allocation_of;
use crate::analysis::{Flow, LoopId};
use crate::edit::{self, Mapping};
use crate::{Context, Outcome, Pass, PassOption, Statistic, Topic};
use asx_ir::{BlockId, Body, Const, Def, Module, OpKind, Value};

pub const PASS: Pass = Pass::function("unroll", "Writes out the rounds of short loops with a constant count.", run)
    .options(&[
        PassOption { name: "rounds", default: 8, doc: "The most rounds that are written out." },
        PassOption { name: "size", default: 700, doc: "The most ops that a loop may become." },
    ])
    .statistics(&[Statistic { name: "loops", doc: "Loops written out." }]);

/// How many levels of a nest one run writes out.
const LEVELS: usize = 3;
/// How deep the loop's test and step are evaluated.
const DEPTH: u32 = 4;

pub(super) struct Unrolling {
    id: LoopId,
    /// The block that ends in the loop's test, and the number of the successor that leaves the loop.
    test: BlockId,
    exit: usize,
    pub rounds: u64,
}

fn run(body: &mut Body, module: &Module, context: &mut Context) -> bool {
    let mut has_changed = false;
    for _ in 0..if context.settings.shrink_level == 0 { LEVELS } else { 0 } {
        let Some(Prepared { flow, changed }) = preheaders::prepare(body, module) else { break };
        let innermost = flow.loops.ids().filter(|&id| flow.height(id) == 0);
        let counted = innermost.filter_map(|id| count_rounds(body, &flow, id, context.option("rounds")));
        let chosen: Vec<Unrolling> = counted.filter(|it| pays(body, &flow, it, context.option("size"))).collect();
        has_changed |= changed || !chosen.is_empty();
        if chosen.is_empty() {
            break;
        }
        context.count("loops", chosen.len());
        let mut mappings = Vec::new();
        for unrolling in &chosen {
            let location = edit::terminator_mut(body, unrolling.test).location;
            context.remark(Topic::Loop, Outcome::Optimized, location, || {
                format!("all {} rounds are written out", unrolling.rounds)
            });
            mappings.extend(unroll(body, &flow, unrolling));
        }
        edit::rejoin_loops(body, &mappings);
    }
    has_changed
}

/// What `value` is while the header's parameter is as `known` says. The first parameter that is met starts at its
/// argument on the way in.
fn evaluate(
    body: &Body,
    value: Value,
    start: &impl Fn(Value) -> Option<Const>,
    known: &mut Option<(Value, Const)>,
    depth: u32,
) -> Option<Const> {
    let Def::Result(op) = body.values[value].def else {
        *known = known.or_else(|| Some((value, start(value)?)));
        return known.filter(|&(param, _)| param == value).map(|(_, constant)| constant);
    };
    let op = &body.ops[op];
    let mut operand = |index: usize| evaluate(body, op.operands[index], start, known, depth.checked_sub(1)?);
    match op.kind {
        OpKind::Const(constant) => Some(constant),
        OpKind::Range { .. } => operand(0),
        OpKind::Binary(binary) => binary.fold(operand(0)?, operand(1)?),
        OpKind::Compare(compare) => compare.fold(operand(0)?, operand(1)?).map(|outcome| Const::I32(outcome.into())),
        _ => None,
    }
}

pub(super) fn count_rounds(body: &Body, flow: &Flow, id: LoopId, most: u64) -> Option<Unrolling> {
    let (header, &[latch]) = (flow.loops[id].header, &flow.loops[id].latches[..]) else { return None };
    let argument = |from: BlockId, param: Value| {
        let index = body.blocks[header].params.iter().position(|&other| other == param)?;
        let mut edges = body.successors(from).iter().filter(|edge| edge.block == header);
        edges.next().filter(|_| edges.next().is_none()).map(|edge| edge.args[index])
    };
    let start = |param| body.as_const(argument(preheaders::preheader(body, flow, id), param)?);
    [header, latch].into_iter().find_map(|test| {
        let branch = body.terminator(test).map(|op| &body.ops[op]).filter(|op| matches!(op.kind, OpKind::Branch(_)))?;
        let exit = branch.successors.iter().position(|edge| !flow.loops.contains(id, edge.block))?;
        let mut known = None;
        for rounds in 0..=most {
            if usize::from(evaluate(body, branch.operands[0], &start, &mut known, DEPTH)?.bits() == 0) == exit {
                return Some(Unrolling { id, test, exit, rounds });
            }
            let (param, _) = known?;
            known = Some((param, evaluate(body, argument(latch, param)?, &start, &mut known, DEPTH)?));
        }
        None
    })
}

fn pays(body: &Body, flow: &Flow, unrolling: &Unrolling, max_size: u64) -> bool {
    let blocks = flow.loops.blocks(unrolling.id);
    let ops = || blocks.iter().flat_map(|&block| &body.blocks[block].ops).map(|&op| &body.ops[op]);
    let is_hot_call = |&block: &BlockId| {
        let calls = |&op| {
            matches!(body.ops[op].kind, OpKind::Call(_) | OpKind::CallValue | OpKind::CallIndirect | OpKind::Alloc(_))
        };
        !flow.is_cold(block) && body.blocks[block].ops.iter().any(calls)
    };
    let size = ops().filter(|op| !matches!(op.kind, OpKind::Const(_) | OpKind::Range { .. })).count() as u64;
    let mut accesses = ops().filter(|op| matches!(op.kind, OpKind::Load(_) | OpKind::Store(_))).peekable();
    let is_nested = flow.loops[unrolling.id].parent.is_some() && accesses.peek().is_some();
    size * unrolling.rounds <= max_size
        && !blocks.iter().any(is_hot_call)
        && (is_nested || accesses.any(|op| allocation_of(body, op.operands[0]).is_some()))
}

/// The copies are the rounds that pass the test. The original blocks come last, and fail it.
pub(super) fn unroll(body: &mut Body, flow: &Flow, &Unrolling { id, test, exit, rounds }: &Unrolling) -> Vec<Mapping> {
    let (header, latch) = (flow.loops[id].header, flow.loops[id].latches[0]);
    let mut from = (preheaders::preheader(body, flow, id), header);
    let mut lead_to = |body: &mut Body, target: BlockId, next: (BlockId, BlockId)| {
        let (source, old) = std::mem::replace(&mut from, next);
        let edges = edit::terminator_mut(body, source).successors.iter_mut();
        edges.filter(|edge| edge.block == old).for_each(|edge| edge.block = target);
    };
    let mappings: Vec<Mapping> = (0..rounds).map(|_| edit::clone_blocks(body, flow.loops.blocks(id))).collect();
    for mapping in &mappings {
        go_one_way(edit::terminator_mut(body, mapping.block(test)), 1 - exit);
        lead_to(body, mapping.block(header), (mapping.block(latch), mapping.block(header)));
    }
    lead_to(body, header, (header, header));
    go_one_way(edit::terminator_mut(body, test), exit);
    mappings
}
