//! Integers of any range in machine words.
//!
//! A value is carried modulo 2^32, 2^64 or 2^128, and its range says which number the bits stand for.

use crate::prelude::*;
use crate::types::strict::Integer;
use crate::types::{Ranges, Width};
use ast::BinaryOp as Op;
use asx_ir::{BinaryOp, Compare, Conversion, UnaryOp};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use smallvec::smallvec;

pub const U128: Width = Width::new(128, false);

/// One `i32`, one `i64`, or the low and the high `i64`.
#[derive(Clone)]
pub struct Bits {
    pub words: Words,
    pub ranges: Ranges,
}

fn constant_words(value: &BigInt, bits: u8) -> Words {
    let all = U128.wrap(value).to_u128().unwrap_or_default();
    match bits {
        32 => smallvec![Word::i32(all as i32)],
        64 => smallvec![long(all as i64)],
        _ => smallvec![long(all as i64), long((all >> 64) as i64)],
    }
}

pub fn long(value: i64) -> Word {
    Word::Const(Const::int(ir::Type::I64, value))
}

impl Bits {
    pub fn constant(value: BigInt) -> Bits {
        let ranges = Ranges::single(value);
        Bits { words: constant_words(ranges.low(), ranges.narrowest(32).bits), ranges }
    }

    pub fn may_be_negative(&self) -> bool {
        self.ranges.low().is_negative()
    }

    /// The number, if the bits are known.
    pub fn value(&self) -> Option<BigInt> {
        let parts: Vec<Const> = self.words.iter().map(|word| word.constant()).collect::<Option<_>>()?;
        let size = if parts.first()?.ty() == ir::Type::I32 { 32 } else { 64 * parts.len() };
        let bits = BigInt::from(parts.iter().rev().fold(0u128, |high, part| high << 64 | part.bits()));
        Some(if self.may_be_negative() && bits > *self.ranges.high() { bits - (BigInt::from(1) << size) } else { bits })
    }

    /// What is known of the number, whatever its type admits.
    pub fn known(&self) -> Ranges {
        self.value().map_or_else(|| self.ranges.clone(), Ranges::single)
    }
}

