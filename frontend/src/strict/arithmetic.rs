//! Arithmetic on integers: exact on closed ranges, checked on open ones, wrapping on fixed widths.

use super::integers::{Bits, long};
use crate::check::{is_bitwise, symbol};
use crate::prelude::*;
use crate::types::strict::{Flavor, Integer};
use crate::types::{Ranges, Width};
use ast::BinaryOp as Op;
use asx_ir::{BinaryOp, Compare, Fault};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use smallvec::smallvec;

pub const LIMITS: &str = "bounds lie in -2^127 to 2^128-1, at most 2^128-1 apart";

/// The flavor of `left op right`.
fn shared_flavor(left: &Integer, right: &Integer) -> Option<Flavor> {
    let takes = |own: &Integer, other: &Integer| own.declared().ranges.contains(&other.ranges).then_some(own.flavor);
    if [left, right].iter().any(|own| own.flavor == Flavor::Count) {
        let is_chosen = [left, right].iter().any(|own| matches!(own.flavor, Flavor::Fixed(_)));
        let [left, right] =
            [left, right].map(|own| Integer { ranges: own.ranges.clone(), flavor: own.flavor.declared() });
        return shared_flavor(&left, &right)
            .map(|flavor| if flavor.wraps() && !is_chosen { Flavor::Count } else { flavor });
    }
    let declared = [left.declared(), right.declared()];
    match (left.flavor, right.flavor) {
        (Flavor::Closed, Flavor::Closed) => Some(Flavor::Closed),
        (Flavor::Fixed(_), Flavor::Closed) => takes(left, right),
        (Flavor::Closed, Flavor::Fixed(_)) => takes(right, left),
        (Flavor::Fixed(_), Flavor::Fixed(_)) => {
            takes(left, &declared[1]).or(takes(right, &declared[0])).or(takes(left, right)).or(takes(right, left))
        }
        (Flavor::Fixed(int), _) if int.bits == 128 => takes(left, right),
        (_, Flavor::Fixed(int)) if int.bits == 128 => takes(right, left),
        (Flavor::Open { signed: true }, Flavor::Fixed(_)) => takes(left, right).or(takes(right, left)),
        (Flavor::Fixed(_), Flavor::Open { signed: true }) => takes(right, left).or(takes(left, right)),
        _ => {
            let is_signed =
                |own: &Integer| own.flavor == Flavor::Open { signed: true } || own.ranges.low().is_negative();
            Some(Flavor::Open { signed: is_signed(left) || is_signed(right) })
        }
    }
}

