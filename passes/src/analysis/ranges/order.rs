//! Proves comparisons between two values, such as `i - 1 < length`, that their intervals do not settle.
//!
//! It collects a few values that lie above the one and a few that lie below the other, each at a known distance,
//! and looks for a value that both lists share.

use super::{Interval, Problem, Ranges, Width};
use crate::analysis::conditions::{Operand, Position, root};
use asx_ir::{BinaryOp, BlockId, Compare, Conversion, Def, Op, OpKind, Value};
use smallvec::{SmallVec, smallvec};

/// The most bounds that are collected for one value.
const BOUNDS: usize = 12;
/// How deep compound tests and chains of block arguments are followed.
const DEPTH: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Above,
    Below,
}

/// `value + offset` in exact arithmetic, with `value` read as signed.
type Bound = (Value, i128);
type Bounds = SmallVec<[Bound; BOUNDS]>;

impl Side {
    /// The end of the interval on this side.
    fn end(self, interval: Interval) -> i128 {
        (if self == Side::Above { interval.high } else { interval.low }).into()
    }

    /// One step toward this side.
    fn sign(self) -> i128 {
        if self == Side::Above { 1 } else { -1 }
    }

    fn opposite(self) -> Side {
        if self == Side::Above { Side::Below } else { Side::Above }
    }
}

