//! Conditions, and the operators that decide whether their right side runs.

use super::flow::Refinement;
use crate::prelude::*;
use ast::BinaryOp;

impl<'a> Checker<'a> {
    pub fn condition(&mut self, expr: &'a Expr) -> Res<Cond> {
        if let Some(cond) = self.strict_condition(expr)? {
            return Ok(cond);
        }
        match &expr.kind {
            ExprKind::Paren(inner) => self.condition(inner),
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                let left = self.condition(left)?;
                self.junction(*op == BinaryOp::And, left, |checker| checker.condition(right))
            }
            ExprKind::Unary { op: ast::UnaryOp::Not, operand } if is_logical(operand) => {
                let cond = self.condition(operand)?;
                Ok(self.negate(cond))
            }
            _ => {
                let value = self.expr(expr, Some(Ty::BOOL))?;
                self.truth(value, expr.span)
            }
        }
    }

    /// `left && right` if `both`, else `left || right`.
    pub fn junction(&mut self, both: bool, left: Cond, right: impl FnOnce(&mut Self) -> Res<Cond>) -> Res<Cond> {
        match left.outcome() {
            Some(outcome) if outcome != both => return Ok(Cond { word: Word::bool(outcome), ..left }),
            Some(_) => {
                self.set_flow(if both { left.yes } else { left.no });
                return right(self);
            }
            None => {}
        }
        let (going_on, decided) = if both { (left.yes, left.no) } else { (left.no, left.yes) };
        let (mut tested, mut skipped) = (self.new_arm(going_on), self.new_arm(decided.clone()));
        let right = self.in_arm(&mut tested, right)?;
        self.close(&mut tested, &Val::word(Ty::BOOL, right.word));
        self.close(&mut skipped, &Val::bool(!both));
        let flow = self.join(tested.flow.clone(), &skipped.flow);
        let arms = if both { [&tested, &skipped] } else { [&skipped, &tested] };
        let result = self.structured(OpKind::If, &[left.word], Ty::BOOL, &arms, flow);
        let word = self.word(&result);
        Ok(match both {
            true => Cond { word, yes: right.yes, no: self.join(decided, &right.no) },
            false => Cond { word, yes: self.join(decided, &right.yes), no: right.no },
        })
    }

    pub fn refined(&self, word: Word, refinement: &Refinement) -> Cond {
        let mut cond = self.test(word);
        cond.yes.learn(&refinement.yes);
        cond.no.learn(&refinement.no);
        cond
    }

    /// Whether the value counts as true.
    pub fn truth(&mut self, value: Val, span: Span) -> Res<Cond> {
        let word = self.is_truthy(&value, span)?;
        if let Some(refinement) = &value.refinement {
            return Ok(self.refined(word, refinement));
        }
        let refinement = self.refine(&value, &|checker, ty, outcome| checker.part_with_truth(ty, outcome))?;
        Ok(self.refined(word, &refinement))
    }

    /// The members of `ty` that have a value which counts as `truth`.
    pub fn part_with_truth(&mut self, ty: Ty, truth: bool) -> Ty {
        self.types.filter(ty, |types, member| match types.kind(member) {
            Kind::Null | Kind::Undefined => !truth,
            Kind::Literal(Literal::Bool(value)) => *value == truth,
            Kind::Literal(Literal::Int(value)) => (*value != 0) == truth,
            Kind::Literal(Literal::String(text)) => text.is_empty() != truth,
            Kind::Class(_) | Kind::Function(_) | Kind::Host(_) => truth || member == Ty::STRING,
            _ => true,
        })
    }

    fn is_truthy(&mut self, value: &Val, span: Span) -> Res<Word> {
        let value = self.widen_members(value.clone());
        let value = self.undefined_as_null(value)?;
        let present = self.types.non_null(value.ty);
        // The library tests strings for null, as `asc` does. In a program the empty string is false too.
        let has_string = self.types.members(present).contains(&Ty::STRING) && !self.in_library();
        match (&value.form, present) {
            (_, Ty::VOID) => self.fail(span, "this gives no value, so it cannot be a condition"),
            (_, Ty::NEVER) => Ok(Word::bool(false)),
            (Form::Text(text), _) => Ok(Word::bool(!text.is_empty() || !has_string)),
            (Form::Function(_) | Form::Closure(..), _) => Ok(Word::bool(true)),
            _ if value.ty == Ty::BOOL => Ok(self.word(&value)),
            _ if value.ty == Ty::V128 => self.instruction("v128.any_true", &[value]),
            _ if value.ty.is_number() || (self.types.is_reference(value.ty) && !has_string) => {
                let word = self.word(&value);
                Ok(self.is_truthy_number(word))
            }
            (_, Ty::STRING) => {
                let word = self.word(&value);
                let exists = self.is_not_zero(word);
                self.both(exists, |checker| {
                    let size = checker.emit(OpKind::SizeOf, &[word], ir::Type::I32);
                    Ok(checker.is_not_zero(size))
                })
            }
            _ if self.types.is_union(value.ty) => {
                let test = |checker: &mut Self, member: Val| Ok(Val::word(Ty::BOOL, checker.is_truthy(&member, span)?));
                let result = self.each_member(&value, Some(Ty::BOOL), &test)?;
                Ok(self.word(&result))
            }
            _ => self.fail(span, format!("`{}` cannot be a condition", self.types.show(value.ty))),
        }
    }

    /// Whether the value is neither `null` nor `undefined`.
    pub fn is_present(&mut self, value: &Val) -> Res<Cond> {
        let is_null = self.is_absent(value)?;
        let refinement = self.refine(value, &|checker, ty, present| {
            checker.types.filter(ty, |_, member| member.is_nullish() != present)
        })?;
        let word = self.is_zero(is_null);
        Ok(self.refined(word, &refinement))
    }

    /// `left && right`, `left || right` or `left ?? right`, as a value.
    pub fn logical(
        &mut self,
        op: BinaryOp,
        left: Val,
        context: Option<Ty>,
        span: Span,
        right: impl FnOnce(&mut Self, Option<Ty>) -> Res<Val>,
    ) -> Res<Val> {
        if op == BinaryOp::Coalesce && self.types.wrapped(left.ty).is_some() {
            return self.coalesce(left, context, right);
        }
        let present = self.types.non_null(left.ty);
        let hint = Some(self.types.widened(present)).filter(|&ty| ty != Ty::NEVER && ty != Ty::BOOL);
        let hint = if present.is_number() && op != BinaryOp::Coalesce { hint } else { context.or(hint) };
        let (keeps, kept) = match op {
            BinaryOp::Coalesce => (self.is_present(&left)?, present),
            BinaryOp::Or => (self.truth(left.clone(), span)?, self.part_with_truth(left.ty, true)),
            _ => {
                let cond = self.truth(left.clone(), span)?;
                (self.negate(cond), self.part_with_truth(left.ty, false))
            }
        };
        // A reference that is declared not to be null may be forged.
        let kept = if kept == Ty::NEVER { left.ty } else { kept };
        self.choose(keeps, context, |checker| checker.project(left.plain(), kept), |checker, _| right(checker, hint))
    }
}

/// Whether only its truth can matter to a `!` in front of it.
pub fn is_logical(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Paren(inner) | ExprKind::Unary { op: ast::UnaryOp::Not, operand: inner } => is_logical(inner),
        ExprKind::Binary { op, .. } => matches!(op, BinaryOp::And | BinaryOp::Or),
        _ => false,
    }
}
