//! Values of strict types in `.ts` files. There an integer is a machine integer, and a `string` a `String`.

use crate::prelude::*;
use crate::types::strict::StrictType;

impl Checker<'_> {
    /// The type of `.ts` files that holds a number, if there is one.
    pub fn machine_type(&mut self, ty: Ty) -> Option<Ty> {
        match self.types.as_strict(ty)? {
            StrictType::Integer(integer) => {
                let width = integer.flavor.width().unwrap_or_else(|| integer.ranges.narrowest(32));
                (width.bits < 128).then(|| self.types.fixed(width))
            }
            StrictType::Half => Some(Ty::F32),
            _ => None,
        }
    }

    /// An integer in the type of the context if that holds it, or else in a machine integer. Others stay as they are.
    pub fn as_machine_number(&mut self, value: Val, context: Option<Ty>) -> Val {
        let Some((bits, own)) = self.bits_of(&value).zip(self.machine_type(value.ty)) else { return value };
        let ty = context.filter(|&ty| ty.is_integer() && self.types.converts(value.ty, ty)).unwrap_or(own);
        self.types.integer(ty).map_or(value, |integer| self.as_integer(&bits, integer))
    }

    /// What an expression of a `.ts` file gives.
    pub fn as_typescript(&mut self, value: Val, context: Option<Ty>) -> Res<Val> {
        if !self.types.strict.in_use || !self.types.is_foreign(value.ty) || self.is_strict() || self.in_library() {
            return Ok(value);
        }
        if context.is_some_and(|ty| ty == Ty::VOID || (self.mentions_foreign(ty) && self.types.converts(value.ty, ty)))
        {
            return Ok(value);
        }
        let plain = |ty: Ty| if self.types.is_text(ty) { Ty::STRING } else { ty };
        let ty = match self.types.as_optional(value.ty).map(plain) {
            Some(inner) if self.types.spares_null(inner) && !self.types.is_foreign(inner) => self.types.nullable(inner),
            None if self.types.is_text(value.ty) => Ty::STRING,
            None if self.types.float_bits(value.ty).is_some() => Ty::F32,
            None if context.is_some_and(|ty| ty.is_float())
                && self.is_arithmetic(value.ty)
                && self.machine_type(value.ty).is_none() =>
            {
                Ty::F64
            }
            _ => return Ok(self.as_machine_number(value, context)),
        };
        self.convert(value, ty, self.span)
    }

    /// `<to>value`, which checks what it cannot convert.
    pub fn typescript_cast(&mut self, value: Val, to: Ty, span: Span) -> Res<Val> {
        match self.attempt(|checker| checker.strict_cast(value.clone(), to, span)) {
            None if !self.is_strict() => self.forced_cast(value, to, span),
            _ => self.strict_cast(value, to, span),
        }
    }

    /// A `.ts` file has no way to prove a range, so an integer is checked as it enters one.
    pub fn convert_from_typescript(&mut self, value: Val, to: Ty, span: Span) -> Res<Option<Val>> {
        let wanted = self.wanted(Some(to)).into_iter().find(|&ty| self.types.is_foreign(ty) && self.is_arithmetic(ty));
        let Some(wanted) = wanted.filter(|_| self.is_arithmetic(value.ty)) else { return Ok(None) };
        let number = match self.bits_of(&value).zip(self.types.integer(wanted)) {
            Some((bits, integer)) if bits.known().intersection(&integer.ranges).is_empty() => {
                return self
                    .fail(span, format!("`{}` does not fit `{}`", self.excerpt(span), self.types.spell(wanted)));
            }
            Some(_) => self.forced_cast(value, wanted, span)?,
            None if self.types.float_bits(wanted).is_some() && value.is_constant() => self.number_as(value, wanted)?,
            None => return Ok(None),
        };
        self.convert(number, to, span).map(Some)
    }
}
