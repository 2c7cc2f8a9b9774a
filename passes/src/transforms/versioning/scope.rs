//! One loop nest as its check-free copy would be: which values would not change in it.

use super::polynomial::{Atom, Polynomial};
use super::steady::Steady;
use crate::analysis::conditions::{Conditions, root};
use crate::analysis::effects::{Effects, Summary};
use crate::analysis::ranges::Ranges;
use crate::analysis::{Flow, Layouts, LoopId};
use crate::transforms::licm::safety;
use asx_ir::{BinaryOp, BlockId, Body, Compare, Op, OpId, OpKind, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most elements that one test reads.
const MOST_STEADY: usize = 6;

/// The analyses of one function.
#[derive(Clone, Copy)]
pub struct Facts<'a> {
    pub body: &'a Body,
    pub flow: &'a Flow,
    pub conditions: &'a Conditions,
    pub ranges: &'a Ranges<'a>,
    pub effects: &'a Effects,
    pub layouts: &'a Layouts,
}

pub struct Scope<'a> {
    pub facts: Facts<'a>,
    pub id: LoopId,
    /// The blocks that the copy keeps, in order.
    pub blocks: Vec<BlockId>,
    /// What those do.
    summary: Summary,
    /// The values inside the loop that could as well be computed in front of it.
    invariants: FxHashSet<Value>,
    /// The elements that count as invariant, which the test in front must see to.
    pub steady: Vec<Steady>,
}

impl Facts<'_> {
    /// If the op is a check, or a branch that does the work of one, the way that its condition is meant to come out.
    pub fn expected(&self, id: OpId) -> Option<bool> {
        let (body, op) = (self.body, &self.body.ops[id]);
        let hint = match op.kind {
            OpKind::Check(_) => return Some(true),
            OpKind::Branch(hint) => hint,
            _ => return None,
        };
        let target = |outcome: bool| op.successors[usize::from(!outcome)].block;
        let traps = |block| body.terminator(block).is_some_and(|last| body.ops[last].kind == OpKind::Trap);
        let bounds_test = body.defining_op(op.operands[0]).and_then(|test| match test.kind {
            OpKind::Compare(Compare::LtU) => Some((true, test.operands[1])),
            OpKind::Compare(Compare::GtU) => Some((true, test.operands[0])),
            OpKind::Compare(Compare::GeU) => Some((false, test.operands[1])),
            OpKind::Compare(Compare::LeU) => Some((false, test.operands[0])),
            _ => None,
        });
        let around = self.flow.loops.innermost(self.conditions.block_of(id)?)?;
        let stays = |outcome| self.flow.loops.contains(around, target(outcome));
        match (hint, bounds_test) {
            (Some(likely), _) if !stays(!likely) => Some(likely),
            (Some(likely), Some((inside, _))) if likely == inside => Some(likely),
            (None, Some((inside, limit))) if is_object_size(body, limit) && stays(true) && stays(false) => Some(inside),
            // The loop's own test may lead to a trap too, and so it is not taken for a check.
            _ => [true, false].into_iter().find(|&outcome| traps(target(!outcome)) && !self.is_header(id)),
        }
    }

    fn is_header(&self, op: OpId) -> bool {
        self.conditions.block_of(op).is_some_and(|block| self.flow.loops.headed_by(block).is_some())
    }

    pub fn is_defined_in(&self, id: LoopId, value: Value) -> bool {
        self.conditions.home(self.body, value).is_none_or(|home| self.flow.loops.contains(id, home))
    }
}

/// Whether the value is the length of a string or the like. An index past that gives a default and no error.
fn is_object_size(body: &Body, value: Value) -> bool {
    let is_size = |value| body.defining_op(root(body, value)).is_some_and(|op| op.kind == OpKind::SizeOf);
    is_size(value)
        || matches!(body.defining_op(root(body, value)),
            Some(Op { kind: OpKind::Binary(BinaryOp::ShrU | BinaryOp::ShrS), operands, .. }) if is_size(operands[0]))
}

impl<'a> Scope<'a> {
    /// The loop, if each of the `assumed` branches always goes the way that it is paired with.
    pub fn new(facts: Facts<'a>, id: LoopId, assumed: &FxHashMap<OpId, bool>) -> Scope<'a> {
        let Facts { body, flow, effects, .. } = facts;
        let mut live = FxHashSet::default();
        let mut pending = vec![flow.loops[id].header];
        let mut summary = Summary::default();
        while let Some(block) = pending.pop() {
            if flow.loops.contains(id, block) && live.insert(block) {
                body.blocks[block].ops.iter().for_each(|&op| effects.add_op(&mut summary, body, &body.ops[op]));
                let successors = body.successors(block);
                match body.terminator(block).and_then(|op| assumed.get(&op)) {
                    Some(&outcome) => pending.push(successors[usize::from(!outcome)].block),
                    None => pending.extend(successors.iter().map(|successor| successor.block)),
                }
            }
        }
        let blocks = flow.loops.blocks(id).iter().copied().filter(|block| live.contains(block)).collect();
        let mut scope = Scope { facts, id, blocks, summary, invariants: FxHashSet::default(), steady: Vec::new() };
        scope.find_invariants(false);
        scope
    }

    /// With `reads_elements`, it counts those too that are [`Steady`].
    pub fn find_invariants(&mut self, reads_elements: bool) {
        let Facts { body, effects, .. } = self.facts;
        for &id in self.blocks.clone().iter().flat_map(|&block| &body.blocks[block].ops) {
            let op = &body.ops[id];
            let &[result] = &op.results[..] else { continue };
            if self.is_invariant(result) || !op.operands.iter().all(|&operand| self.is_invariant(operand)) {
                continue;
            }
            if matches!(op.kind, OpKind::Range { .. }) || safety::is_free(effects, body, op) {
                self.invariants.extend(Some(result).filter(|_| !safety::is_clobbered(effects, op, &self.summary)));
            } else if reads_elements
                && self.steady.len() < MOST_STEADY
                && let Some(targets) = self.targets_against(op)
            {
                self.steady.push(Steady { load: id, targets });
                self.invariants.insert(result);
            }
        }
    }

    pub fn is_invariant(&self, value: Value) -> bool {
        !self.facts.is_defined_in(self.id, value) || self.invariants.contains(&value)
    }

    pub fn is_variant(&self, atom: &Atom) -> bool {
        match *atom {
            Atom::Value(value) => !self.is_invariant(value),
            Atom::Rounds(_) => true,
            Atom::Derived(..) => false,
        }
    }

    /// The signed reading of the integer.
    pub fn exactly(&self, value: Value) -> Polynomial {
        let plain = root(self.facts.body, value);
        match self.facts.body.as_const(plain).and_then(|constant| constant.as_int()) {
            Some(constant) => i128::from(constant).into(),
            None => Atom::Value(if self.is_invariant(value) { plain } else { value }).into(),
        }
    }
}