impl Checker<'_> {
    /// Any operator but a comparison. Both values are integers.
    pub fn integer_arithmetic(&mut self, op: Op, left: &Val, right: &Val, span: Span) -> Res<Val> {
        let (Some(mine), Some(theirs)) = (self.types.integer(left.ty), self.types.integer(right.ty)) else {
            return Err(Failed);
        };
        let (Some(mut a), Some(mut b)) = (self.bits_of(left), self.bits_of(right)) else { return Err(Failed) };
        let is_fixed = |own: &Integer| own.flavor.wraps();
        let takes = |own: &Integer, other: &Integer| is_fixed(own) && own.declared().ranges.contains(&other.ranges);
        let flavor = match op {
            Op::Shl | Op::Shr | Op::ShrUnsigned | Op::Pow if is_fixed(&mine) => Some(mine.flavor),
            _ if !is_bitwise(op) => shared_flavor(&mine, &theirs),
            _ if is_fixed(&mine) && is_fixed(&theirs) => shared_flavor(&mine, &theirs),
            _ if is_fixed(&mine) => takes(&mine, &theirs).then_some(mine.flavor),
            _ if is_fixed(&theirs) => takes(&theirs, &mine).then_some(theirs.flavor),
            _ => return self.needs_fixed_width(symbol(op), left.ty, span),
        };
        let Some(flavor) = flavor else {
            let (left, right) = (self.types.spell(left.ty), self.types.spell(right.ty));
            let message = format!("`{}` cannot be applied to `{left}` and `{right}`", symbol(op));
            return self.fail_with_help(
                span,
                message,
                "beside a fixed-width integer, the other operand must fit its type: convert one with `as`",
            );
        };
        if flavor != Flavor::Closed {
            [&mut a, &mut b].into_iter().for_each(|side| side.ranges = side.known());
        }
        if matches!(op, Op::Div | Op::Rem) {
            let divides = self.compare_integers(Op::Ne, &b, &Bits::constant(0.into()));
            self.require(Fault::ZeroDivision, divides);
            if divides == Word::bool(false) {
                b = Bits::constant(1.into());
            }
        }
        if op == Op::Pow {
            b = self.exponent(b, theirs.flavor, span)?;
        }
        match flavor {
            Flavor::Closed => self.exact(op, &a, &b, span),
            Flavor::Open { signed } => {
                let is_open = |own: &Integer| own.is_full() && !own.flavor.wraps();
                let result = self.checked(op, &a, &b, signed)?;
                Ok(if is_open(&mine) || is_open(&theirs) { result.retyped(self.types.open(signed)) } else { result })
            }
            Flavor::Fixed(_) | Flavor::Count => {
                // What was known of narrowed operands carries over, unless the result may wrap.
                let (full, is_narrowed) = (Integer::full(flavor), !mine.is_full() && !theirs.is_full());
                let exact =
                    (is_narrowed && op != Op::Pow).then(|| Ranges::apply(op, &mine.ranges, &theirs.ranges)).flatten();
                let exact = exact.filter(|exact| !exact.is_empty() && full.ranges.contains(exact));
                let result = self.wrapping(op, &a, &b, full.declared())?;
                Ok(result.retyped(self.types.integer_type(Integer { ranges: exact.unwrap_or(full.ranges), flavor })))
            }
        }
    }

    pub fn needs_fixed_width<T>(&mut self, symbol: &str, ty: Ty, span: Span) -> Res<T> {
        let message = format!("`{symbol}` needs an integer of a fixed width, not `{}`", self.types.spell(ty));
        self.fail_with_help(span, message, "give it one with `as`, such as `as u32`")
    }

    fn exponent(&mut self, bits: Bits, flavor: Flavor, span: Span) -> Res<Bits> {
        let allowed = Ranges::new(0, i64::MAX);
        let ranges = bits.ranges.intersection(&allowed);
        if ranges.is_empty() || (flavor == Flavor::Closed && bits.may_be_negative()) {
            return self.fail_with_help(
                span,
                "the exponent of an integer may be negative here",
                "make the base a float",
            );
        }
        self.require_within(Fault::Range, &bits, &allowed);
        Ok(Bits { ranges, ..bits })
    }

    fn exact(&mut self, op: Op, left: &Bits, right: &Bits, span: Span) -> Res<Val> {
        let Some(ranges) = Ranges::apply(op, &left.ranges, &right.ranges).filter(Ranges::is_within_limits) else {
            let message = format!("the range of `{}` is past the limits of integers", self.excerpt(span));
            return self.fail_with_help(
                span,
                message,
                format!("{LIMITS}; narrow an operand, or give it a fixed width with `as`"),
            );
        };
        let integer = Integer::closed(ranges);
        if let Some(value) = folded(op, left, right) {
            return Ok(self.as_integer(&Bits::constant(value), integer));
        }
        let words = self.modular(op, left, right, integer.carried())?;
        Ok(Val::new(self.types.integer_type(integer), words))
    }

    fn wrapping(&mut self, op: Op, left: &Bits, right: &Bits, integer: Integer) -> Res<Val> {
        let (width, size) = (integer.stored(), integer.carried());
        if let Some(value) = folded(op, left, right) {
            return Ok(self.as_integer(&Bits::constant(width.wrap(&value)), integer));
        }
        let ty = self.types.integer_type(integer);
        if matches!(op, Op::Shl | Op::Shr | Op::ShrUnsigned) {
            let (value, count) = (self.resized(left, size), self.resized(right, size.min(64)));
            return Ok(match size {
                128 => Val::new(ty, self.shifted_wide(op, width.signed, &value, count[0])),
                _ => self.shift(op, Val::new(ty, value), Val::new(ty, count)),
            });
        }
        let value = Val::new(ty, self.modular(op, left, right, size)?);
        Ok(if is_bitwise(op) { value } else { self.normalized(value) })
    }

    /// A check stands only where it can fail.
    fn checked(&mut self, op: Op, left: &Bits, right: &Bits, signed: bool) -> Res<Val> {
        let (flavor, width) = (Flavor::Open { signed }, Width::new(64, signed));
        let full = width.ranges();
        let exact = Ranges::apply(op, &left.ranges, &right.ranges);
        let ranges = exact.as_ref().map_or(full.clone(), |exact| exact.intersection(&full));
        if ranges.is_empty() {
            self.require(Fault::Overflow, Word::bool(false));
            return Ok(Val::word(self.types.open(signed), long(0)));
        }
        let words = match exact {
            _ if let Some(value) = folded(op, left, right) => self.resized(&Bits::constant(value), 64),
            Some(exact) if exact.fits(width) => self.modular(op, left, right, 64)?,
            _ if op != Op::Pow && left.ranges.fits(width) && right.ranges.fits(width) => {
                self.checked_in_place(op, left, right, width)?
            }
            Some(exact) if exact.is_within_limits() && op != Op::Pow => {
                let wide = Bits { words: self.modular(op, left, right, 128)?, ranges: exact };
                self.require_within(Fault::Overflow, &wide, &full);
                self.resized(&wide, 64)
            }
            _ => {
                let ty = self.types.open(signed);
                let [a, b] = [left, right].map(|side| {
                    self.require_within(Fault::Overflow, side, &full);
                    Bits { words: self.resized(side, 64), ranges: full.clone() }
                });
                if op != Op::Pow {
                    return self.checked(op, &a, &b, signed);
                }
                let power = self.call_strict_library(
                    "checkedPower",
                    &[ty],
                    vec![Val::new(ty, a.words), Val::new(Ty::U64, b.words)],
                )?;
                self.words(&power)
            }
        };
        Ok(Val::new(self.types.integer_type(Integer { ranges, flavor }), words))
    }

    /// Both operands fit `width`. The check comes first, in a form that an analysis of ranges can decide.
    fn checked_in_place(&mut self, op: Op, left: &Bits, right: &Bits, width: Width) -> Res<Words> {
        let swaps = matches!(op, Op::Add | Op::Mul)
            && right.value().is_none()
            && (left.value().is_some() || !left.may_be_negative());
        let (left, right) = if swaps { (right, left) } else { (left, right) };
        let (a, b, full) = (self.resized(left, 64)[0], self.resized(right, 64)[0], width.ranges());
        let (low, high) = (full.low(), full.high());
        let holds = match (op, right.value()) {
            (Op::Add | Op::Sub | Op::Mul, Some(constant)) => {
                let allowed = match op {
                    Op::Add => Ranges::new(low - &constant, high - &constant),
                    Op::Sub => Ranges::new(low + &constant, high + &constant),
                    _ if constant.is_zero() => full.clone(),
                    _ if constant.is_negative() => Ranges::new(high / &constant, low / &constant),
                    _ => Ranges::new(low / &constant, high / &constant),
                };
                self.require_within(Fault::Overflow, left, &allowed);
                Word::bool(true)
            }
            (Op::Sub, _) if !width.signed => self.compare(Compare::GeU, a, b),
            (Op::Add, _) if !right.may_be_negative() => {
                let room = self.binary(BinaryOp::Sub, long(if width.signed { i64::MAX } else { -1 }), b);
                self.compare(if width.signed { Compare::LeS } else { Compare::LeU }, a, room)
            }
            (Op::Sub, _) if !right.may_be_negative() => {
                let least = self.binary(BinaryOp::Add, long(i64::MIN), b);
                self.compare(Compare::GeS, a, least)
            }
            (Op::Add | Op::Sub, _) => {
                let result = self.binary(if op == Op::Add { BinaryOp::Add } else { BinaryOp::Sub }, a, b);
                let (fell, negative) = (self.compare(Compare::LtS, result, a), self.compare(Compare::LtS, b, long(0)));
                let rose = self.compare(Compare::GtS, result, a);
                let holds = self.compare(Compare::Eq, if op == Op::Add { fell } else { rose }, negative);
                self.require(Fault::Overflow, holds);
                return Ok(smallvec![result]);
            }
            (Op::Mul, _) => self.product_fits(a, b, width)?,
            _ => {
                let others = [self.compare(Compare::Ne, a, long(i64::MIN)), self.compare(Compare::Ne, b, long(-1))];
                self.either(others[0], others[1])
            }
        };
        self.require(Fault::Overflow, holds);
        let no_wrap = ir::NoWrap { signed: width.signed, unsigned: !width.signed };
        Ok(smallvec![match op {
            Op::Add => self.binary_without_wrap(BinaryOp::Add, a, b, no_wrap),
            Op::Sub => self.binary_without_wrap(BinaryOp::Sub, a, b, no_wrap),
            Op::Mul => self.binary_without_wrap(BinaryOp::Mul, a, b, no_wrap),
            _ => self.binary(BinaryOp::DivS, a, b),
        }])
    }

    /// Two factors of 32 bits always fit. Only others need the high half of the product.
    fn product_fits(&mut self, left: Word, right: Word, width: Width) -> Res<Word> {
        let [a, b] =
            [left, right].map(|word| if width.signed { self.binary_with(BinaryOp::Add, word, 1 << 31) } else { word });
        let both = self.binary(BinaryOp::Or, a, b);
        let small = self.compare(Compare::LeU, both, long(u32::MAX.into()));
        let ty = self.types.fixed(width);
        let slowly = |checker: &mut Self, _| {
            checker.call_strict_library("productFits", &[ty], vec![Val::word(ty, left), Val::word(ty, right)])
        };
        let fits = self.choose(self.test(small), None, |_| Ok(Val::bool(true)), slowly)?;
        Ok(self.word(&fits))
    }

    /// `-value` or `~value`
    pub fn integer_sign(&mut self, symbol: &str, value: &Val, span: Span) -> Res<Val> {
        let (Some(integer), Some(bits)) = (self.types.integer(value.ty), self.bits_of(value)) else {
            return Err(Failed);
        };
        let constant = |value: i32| Bits::constant(value.into());
        match integer.flavor {
            Flavor::Fixed(_) | Flavor::Count => {
                self.wrapping(Op::Sub, &constant(-i32::from(symbol == "~")), &bits, integer.declared())
            }
            _ if symbol == "~" => self.needs_fixed_width(symbol, value.ty, span),
            Flavor::Open { .. } => {
                let result = self.checked(Op::Sub, &constant(0), &Bits { ranges: bits.known(), ..bits }, true)?;
                Ok(if integer.is_full() { result.retyped(self.types.open(true)) } else { result })
            }
            Flavor::Closed => self.exact(Op::Sub, &constant(0), &bits, span),
        }
    }

    /// `min` or `max`, with the range that it can have.
    pub fn integer_extreme(&mut self, least: bool, left: &Val, right: &Val) -> Option<Val> {
        let (mine, theirs) = (self.types.integer(left.ty)?, self.types.integer(right.ty)?);
        let (a, b, op) = (self.bits_of(left)?, self.bits_of(right)?, if least { Op::Le } else { Op::Ge });
        let ranges = a.ranges.satisfying(op, &b.ranges).union(&b.ranges.satisfying(op, &a.ranges));
        let holds = |flavor: &Flavor| flavor.width().is_some_and(|width| ranges.fits(width));
        let flavor = shared_flavor(&mine, &theirs).filter(holds).unwrap_or(Flavor::Closed);
        let (integer, first) = (Integer { ranges, flavor }, self.compare_integers(op, &a, &b));
        let pairs = self.resized(&a, integer.carried()).into_iter().zip(self.resized(&b, integer.carried()));
        let words = pairs.map(|(a, b)| self.select(first, a, b)).collect();
        Some(Val::new(self.types.integer_type(integer), words))
    }
}

/// The exact result, if both operands are constants.
fn folded(op: Op, left: &Bits, right: &Bits) -> Option<BigInt> {
    let (a, b) = (left.value()?, right.value()?);
    if matches!(op, Op::Div | Op::Rem) && b.is_zero() {
        return None;
    }
    Ranges::apply(op, &Ranges::single(a), &Ranges::single(b))?.sole().cloned()
}
