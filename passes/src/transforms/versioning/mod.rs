//! Loop versioning: one test in front of a loop picks a copy of it that has no checks.
//!
//! ```text
//! for (i = 0; i < n; i++) {         if (n <= a.length) for (i = 0; i < n; i++) use(a[i]);
//!   check(i < a.length);      →     else for (i = 0; i < n; i++) { check(i < a.length); use(a[i]); }
//!   use(a[i]);
//! }
//! ```
//!
//! The original loop stays as the fallback, so an access that fails does so in the same round, with the same stores
//! done. Branches to the slow path of a store, or to a throw, count as checks. No op is copied twice in one run.

mod bounds;
mod guard;
mod induction;
mod plan;
mod polynomial;
mod scope;
mod steady;

use super::preheaders::{self, Prepared};
use super::sccp::go_one_way;
use crate::analysis::conditions::Conditions;
use crate::analysis::effects::Effects;
use crate::analysis::ranges::Ranges;
use crate::analysis::{Flow, Layouts, LoopId};
use crate::edit::{self, Mapping};
use crate::{Context, Outcome, Pass, PassOption, Statistic, Topic, require};
use asx_ir::{BinaryOp, Body, Builder, Def, Module, OpId, OpKind, Successor};
use cranelift_entity::SecondaryMap;
use plan::{Plan, Reason};
use rustc_hash::FxHashSet;
use scope::Facts;

pub const PASS: Pass = Pass::function(
    "version-loops",
    "Tests a loop's checks once in front of it, and runs a copy without them if the test holds.",
    run,
)
.requires(&[require::<Effects>, require::<Layouts>])
.options(&[
    PassOption { name: "size", default: 1500, doc: "The most ops in a loop that is copied." },
    PassOption { name: "ops-per-check", default: 40, doc: "The most ops that are copied for each check that goes." },
])
.statistics(&[
    Statistic { name: "loops", doc: "Loop nests that got a check-free copy." },
    Statistic { name: "checks", doc: "Checks and slow paths that the copies lack." },
    Statistic { name: "kept", doc: "Checks and slow paths that stay in loops." },
]);

/// The most levels of loops inside one that is copied.
const MAX_HEIGHT: u32 = 4;
/// A loop with no more rounds than this does not pay for a test of its own.
const FEW_ROUNDS: i128 = 3;
/// What a call that stays in the loop counts for, in ops.
const CALL_COST: usize = 30;

/// What is to be done with one loop and those inside it.
#[derive(Default)]
struct Choice {
    copies: Vec<(LoopId, Plan)>,
    kept: Vec<(OpId, Reason)>,
}

struct Chooser<'a> {
    facts: Facts<'a>,
    max_size: usize,
    ops_per_check: usize,
    /// The ops in each loop.
    sizes: SecondaryMap<LoopId, usize>,
}

fn run(body: &mut Body, module: &Module, context: &mut Context) -> bool {
    let is_for_size = context.settings.shrink_level > 0;
    let prepared = if is_for_size { None } else { preheaders::prepare(body, module) };
    let Some(Prepared { flow, changed }) = prepared else {
        remark_on_checks(body, context, |_| {
            Some(if is_for_size { Reason::OptimizingForSize } else { Reason::OutsideLoops })
        });
        return false;
    };
    let conditions = Conditions::new(body, &flow.cfg, &flow.dominators);
    let (effects, layouts) = (context.get::<Effects>(), context.get::<Layouts>());
    let ranges = Ranges::new(body, &flow.cfg, &conditions, &layouts);
    let facts =
        Facts { body, flow: &flow, conditions: &conditions, ranges: &ranges, effects: &effects, layouts: &layouts };
    let choice = Chooser::new(facts, context).choose();
    remark_on_checks(body, context, |block| flow.loops.innermost(block).is_none().then_some(Reason::OutsideLoops));
    report(body, &flow, &choice, context);
    if choice.copies.is_empty() {
        return changed;
    }
    let mappings: Vec<Mapping> =
        choice.copies.iter().map(|(id, plan)| copy_loop(body, module, &flow, &conditions, *id, plan)).collect();
    edit::rejoin_loops(body, &mappings);
    true
}

