//! What one round of a loop computes, as expressions without branches.
//!
//! Each integer has a range that follows from its operands alone. So it holds in every lane, also in those whose round
//! would not have come to the op.

use crate::analysis::ranges::{Interval, Width};
use asx_ir::{BinaryOp, Compare, Const, Conversion, Location, Type, UnaryOp, Value, ids};
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

ids! {
    NodeId = "node";
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Const(Const),
    /// A value from in front of the loop.
    Outside(Value),
    /// The counter of this number.
    Counter(usize),
    /// Any other parameter of the header.
    Carried(Value),
    /// What the cell of this number holds when the round starts. Narrow cells are read as unsigned.
    Cell(usize),
    Unary(UnaryOp, NodeId),
    Binary(BinaryOp, NodeId, NodeId),
    Compare(Compare, NodeId, NodeId),
    Convert(Conversion, NodeId),
    Select(NodeId, NodeId, NodeId),
    /// The lesser or, if `is_max`, the greater of two signed integers.
    Extreme {
        is_max: bool,
        of: [NodeId; 2],
    },
    Abs(NodeId),
}

#[derive(Clone, Copy)]
pub struct Node {
    pub kind: Kind,
    pub ty: Type,
    pub range: Interval,
    /// It depends on a [`Kind::Carried`].
    pub is_carried: bool,
    /// Of the first op that computes it, if one does.
    pub location: Option<Location>,
}

#[derive(Default)]
pub struct Graph {
    nodes: PrimaryMap<NodeId, Node>,
    known: FxHashMap<(Kind, Type), NodeId>,
    /// What new nodes get.
    pub location: Option<Location>,
}

impl std::ops::Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

/// The numbers that fit into so many bits, fewer than 64.
pub fn unsigned(bits: u32) -> Interval {
    Interval { low: 0, high: (1 << bits) - 1 }
}

impl Graph {
    pub fn leaf(&mut self, kind: Kind, ty: Type, range: Interval) -> NodeId {
        self.add(kind, ty, range, &[])
    }

    fn add(&mut self, kind: Kind, ty: Type, range: Interval, operands: &[NodeId]) -> NodeId {
        let is_carried = matches!(kind, Kind::Carried(_)) || operands.iter().any(|&id| self[id].is_carried);
        let range = if ty.is_int() { range } else { Width(64).full() };
        let node = Node { kind, ty, range, is_carried, location: self.location };
        *self.known.entry((kind, ty)).or_insert_with(|| self.nodes.push(node))
    }

    pub fn constant(&mut self, constant: Const) -> NodeId {
        self.leaf(Kind::Const(constant), constant.ty(), Interval::point(constant.as_int().unwrap_or(0)))
    }

    pub fn as_int(&self, id: NodeId) -> Option<i64> {
        if let Kind::Const(constant) = self[id].kind { constant.as_int() } else { None }
    }

    pub fn unary(&mut self, op: UnaryOp, a: NodeId) -> NodeId {
        let Node { ty, range, .. } = self[a];
        let bits = match op {
            UnaryOp::Extend8S => 8,
            UnaryOp::Extend16S => 16,
            _ => return self.add(Kind::Unary(op, a), ty, Width::of(ty).full(), &[a]),
        };
        let limits = Width(bits).full();
        if range.is_within(limits) { a } else { self.add(Kind::Unary(op, a), ty, limits, &[a]) }
    }

    pub fn with_int(&mut self, op: BinaryOp, a: NodeId, number: i64) -> NodeId {
        let b = self.constant(Const::int(self[a].ty, number));
        self.binary(op, a, b)
    }

    pub fn binary(&mut self, op: BinaryOp, a: NodeId, b: NodeId) -> NodeId {
        use BinaryOp::*;
        let Node { ty, range, .. } = self[a];
        let covers = |mask: i64| mask >= 0 && mask & mask.wrapping_add(1) == 0 && range.low >= 0 && range.high <= mask;
        match (op, self.as_int(a), self.as_int(b)) {
            (Add | Sub | Or | Xor | Shl | ShrS | ShrU, _, Some(0)) | (Mul | Shl, Some(0), _) => return a,
            (Add | Or, Some(0), _) | (And, _, Some(0)) => return b,
            (And, _, Some(mask)) if covers(mask) => return a,
            (DivS | DivU | RemS | RemU, _, Some(divisor @ 1..)) if range.is_within(unsigned(24)) => {
                if let Some(quotient) = self.quotient(a, divisor) {
                    let whole = self.binary(Mul, quotient, b);
                    let rest = Interval { low: 0, high: divisor - 1 };
                    let is_quotient = matches!(op, DivS | DivU);
                    return if is_quotient { quotient } else { self.add(Kind::Binary(Sub, a, whole), ty, rest, &[a]) };
                }
            }
            (DivS | RemS, _, Some(divisor @ 2..)) if ty == Type::I32 && divisor.count_ones() == 1 => {
                // Shifting rounds down, so a negative number is first moved up.
                let (zero, raised) = (self.constant(Const::I32(0)), self.with_int(Add, a, divisor - 1));
                let is_negative = self.compare(Compare::LtS, a, zero);
                let dividend = self.select(is_negative, raised, a);
                if op == DivS {
                    return self.with_int(ShrS, dividend, divisor.trailing_zeros().into());
                }
                let whole = self.with_int(And, dividend, -divisor);
                return self.binary(Sub, a, whole);
            }
            _ => {}
        }
        let width = Width::of(ty);
        let range = if ty.is_int() { Interval::binary(op, range, self[b].range, width) } else { width.full() };
        self.add(Kind::Binary(op, a, b), ty, range, &[a, b])
    }

