//! Sets of integers, and what arithmetic makes of them.

use asx_syntax::ast::BinaryOp;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// Closed intervals in ascending order, with a gap between any two.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Ranges(Vec<(BigInt, BigInt)>);

/// The size of a machine integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Width {
    pub bits: u8,
    pub signed: bool,
}

impl Width {
    pub const fn new(bits: u8, signed: bool) -> Width {
        Width { bits, signed }
    }

    pub fn ranges(self) -> Ranges {
        let end = BigInt::one() << (self.bits - u8::from(self.signed));
        Ranges::new(if self.signed { -&end } else { BigInt::zero() }, end - 1)
    }

    pub fn wrap(self, value: &BigInt) -> BigInt {
        let size = BigInt::one() << self.bits;
        let bits: BigInt = value & (&size - 1);
        if self.signed && bits.bit(u64::from(self.bits) - 1) { bits - size } else { bits }
    }
}

impl Ranges {
    pub fn new(low: impl Into<BigInt>, high: impl Into<BigInt>) -> Ranges {
        Ranges::of([(low.into(), high.into())])
    }

    pub fn single(value: impl Into<BigInt>) -> Ranges {
        let value = value.into();
        Ranges::new(value.clone(), value)
    }

    /// The intervals may overlap, be empty, and come in any order.
    pub fn of(intervals: impl IntoIterator<Item = (BigInt, BigInt)>) -> Ranges {
        let mut all: Vec<_> = intervals.into_iter().filter(|(low, high)| low <= high).collect();
        all.sort();
        let mut merged: Vec<(BigInt, BigInt)> = Vec::new();
        for (low, high) in all {
            match merged.last_mut() {
                Some(last) if low <= &last.1 + 1 => last.1 = high.max(last.1.clone()),
                _ => merged.push((low, high)),
            }
        }
        Ranges(merged)
    }

    fn spanning(values: impl IntoIterator<Item = BigInt>) -> Ranges {
        Ranges::of(values.into_iter().map(|value| (value.clone(), value))).hull()
    }

