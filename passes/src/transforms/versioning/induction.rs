//! Values that move by a fixed step each round, and the test that so limits the rounds of a loop.

use super::polynomial::Polynomial;
use super::scope::Scope;
use crate::analysis::LoopId;
use crate::analysis::conditions::{self, Operand, Relation, root};
use crate::transforms::preheaders::preheader;
use asx_ir::{BinaryOp, BlockId, Compare, Def, OpId, OpKind, Value};

/// The longest chain of additions that is followed.
const CHAIN: usize = 8;

/// `start + step * rounds`, but for wrapping. Both are fixed while the loop runs.
pub struct Progression {
    pub start: Polynomial,
    pub step: Polynomial,
}

/// A test that every round must pass. If the `needs` are not negative, then in a round that has passed it,
/// `stride * rounds <= room`.
#[derive(Clone)]
pub struct Control {
    pub test: OpId,
    pub relation: Relation,
    pub room: Polynomial,
    pub stride: Polynomial,
    pub needs: Vec<Polynomial>,
}

impl Control {
    /// How many rounds pass the test, if that is a constant.
    pub fn rounds(&self) -> Option<i128> {
        Some(self.room.as_constant()?.checked_div(self.stride.as_constant()?)? + 1)
    }

    /// Whether the relation is this test, as seen from either side.
    pub fn is(&self, scope: &Scope, test: OpId, relation: &Relation) -> bool {
        let is_other =
            matches!(self.relation.other, Operand::Value(other) if root(scope.facts.body, other) == relation.subject);
        test == self.test
            && (*relation == self.relation || is_other && relation.compare == self.relation.compare.swapped())
    }
}

impl Scope<'_> {
    fn is_fixed_in(&self, id: LoopId, value: Value) -> bool {
        self.is_invariant(value) || !self.facts.is_defined_in(id, value)
    }

    /// The parameter of the loop's header that `value` is at a fixed distance from, and that distance.
    fn offset_from_param(&self, id: LoopId, mut value: Value) -> Option<(Value, Polynomial)> {
        let (body, mut offset) = (self.facts.body, Polynomial::default());
        for _ in 0..CHAIN {
            value = root(body, value);
            if body.values[value].def == Def::Param(self.facts.flow.loops[id].header) {
                return Some((value, offset));
            }
            let op = body.defining_op(value)?;
            (value, offset) = match (&op.kind, &op.operands[..]) {
                (OpKind::Binary(BinaryOp::Add), &[a, b]) if self.is_fixed_in(id, b) => (a, offset + self.exactly(b)),
                (OpKind::Binary(BinaryOp::Add), &[a, b]) if self.is_fixed_in(id, a) => (b, offset + self.exactly(a)),
                (OpKind::Binary(BinaryOp::Sub), &[a, b]) if self.is_fixed_in(id, b) => (a, offset - self.exactly(b)),
                _ => return None,
            };
        }
        None
    }

    /// How the integer moves in the loop, if it does so evenly or not at all.
    pub fn progression(&self, id: LoopId, value: Value) -> Option<Progression> {
        if self.is_fixed_in(id, value) {
            return Some(Progression { start: self.exactly(value), step: Polynomial::default() });
        }
        let (body, flow) = (self.facts.body, self.facts.flow);
        let (param, offset) = self.offset_from_param(id, value)?;
        let header = flow.loops[id].header;
        let index = body.blocks[header].params.iter().position(|&other| other == param)?;
        let args = |from: BlockId| {
            body.successors(from).iter().filter(move |to| to.block == header).map(move |to| to.args[index])
        };
        let mut steps =
            flow.loops[id].latches.iter().flat_map(|&latch| args(latch)).map(|next| self.offset_from_param(id, next));
        let (from, step) = steps.next()??;
        if from != param || !steps.all(|other| other.is_some_and(|(from, other)| from == param && other == step)) {
            return None;
        }
        let start = args(preheader(body, flow, id)).next()?;
        Some(Progression { start: (self.exactly(start) + offset).modest()?, step: step.modest()? })
    }

    /// The first test that limits the loop's rounds.
    pub fn control(&self, id: LoopId) -> Option<Control> {
        let (body, flow) = (self.facts.body, self.facts.flow);
        let own = |block: &&BlockId| flow.loops.innermost(**block) == Some(id) && flow.is_on_every_round(id, **block);
        flow.loops.blocks(id).iter().filter(own).find_map(|&block| {
            let test = body.terminator(block).filter(|&op| matches!(body.ops[op].kind, OpKind::Branch(_)))?;
            let stays = |number: usize| flow.loops.contains(id, body.ops[test].successors[number].block);
            if stays(0) == stays(1) || self.facts.expected(test).is_some() {
                return None;
            }
            let relations = conditions::on_edge(body, test, usize::from(stays(1)));
            relations.into_iter().find_map(|relation| self.limit(id, test, relation))
        })
    }

    fn limit(&self, id: LoopId, test: OpId, relation: Relation) -> Option<Control> {
        use Compare::*;
        if !self.facts.body.ty(relation.subject).is_int() {
            return None;
        }
        let subject = self.progression(id, relation.subject)?;
        let other = match relation.other {
            Operand::Value(other) => self.progression(id, other)?,
            Operand::Constant(constant) => {
                Progression { start: i128::from(constant).into(), step: Polynomial::default() }
            }
        };
        let closing = (subject.step.clone() - &other.step).as_constant();
        let (low, high) = match (relation.compare, closing) {
            (LtS | LeS | LtU | LeU, _) | (Ne, Some(1)) => (subject, other),
            (GtS | GeS | GtU | GeU, _) | (Ne, Some(-1)) => (other, subject),
            _ => return None,
        };
        let stride = low.step.clone() - &high.step;
        if stride.as_constant().is_some_and(|stride| stride < 1) {
            return None;
        }
        let gap = i128::from(!matches!(relation.compare, LeS | LeU | GeS | GeU));
        let min = if matches!(relation.compare, LtU | LeU | GtU | GeU) { 0 } else { i128::from(i32::MIN) };
        let max = i128::from(i32::MAX);
        // The sides start between `min` and `max` and only move toward each other. One step after a round that passed
        // they are still in there, so neither ever wraps.
        let mut needs = vec![stride.clone() - 1, low.step.clone(), -high.step.clone()];
        for start in [&low.start, &high.start] {
            needs.extend([start.clone() - min, -start.clone() + max]);
        }
        if low.step != Polynomial::default() {
            needs.push(-(high.start.clone() - gap + &low.step) + max);
        }
        if high.step != Polynomial::default() {
            needs.push(low.start.clone() + gap + &high.step - min);
        }
        let distance = high.start - low.start;
        if relation.compare == Ne {
            needs.push(distance.clone());
        }
        Some(Control { test, relation, room: distance - gap, stride, needs })
    }
}
