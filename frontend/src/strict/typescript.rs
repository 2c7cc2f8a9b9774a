//! Values of strict types in `.ts` files. There an integer is a machine integer, and a `string` a `String`.

use crate::prelude::*;
use crate::types::strict::StrictType;

impl<'a> Checker<'a> {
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
        if let Some((&[own], &[wanted])) =
            self.types.collection(value.ty, "Array").zip(self.types.collection(to, "Array"))
            && [own, wanted].iter().all(|&ty| self.types.integer(ty).is_some())
        {
            return self
                .copy_collection(value, to, &|checker, element, ty| checker.forced_cast(element, ty, span))
                .map(Some);
        }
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

    /// A literal where a strict type is wanted: an object or array as a struct, a string as a symbol or a `char`.
    pub fn typescript_literal(&mut self, expr: &'a Expr, context: Option<Ty>) -> Res<Option<Val>> {
        if !self.types.strict.in_use
            || !matches!(expr.kind, ExprKind::Object(_) | ExprKind::Array(_) | ExprKind::String(_))
        {
            return Ok(None);
        }
        let [ty] = self.wanted(context)[..] else { return Ok(None) };
        let is_struct = self.types.struct_members(ty).is_some();
        let given = match (&expr.kind, self.types.as_strict(ty)) {
            (ExprKind::Object(properties), _) if is_struct => {
                properties.iter().map(|each| (Some(&each.name), &each.value)).collect()
            }
            (ExprKind::Array(elements), _) if is_struct => elements.iter().map(|element| (None, element)).collect(),
            (ExprKind::String(units), Some(StrictType::Symbols(_))) => {
                return Ok(Some(self.symbol(&String::from_utf16_lossy(units))));
            }
            (ExprKind::String(units), Some(StrictType::Char))
                if let [Ok(code)] = char::decode_utf16(units.iter().copied()).collect::<Vec<_>>()[..] =>
            {
                return Ok(Some(self.character(code)));
            }
            _ => return Ok(None),
        };
        self.fill_struct(ty, &given, None, expr.span).map(Some)
    }
}
