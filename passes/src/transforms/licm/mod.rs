//! Loop-invariant code motion: each op goes in front of the outermost loop in which its result cannot change.
//!
//! ```text
//! ^loop(%i):                            %rows = load %this.rows
//!   %rows = load %this.rows             %length = load %rows.length
//!   %length = load %rows.length   →   ^loop(%i):
//! ```
//!
//! The loop may not reach the op, or not run at all. So an op that could trap or give a wild reference goes behind a
//! test that makes it harmless: see [`safety`].

mod placement;
pub mod safety;

use super::preheaders::{self, Prepared};
use crate::analysis::effects::{Effects, Summary};
use crate::analysis::{Flow, Layouts, LoopId};
use crate::{Context, Pass, Statistic, require};
use asx_ir::{BlockId, Body, Def, Module, NoWrap, Op, OpId, OpKind, Type, Value, Values};
use cranelift_entity::SecondaryMap;
use placement::Hoisted;
use rustc_hash::FxHashMap;
use safety::Need;

pub const PASS: Pass = Pass::function("licm", "Moves what does not change in a loop in front of it.", run)
    .requires(&[require::<Effects>, require::<Layouts>])
    .statistics(&[
        Statistic { name: "hoisted", doc: "Ops moved out of a loop." },
        Statistic { name: "guarded", doc: "Those of them that went behind a test." },
    ]);

/// The most loops that one op leaves in one run.
const REACH: usize = 8;

struct Hoister<'a> {
    module: &'a Module,
    flow: &'a Flow,
    effects: &'a Effects,
    layouts: &'a Layouts,
    summaries: SecondaryMap<LoopId, Summary>,
    /// The block of each op. That of a hoisted one is its preheader.
    homes: SecondaryMap<OpId, Option<BlockId>>,
    hoisted: SecondaryMap<LoopId, Vec<Hoisted>>,
    /// The op that stands for all equal ones that leave a loop. Behind a test, `cse` would not see them.
    firsts: FxHashMap<(LoopId, OpKind, Values, Type), OpId>,
    may_grow: bool,
}

fn run(body: &mut Body, module: &Module, context: &mut Context) -> bool {
    let Some(Prepared { flow, changed }) = preheaders::prepare(body, module) else { return false };
    let (effects, layouts) = (context.get::<Effects>(), context.get::<Layouts>());
    let mut hoister = Hoister {
        module,
        flow: &flow,
        effects: &effects,
        layouts: &layouts,
        summaries: summarize(body, &flow, &effects),
        homes: SecondaryMap::new(),
        hoisted: SecondaryMap::new(),
        firsts: FxHashMap::default(),
        may_grow: context.settings.shrink_level == 0,
    };
    for &block in flow.loops.order() {
        hoister.visit(body, block);
    }
    let all = || hoister.hoisted.values().flatten();
    let count = all().filter(|it| !matches!(body.ops[it.op].kind, OpKind::Const(_))).count();
    context.count("hoisted", count);
    context.count("guarded", all().filter(|it| it.need != Need::Nothing).count());
    let moved = all().next().is_some();
    body.resolve_aliases();
    placement::place(body, module, &flow, &layouts, &hoister.hoisted);
    changed || moved
}

fn summarize(body: &Body, flow: &Flow, effects: &Effects) -> SecondaryMap<LoopId, Summary> {
    let mut summaries = SecondaryMap::<LoopId, Summary>::new();
    for &block in flow.loops.order() {
        if let Some(id) = flow.loops.innermost(block) {
            body.blocks[block].ops.iter().for_each(|&op| effects.add_op(&mut summaries[id], body, &body.ops[op]));
        }
    }
    for id in flow.loops.ids() {
        if let Some(parent) = flow.loops[id].parent {
            let inner = summaries[id];
            summaries[parent].union(&inner);
        }
    }
    summaries
}

