//! The comparisons that are known to hold at each op, because a branch or a check on the way to it tested them.
//!
//! Ops are numbered along the dominator tree, so that all that a test dominates is one stretch of positions.

use super::{Cfg, Dominators};
use asx_ir::{BinaryOp, BlockId, Body, Compare, Def, OpId, OpKind, Value};
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;
use std::ops::Range;

/// How many of a value's conditions a query looks at, the nearest first. This keeps every client linear.
const NEAREST: usize = 8;
/// How many conditions whose stretch has ended a query steps over.
const ENDED: usize = 32;
/// How many parts of a compound test are recorded.
const PARTS: usize = 8;

/// A place in the function: just before the op with this number.
pub type Position = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Value(Value),
    /// An integer, or the address in a reference.
    Constant(i64),
}

/// `subject compare other`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation {
    pub subject: Value,
    pub compare: Compare,
    pub other: Operand,
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub relation: Relation,
    /// The branch, switch or check that tested it.
    pub test: OpId,
    scope: Range<Position>,
    /// The nearest condition on the same subject whose scope encloses this one's.
    enclosing: Option<u32>,
}

#[derive(Default)]
pub struct Conditions {
    positions: SecondaryMap<OpId, Position>,
    homes: SecondaryMap<OpId, Option<BlockId>>,
    starts: SecondaryMap<BlockId, Position>,
    /// Where what each block dominates ends.
    reaches: SecondaryMap<BlockId, Position>,
    conditions: Vec<Condition>,
    by_subject: SecondaryMap<Value, SmallVec<[u32; 2]>>,
}

/// The value that `value` merely restates.
pub fn root(body: &Body, mut value: Value) -> Value {
    loop {
        value = body.resolve(value);
        match body.defining_op(value) {
            Some(op) if matches!(op.kind, OpKind::Range { .. }) => value = op.operands[0],
            _ => return value,
        }
    }
}

impl Operand {
    pub fn of(body: &Body, value: Value) -> Operand {
        match body.as_const(root(body, value)) {
            Some(constant) => Operand::Constant(constant.as_int().unwrap_or(constant.bits() as i64)),
            None => Operand::Value(body.resolve(value)),
        }
    }
}

/// Whether the value is always 0 or 1, going by the ops that make it.
pub fn is_boolean(body: &Body, value: Value) -> bool {
    fn look(body: &Body, value: Value, depth: u32) -> bool {
        body.defining_op(value).is_some_and(|op| match op.kind {
            OpKind::Compare(_) => true,
            OpKind::Const(constant) => constant.bits() <= 1,
            OpKind::Binary(BinaryOp::And | BinaryOp::Or) if depth > 0 => {
                op.operands.iter().all(|&operand| look(body, operand, depth - 1))
            }
            _ => false,
        })
    }
    look(body, value, 3)
}

/// What follows from `condition` being non-zero (`outcome`) or zero. A comparison is listed for both its operands.
pub fn implied(body: &Body, condition: Value, outcome: bool) -> SmallVec<[Relation; 4]> {
    let mut relations = SmallVec::new();
    let mut pending = SmallVec::<[_; 4]>::from_slice(&[(condition, outcome)]);
    for _ in 0..PARTS {
        let Some((condition, outcome)) = pending.pop() else { break };
        let subject = root(body, condition);
        let compare = if outcome { Compare::Ne } else { Compare::Eq };
        relations.push(Relation { subject, compare, other: Operand::Constant(0) });
        let Some(op) = body.defining_op(subject) else { continue };
        match (&op.kind, outcome) {
            (OpKind::Binary(BinaryOp::And), true) | (OpKind::Binary(BinaryOp::Or), false) => {
                pending.extend(op.operands.iter().map(|&operand| (operand, outcome)));
            }
            (&OpKind::Compare(compare), _) if !compare.is_float() => {
                let Some(compare) = (if outcome { Some(compare) } else { compare.negated() }) else { continue };
                let (left, right) = (op.operands[0], op.operands[1]);
                let is_zero_test = matches!(compare, Compare::Eq | Compare::Ne)
                    && Operand::of(body, right) == Operand::Constant(0)
                    && body.ty(left).is_int();
                if is_zero_test {
                    pending.push((left, compare == Compare::Ne));
                    continue;
                }
                for (subject, compare, other) in [(left, compare, right), (right, compare.swapped(), left)] {
                    if let Operand::Value(subject) = Operand::of(body, subject) {
                        relations.push(Relation {
                            subject: root(body, subject),
                            compare,
                            other: Operand::of(body, other),
                        });
                    }
                }
            }
            _ => {}
        }
    }
    relations
}