impl Checker<'_> {
    /// `None` if the value is no integer.
    pub fn bits_of(&self, value: &Val) -> Option<Bits> {
        let Form::Words(words) = &value.form else { return None };
        Some(Bits { words: words.clone(), ranges: self.types.integer(value.ty)?.ranges })
    }

    pub fn integer_constant(&mut self, value: BigInt) -> Val {
        let Bits { words, ranges } = Bits::constant(value);
        Val::new(self.types.range(ranges), words)
    }

    /// The low `size` bits of the number.
    pub fn resized(&mut self, bits: &Bits, size: u8) -> Words {
        let (low, signed) = (bits.words[0], bits.may_be_negative());
        let low = match (self.slot_type(low) == ir::Type::I32, size == 32) {
            (true, false) => {
                self.conversion(if signed { Conversion::ExtendS } else { Conversion::ExtendU }, low, ir::Type::I64)
            }
            (false, true) => self.conversion(Conversion::Wrap, low, ir::Type::I32),
            _ => low,
        };
        match (size, bits.words.get(1)) {
            (128, Some(&high)) => smallvec![low, high],
            (128, None) if signed => smallvec![low, self.binary_with(BinaryOp::ShrS, low, 63)],
            (128, None) => smallvec![low, long(0)],
            _ => smallvec![low],
        }
    }

    /// The number as a value of an integer type that is known to hold it.
    pub fn as_integer(&mut self, bits: &Bits, integer: Integer) -> Val {
        let words = self.resized(bits, integer.carried());
        Val::new(self.types.integer_type(integer), words)
    }

    /// The number modulo the size of a fixed-width type.
    pub fn wrapped_to(&mut self, bits: &Bits, integer: Integer) -> Val {
        let width = integer.stored();
        let value = self.as_integer(bits, integer.declared());
        if width.bits >= 32 || bits.ranges.fits(width) { value } else { self.normalized(value) }
    }

    /// Tells the optimizer the range of a value, where its slot admits more.
    pub fn assume_range(&mut self, value: &mut Val) {
        let Some(integer) = self.types.integer(self.types.transparent(value.ty)) else { return };
        let Form::Words(words) = &mut value.form else { return };
        let signed = Width::new(integer.carried(), true);
        if let ([Word::Ssa(_)], Some(low), Some(high)) =
            (&words[..], integer.ranges.low().to_i64(), integer.ranges.high().to_i64())
            && integer.ranges.fits(signed)
            && integer.ranges.hull() != signed.ranges()
            && !value.ty.is_integer()
        {
            words[0] = self.emit(OpKind::Range { low, high }, &[words[0]], self.slot_type(words[0]));
        }
    }

    pub fn is_negative(&mut self, bits: &Bits) -> Word {
        match bits.words[..] {
            _ if !bits.may_be_negative() || bits.ranges.high().is_negative() => Word::bool(bits.may_be_negative()),
            [_, _] if !bits.ranges.fits(Width::new(128, true)) => {
                self.is_below(&constant_words(bits.ranges.high(), 128), &bits.words)
            }
            _ => {
                let top = bits.words[bits.words.len() - 1];
                self.compare(Compare::LtS, top, Word::zero(self.slot_type(top)))
            }
        }
    }

    /// `left < right` for two unsigned numbers of 128 bits.
    fn is_below(&mut self, left: &[Word], right: &[Word]) -> Word {
        let same = self.compare(Compare::Eq, left[1], right[1]);
        let by_half = [0, 1].map(|half| self.compare(Compare::LtU, left[half], right[half]));
        self.select(same, by_half[0], by_half[1])
    }

    /// Compares the numbers themselves, whatever their types.
    pub fn compare_integers(&mut self, op: Op, left: &Bits, right: &Bits) -> Word {
        let (mine, theirs) = (left.known(), right.known());
        for (outcome, op) in [(false, op), (true, super::narrowing::opposite(op))] {
            if mine.satisfying(op, &theirs).is_empty() {
                return Word::bool(outcome);
            }
        }
        let width = mine.union(&theirs).narrowest(32);
        // A value is compared in the slot that it has, so that the optimizer relates it to other tests.
        let is_long =
            |bits: &Bits| matches!(bits.words[..], [word @ Word::Ssa(_)] if self.slot_type(word) == ir::Type::I64);
        let width = if width.bits == 32 && (is_long(left) || is_long(right)) { Width::new(64, true) } else { width };
        let (a, b) = (self.resized(left, width.bits), self.resized(right, width.bits));
        if width.bits < 128 {
            let choices = match op {
                Op::Lt => [Compare::LtU, Compare::LtS],
                Op::Le => [Compare::LeU, Compare::LeS],
                Op::Gt => [Compare::GtU, Compare::GtS],
                Op::Ge => [Compare::GeU, Compare::GeS],
                Op::Eq => [Compare::Eq; 2],
                _ => [Compare::Ne; 2],
            };
            return self.compare(choices[usize::from(width.signed)], a[0], b[0]);
        }
        let signs = [self.is_negative(left), self.is_negative(right)];
        let same_sign = self.compare(Compare::Eq, signs[0], signs[1]);
        let (by_bits, by_sign) = match op {
            Op::Lt | Op::Ge => (self.is_below(&a, &b), signs[0]),
            Op::Gt | Op::Le => (self.is_below(&b, &a), signs[1]),
            _ => {
                let halves = [0, 1].map(|half| self.compare(Compare::Eq, a[half], b[half]));
                (self.binary(BinaryOp::And, halves[0], halves[1]), Word::bool(false))
            }
        };
        let holds = self.select(same_sign, by_bits, by_sign);
        if matches!(op, Op::Lt | Op::Gt | Op::Eq) { holds } else { self.is_zero(holds) }
    }

    fn bound_tests(&mut self, bits: &Bits, (low, high): &(BigInt, BigInt)) -> [Word; 2] {
        let (low, high) = (Bits::constant(low.clone()), Bits::constant(high.clone()));
        [self.compare_integers(Op::Ge, bits, &low), self.compare_integers(Op::Le, bits, &high)]
    }

    pub fn is_within(&mut self, bits: &Bits, ranges: &Ranges) -> Word {
        let mut result = Word::bool(false);
        for interval in bits.ranges.hull().intersection(ranges).intervals() {
            let [above, below] = self.bound_tests(bits, interval);
            let inside = self.all_of(above, below);
            result = self.either(result, inside);
        }
        result
    }

    pub fn require_within(&mut self, fault: ir::Fault, bits: &Bits, ranges: &Ranges) {
        let tests = match bits.ranges.hull().intersection(ranges).intervals() {
            [interval] => self.bound_tests(bits, interval).to_vec(),
            _ => vec![self.is_within(bits, ranges)],
        };
        tests.into_iter().for_each(|holds| self.require(fault, holds));
    }

    /// Both conditions, which have been worked out.
    pub fn all_of(&mut self, left: Word, right: Word) -> Word {
        match [left, right].iter().position(|&word| word == Word::bool(true)) {
            Some(index) => [right, left][index],
            None => self.binary(BinaryOp::And, left, right),
        }
    }

    /// `left op right` modulo 2^`size`, for an arithmetic or bitwise operator other than a shift. A divisor is not
    /// zero, and an exponent not negative.
    pub fn modular(&mut self, op: Op, left: &Bits, right: &Bits, size: u8) -> Res<Words> {
        if matches!(op, Op::Div | Op::Rem) {
            return self.divided(op, left, right, size);
        }
        if op == Op::Pow && size < 128 {
            let args = [left, right].map(|side| Val::new(Ty::U64, self.resized(side, 64)));
            let power = self.call_strict_library("power", &[Ty::U64], args.to_vec())?;
            return Ok(self.bits_of(&power).map(|bits| self.resized(&bits, size)).unwrap_or_default());
        }
        let (a, b) = (self.resized(left, size), self.resized(right, size));
        let operation = match op {
            Op::Add => BinaryOp::Add,
            Op::Sub => BinaryOp::Sub,
            Op::Mul => BinaryOp::Mul,
            Op::BitAnd => BinaryOp::And,
            Op::BitOr => BinaryOp::Or,
            Op::BitXor => BinaryOp::Xor,
            _ => return self.call_wide("power", vec![a, b]),
        };
        if size < 128 {
            let exact = Ranges::apply(op, &left.ranges, &right.ranges)
                .map(|exact| exact.union(&left.ranges).union(&right.ranges));
            let [signed, unsigned] =
                [true, false].map(|signed| exact.as_ref().is_some_and(|all| all.fits(Width::new(size, signed))));
            return Ok(smallvec![self.binary_without_wrap(operation, a[0], b[0], ir::NoWrap { signed, unsigned })]);
        }
        let low = self.binary(operation, a[0], b[0]);
        let (high, carry) = match op {
            Op::Add => (self.binary(operation, a[1], b[1]), self.compare(Compare::LtU, low, a[0])),
            Op::Sub => (self.binary(operation, a[1], b[1]), self.compare(Compare::LtU, a[0], b[0])),
            Op::Mul => {
                let crossed = [self.binary(operation, a[0], b[1]), self.binary(operation, a[1], b[0])];
                let crossed = self.binary(BinaryOp::Add, crossed[0], crossed[1]);
                let carried = self.call_strict_library(
                    "productHigh",
                    &[],
                    vec![Val::word(Ty::U64, a[0]), Val::word(Ty::U64, b[0])],
                )?;
                let carried = self.word(&carried);
                return Ok(smallvec![low, self.binary(BinaryOp::Add, crossed, carried)]);
            }
            _ => return Ok(smallvec![low, self.binary(operation, a[1], b[1])]),
        };
        let carry = self.conversion(Conversion::ExtendU, carry, ir::Type::I64);
        Ok(smallvec![low, self.binary(operation, high, carry)])
    }

    pub fn binary_without_wrap(&mut self, op: BinaryOp, left: Word, right: Word, no_wrap: ir::NoWrap) -> Word {
        if left.constant().is_some() && right.constant().is_some() {
            return self.binary(op, left, right);
        }
        let op = self.op(OpKind::Binary(op), &[left, right], &[self.slot_type(left)]);
        self.frame.body.ops[op].no_wrap = no_wrap;
        self.results(op)[0]
    }

    fn divided(&mut self, op: Op, left: &Bits, right: &Bits, size: u8) -> Res<Words> {
        let both = left.ranges.union(&right.ranges);
        let exact = Ranges::apply(op, &left.ranges, &right.ranges).unwrap_or_default();
        let width = both.narrowest(32);
        let width = if width.bits < size && !exact.fits(width) { both.narrowest(size) } else { width };
        if width.bits == 128 {
            let (signs, sizes) =
                ([left, right].map(|side| self.is_negative(side)), [left, right].map(|side| self.resized(side, 128)));
            let magnitudes = vec![self.negated_if(signs[0], &sizes[0])?, self.negated_if(signs[1], &sizes[1])?];
            let magnitude = self.call_wide(if op == Op::Div { "quotient" } else { "remainder" }, magnitudes)?;
            let negative = if op == Op::Div { self.binary(BinaryOp::Xor, signs[0], signs[1]) } else { signs[0] };
            let words = self.negated_if(negative, &magnitude)?;
            return Ok(self.resized(&Bits { words, ranges: U128.ranges() }, size));
        }
        let (a, b) = (self.resized(left, width.bits)[0], self.resized(right, width.bits)[0]);
        let operations =
            if op == Op::Div { [BinaryOp::DivU, BinaryOp::DivS] } else { [BinaryOp::RemU, BinaryOp::RemS] };
        let operation = operations[usize::from(both.low().is_negative())];
        let word = if exact.fits(width) {
            self.binary(operation, a, b)
        } else {
            // The instruction traps on the one quotient that overflows.
            let constant = |value| Word::Const(Const::int(self.slot_type(a), value));
            let [minus_one, zero, one] = [-1, 0, 1].map(constant);
            let negates = self.compare(Compare::Eq, b, minus_one);
            let (negated, divisor) = (self.binary(BinaryOp::Sub, zero, a), self.select(negates, one, b));
            let quotient = self.binary(operation, a, divisor);
            self.select(negates, negated, quotient)
        };
        Ok(self.resized(&Bits { words: smallvec![word], ranges: width.ranges() }, size))
    }

    /// `words` has 128 bits.
    pub fn negated_if(&mut self, condition: Word, words: &Words) -> Res<Words> {
        if condition == Word::bool(false) {
            return Ok(words.clone());
        }
        let negated = self.modular(
            Op::Sub,
            &Bits::constant(0.into()),
            &Bits { words: words.clone(), ranges: U128.ranges() },
            128,
        )?;
        Ok(negated.into_iter().zip(words).map(|(negated, &word)| self.select(condition, negated, word)).collect())
    }

    /// Calls a function of the library on `u128`s.
    fn call_wide(&mut self, name: &str, args: Vec<Words>) -> Res<Words> {
        let ty = self.types.fixed(U128);
        let type_args = if name == "power" { vec![ty] } else { Vec::new() };
        let result =
            self.call_strict_library(name, &type_args, args.into_iter().map(|words| Val::new(ty, words)).collect())?;
        Ok(self.words(&result))
    }

    /// Shifts 128 bits by the low seven bits of `count`, an `i64`.
    pub fn shifted_wide(&mut self, op: Op, signed: bool, words: &[Word], count: Word) -> Words {
        let far = self.binary_with(BinaryOp::And, count, 64);
        let far = self.is_not_zero(far);
        // Two steps, so that a count of zero moves nothing across.
        let back = self.binary_with(BinaryOp::Xor, count, -1);
        let arithmetic = op == Op::Shr && signed;
        let (source, target, along, against) = match op {
            Op::Shl => (words[0], words[1], BinaryOp::Shl, BinaryOp::ShrU),
            _ => (words[1], words[0], BinaryOp::ShrU, BinaryOp::Shl),
        };
        let crossing = self.binary_with(against, source, 1);
        let (crossing, kept) = (self.binary(against, crossing, back), self.binary(along, target, count));
        let joined = self.binary(BinaryOp::Or, kept, crossing);
        let moved = self.binary(if arithmetic { BinaryOp::ShrS } else { along }, source, count);
        let filler = if arithmetic { self.binary_with(BinaryOp::ShrS, source, 63) } else { long(0) };
        let (source, target) = (self.select(far, filler, moved), self.select(far, moved, joined));
        if op == Op::Shl { smallvec![source, target] } else { smallvec![target, source] }
    }

    /// `clz`, `ctz` or `popcnt` of 128 bits, as an `i64`.
    pub fn counted_wide(&mut self, op: UnaryOp, words: &[Word]) -> Word {
        let (first, second) = if op == UnaryOp::Clz { (words[1], words[0]) } else { (words[0], words[1]) };
        let counts = [first, second].map(|half| self.unary(op, half));
        let (sum, goes_on) = (self.binary(BinaryOp::Add, counts[0], counts[1]), self.is_zero(first));
        if op == UnaryOp::Popcnt { sum } else { self.select(goes_on, sum, counts[0]) }
    }
}
