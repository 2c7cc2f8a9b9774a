//! Unary and binary expressions: the context of their operands, and which rules apply to them.

use super::arithmetic::LIMITS;
use crate::check::{Subject, is_bitwise, is_ordering, symbol};
use crate::prelude::*;
use crate::types::Ranges;
use crate::types::strict::Flavor;
use ast::{BinaryOp, UnaryOp};
use num_bigint::BigInt;

/// Whether the expression has no effects, and takes its type from the other operand.
fn follows_context(expr: &Expr) -> bool {
    crate::check::is_number_literal(expr) || matches!(expr.kind, ExprKind::String(_))
}

fn is_literal_power(expr: &Expr) -> bool {
    let is_literal = |expr: &Expr| matches!(expr.kind, ExprKind::Int(_));
    match &expr.kind {
        ExprKind::Paren(inner) => is_literal_power(inner),
        ExprKind::Binary { op: BinaryOp::Pow, left, right } => is_literal(left) && is_literal(right),
        _ => false,
    }
}

impl<'a> Checker<'a> {
    pub fn strict_integer_literal(&mut self, value: BigInt, span: Span) -> Res<Val> {
        if !Ranges::single(value.clone()).is_within_limits() {
            return self.fail_with_help(span, "this integer is past the limits", LIMITS);
        }
        Ok(self.integer_constant(value))
    }

    pub fn strict_float_literal(&mut self, value: f64, context: Option<Ty>) -> Res<Val> {
        let bits = self.wanted(context).into_iter().filter_map(|ty| self.types.float_bits(ty)).max();
        let ty = self.float_type(bits.unwrap_or(64));
        self.number_as(Val::constant(Ty::F64, Const::f64(value)), ty)
    }

    /// The types that a value may have to suit the context, which may wrap it or be a union.
    pub fn wanted(&self, context: Option<Ty>) -> Vec<Ty> {
        let members = self.types.members(context.unwrap_or(Ty::NEVER)).into_iter();
        members.flat_map(|ty| self.types.wrapped(ty).map_or(vec![ty], |inner| self.wanted(Some(inner)))).collect()
    }

    /// A constant that a bit operation needs a fixed width for takes that of the context.
    fn with_fixed_width(&mut self, value: Val, context: Option<Ty>) -> Res<Val> {
        let is_fixed = |ty: &Ty| self.types.integer(*ty).is_some_and(|own| own.flavor.wraps());
        let is_closed = self.types.integer(value.ty).is_some_and(|own| own.flavor == Flavor::Closed);
        let fixed = self.wanted(context).into_iter().find(is_fixed).map(|ty| self.declared_form(ty));
        match fixed.filter(|&ty| is_closed && value.is_constant() && self.types.converts(value.ty, ty)) {
            Some(ty) => self.number_as(value, ty),
            None => Ok(value),
        }
    }

    pub fn strict_unary(
        &mut self,
        op: UnaryOp,
        operand: &'a Expr,
        context: Option<Ty>,
        span: Span,
    ) -> Res<Option<Val>> {
        let symbol = match (op, &operand.kind) {
            (UnaryOp::Minus, &ExprKind::Int(value)) => {
                return self.strict_integer_literal(-BigInt::from(value), span).map(Some);
            }
            (UnaryOp::Minus, _) => "-",
            (UnaryOp::Plus, _) => "+",
            (UnaryOp::BitNot, _) => "~",
            (UnaryOp::Not, _) => {
                return self
                    .condition(operand)
                    .map(|cond| self.negate(cond))
                    .map(|cond| Some(self.condition_value(cond)));
            }
            (UnaryOp::Some, _) => return self.some(operand, context, false).map(Some),
            (UnaryOp::Try, _) => return self.try_expression(operand, span).map(Some),
            (UnaryOp::Ref | UnaryOp::RefMut, _) => {
                return self.borrow(operand, op == UnaryOp::RefMut, context, span).map(Some);
            }
            (UnaryOp::TypeOf, _) => {
                return self.fail_with_help(
                    span,
                    "`typeof(e)` is a type, not a value",
                    "test a value's type with `is`",
                );
            }
            _ => return Ok(None),
        };
        let value = self.expr(operand, context.filter(|&ty| ty != Ty::VOID))?;
        let value = if op == UnaryOp::BitNot { self.with_fixed_width(value, context)? } else { value };
        self.span = span;
        self.strict_sign(symbol, value, span).map(Some)
    }

