//! Unary and binary expressions: the context of their operands, and overloads.

use super::arithmetic::{is_bitwise, is_ordering, symbol};
use super::conditions::is_logical;
use super::flow::Refinement;
use crate::prelude::*;
use ast::{BinaryOp, UnaryOp};

impl<'a> Checker<'a> {
    /// The number type that the operands of an arithmetic operator are wanted in.
    fn number_context(&mut self, context: Option<Ty>, integers_only: bool) -> Option<Ty> {
        let context = context.map(|ty| self.types.without_undefined(ty));
        context.filter(|&ty| ty != Ty::VOID && ty != Ty::BOOL && !(integers_only && ty.is_float()))
    }

    pub fn unary_expression(&mut self, op: UnaryOp, operand: &'a Expr, context: Option<Ty>, span: Span) -> Res<Val> {
        let symbol = match (op, &operand.kind) {
            (UnaryOp::Minus, ExprKind::Int(value)) => {
                let context = self.number_context(context, false);
                return self.integer_literal(*value, true, context, span);
            }
            (UnaryOp::Minus, _) => "-",
            (UnaryOp::Plus, _) => "+",
            (UnaryOp::BitNot, _) => "~",
            (UnaryOp::Not, _) => "!",
            (UnaryOp::Void, _) => return self.expr(operand, Some(Ty::VOID)).map(|_| Val::void()),
            (UnaryOp::TypeOf, _) => {
                return self.typeof_subject(operand).and_then(|subject| self.subject_value(subject));
            }
            (UnaryOp::Delete, _) => return self.unsupported(span, "`delete` is"),
            (UnaryOp::Await, _) => return self.unsupported(span, "`await` and `async` are"),
            (UnaryOp::Yield, _) => return self.unsupported(span, "`yield` and generators are"),
            _ => return self.fail(span, "this can be written only in strict mode"),
        };
        let context = match op {
            UnaryOp::Not => is_logical(operand).then_some(Ty::BOOL),
            _ => self.number_context(context, op == UnaryOp::BitNot),
        };
        let value = self.expr(operand, context)?;
        self.span = span;
        let overload = self.find_operator(value.ty, &format!("prefix{symbol}"));
        // `!` of a string is the test of its truth, and an overload cannot be called on null.
        let is_usable = |overload: &Template<'a>| match self.source_of(overload.scope).standard {
            true => self.in_library(),
            false => op != UnaryOp::Not || overload.class.is_none() || !self.types.is_nullable(value.ty),
        };
        match overload.filter(is_usable) {
            Some(overload) => {
                let mut result = self.call_unary_operator(overload, value.clone(), span)?;
                if op == UnaryOp::Not && result.ty == Ty::BOOL {
                    let part = |checker: &mut Self, ty: Ty, outcome: bool| {
                        if outcome { ty } else { checker.types.non_null(ty) }
                    };
                    result.refinement = Some(Rc::new(self.refine(&value, &part)?));
                }
                Ok(result)
            }
            None if op == UnaryOp::Not => {
                let cond = self.truth(value, operand.span)?;
                let facts = |flow: Flow| flow.narrowed;
                let refinement = Rc::new(Refinement { yes: facts(cond.no), no: facts(cond.yes) });
                Ok(Val { refinement: Some(refinement), ..Val::word(Ty::BOOL, self.is_zero(cond.word)) })
            }
            None => self.sign_operator(symbol, value, span),
        }
    }

    pub fn binary_expression(
        &mut self,
        op: BinaryOp,
        left: &'a Expr,
        right: &'a Expr,
        context: Option<Ty>,
        span: Span,
    ) -> Res<Val> {
        match op {
            BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Same | BinaryOp::NotSame => self.equality(op, left, right, span),
            BinaryOp::And | BinaryOp::Or if matches!(context, Some(Ty::BOOL | Ty::VOID)) => {
                let left = self.condition(left)?;
                let cond = self.junction(op == BinaryOp::And, left, |checker| match context {
                    Some(Ty::BOOL) => checker.condition(right),
                    _ => checker.expr(right, context).map(|_| checker.test(Word::bool(true))),
                })?;
                let word = cond.outcome().map_or(cond.word, Word::bool);
                let refinement = Rc::new(Refinement { yes: cond.yes.narrowed, no: cond.no.narrowed });
                Ok(Val { refinement: Some(refinement), ..Val::word(Ty::BOOL, word) })
            }
            BinaryOp::And if is_logical(left) && self.is_boolean(left) => {
                let cond = self.condition(left)?;
                self.choose(cond, context, |checker| checker.expr(right, context), |_, _| Ok(Val::bool(false)))
            }
            BinaryOp::Or if is_logical(left) && self.is_boolean(left) => {
                let cond = self.condition(left)?;
                self.choose(cond, context, |_| Ok(Val::bool(true)), |checker, _| checker.expr(right, context))
            }
            BinaryOp::And | BinaryOp::Or | BinaryOp::Coalesce => {
                let (mut first, mut rest) = (left, vec![right]);
                while let ExprKind::Binary { op: inner, left, right } = &first.kind
                    && *inner == op
                {
                    rest.push(right);
                    first = left;
                }
                rest.push(first);
                self.logical_chain(op, &rest, context.filter(|&ty| ty != Ty::VOID), span)
            }
            BinaryOp::In => self.unsupported(span, "`in` is"),
            BinaryOp::Add => {
                let context = self.number_context(context, false);
                self.sum(left, right, context, span)
            }
            _ => {
                let context = self.number_context(context, is_bitwise(op)).filter(|_| !is_ordering(op));
                let left = self.expr(left, context)?;
                self.operate(op, left, right, span)
            }
        }
    }

    /// `a && (b && c)`, so that each operand knows what all before it have shown. The operands come last first.
    fn logical_chain(&mut self, op: BinaryOp, operands: &[&'a Expr], context: Option<Ty>, span: Span) -> Res<Val> {
        let Some((first, rest)) = operands.split_last() else { return Err(Failed) };
        let is_tested = op == BinaryOp::Coalesce && !rest.is_empty();
        let value = if is_tested { self.expr_or_undefined(first, context) } else { self.expr(first, context) }?;
        if rest.is_empty() {
            return Ok(value);
        }
        self.logical(op, value, context, span, |checker, hint| checker.logical_chain(op, rest, hint, span))
    }

    /// Whether its form alone shows that the expression gives a `bool`.
    pub fn is_boolean(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Paren(inner) => self.is_boolean(inner),
            ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, left, right } => {
                self.is_boolean(right) && self.is_boolean(left)
            }
            ExprKind::Binary { op, .. } => {
                is_ordering(*op) || matches!(op, BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Same | BinaryOp::NotSame)
            }
            kind => matches!(
                kind,
                ExprKind::Unary { op: UnaryOp::Not, .. } | ExprKind::InstanceOf { .. } | ExprKind::Bool(_)
            ),
        }
    }

    /// A chain of `+`. Strings in a row are joined in one step.
    fn sum(&mut self, mut first: &'a Expr, last: &'a Expr, context: Option<Ty>, span: Span) -> Res<Val> {
        let mut terms = vec![(last, span)];
        while let ExprKind::Binary { op: BinaryOp::Add, left, right } = &first.kind {
            terms.push((right, first.span));
            first = left;
        }
        let mut total = self.expr(first, context)?;
        while let Some((term, span)) = terms.pop() {
            if self.types.widened(total.ty) != Ty::STRING {
                total = self.operate(BinaryOp::Add, total, term, span)?;
                continue;
            }
            let mut parts = vec![total];
            for (term, span) in std::iter::once((term, span)).chain(terms.drain(..).rev()) {
                let part = self.expr(term, Some(Ty::STRING))?;
                if !self.types.is_subtype(part.ty, Ty::STRING) {
                    return self.inapplicable("+", &[Ty::STRING, part.ty], span);
                }
                parts.push(self.convert(part, Ty::STRING, span)?);
            }
            self.span = span;
            return self.concatenate(parts);
        }
        Ok(total)
    }

    /// `left op right`, for an operator that always works out both sides.
    pub fn operate(&mut self, op: BinaryOp, left: Val, right: &'a Expr, span: Span) -> Res<Val> {
        let overload = self.find_operator(left.ty, symbol(op));
        let context = match overload {
            Some(overload) => self.operand_type(overload),
            None => self.number_context(Some(self.types.widened(left.ty)), false),
        };
        let (right_span, right) = (right.span, self.expr(right, context)?);
        self.span = span;
        let mirrored = match op {
            BinaryOp::Lt => ">",
            BinaryOp::Le => ">=",
            BinaryOp::Gt => "<",
            BinaryOp::Ge => "<=",
            _ => "",
        };
        let overload = match is_ordering(op) {
            true => self.comparison_overload(symbol(op), mirrored, left.ty, right.ty, span)?,
            false => overload.map(|overload| (overload, false)),
        };
        match overload {
            Some((overload, false)) => self.call_operator(overload, left, vec![Arg::Value(right, right_span)], span),
            Some((overload, true)) => self.call_operator(overload, right, vec![Arg::Value(left, span)], span),
            None => self.arithmetic(op, left, right, span),
        }
    }

    /// The overload of a comparison that either side has, and whether it takes the operands the other way round.
    pub fn comparison_overload(
        &mut self,
        symbol: &str,
        mirrored: &str,
        left: Ty,
        right: Ty,
        span: Span,
    ) -> Res<Option<(Template<'a>, bool)>> {
        let (own, other) = (self.find_operator(left, symbol), self.find_operator(right, mirrored));
        if let (Some(_), Some(_)) = (own, other) {
            let related = self.overlap(left, right);
            let is_library = [own, other].into_iter().flatten().any(|overload| self.source_of(overload.scope).standard);
            if matches!(related, Ty::NEVER | Ty::NULL) && !is_library && self.types.common_base(left, right).is_none() {
                let (left, right) = (self.types.show(left), self.types.show(right));
                return self
                    .fail(span, format!("`{symbol}` is ambiguous, since both `{left}` and `{right}` overload it"));
            }
        }
        // A string's own comparisons take only strings.
        let own = own.filter(|own| {
            !self.source_of(own.scope).standard || other.is_none_or(|other| self.source_of(other.scope).standard)
        });
        Ok(own.map(|overload| (overload, false)).or(other.map(|overload| (overload, true))))
    }

    /// The type of an overload's last operand, unless it is generic.
    pub fn operand_type(&mut self, overload: Template<'a>) -> Option<Ty> {
        let instance =
            overload.decl.type_params.is_empty().then(|| self.instantiate(overload, Vec::new(), self.span))?.ok()?;
        self.signature(instance).ok()?.params.last().copied()
    }

    /// `asc` does not check the operand of a static overload, so one that names another class only gets a warning.
    pub fn call_unary_operator(&mut self, overload: Template<'a>, mut operand: Val, span: Span) -> Res<Val> {
        let wanted =
            self.operand_type(overload).filter(|&ty| overload.class.is_none() && self.types.as_class(ty).is_some());
        if let Some(wanted) = wanted.filter(|&wanted| self.overlap(operand.ty, wanted) == Ty::NEVER) {
            let (wanted_name, given) = (self.types.show(wanted), self.types.show(operand.ty));
            self.warn(2322, span, format!("the overload takes `{wanted_name}`, but gets `{given}`"));
            self.note_forged(wanted);
            operand = self.change_type(operand, wanted);
        }
        self.call_operator(overload, operand, Vec::new(), span)
    }

    /// An overload is a method of its first operand, or a static one that takes all of them.
    pub fn call_operator(
        &mut self,
        overload: Template<'a>,
        first: Val,
        mut rest: Vec<Arg<'a>>,
        span: Span,
    ) -> Res<Val> {
        let this = match overload.class {
            Some(_) => Some(self.receiver(first, span)?),
            None => {
                rest.insert(0, Arg::Value(first, span));
                None
            }
        };
        let role = this.is_some().then_some(Role::Call);
        self.call_template(overload, this, role, CallSite::of(rest, span))
    }
}