    /// A small natural number divided by a constant, as a product and a shift, if the product fits.
    fn quotient(&mut self, a: NodeId, divisor: i64) -> Option<NodeId> {
        let high = i128::from(self[a].range.high);
        let factor = |shift: i64| ((1i128 << shift) + i128::from(divisor) - 1) / i128::from(divisor);
        let is_exact = |&shift: &i64| (factor(shift) * i128::from(divisor) - (1 << shift)) * high < 1 << shift;
        let shift = (0..31).find(is_exact).filter(|&shift| factor(shift) * high < 1 << 31)?;
        let product = if factor(shift) == 1 { a } else { self.with_int(BinaryOp::Mul, a, factor(shift) as i64) };
        Some(self.with_int(BinaryOp::ShrU, product, shift))
    }

    pub fn compare(&mut self, op: Compare, a: NodeId, b: NodeId) -> NodeId {
        self.add(Kind::Compare(op, a, b), Type::I32, Interval::BOOLEAN, &[a, b])
    }

    pub fn convert(&mut self, op: Conversion, a: NodeId, to: Type) -> NodeId {
        let range = match op {
            Conversion::Wrap => self[a].range.truncate(Width(32)),
            Conversion::ExtendS => self[a].range,
            Conversion::ExtendU => self[a].range.zero_extend(Width(32)),
            _ => Width::of(to).full(),
        };
        self.add(Kind::Convert(op, a), to, range, &[a])
    }

    pub fn select(&mut self, condition: NodeId, a: NodeId, b: NodeId) -> NodeId {
        if a == b {
            return a;
        }
        self.idiom(condition, a, b).unwrap_or_else(|| {
            self.add(Kind::Select(condition, a, b), self[a].ty, self[a].range.hull(self[b].range), &[condition, a, b])
        })
    }

    /// A select that is a minimum, a maximum, a clamp or an absolute value.
    fn idiom(&mut self, condition: NodeId, a: NodeId, b: NodeId) -> Option<NodeId> {
        use Compare::*;
        let Kind::Compare(compare, left, right) = self[condition].kind else { return None };
        let are_natural = self[left].range.low >= 0 && self[right].range.low >= 0;
        // The condition holds if `low` is below `high`, and does not if it is above.
        let (low, high) = match compare {
            LtS | LeS => (left, right),
            GtS | GeS => (right, left),
            LtU | LeU if are_natural => (left, right),
            GtU | GeU if are_natural => (right, left),
            _ => return None,
        };
        if (a, b) == (low, high) || (a, b) == (high, low) {
            return Some(self.extreme(a == high, [a, b]));
        }
        let negates = |negation: NodeId, id: NodeId| matches!(self[negation].kind, Kind::Binary(BinaryOp::Sub, zero, other) if other == id && self.as_int(zero) == Some(0));
        if (self.as_int(high) == Some(0) && b == low && negates(a, b))
            || (self.as_int(low) == Some(0) && a == high && negates(b, a))
        {
            let magnitude = self[a].range.hull(self[b].range);
            let of = if b == low { b } else { a };
            let range = Interval {
                low: if magnitude.low == Width::of(self[a].ty).min() { magnitude.low } else { 0 },
                ..magnitude
            };
            return Some(self.add(Kind::Abs(of), self[a].ty, range, &[of]));
        }
        // `x < least ? least : min(x, most)`, and the same with the two limits in the other order.
        let Kind::Extreme { is_max, of } = self[b].kind else { return None };
        let (subject, limit) = if is_max { (high, low) } else { (low, high) };
        let other = of[usize::from(of[0] == subject)];
        let (least, most) = if is_max { (other, limit) } else { (limit, other) };
        (a == limit && of.contains(&subject) && self[least].range.high <= self[most].range.low)
            .then(|| self.extreme(!is_max, [b, a]))
    }

    fn extreme(&mut self, is_max: bool, of: [NodeId; 2]) -> NodeId {
        let ([a, b], pick) = (of.map(|id| self[id].range), if is_max { i64::max } else { i64::min });
        let range = Interval { low: pick(a.low, b.low), high: pick(a.high, b.high) };
        self.add(Kind::Extreme { is_max, of }, self[of[0]].ty, range, &of)
    }
}