    pub fn strict_sign(&mut self, symbol: &str, value: Val, span: Span) -> Res<Val> {
        if let Some(base) = self.types.opaque_base(value.ty) {
            let result = self.strict_sign(symbol, value.clone().retyped(base), span)?;
            return self.as_opaque(result, value.ty, span);
        }
        if let Some(overload) = self.find_operator(value.ty, &format!("prefix{symbol}")) {
            return self.call_operator(overload, value, Vec::new(), span);
        }
        let value = self.as_one_number(value)?;
        match self.types.float_bits(value.ty) {
            _ if symbol == "+" && self.is_arithmetic(value.ty) => Ok(value.plain()),
            Some(16) if symbol == "-" => {
                let bits = self.word(&value);
                Ok(Val::word(value.ty, self.binary_with(ir::BinaryOp::Xor, bits, 0x8000)))
            }
            Some(_) if symbol == "-" => self.sign_operator(symbol, value, span),
            None if self.is_arithmetic(value.ty) => self.integer_sign(symbol, &value, span),
            _ => self.inapplicable(symbol, &[value.ty], span),
        }
    }

    pub fn strict_binary(
        &mut self,
        op: BinaryOp,
        left: &'a Expr,
        right: &'a Expr,
        context: Option<Ty>,
        span: Span,
    ) -> Res<Option<Val>> {
        let compares = is_ordering(op) || matches!(op, BinaryOp::Eq | BinaryOp::Ne);
        let context = context.filter(|&ty| !compares && ty != Ty::VOID);
        match op {
            BinaryOp::In => return Ok(None),
            // `2 ** 128 - 1` is the natural way to write the largest integer, although its first part is too large.
            BinaryOp::Sub if is_literal_power(left) && matches!(right.kind, ExprKind::Int(_)) => {
                let value = self.type_constant(left)? - self.type_constant(right)?;
                return self.strict_integer_literal(value, span).map(Some);
            }
            BinaryOp::And | BinaryOp::Or => {
                let left = self.condition(left)?;
                let cond = self.junction(op == BinaryOp::And, left, |checker| checker.condition(right))?;
                return Ok(Some(self.condition_value(cond)));
            }
            BinaryOp::Coalesce => {
                let left = self.tested_for_nil(left)?;
                return self
                    .coalesce(left, context, |checker, hint| {
                        let hint = checker.hint_for(right, hint);
                        checker.expr(right, hint)
                    })
                    .map(Some);
            }
            _ => {}
        }
        let (left, right) = if compares && matches!(right.kind, ExprKind::Nil) {
            (self.tested_for_nil(left)?, self.nil())
        } else if follows_context(left) && !follows_context(right) {
            let right = self.expr(right, context)?;
            (self.expr(left, self.beside(&right, context))?, right)
        } else {
            let left = self.expr(left, context)?;
            let overload = self.find_operator(left.ty, symbol(op)).filter(|_| !self.types.is_text(left.ty));
            let hint = overload.map_or(self.beside(&left, context), |overload| self.operand_type(overload));
            let hint = if compares { self.hint_for(right, hint) } else { hint };
            (left, self.expr(right, hint)?)
        };
        let is_fixed = self.types.integer(right.ty).is_some_and(|own| own.flavor.wraps());
        let adopts =
            is_bitwise(op) && (!is_fixed || matches!(op, BinaryOp::Shl | BinaryOp::Shr | BinaryOp::ShrUnsigned));
        let left = if adopts { self.with_fixed_width(left, context)? } else { left };
        self.span = span;
        self.strict_operation(op, left, right, span).map(Some)
    }

    /// The context of the operand that stands beside `other`.
    pub fn beside(&self, other: &Val, context: Option<Ty>) -> Option<Ty> {
        let is_closed = self.types.integer(other.ty).is_some_and(|own| own.flavor == Flavor::Closed);
        let ty = other.wide.unwrap_or(other.ty);
        if is_closed { context.or(Some(ty)) } else { Some(ty).filter(|&ty| ty != Ty::VOID) }
    }

