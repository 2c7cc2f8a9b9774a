//! Intervals of integers and what each operation makes of them.
//!
//! An integer of any width is described by its signed reading. Each transfer function takes the width, so the tests
//! can try it on every operand of a narrow type.

use asx_ir::{BinaryOp, Compare, NoWrap, Type, UnaryOp};

/// `low..=high`, never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i64,
    pub high: i64,
}

/// The number of bits in an integer, from 2 to 64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Width(pub u32);

/// Bounds in exact arithmetic, before they wrap.
type Exact = (i128, i128);

impl Width {
    pub fn of(ty: Type) -> Width {
        Width(if ty == Type::I32 { 32 } else { 64 })
    }

    pub fn min(self) -> i64 {
        i64::MIN >> (64 - self.0)
    }

    pub fn max(self) -> i64 {
        i64::MAX >> (64 - self.0)
    }

    pub fn full(self) -> Interval {
        Interval { low: self.min(), high: self.max() }
    }

    /// The signed reading of the low bits of `value`.
    pub fn wrap(self, value: i128) -> i64 {
        (value as i64) << (64 - self.0) >> (64 - self.0)
    }

    fn modulus(self) -> i128 {
        1 << self.0
    }

    /// What is left of exact bounds after wrapping.
    fn cover(self, (low, high): Exact) -> Interval {
        let wrapped = Interval { low: self.wrap(low), high: self.wrap(high) };
        let is_short = high.checked_sub(low).is_some_and(|length| length < self.modulus());
        if is_short && wrapped.low <= wrapped.high { wrapped } else { self.full() }
    }
}

fn corners(a: Exact, b: Exact, operation: impl Fn(i128, i128) -> i128) -> Exact {
    let [p, q, r, s] = [operation(a.0, b.0), operation(a.0, b.1), operation(a.1, b.0), operation(a.1, b.1)];
    (p.min(q).min(r).min(s), p.max(q).max(r).max(s))
}

/// The least number of the form 2ⁿ - 1 that is at least `value`.
fn smear(value: i64) -> i64 {
    if value <= 0 { 0 } else { i64::MAX >> (value.leading_zeros() - 1) }
}

impl Interval {
    pub const BOOLEAN: Interval = Interval { low: 0, high: 1 };

    pub fn new(low: i64, high: i64) -> Option<Interval> {
        (low <= high).then_some(Interval { low, high })
    }

    pub fn point(value: i64) -> Interval {
        Interval { low: value, high: value }
    }