impl Hoister<'_> {
    fn visit(&mut self, body: &mut Body, block: BlockId) {
        // While this holds, the op is sure to run as soon as its loop is entered, and before any effect.
        let mut is_leading = self.flow.loops.headed_by(block).is_some();
        let mut kept = Vec::with_capacity(body.blocks[block].ops.len());
        for id in body.blocks[block].ops.clone() {
            self.homes[id] = Some(block);
            let Some(innermost) = self.flow.loops.innermost(block) else {
                kept.push(id);
                continue;
            };
            let op = &body.ops[id];
            if self.restates_invariant_size(body, op, innermost) {
                body.alias(op.results[0], op.operands[0]);
                continue;
            }
            match self.destination(body, op, innermost, block, is_leading) {
                Some((target, need)) => {
                    if self.merge(body, id, target) {
                        continue;
                    }
                    if !is_leading || target != innermost {
                        body.ops[id].no_wrap = NoWrap::default();
                    }
                    self.homes[id] = Some(preheaders::preheader(body, self.flow, target));
                    self.hoisted[target].push(Hoisted { op: id, need });
                }
                None => {
                    is_leading = is_leading && self.effects.of_op(body, op).is_removable();
                    kept.push(id);
                }
            }
        }
        body.blocks[block].ops = kept;
    }

    /// Replaces the op by an equal one that has left the loop already, if there is one.
    fn merge(&mut self, body: &mut Body, id: OpId, target: LoopId) -> bool {
        let op = &body.ops[id];
        let &[result] = &op.results[..] else { return false };
        let operands = op.operands.iter().map(|&operand| body.resolve(operand)).collect();
        let first = *self.firsts.entry((target, op.kind.clone(), operands, body.ty(result))).or_insert(id);
        if first != id {
            body.alias(result, body.ops[first].results[0]);
        }
        first != id
    }

    /// A `mir.range` holds only where it stands, and would keep its users there. Ranges know an array's limits anyway.
    fn restates_invariant_size(&self, body: &Body, op: &Op, id: LoopId) -> bool {
        matches!(op.kind, OpKind::Range { .. })
            && self.is_outside(body, op.operands[0], id)
            && body.defining_op(op.operands[0]).is_some_and(|source| match &source.kind {
                OpKind::Load(memory) => self.layouts.size_limit(memory).is_some(),
                kind => *kind == OpKind::SizeOf,
            })
    }

    fn is_outside(&self, body: &Body, value: Value, id: LoopId) -> bool {
        let home = match body.values[body.resolve(value)].def {
            Def::Result(op) => self.homes[op],
            Def::Param(block) => Some(block),
            Def::Alias(_) => None,
        };
        home.is_some_and(|home| !self.flow.loops.contains(id, home))
    }

    /// The outermost loop that the op can leave, and what must be tested there.
    fn destination(
        &self,
        body: &Body,
        op: &Op,
        innermost: LoopId,
        block: BlockId,
        is_leading: bool,
    ) -> Option<(LoopId, Need)> {
        let is_constant = matches!(op.kind, OpKind::Const(_));
        let is_invariant = |&id: &LoopId| {
            op.operands.iter().all(|&operand| self.is_outside(body, operand, id))
                && !safety::is_clobbered(self.effects, op, &self.summaries[id])
        };
        if (self.flow.is_cold(block) && !is_constant) || op.kind.is_terminator() {
            return None;
        }
        // A loop that is seldom entered is no reason to do work in the loop around it.
        let outer = |&id: &LoopId| {
            let is_entered_often = is_constant || self.flow.entries(id).all(|from| !self.flow.is_cold(from));
            self.flow.loops[id].parent.filter(|_| is_entered_often)
        };
        let outermost = std::iter::successors(Some(innermost), outer).take(REACH).take_while(is_invariant).last()?;
        let need = safety::need(body, self.module, self.effects, self.layouts, op);
        match need.filter(|&need| self.may_grow || need == Need::Nothing) {
            Some(need) if !is_leading || outermost != innermost => Some((outermost, need)),
            _ => (is_leading && safety::is_repeatable(self.effects, body, op)).then_some((innermost, Need::Nothing)),
        }
    }
}