/// What holds when `terminator` takes the successor of this number.
pub fn on_edge(body: &Body, terminator: OpId, successor: usize) -> SmallVec<[Relation; 4]> {
    let op = &body.ops[terminator];
    match &op.kind {
        OpKind::Branch(_) => implied(body, op.operands[0], successor == 0),
        OpKind::Switch(cases) => {
            let subject = root(body, op.operands[0]);
            let width = super::Width::of(body.ty(subject));
            let case = cases.get(successor).map(|&case| Operand::Constant(width.wrap(case.into())));
            case.map(|other| Relation { subject, compare: Compare::Eq, other }).into_iter().collect()
        }
        _ => SmallVec::new(),
    }
}

impl Conditions {
    pub fn new(body: &Body, cfg: &Cfg, dominators: &Dominators) -> Conditions {
        let mut this = Conditions::default();
        let preorder = dominators.preorder();
        let mut borders = Vec::with_capacity(preorder.len() + 1);
        let mut entered_by = SecondaryMap::<BlockId, Option<(OpId, u32)>>::new();
        let mut next = 0;
        for &block in preorder {
            borders.push(next);
            this.starts[block] = next;
            for &op in &body.blocks[block].ops {
                (this.positions[op], this.homes[op]) = (next, Some(block));
                next += 1;
            }
            for (number, successor) in body.successors(block).iter().enumerate() {
                if !dominators.dominates(successor.block, block) {
                    entered_by[successor.block] = body.terminator(block).map(|op| (op, number as u32));
                }
            }
        }
        borders.push(next);
        for &block in preorder {
            let end = borders[dominators.subtree(block).end];
            this.reaches[block] = end;
            // Back edges into the block lie behind its one way in, so they take nothing away.
            if let Some((test, number)) = entered_by[block]
                && cfg.predecessors(block)[1..].iter().all(|&from| dominators.dominates(block, from))
            {
                this.record(&on_edge(body, test, number as usize), test, this.starts[block]..end);
            }
            for &op in &body.blocks[block].ops {
                if let OpKind::Check(_) = body.ops[op].kind {
                    this.record(&implied(body, body.ops[op].operands[0], true), op, this.positions[op] + 1..end);
                }
            }
        }
        this
    }

    fn record(&mut self, relations: &[Relation], test: OpId, scope: Range<Position>) {
        for &relation in relations {
            let mut enclosing = self.by_subject[relation.subject].last().copied();
            while let Some(outer) = enclosing.map(|index| &self.conditions[index as usize])
                && outer.scope.end <= scope.start
            {
                enclosing = outer.enclosing;
            }
            self.by_subject[relation.subject].push(self.conditions.len() as u32);
            self.conditions.push(Condition { relation, test, scope: scope.clone(), enclosing });
        }
    }

    /// The conditions on `subject`, which is a [`root`], that hold at `position`. The nearest comes first.
    pub fn at(&self, subject: Value, position: Position) -> impl Iterator<Item = &Condition> {
        let list = &self.by_subject[subject];
        let started = list.partition_point(|&index| self.conditions[index as usize].scope.start <= position);
        let condition = |index: Option<u32>| index.map(|index| &self.conditions[index as usize]);
        std::iter::successors(condition(list[..started].last().copied()), move |inner| condition(inner.enclosing))
            .take(ENDED)
            .filter(move |condition| position < condition.scope.end)
            .take(NEAREST)
    }

    pub fn position(&self, op: OpId) -> Position {
        self.positions[op]
    }

    /// The position of the block's first op.
    pub fn start(&self, block: BlockId) -> Position {
        self.starts[block]
    }

    /// The position of the block's terminator.
    pub fn end(&self, body: &Body, block: BlockId) -> Position {
        self.starts[block] + body.blocks[block].ops.len().saturating_sub(1) as u32
    }

    /// The block that lists the op, if it is reachable.
    pub fn block_of(&self, op: OpId) -> Option<BlockId> {
        self.homes[op]
    }

    /// The block that defines the value.
    pub fn home(&self, body: &Body, value: Value) -> Option<BlockId> {
        match body.values[body.resolve(value)].def {
            Def::Result(op) => self.homes[op],
            Def::Param(block) => Some(block),
            Def::Alias(_) => None,
        }
    }

    /// Whether the value's definition dominates `position`.
    pub fn is_available(&self, body: &Body, value: Value, position: Position) -> bool {
        self.home(body, value)
            .is_some_and(|home| (self.definition(body, value)..self.reaches[home]).contains(&position))
    }

    /// Where the value is defined.
    pub fn definition(&self, body: &Body, value: Value) -> Position {
        match body.values[body.resolve(value)].def {
            Def::Result(op) => self.positions[op] + 1,
            Def::Param(block) => self.starts[block],
            Def::Alias(_) => 0,
        }
    }
}