impl Ranges<'_> {
    /// Whether the `i32` is non-zero at `position`, if that is always the same.
    pub fn truth(&self, condition: Value, position: Position) -> Option<bool> {
        self.truth_within(condition, position, DEPTH)
    }

    fn truth_within(&self, condition: Value, position: Position, depth: u32) -> Option<bool> {
        let (body, zero) = (self.problem.body, Operand::Constant(0));
        let interval = self.at(condition, position);
        if !interval.contains(0) || interval.as_point().is_some() {
            return Some(!interval.contains(0));
        }
        if let Some(outcome) = self.recall(Compare::Ne, condition, zero, position) {
            return Some(outcome);
        }
        let (op, depth) = (body.defining_op(root(body, condition))?, depth.checked_sub(1)?);
        let part = |index: usize| self.truth_within(op.operands[index], position, depth);
        match op.kind {
            OpKind::Compare(compare @ (Compare::Eq | Compare::Ne))
                if body.ty(op.operands[0]).is_int() && Operand::of(body, op.operands[1]) == zero =>
            {
                Some(part(0)? == (compare == Compare::Ne))
            }
            OpKind::Compare(compare) => self.compare(compare, op.operands[0], op.operands[1], position),
            OpKind::Binary(binary @ (BinaryOp::And | BinaryOp::Or))
                if op.operands.iter().all(|&operand| self.of(operand).is_within(Interval::BOOLEAN)) =>
            {
                let decisive = binary == BinaryOp::Or;
                let (left, right) = (part(0), part(1));
                if left == Some(decisive) || right == Some(decisive) { Some(decisive) } else { left.and(right) }
            }
            _ => None,
        }
    }

    /// How `left compare right` comes out at `position`, if that is always the same.
    pub fn compare(&self, compare: Compare, left: Value, right: Value, position: Position) -> Option<bool> {
        let body = self.problem.body;
        if compare.is_float() {
            return None;
        }
        if let Some(outcome) = self.recall(compare, left, Operand::of(body, right), position) {
            return Some(outcome);
        }
        if !body.ty(left).is_int() {
            let is_null_test = Operand::of(body, right) == Operand::Constant(0);
            let is_new = matches!(body.defining_op(left)?.kind, OpKind::Alloc(_) | OpKind::AllocDynamic);
            return (is_null_test && is_new).then_some(compare == Compare::Ne);
        }
        let (a, b) = (self.at(left, position), self.at(right, position));
        Interval::compare(compare, a, b, Width::of(body.ty(left))).or_else(|| {
            let holds = |compare| self.holds(compare, left, right, position);
            if holds(compare) { Some(true) } else { holds(compare.negated()?).then_some(false) }
        })
    }

    /// The outcome, if this very comparison has been tested on the way.
    fn recall(&self, compare: Compare, left: Value, right: Operand, position: Position) -> Option<bool> {
        let body = self.problem.body;
        let rooted =
            |operand| if let Operand::Value(value) = operand { Operand::Value(root(body, value)) } else { operand };
        let known = self.problem.conditions.at(root(body, left), position).map(|condition| condition.relation);
        known.filter(|known| rooted(known.other) == rooted(right)).find_map(|known| {
            if known.compare == compare { Some(true) } else { (known.compare.negated()? == compare).then_some(false) }
        })
    }

    fn holds(&self, compare: Compare, left: Value, right: Value, position: Position) -> bool {
        let at_most = |left, right, slack| self.is_at_most(left, right, slack, position);
        match compare {
            Compare::LtS => at_most(left, right, -1),
            Compare::LeS => at_most(left, right, 0),
            Compare::LtU => self.is_natural(left, position) && at_most(left, right, -1),
            Compare::LeU => self.is_natural(left, position) && at_most(left, right, 0),
            Compare::Ne => at_most(left, right, -1) || at_most(right, left, -1),
            Compare::Eq => false,
            _ => self.holds(compare.swapped(), right, left, position),
        }
    }

    /// Whether the integer is not negative at `position`.
    pub fn is_natural(&self, value: Value, position: Position) -> bool {
        if self.at(value, position).low >= 0 {
            return true;
        }
        let body = self.problem.body;
        if let Some(Op { kind: OpKind::Binary(BinaryOp::Sub), operands, .. }) = body.defining_op(root(body, value))
            && self.at(operands[1], position).low >= 0
            && self.is_at_most(operands[1], operands[0], 0, position)
        {
            return true;
        }
        let below = self.bounds(value, Side::Below, position);
        below.iter().any(|&(bound, offset)| i128::from(self.at(bound, position).low) + offset >= 0)
    }

    /// Whether `left <= right + slack`.
    fn is_at_most(&self, left: Value, right: Value, slack: i128, position: Position) -> bool {
        let (above, below) = (self.bounds(left, Side::Above, position), self.bounds(right, Side::Below, position));
        let end = |side: Side, &(bound, offset): &Bound| side.end(self.at(bound, position)) + offset;
        let meets = |&(bound, up): &Bound| below.iter().any(|&(other, down)| other == bound && up <= down + slack);
        above.iter().any(meets) || {
            let highest = above.iter().map(|bound| end(Side::Above, bound)).min();
            highest <= below.iter().map(|bound| end(Side::Below, bound) + slack).max()
        }
    }

    /// Bounds on that side of `value`, itself first.
    fn bounds(&self, value: Value, side: Side, position: Position) -> Bounds {
        let mut found: Bounds = smallvec![(root(self.problem.body, value), 0)];
        let mut next = 0;
        while let Some(&(value, offset)) = found.get(next)
            && found.len() < BOUNDS
        {
            next += 1;
            for (bound, step) in
                self.tested_bounds(value, side, position).chain(self.built_bounds(value, side, position))
            {
                let (bound, offset) = (root(self.problem.body, bound), offset + step);
                if !found.iter().any(|&(other, known)| other == bound && (offset - known) * side.sign() >= 0) {
                    found.push((bound, offset));
                }
            }
        }
        found
    }

    fn tested_bounds(&self, value: Value, side: Side, position: Position) -> impl Iterator<Item = Bound> {
        self.problem.conditions.at(value, position).filter_map(move |condition| {
            let Operand::Value(other) = condition.relation.other else { return None };
            let (compare, larger) = match side {
                Side::Above => (condition.relation.compare, other),
                Side::Below => (condition.relation.compare.swapped(), value),
            };
            let gap = match compare {
                Compare::LtU | Compare::LeU if self.at(larger, position).low < 0 => return None,
                Compare::LtS | Compare::LtU => 1,
                Compare::LeS | Compare::LeU | Compare::Eq => 0,
                _ => return None,
            };
            Some((other, -gap * side.sign()))
        })
    }

    /// The bounds that follow from how the value is computed.
    fn built_bounds(&self, value: Value, side: Side, position: Position) -> SmallVec<[Bound; 2]> {
        let body = self.problem.body;
        let op = match body.values[value].def {
            Def::Result(op) => &body.ops[op],
            Def::Param(block) => {
                return self.start_of(value, block, side).map(|start| (start, 0)).into_iter().collect();
            }
            Def::Alias(_) => return SmallVec::new(),
        };
        let interval = |index: usize| self.at(op.operands[index], position);
        match op.kind {
            OpKind::Binary(binary) => self.arithmetic_bounds(op, binary, [interval(0), interval(1)], side),
            OpKind::Convert(Conversion::ExtendS) => smallvec![(op.operands[0], 0)],
            OpKind::Convert(Conversion::ExtendU) if side == Side::Below || interval(0).low >= 0 => {
                smallvec![(op.operands[0], 0)]
            }
            OpKind::Convert(Conversion::Wrap) if interval(0).is_within(Width(32).full()) => {
                smallvec![(op.operands[0], 0)]
            }
            OpKind::Select if self.extreme_side(op) == Some(side) => {
                smallvec![(op.operands[1], 0), (op.operands[2], 0)]
            }
            _ => SmallVec::new(),
        }
    }

    fn arithmetic_bounds(&self, op: &Op, binary: BinaryOp, [a, b]: [Interval; 2], side: Side) -> SmallVec<[Bound; 2]> {
        use BinaryOp::*;
        let (left, right) = (op.operands[0], op.operands[1]);
        let is_exact =
            || op.no_wrap.signed || Interval::no_wrap(binary, a, b, Width::of(self.problem.body.ty(left))).signed;
        let mut bounds: SmallVec<[Bound; 2]> = match (binary, side) {
            (Add, _) if is_exact() => smallvec![(left, side.end(b)), (right, side.end(a))],
            (Sub, _) if is_exact() => smallvec![(left, -side.opposite().end(b))],
            (And, Side::Above) => {
                [(left, a), (right, b)].iter().filter(|it| it.1.low >= 0).map(|it| (it.0, 0)).collect()
            }
            (ShrS | ShrU | DivU, Side::Above) if a.low >= 0 => smallvec![(left, 0)],
            (DivS, Side::Above) if a.low >= 0 && b.low >= 0 => smallvec![(left, 0)],
            // The divisor is not zero, since the division did not trap.
            (RemS | RemU, Side::Above) if b.low >= 0 => smallvec![(right, -1)],
            _ => SmallVec::new(),
        };
        bounds.retain(|&mut (bound, _)| self.problem.body.as_const(bound).is_none());
        bounds
    }

    /// For a select that is a signed minimum, both arms lie above it; for a maximum, below.
    fn extreme_side(&self, select: &Op) -> Option<Side> {
        let body = self.problem.body;
        let test = body.defining_op(select.operands[0])?;
        let side = match test.kind {
            OpKind::Compare(Compare::LtS | Compare::LeS) => Side::Above,
            OpKind::Compare(Compare::GtS | Compare::GeS) => Side::Below,
            _ => return None,
        };
        let [a, b, then, otherwise] =
            [test.operands[0], test.operands[1], select.operands[1], select.operands[2]].map(|value| root(body, value));
        if (a, b) == (then, otherwise) { Some(side) } else { ((b, a) == (then, otherwise)).then_some(side.opposite()) }
    }

    /// The value with which a loop's parameter starts, if it never moves toward `side`.
    fn start_of(&self, param: Value, block: BlockId, side: Side) -> Option<Value> {
        let incoming = self.incoming(param, block)?;
        let (&(_, start), back) = incoming.split_first()?;
        let Problem { conditions, body, .. } = self.problem;
        let keeps =
            |&(from, arg): &(BlockId, Value)| self.never_passes(arg, param, side, conditions.end(body, from), DEPTH);
        // A path on which the argument is made from the parameter comes from the block itself, so it is a back edge.
        (!back.is_empty() && back.iter().all(keeps)).then_some(start)
    }

    /// Whether `value` is `param`, or made from it by steps away from `side`.
    fn never_passes(&self, value: Value, param: Value, side: Side, position: Position, depth: u32) -> bool {
        let Problem { conditions, body, .. } = self.problem;
        let value = root(body, value);
        if value == param || depth == 0 {
            return value == param;
        }
        if let Def::Param(block) = body.values[value].def {
            let keeps = |&(from, arg): &(BlockId, Value)| {
                !self.problem.is_backward(from, block)
                    && self.never_passes(arg, param, side, conditions.end(body, from), depth - 1)
            };
            return self
                .incoming(value, block)
                .is_some_and(|incoming| !incoming.is_empty() && incoming.iter().all(keeps));
        }
        body.defining_op(value).is_some_and(|op| matches!(op.kind, OpKind::Binary(_)))
            && self.built_bounds(value, side, position).iter().any(|&(bound, offset)| {
                offset * side.sign() <= 0 && self.never_passes(bound, param, side, position, depth - 1)
            })
    }

    /// The argument for `param` on each edge into its block, unless there are many.
    fn incoming(&self, param: Value, block: BlockId) -> Option<SmallVec<[(BlockId, Value); 4]>> {
        let Problem { body, cfg, .. } = self.problem;
        let sources = cfg.predecessors(block);
        if sources.len() > 4 || sources.iter().any(|&from| body.successors(from).len() > 2) {
            return None;
        }
        let index = body.blocks[block].params.iter().take(64).position(|&other| other == param)?;
        let edges = sources.iter().flat_map(|&from| body.successors(from).iter().map(move |edge| (from, edge)));
        Some(edges.filter(|(_, edge)| edge.block == block).map(|(from, edge)| (from, edge.args[index])).collect())
    }
}