impl<'a> Chooser<'a> {
    fn new(facts: Facts<'a>, context: &Context) -> Chooser<'a> {
        let loops = &facts.flow.loops;
        let mut sizes = SecondaryMap::<LoopId, usize>::new();
        for &block in loops.order() {
            if let Some(id) = loops.innermost(block) {
                let cost = |&op: &OpId| match facts.body.ops[op].kind {
                    OpKind::Const(_) | OpKind::Range { .. } | OpKind::Jump => 0,
                    OpKind::Call(_) | OpKind::CallIndirect | OpKind::CallValue | OpKind::Alloc(_)
                        if !facts.flow.is_cold(block) =>
                    {
                        CALL_COST
                    }
                    _ => 1,
                };
                sizes[id] += facts.body.blocks[block].ops.iter().map(cost).sum::<usize>();
            }
        }
        for id in loops.ids() {
            if let Some(parent) = loops[id].parent {
                sizes[parent] += sizes[id];
            }
        }
        Chooser {
            facts,
            sizes,
            max_size: context.option("size") as usize,
            ops_per_check: context.option("ops-per-check") as usize,
        }
    }

    fn choose(&self) -> Choice {
        let loops = &self.facts.flow.loops;
        let mut is_rare = SecondaryMap::<LoopId, bool>::new();
        for id in loops.ids().rev() {
            is_rare[id] = loops[id].parent.is_some_and(|parent| is_rare[parent])
                || self.facts.flow.is_rarely_entered(self.facts.body, id);
        }
        let mut choices: Vec<Choice> = loops.ids().map(|_| Choice::default()).collect();
        let mut all = Choice::default();
        for id in loops.ids().filter(|&id| !is_rare[id]) {
            let inner = std::mem::take(&mut choices[id.as_u32() as usize]);
            let choice = self.choose_for(id, inner);
            // What lies too deep for any loop around it to matter is settled.
            let outer = match loops[id].parent.filter(|&parent| self.facts.flow.height(parent) <= MAX_HEIGHT) {
                Some(parent) => &mut choices[parent.as_u32() as usize],
                None => &mut all,
            };
            outer.copies.extend(choice.copies);
            outer.kept.extend(choice.kept);
        }
        all
    }

    /// Copies the whole nest if that removes all that copying the loops inside would.
    fn choose_for(&self, id: LoopId, mut inner: Choice) -> Choice {
        let Facts { body, flow, conditions, .. } = self.facts;
        let is_own = |op: OpId| conditions.block_of(op).is_some_and(|block| flow.loops.innermost(block) == Some(id));
        if flow.height(id) > MAX_HEIGHT || self.sizes[id] > self.max_size {
            let own = flow.loops.blocks(id).iter().filter(|&&block| flow.loops.innermost(block) == Some(id));
            let checks =
                own.flat_map(|&block| &body.blocks[block].ops).filter(|&&op| self.facts.expected(op).is_some());
            inner.kept.extend(checks.map(|&op| (op, Reason::LoopTooLarge)));
            return inner;
        }
        let mut plan = plan::plan(self.facts, id);
        let removed: FxHashSet<OpId> = plan.removed.iter().map(|&(op, _)| op).collect();
        let covers_inner = inner.copies.iter().flat_map(|(_, plan)| &plan.removed).all(|(op, _)| removed.contains(op));
        let obstacle = if !inner.copies.is_empty() && (plan.demands.is_loose || !covers_inner) {
            Some(Reason::LoopTooLarge)
        } else if flow.height(id) == 0
            && flow.loops[id].parent.is_some()
            && plan.rounds.is_some_and(|rounds| rounds <= FEW_ROUNDS)
        {
            Some(Reason::FewRounds)
        } else {
            (!self.pays(id, &plan)).then_some(Reason::LoopTooLarge)
        };
        let Some(reason) = obstacle else {
            let kept = std::mem::take(&mut plan.kept);
            return Choice { copies: vec![(id, plan)], kept };
        };
        let stays = plan.kept.into_iter().chain(plan.removed.into_iter().map(|(op, _)| (op, reason)));
        inner.kept.extend(stays.filter(|&(op, _)| is_own(op)));
        inner
    }

    fn pays(&self, id: LoopId, plan: &Plan) -> bool {
        let Facts { flow, conditions, .. } = self.facts;
        // In quarters: a check beside an inner loop runs much less often than that loop's ops.
        let weight = |&(op, _): &(OpId, bool)| match conditions.block_of(op) {
            Some(block) if flow.is_cold(block) => 0,
            Some(block) if flow.loops.innermost(block).is_some_and(|around| flow.height(around) == 0) => 4,
            _ => 1,
        };
        self.sizes[id] * 4 <= plan.removed.iter().map(weight).sum::<usize>() * self.ops_per_check
    }
}

fn copy_loop(
    body: &mut Body,
    module: &Module,
    flow: &Flow,
    conditions: &Conditions,
    id: LoopId,
    plan: &Plan,
) -> Mapping {
    let (blocks, preheader) = (flow.loops.blocks(id), preheaders::preheader(body, flow, id));
    let mapping = edit::clone_blocks(body, blocks);
    let removed: rustc_hash::FxHashMap<OpId, bool> = plan.removed.iter().copied().collect();
    for &block in blocks {
        let copy = mapping.block(block);
        let mut kept = Vec::new();
        for (original, op) in body.blocks[block].ops.clone().into_iter().zip(std::mem::take(&mut body.blocks[copy].ops))
        {
            match removed.get(&original) {
                Some(_) if !body.ops[op].kind.is_terminator() => continue,
                Some(&outcome) => go_one_way(&mut body.ops[op], usize::from(!outcome)),
                None => {}
            }
            kept.push(op);
        }
        body.blocks[copy].ops = kept;
    }
    let jump = body.blocks[preheader].ops.pop().expect("a preheader ends in a jump");
    let slow = body.ops[jump].successors[0].clone();
    let fast = Successor { block: mapping.block(slow.block), args: slow.args.clone() };
    let location = edit::terminator_mut(body, slow.block).location;
    let mut builder = Builder::new(body, preheader, location);
    let (holds, elements) = guard::build(&mut builder, module, &flow.loops, conditions, id, plan);
    builder.terminate(OpKind::Branch(Some(true)), &[holds], vec![fast, slow]);
    for (steady, element) in plan.steady.iter().zip(elements) {
        // The copy of the load keeps its result, which later blocks may need, and only passes the element on.
        let Def::Result(copy) = body.values[mapping.value(body.ops[steady.load].results[0])].def else { continue };
        (body.ops[copy].kind, body.ops[copy].operands) = (OpKind::Binary(BinaryOp::Or), [element; 2][..].into());
    }
    mapping
}

fn name_of(kind: &OpKind) -> String {
    match kind {
        OpKind::Check(fault) => format!("{} check", fault.name()),
        _ => "test for the slow path".to_owned(),
    }
}

fn remark_kept(body: &Body, op: OpId, reason: Reason, context: &mut Context) {
    let op = &body.ops[op];
    context
        .remark(Topic::Check, Outcome::Kept, op.location, || format!("{} stays: {}", name_of(&op.kind), reason.text()));
}

fn remark_on_checks(body: &Body, context: &mut Context, reason: impl Fn(asx_ir::BlockId) -> Option<Reason>) {
    if !context.settings.remarks {
        return;
    }
    for (block, reason) in body.layout().iter().filter_map(|&block| Some((block, reason(block)?))) {
        let checks = body.blocks[block].ops.iter().filter(|&&op| matches!(body.ops[op].kind, OpKind::Check(_)));
        checks.for_each(|&op| remark_kept(body, op, reason, context));
    }
}

fn report(body: &Body, flow: &Flow, choice: &Choice, context: &mut Context) {
    context.count("loops", choice.copies.len());
    context.count("kept", choice.kept.len());
    choice.kept.iter().for_each(|&(op, reason)| remark_kept(body, op, reason, context));
    for (id, plan) in &choice.copies {
        context.count("checks", plan.removed.len());
        for op in plan.removed.iter().map(|&(op, _)| &body.ops[op]) {
            let message = || format!("{} removed: it is made once, in front of the loop", name_of(&op.kind));
            context.remark(Topic::Check, Outcome::Optimized, op.location, message);
        }
        if let Some(test) = body.terminator(flow.loops[*id].header) {
            let message = || "a copy of the loop runs with fewer checks when a test in front of it holds".to_owned();
            context.remark(Topic::Loop, Outcome::Optimized, body.ops[test].location, message);
        }
    }
}