    /// `left op right`, for an operator that always works out both sides.
    pub fn strict_operation(&mut self, op: BinaryOp, left: Val, right: Val, span: Span) -> Res<Val> {
        if matches!(op, BinaryOp::Eq | BinaryOp::Ne) {
            let equal = self.subject_equals(Subject { value: left, type_of: false }, right, span)?;
            return Ok(if op == BinaryOp::Eq { equal } else { self.not(equal) });
        }
        let types = [left.ty, right.ty];
        if types.contains(&Ty::NEVER) {
            return Ok(Val::never());
        }
        if let Some(base) = self.types.opaque_base(left.ty).filter(|_| left.ty == right.ty) {
            let result = self.strict_operation(op, left.retyped(base), right.retyped(base), span)?;
            return if is_ordering(op) { Ok(result) } else { self.as_opaque(result, types[0], span) };
        }
        if let Some(overload) = self.find_operator(left.ty, symbol(op)).filter(|_| !self.types.is_text(left.ty)) {
            return self.call_operator(overload, left, vec![Arg::Value(right, span)], span);
        }
        let (left, right) = (self.as_one_number(left)?, self.as_one_number(right)?);
        let both = |test: &dyn Fn(Ty) -> bool| test(left.ty) && test(right.ty);
        let is_letters = |ty: Ty| self.types.is_text(ty) || self.types.is_char(ty);
        match () {
            () if both(&|ty| self.types.integer(ty).is_some()) && is_ordering(op) => {
                self.integer_comparison(op, &left, &right)
            }
            () if both(&|ty| self.types.integer(ty).is_some()) => self.integer_arithmetic(op, &left, &right, span),
            () if both(&|ty| self.is_arithmetic(ty)) && !is_bitwise(op) => self.float_arithmetic(op, left, right, span),
            () if is_ordering(op)
                && (both(&|ty| self.types.is_char(ty)) || both(&|ty| self.types.widened(ty) == Ty::BOOL)) =>
            {
                self.integer_comparison(op, &left.retyped(Ty::U32), &right.retyped(Ty::U32))
            }
            () if is_ordering(op) && both(&|ty| self.types.is_text(ty)) => self.order_texts(op, left, right),
            () if op == BinaryOp::Add && both(&is_letters) && !both(&|ty| self.types.is_char(ty)) => {
                self.join_texts(vec![left, right], span)
            }
            () => match [&left, &right].map(|side| self.declared_conversion(side.ty)) {
                [None, None] => self.strict_inapplicable(symbol(op), types, span),
                [first, second] => {
                    let (first, second) = (first.unwrap_or(left.ty), second.unwrap_or(right.ty));
                    let (left, right) = (self.convert(left, first, span)?, self.convert(right, second, span)?);
                    self.strict_operation(op, left, right, span)
                }
            },
        }
    }

    /// The number or string that an opaque type has declared itself a subtype of.
    pub fn declared_conversion(&mut self, ty: Ty) -> Option<Ty> {
        self.discover(ty);
        let mut results = self.types.strict.conversions.iter().filter(|entry| entry.0 == ty).map(|entry| entry.1);
        results.find(|&result| self.is_arithmetic(result) || self.types.is_text(result))
    }

    pub fn strict_inapplicable<T>(&mut self, symbol: &str, types: [Ty; 2], span: Span) -> Res<T> {
        let any = |test: &dyn Fn(Ty) -> bool| types.into_iter().any(test);
        let help = match () {
            () if any(&|ty| self.types.wrapped(ty).is_some()) => "take the value out first, with `??`, `!` or a test",
            () if any(&|ty| self.types.opaque_base(ty).is_some()) => {
                "an opaque type mixes with no other: convert one side with `as`"
            }
            () if any(&|ty| self.types.as_reference(ty).is_some()) => "read the referent with `*`",
            () if any(&|ty| ty == Ty::BOOL) && any(&|ty| self.is_arithmetic(ty)) => {
                "`bool` is not a number: write `flag ? 1 : 0`"
            }
            () if any(&|ty| self.types.is_text(ty)) && symbol == "+" => "use a template string",
            () if any(&|ty| self.types.is_union(ty)) => "find out which member it is with `is`",
            () => return self.inapplicable(symbol, &types, span),
        };
        let [left, right] = types.map(|ty| self.types.spell(ty));
        self.fail_with_help(span, format!("`{symbol}` cannot be applied to `{left}` and `{right}`"), help)
    }

    /// The result of an operator on the base of an opaque type, as a value of that type.
    pub fn as_opaque(&mut self, result: Val, opaque: Ty, span: Span) -> Res<Val> {
        let base = self.types.opaque_base(opaque).unwrap_or(opaque);
        Ok(self.convert(result, base, span)?.retyped(opaque))
    }
}
