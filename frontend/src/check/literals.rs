//! Literals take their type from the context.

use super::object_spread::spread_of;
use crate::prelude::*;
use crate::program::Synthetic;

/// Whether the expression is made of number literals alone, so that its type is up to the context.
pub fn is_number_literal(expr: &Expr) -> bool {
    use ast::{BinaryOp, UnaryOp};
    match &expr.kind {
        ExprKind::Int(_) | ExprKind::Float(_) => true,
        ExprKind::Name(name) => name == "NaN" || name == "Infinity",
        ExprKind::Paren(inner)
        | ExprKind::Unary { op: UnaryOp::Minus | UnaryOp::Plus | UnaryOp::BitNot, operand: inner } => {
            is_number_literal(inner)
        }
        ExprKind::Binary {
            op: BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Shl | BinaryOp::BitOr,
            left,
            right,
        } => is_number_literal(right) && is_number_literal(left),
        _ => false,
    }
}

impl<'a> Checker<'a> {
    /// The number types that the context takes.
    fn wanted_numbers(&self, context: Option<Ty>) -> impl Iterator<Item = Ty> {
        let members = self.types.members(context.unwrap_or(Ty::NEVER)).into_iter();
        members
            .map(|member| self.types.widened(member))
            .filter(move |&ty| ty.is_number() && (ty != Ty::BOOL || context == Some(ty)))
    }

    pub fn integer_literal(&mut self, magnitude: u128, negative: bool, context: Option<Ty>, span: Span) -> Res<Val> {
        if magnitude > u64::MAX.into() || (negative && magnitude > 1 << 63) {
            let is_float = self.wanted_numbers(context).any(Ty::is_float);
            return match is_float {
                true => Ok(self.float_literal(if negative { -(magnitude as f64) } else { magnitude as f64 }, context)),
                false => self.fail(span, "this integer does not fit in 64 bits"),
            };
        }
        let value = if negative { -(magnitude as i128) } else { magnitude as i128 };
        let takes = |ty: &Ty| self.types.as_int(*ty).is_none_or(|int| int.holds(value) || int.bits == 64);
        let is_negative_zero = negative && magnitude == 0;
        let defaults = if is_negative_zero { [Ty::F64; 2] } else { [Ty::I32, Ty::U32] };
        let ty = self.wanted_numbers(context).chain(defaults).find(takes).unwrap_or(Ty::I64);
        Ok(if is_negative_zero && ty.is_float() { self.float_literal(-0.0, Some(ty)) } else { self.int(ty, value) })
    }

    pub fn float_literal(&self, value: f64, context: Option<Ty>) -> Val {
        match self.wanted_numbers(context).filter(|ty| ty.is_float()).last() {
            Some(Ty::F32) => Val::constant(Ty::F32, Const::f32(value as f32)),
            _ => Val::constant(Ty::F64, Const::f64(value)),
        }
    }

    /// A constant as a value of its literal type, if `wanted` has that among its members.
    pub fn as_literal_of(&mut self, value: Val, wanted: Ty) -> Val {
        if self.is_plain(wanted) || !value.is_constant() {
            return value;
        }
        let is_member = |literal: &Literal| {
            self.types
                .members(wanted)
                .into_iter()
                .any(|member| matches!(self.types.kind(member), Kind::Literal(other) if other == literal))
        };
        match self.literal_of(&value).filter(is_member) {
            Some(literal) => self.literal_value(&literal),
            None => value,
        }
    }

    /// An integer constant in the number type `ty`, if that holds it exactly.
    pub fn adopted(&self, value: &Val, ty: Ty) -> Option<Val> {
        let number = self.integer_of(value).filter(|_| ty.is_number() && ty != Ty::BOOL)?;
        let exact = self.types.as_int(ty).map_or(number.unsigned_abs() <= 1 << 24, |int| int.holds(number));
        exact.then(|| self.int(ty, number))
    }

    /// `e as const`
    pub fn as_const(&mut self, expr: &'a Expr, context: Option<Ty>) -> Res<Val> {
        let free = context.is_none_or(|ty| ty == Ty::VOID || self.types.is_open(ty));
        match &expr.kind {
            ExprKind::Array(elements) if free => {
                let values: Vec<Val> =
                    elements.iter().map(|element| self.as_const(element, None)).collect::<Res<_>>()?;
                let key = Synthetic::Tuple(values.iter().map(|value| value.ty).collect());
                self.synthetic_object(key, values)
            }
            ExprKind::Object(properties) if free && properties.iter().all(|it| spread_of(it).is_none()) => {
                let member = |property: &'a ast::Property| {
                    Ok((property.name.name.as_str().into(), self.as_const(&property.value, None)?))
                };
                let members: Vec<_> = properties.iter().map(member).collect::<Res<_>>()?;
                self.record_of(members)
            }
            _ => {
                let value = self.expr(expr, context)?;
                Ok(self.literal_of(&value).filter(|_| free).map_or(value, |literal| self.literal_value(&literal)))
            }
        }
    }
}
