//! The compiler's own functions, on the numbers and types that `.ts` files lack.

use super::integers::Bits;
use crate::prelude::*;
use crate::types::Ranges;
use crate::types::strict::{Flavor, Integer};
use ast::BinaryOp;

/// Each gives a number of its operands' type.
const KEEPS_TYPE: [&str; 9] = ["abs", "min", "max", "sqrt", "floor", "ceil", "trunc", "nearest", "copysign"];

impl<'a> Checker<'a> {
    /// `None` leaves it to the shared checker, with the operands as machine numbers.
    pub fn strict_numeric_builtin(&mut self, name: &str, site: &mut CallSite<'a>) -> Res<Option<Val>> {
        if !self.is_strict() || !site.type_args.is_empty() || name.contains('.') || name == "reinterpret" {
            return Ok(None);
        }
        let mut values: Vec<Val> = Vec::new();
        for arg in &site.args {
            let value = self.argument(arg.clone(), values.first().map(|first| first.ty))?;
            values.push(self.as_one_number(value)?);
        }
        self.span = site.span;
        if let Some(result) = self.integer_builtin(name, &values, site.span)? {
            return Ok(Some(result));
        }
        let bits = values.iter().filter_map(|value| self.types.float_bits(value.ty)).max();
        if KEEPS_TYPE.contains(&name)
            && let Some(first) = values.first().map(|first| first.ty)
        {
            if let Some(base) = self.types.opaque_base(first).filter(|_| values.iter().all(|value| value.ty == first)) {
                let result = self.builtin_on(name, values.into_iter().map(|value| value.retyped(base)), site)?;
                return self.as_opaque(result, first, site.span).map(Some);
            }
            if bits == Some(16) && values.iter().all(|value| self.is_arithmetic(value.ty)) {
                let values = values.into_iter().map(|value| self.number_as(value, Ty::F64)).collect::<Res<Vec<_>>>()?;
                let (result, ty) = (self.builtin_on(name, values, site)?, self.float_type(16));
                return self.number_as(result, ty).map(Some);
            }
        }
        let float =
            bits.or(matches!(name, "sqrt" | "copysign").then_some(64)).map(|bits| self.float_type(bits.max(32)));
        let leader = values.first().map(|first| self.declared_form(first.ty)).filter(|ty| ty.is_integer());
        for (arg, value) in site.args.iter_mut().zip(values) {
            let ty = float.or(leader).filter(|&ty| self.is_arithmetic(value.ty) && self.types.converts(value.ty, ty));
            let value = ty.map_or(Ok(value.clone()), |ty| self.number_as(value, ty))?;
            *arg = Arg::Value(self.as_machine_number(value, None), arg.span());
        }
        Ok(None)
    }

    fn builtin_on(&mut self, name: &str, values: impl IntoIterator<Item = Val>, site: &CallSite<'a>) -> Res<Val> {
        let args = values.into_iter().zip(&site.args).map(|(value, arg)| Arg::Value(value, arg.span())).collect();
        self.numeric_builtin(name, CallSite::of(args, site.span))
    }

    fn integer_builtin(&mut self, name: &str, values: &[Val], span: Span) -> Res<Option<Val>> {
        let Some(Integer { flavor, .. }) = values.first().and_then(|first| self.types.integer(first.ty)) else {
            return Ok(None);
        };
        let is_wide = flavor.width().is_some_and(|width| width.bits == 128);
        Ok(Some(match (name, values) {
            ("min" | "max", [left, right]) => return Ok(self.integer_extreme(name == "min", left, right)),
            ("abs", [value]) if is_wide || !matches!(flavor, Flavor::Fixed(_)) => self.magnitude(value, span)?,
            ("clz" | "ctz" | "popcnt" | "rotl" | "rotr", _) if !flavor.wraps() => {
                return self.needs_fixed_width(name, values[0].ty, span);
            }
            ("clz" | "ctz" | "popcnt", [value]) if is_wide => {
                let (words, ranges) = (self.words(value), Ranges::new(0, 128));
                let count = self.counted_wide(ir::UnaryOp::from_name(name).ok_or(Failed)?, &words);
                self.as_integer(
                    &Bits { words: [count].into_iter().collect(), ranges: ranges.clone() },
                    Integer::closed(ranges),
                )
            }
            ("rotl" | "rotr", [value, count]) if is_wide && let Some(count) = self.bits_of(count) => {
                let (words, count) = (self.words(value), self.resized(&count, 64)[0]);
                let back = self.binary(ir::BinaryOp::Sub, super::integers::long(0), count);
                let (left, right) = if name == "rotl" { (count, back) } else { (back, count) };
                let halves = self.shifted_wide(BinaryOp::Shl, false, &words, left).into_iter().zip(self.shifted_wide(
                    BinaryOp::Shr,
                    false,
                    &words,
                    right,
                ));
                let words = halves.map(|(high, low)| self.binary(ir::BinaryOp::Or, high, low)).collect();
                Val::new(self.declared_form(value.ty), words)
            }
            _ => return Ok(None),
        }))
    }

    fn magnitude(&mut self, value: &Val, span: Span) -> Res<Val> {
        if self.bits_of(value).is_some_and(|bits| !bits.may_be_negative()) {
            return Ok(value.clone().plain());
        }
        let negated = self.integer_sign("-", value, span)?;
        let larger = self.integer_extreme(false, value, &negated).ok_or(Failed)?;
        let (mut integer, bits) = self.types.integer(larger.ty).zip(self.bits_of(&larger)).ok_or(Failed)?;
        if !integer.flavor.wraps() {
            integer.ranges = integer.ranges.at_least(0);
        }
        if self.types.integer(value.ty).is_some_and(|own| own.flavor == Flavor::Count) {
            integer.flavor = Flavor::Count;
        }
        Ok(self.as_integer(&bits, integer))
    }

    /// `isInteger<T>()` and its like, as a `.x` file sees `ty`.
    pub fn strict_query(&self, name: &str, ty: Ty) -> Option<bool> {
        match name {
            _ if !self.is_strict() => None,
            "isInteger" => Some(self.types.integer(ty).is_some()),
            "isSigned" => Some(self.types.integer(ty).is_some_and(|own| !own.declared().ranges.at_most(-1).is_empty())),
            "isFloat" => Some(self.types.float_bits(ty).is_some()),
            "isString" => Some(self.types.is_text(ty)),
            _ => None,
        }
    }

    /// `T.MIN_VALUE` or `T.MAX_VALUE`, for an integer type.
    pub fn integer_limit(&mut self, ty: Ty, name: &str) -> Option<Val> {
        let Integer { ranges, .. } = self.types.integer(ty)?;
        let limit = match name {
            "MIN_VALUE" => ranges.low(),
            "MAX_VALUE" => ranges.high(),
            _ => return None,
        };
        Some(self.as_integer(&Bits::constant(limit.clone()), self.types.integer(ty)?))
    }
}