    pub fn as_point(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn contains(self, value: i64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn is_within(self, other: Interval) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn intersect(self, other: Interval) -> Option<Interval> {
        Interval::new(self.low.max(other.low), self.high.min(other.high))
    }

    fn signed(self) -> Exact {
        (self.low.into(), self.high.into())
    }

    /// Bounds on the unsigned reading.
    fn unsigned(self, width: Width) -> Exact {
        match self.signed() {
            (low, high) if low >= 0 => (low, high),
            (low, high) if high < 0 => (low + width.modulus(), high + width.modulus()),
            _ => (0, width.modulus() - 1),
        }
    }

    /// The shift counts that are left after masking.
    fn counts(self, width: Width) -> Exact {
        let mask = i64::from(width.0) - 1;
        let same_block = self.low & !mask == self.high & !mask;
        if same_block { ((self.low & mask).into(), (self.high & mask).into()) } else { (0, mask.into()) }
    }

    /// The exact result of an operation that may wrap, from the given readings of its operands.
    fn exact(op: BinaryOp, a: Exact, b: Exact) -> Option<Exact> {
        match op {
            BinaryOp::Add => Some((a.0 + b.0, a.1 + b.1)),
            BinaryOp::Sub => Some((a.0 - b.1, a.1 - b.0)),
            BinaryOp::Mul => Some(corners(a, b, i128::saturating_mul)),
            BinaryOp::Shl => Some(corners(a, b, |value, count| value << count)),
            _ => None,
        }
    }

    /// In which readings an `add`, `sub`, `mul` or `shl` cannot wrap.
    pub fn no_wrap(op: BinaryOp, a: Interval, b: Interval, width: Width) -> NoWrap {
        let fits = |a: Exact, right: Exact, limits: Exact| {
            let right = if op == BinaryOp::Shl { b.counts(width) } else { right };
            Interval::exact(op, a, right).is_some_and(|(low, high)| limits.0 <= low && high <= limits.1)
        };
        NoWrap {
            signed: fits(a.signed(), b.signed(), width.full().signed()),
            unsigned: fits(a.unsigned(width), b.unsigned(width), (0, width.modulus() - 1)),
        }
    }

    /// Covers every result that does not trap.
    pub fn binary(op: BinaryOp, a: Interval, b: Interval, width: Width) -> Interval {
        use BinaryOp::*;
        let exact = match op {
            Add | Sub | Mul => Interval::exact(op, a.signed(), b.signed()),
            Shl => Interval::exact(op, a.signed(), b.counts(width)),
            ShrS => Some(corners(a.signed(), b.counts(width), |value, count| value >> count)),
            ShrU => Some(corners(a.unsigned(width), b.counts(width), |value, count| value >> count)),
            DivS => a.quotient(b),
            DivU => {
                let (low, high) = b.unsigned(width);
                Some(corners(a.unsigned(width), (low.max(1), high.max(1)), |a, b| a / b))
            }
            RemS => {
                let ((low, high), divisor) = (a.signed(), b.signed());
                let most = (divisor.0.abs().max(divisor.1.abs()) - 1).max(0);
                Some((low.clamp(-most, 0), high.clamp(0, most)))
            }
            RemU => Some((0, a.unsigned(width).1.min((b.unsigned(width).1 - 1).max(0)))),
            And | Or | Xor => return Interval::bitwise(op, a, b),
            _ => None,
        };
        exact.map_or(width.full(), |exact| width.cover(exact))
    }

    /// Like [`Interval::binary`], for an op that is known not to wrap as a signed one.
    pub fn binary_without_wrap(op: BinaryOp, a: Interval, b: Interval, width: Width) -> Interval {
        let right = if op == BinaryOp::Shl { b.counts(width) } else { b.signed() };
        let clamp = |value: i128| value.clamp(width.min().into(), width.max().into()) as i64;
        match Interval::exact(op, a.signed(), right) {
            Some((low, high)) => Interval { low: clamp(low), high: clamp(high) },
            None => Interval::binary(op, a, b, width),
        }
    }

    /// Division is monotone on each side of a zero divisor.
    fn quotient(self, divisor: Interval) -> Option<Exact> {
        [Interval::new(divisor.low, divisor.high.min(-1)), Interval::new(divisor.low.max(1), divisor.high)]
            .into_iter()
            .flatten()
            .map(|divisor| corners(self.signed(), divisor.signed(), |a, b| a / b))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    fn bitwise(op: BinaryOp, a: Interval, b: Interval) -> Interval {
        if let (Some(a), Some(b)) = (a.as_point(), b.as_point()) {
            return Interval::point(match op {
                BinaryOp::And => a & b,
                BinaryOp::Or => a | b,
                _ => a ^ b,
            });
        }
        // Both operands, and so the result, are sign-extended from the bits of this mask.
        let mask = smear(a.high.max(b.high).max(!a.low).max(!b.low));
        let (low, high) = match (op, a.low >= 0, b.low >= 0) {
            (BinaryOp::And, true, true) => (0, a.high.min(b.high)),
            (BinaryOp::And, true, false) => (0, a.high),
            (BinaryOp::And, false, true) => (0, b.high),
            (BinaryOp::And, false, false) => (!mask, a.high.max(b.high)),
            (BinaryOp::Or, true, true) => (a.low.max(b.low), mask),
            (BinaryOp::Or, ..) => (a.low.min(b.low), if a.high < 0 || b.high < 0 { -1 } else { mask }),
            (_, true, true) => (0, mask),
            _ => (!mask, mask),
        };
        Interval { low, high }
    }

    pub fn unary(op: UnaryOp, a: Interval, width: Width) -> Interval {
        let significant = |value: i128| i64::from(128 - value.leading_zeros());
        let (bits, (low, high)) = (i64::from(width.0), a.unsigned(width));
        match op {
            UnaryOp::Clz => Interval { low: bits - significant(high), high: bits - significant(low) },
            UnaryOp::Ctz => Interval { low: 0, high: if a.contains(0) { bits } else { significant(high) - 1 } },
            UnaryOp::Popcnt => Interval { low: (!a.contains(0)).into(), high: significant(high) },
            UnaryOp::Extend8S => a.truncate(Width(8)),
            UnaryOp::Extend16S => a.truncate(Width(16)),
            _ => width.full(),
        }
    }

    /// The low bits, read as signed.
    pub fn truncate(self, to: Width) -> Interval {
        to.cover(self.signed())
    }

    /// The unsigned reading of an integer of fewer than 64 bits.
    pub fn zero_extend(self, from: Width) -> Interval {
        Width(64).cover(self.unsigned(from))
    }

    /// The part of the interval for which `self op other` can hold.
    pub fn refine(self, op: Compare, other: Interval, width: Width) -> Option<Interval> {
        use Compare::*;
        let within = |low: i128, high: i128| {
            let (low, high) = (low.max(self.low.into()), high.min(self.high.into()));
            (low <= high).then_some(Interval { low: low as i64, high: high as i64 })
        };
        let within_unsigned = |low: i128, high: i128| {
            let negative = within(low - width.modulus(), high - width.modulus());
            [within(low, high), negative].into_iter().flatten().reduce(Interval::hull)
        };
        let strict = i128::from(matches!(op, LtS | LtU | GtS | GtU));
        match op {
            Eq => self.intersect(other),
            Ne => match other.as_point() {
                Some(point) if point == self.low => within(i128::from(point) + 1, i128::MAX),
                Some(point) if point == self.high => within(i128::MIN, i128::from(point) - 1),
                _ => Some(self),
            },
            LtS | LeS => within(i128::MIN, other.signed().1 - strict),
            GtS | GeS => within(other.signed().0 + strict, i128::MAX),
            LtU | LeU => within_unsigned(0, other.unsigned(width).1 - strict),
            GtU | GeU => within_unsigned(other.unsigned(width).0 + strict, width.modulus() - 1),
            _ => Some(self),
        }
    }

    /// How the comparison comes out, if it always comes out the same way.
    pub fn compare(op: Compare, a: Interval, b: Interval, width: Width) -> Option<bool> {
        let never = |op| a.refine(op, b, width).is_none();
        if never(op) { Some(false) } else { never(op.negated()?).then_some(true) }
    }
}
