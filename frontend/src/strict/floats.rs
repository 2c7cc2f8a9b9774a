//! Floats of three lengths, and conversions between numbers.

use super::integers::{Bits, U128};
use crate::prelude::*;
use crate::types::strict::{Integer, StrictType};
use crate::types::{Ranges, Width};
use asx_ir::{BinaryOp, Compare, Conversion, UnaryOp};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

/// The bits of the nearest `float<16>`. The crate looks only at the upper half of an `f64`, so the rounding is done here.
fn half_bits(value: f64) -> u16 {
    let exponent = ((value.to_bits() >> 52 & 0x7ff) as i32 - 1023).clamp(-14, 16);
    let step = 2f64.powi(exponent - 10);
    half::f16::from_f64((value / step).round_ties_even() * step).to_bits()
}

impl Checker<'_> {
    pub fn float_type(&mut self, bits: u8) -> Ty {
        match bits {
            16 => self.types.strict(StrictType::Half),
            32 => Ty::F32,
            _ => Ty::F64,
        }
    }

    pub fn is_arithmetic(&self, ty: Ty) -> bool {
        self.types.integer(ty).is_some() || self.types.float_bits(ty).is_some()
    }

    /// A union of numbers as one number. Any other value stays as it is.
    pub fn as_one_number(&mut self, value: Val) -> Res<Val> {
        let members = self.types.members(value.ty);
        if members.len() < 2 || !members.iter().all(|&member| self.is_arithmetic(member)) {
            return Ok(value);
        }
        let float = members.iter().filter_map(|&member| self.types.float_bits(member)).max();
        let ty = float.map(|bits| self.float_type(bits)).unwrap_or_else(|| {
            let integers = members.iter().filter_map(|&member| self.types.integer(member));
            self.types.range(integers.fold(Ranges::default(), |all, own| all.union(&own.ranges)))
        });
        if self.types.integer(ty).is_some_and(|integer| !integer.ranges.is_within_limits()) {
            return Ok(value);
        }
        self.each_member(&value, Some(ty), &|checker, member| checker.number_as(member, ty))
    }

    /// A number as a float, or an integer as one of a type that holds it.
    pub fn number_as(&mut self, value: Val, to: Ty) -> Res<Val> {
        let value = self.widen(value);
        if value.ty == to {
            return Ok(value.plain());
        }
        let value = match (self.bits_of(&value), self.types.integer(to)) {
            (Some(bits), Some(integer)) => return Ok(self.as_integer(&bits, integer)),
            (Some(bits), None) => self.integer_to_float(&bits, if to == Ty::F32 { to } else { Ty::F64 })?,
            (None, _) if value.ty.is_float() => value,
            (None, _) => match value.as_const() {
                Some(bits) => Val::constant(Ty::F64, Const::f64(half::f16::from_bits(bits.bits() as u16).to_f64())),
                None => self.call_strict_library("fromHalf", &[], vec![value.retyped(Ty::U16)])?,
            },
        };
        if to.is_float() {
            return Ok(self.convert_number(value, to));
        }
        let value = self.convert_number(value, Ty::F64);
        Ok(match value.as_const().and_then(Const::as_float) {
            Some(constant) => Val::word(to, Word::i32(half_bits(constant).into())),
            None => self.call_strict_library("toHalf", &[], vec![value])?.retyped(to),
        })
    }

    fn integer_to_float(&mut self, bits: &Bits, to: Ty) -> Res<Val> {
        let (width, slot) = (bits.ranges.narrowest(32), self.types.slots(to)[0]);
        let words = self.resized(bits, width.bits);
        if width.bits < 128 {
            let conversion = if width.signed { Conversion::ConvertS } else { Conversion::ConvertU };
            return Ok(Val::word(to, self.conversion(conversion, words[0], slot)));
        }
        let constant = bits.value().and_then(|value| {
            if to == Ty::F32 { value.to_f32().map(Const::f32) } else { value.to_f64().map(Const::f64) }
        });
        if let Some(constant) = constant {
            return Ok(Val::constant(to, constant));
        }
        let negative = self.is_negative(bits);
        let magnitude = Val::new(self.types.fixed(U128), self.negated_if(negative, &words)?);
        let magnitude = self.call_strict_library("wideToFloat", &[to], vec![magnitude])?;
        let magnitude = self.word(&magnitude);
        let negated = self.unary(UnaryOp::FNeg, magnitude);
        Ok(Val::word(to, self.select(negative, negated, magnitude)))
    }

    /// Rounds towards zero. What lies beyond the type becomes its nearest end, and NaN becomes 0.
    pub fn truncated(&mut self, value: Val, integer: Integer) -> Res<Val> {
        let (value, width) = (self.number_as(value, Ty::F64)?, integer.stored());
        let (ty, ranges) = (self.types.integer_type(integer.declared()), width.ranges());
        if let Some(whole) = value.as_const().and_then(Const::as_float).and_then(BigInt::from_f64) {
            return Ok(self.as_integer(
                &Bits::constant(whole.clamp(ranges.low().clone(), ranges.high().clone())),
                integer.declared(),
            ));
        }
        if width.bits == 128 {
            return self.call_strict_library(
                if width.signed { "floatToSigned" } else { "floatToUnsigned" },
                &[],
                vec![value],
            );
        }
        let mut word = self.word(&value);
        if width.bits < 32 {
            for (op, bound) in [(BinaryOp::FMax, ranges.low()), (BinaryOp::FMin, ranges.high())] {
                word = self.binary(op, word, Word::Const(Const::f64(bound.to_f64().unwrap_or_default())));
            }
        }
        Ok(self.convert_number(Val::word(Ty::F64, word), ty))
    }

    /// The integer that a float may stand for, and whether it is exactly that.
    pub fn float_as_integer(&mut self, value: Val, wanted: &Ranges) -> Res<(Val, Word)> {
        let value = self.number_as(value, Ty::F64)?;
        let width = wanted.narrowest(32);
        let width = if wanted.fits(width) { width } else { Width::new(128, true) };
        let ty = self.types.fixed(width);
        let whole = self.truncated(value.clone(), self.types.integer(ty).ok_or(Failed)?)?;
        let back = self.number_as(whole.clone(), Ty::F64)?;
        let (word, back) = (self.word(&value), self.word(&back));
        // The largest integer of a type may round up to the float that is just too large for it.
        let end = Word::Const(Const::f64(2f64.powi(i32::from(width.bits) - i32::from(width.signed))));
        let (same, below) = (self.compare(Compare::FEq, word, back), self.compare(Compare::FLt, word, end));
        Ok((whole, self.all_of(same, below)))
    }

    /// Any operator on two numbers of which one is a float.
    pub fn float_arithmetic(&mut self, op: ast::BinaryOp, left: Val, right: Val, span: Span) -> Res<Val> {
        let bits = self.types.float_bits(left.ty).max(self.types.float_bits(right.ty)).unwrap_or(64);
        let ty = self.float_type(bits);
        // An `f64` has more than twice the digits of a `float<16>`, so rounding twice gives the same result.
        let working = if bits == 32 { ty } else { Ty::F64 };
        let [left, right] =
            [left, right].map(|side| self.number_as(side, ty).and_then(|side| self.number_as(side, working)));
        let result = match op {
            ast::BinaryOp::Eq => Val::word(Ty::BOOL, self.same_value(left?, right?, span)?),
            _ => self.arithmetic(op, left?, right?, span)?,
        };
        if result.ty == Ty::BOOL { Ok(result) } else { self.number_as(result, ty) }
    }
}