    pub fn intervals(&self) -> &[(BigInt, BigInt)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The set must not be empty. No integer type's is: that type is `never`.
    pub fn low(&self) -> &BigInt {
        &self.0[0].0
    }

    pub fn high(&self) -> &BigInt {
        &self.0[self.0.len() - 1].1
    }

    pub fn sole(&self) -> Option<&BigInt> {
        self.0.first().filter(|first| first.0 == *self.high()).map(|first| &first.0)
    }

    pub fn hull(&self) -> Ranges {
        if self.is_empty() { Ranges::default() } else { Ranges::new(self.low().clone(), self.high().clone()) }
    }

    pub fn has(&self, value: impl Into<BigInt>) -> bool {
        self.contains(&Ranges::single(value))
    }

    pub fn contains(&self, other: &Ranges) -> bool {
        other.0.iter().all(|(low, high)| {
            let after = self.0.partition_point(|own| own.0 <= *low);
            after > 0 && *high <= self.0[after - 1].1
        })
    }

    pub fn fits(&self, width: Width) -> bool {
        let needs = |bound: &BigInt| if bound.is_negative() { (!bound).bits() } else { bound.bits() };
        let room = u64::from(width.bits - u8::from(width.signed));
        self.is_empty()
            || (needs(self.low()).max(needs(self.high())) <= room && (width.signed || !self.low().is_negative()))
    }

    pub fn union(&self, other: &Ranges) -> Ranges {
        Ranges::of(self.0.iter().chain(&other.0).cloned())
    }

    pub fn intersection(&self, other: &Ranges) -> Ranges {
        let pairs = self.0.iter().flat_map(|own| other.0.iter().map(move |other| (own, other)));
        let overlapping = pairs.filter(|(a, b)| a.0 <= b.1 && b.0 <= a.1);
        Ranges::of(overlapping.map(|(a, b)| ((&a.0).max(&b.0).clone(), (&a.1).min(&b.1).clone())))
    }

    pub fn without(&self, other: &Ranges) -> Ranges {
        if self.is_empty() {
            return Ranges::default();
        }
        let starts = std::iter::once(self.low().clone()).chain(other.0.iter().map(|gap| &gap.1 + 1));
        let ends = other.0.iter().map(|gap| &gap.0 - 1).chain([self.high().clone()]);
        self.intersection(&Ranges::of(starts.zip(ends)))
    }

    pub fn at_least(&self, low: impl Into<BigInt>) -> Ranges {
        let low = low.into();
        Ranges::of(self.0.iter().map(|own| ((&own.0).max(&low).clone(), own.1.clone())))
    }

    pub fn at_most(&self, high: impl Into<BigInt>) -> Ranges {
        let high = high.into();
        Ranges::of(self.0.iter().map(|own| (own.0.clone(), (&own.1).min(&high).clone())))
    }

    /// Whether 128 bits tell its values apart, and each is an `i128` or a `u128`.
    pub fn is_within_limits(&self) -> bool {
        self.is_empty()
            || (self.low() >= &BigInt::from(i128::MIN)
                && self.high() <= &BigInt::from(u128::MAX)
                && (self.high() - self.low()).bits() <= 128)
    }

    /// The narrowest machine integer of at least `bits` that holds it. A range that is in neither `i128` nor `u128`
    /// is carried modulo 2^128.
    pub fn narrowest(&self, bits: u8) -> Width {
        let sizes = [8, 16, 32, 64, 128].into_iter().filter(|&size| size >= bits);
        let mut widths = sizes.flat_map(|size| [Width::new(size, size >= 32), Width::new(size, size < 32)]);
        widths.find(|&width| self.fits(width)).unwrap_or(Width::new(128, true))
    }

    /// A range with every result of `left op right`. It is empty if each divisor is zero, and `None` for a power that
    /// is far past the limits. An exponent is not negative.
    pub fn apply(op: BinaryOp, left: &Ranges, right: &Ranges) -> Option<Ranges> {
        let corners = |right: &Ranges, operation: fn(&BigInt, &BigInt) -> BigInt| {
            let ends = if right.is_empty() { Vec::new() } else { vec![right.low(), right.high()] };
            Ranges::spanning(ends.into_iter().flat_map(|b| [operation(left.low(), b), operation(left.high(), b)]))
        };
        Some(match op {
            BinaryOp::Add => corners(right, |a, b| a + b),
            BinaryOp::Sub => corners(right, |a, b| a - b),
            BinaryOp::Mul => corners(right, |a, b| a * b),
            BinaryOp::Div => {
                corners(&right.at_most(-1), |a, b| a / b).union(&corners(&right.at_least(1), |a, b| a / b)).hull()
            }
            BinaryOp::Rem => left.remainders(right),
            BinaryOp::Pow => left.powers(right)?,
            _ => return None,
        })
    }

    fn remainders(&self, divisors: &Ranges) -> Ranges {
        let largest = divisors.low().abs().max(divisors.high().abs());
        if largest.is_zero() {
            return Ranges::default();
        }
        if let Some(divisor) = divisors.sole()
            && self.low() / divisor == self.high() / divisor
        {
            return Ranges::new(self.low() % divisor, self.high() % divisor);
        }
        let most: BigInt = largest - 1;
        Ranges::new(self.low().clone().clamp(-&most, BigInt::zero()), self.high().clone().clamp(BigInt::zero(), most))
    }

    fn powers(&self, exponents: &Ranges) -> Option<Ranges> {
        let bases = [self.low().clone(), self.high().clone(), BigInt::zero()];
        let (first, last) = (exponents.low(), exponents.high());
        let mut values = Vec::new();
        for base in bases.iter().filter(|&base| self.low() <= base && base <= self.high()) {
            for exponent in [first.clone(), first + 1, last - 1, last.clone()] {
                if *first <= exponent && exponent <= *last {
                    // Of a large exponent, 0, 1 and -1 see only whether it is even.
                    let parity = (base.bits() <= 1).then(|| 2 + u32::from(exponent.bit(0)));
                    values.push(base.pow(exponent.to_u32().filter(|&exponent| exponent <= 128).or(parity)?));
                }
            }
        }
        Some(Ranges::spanning(values))
    }

    /// The values of `self` for which `self op other` can hold.
    pub fn satisfying(&self, op: BinaryOp, other: &Ranges) -> Ranges {
        match op {
            BinaryOp::Lt => self.at_most(other.high() - 1),
            BinaryOp::Le => self.at_most(other.high().clone()),
            BinaryOp::Gt => self.at_least(other.low() + 1),
            BinaryOp::Ge => self.at_least(other.low().clone()),
            BinaryOp::Eq => self.intersection(other),
            BinaryOp::Ne if other.sole().is_some() => self.without(other),
            _ => self.clone(),
        }
    }
}
