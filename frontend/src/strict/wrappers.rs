//! Optionals and results. `nil` is all zeros, and so are the slots that a result does not use.

use crate::check::Purpose;
use crate::prelude::*;
use crate::types::strict::StrictType;

impl<'a> Checker<'a> {
    /// `value`, which has the type that `ty` wraps, as a value of `ty`.
    pub fn wrap(&mut self, value: Val, ty: Ty) -> Val {
        let mut words = self.words(&value);
        if self.types.as_result(ty).is_some() {
            return self.result_of(words, false, ty);
        }
        if words.len() < self.types.slots(ty).len() {
            words.insert(0, Word::bool(true));
        }
        Val::new(ty, words)
    }

    /// `error`, which has the error type of the result `ty`, as a value of `ty`.
    pub fn failure(&mut self, error: Val, ty: Ty) -> Val {
        let words = self.words(&error);
        self.result_of(words, true, ty)
    }

    fn result_of(&mut self, mut words: Words, failed: bool, ty: Ty) -> Val {
        words.insert(0, Word::bool(failed));
        self.picked(words, ty)
    }

    /// For each slot of `ty` the next word of its IR type, or else zero.
    fn picked(&self, mut words: Words, ty: Ty) -> Val {
        let pick = |slot: ir::Type| {
            let next = words.iter().position(|&word| self.slot_type(word).erased() == slot.erased());
            next.map_or(Word::zero(slot), |index| words.remove(index))
        };
        Val::new(ty, self.types.slots(ty).into_iter().map(pick).collect())
    }

    /// Whether the value is neither `nil`, `null` nor an error.
    pub fn holds_value(&mut self, value: &Val) -> Res<Word> {
        let Some(inner) = self.types.wrapped(value.ty) else {
            let is_null = if self.types.is_nullable(value.ty) { self.is_absent(value)? } else { Word::bool(false) };
            return Ok(self.is_zero(is_null));
        };
        let first = self.word(value);
        Ok(match self.types.as_result(value.ty) {
            Some(_) => self.is_zero(first),
            None if self.types.spares_null(inner) => self.is_not_zero(first),
            None => first,
        })
    }

    /// What the value holds, given that it holds anything.
    pub fn payload(&mut self, value: &Val) -> Val {
        let Some(inner) = self.types.wrapped(value.ty) else {
            let present = self.types.non_null(value.ty);
            return if present == Ty::NEVER { Val::never() } else { self.repack(value.clone(), present) };
        };
        let mut words = self.words(value);
        if words.len() > self.types.slots(inner).len() {
            words.remove(0);
        }
        self.picked(words, inner)
    }

    /// The error of a result, given that it has one.
    pub fn error_of(&mut self, value: &Val) -> Option<Val> {
        let (_, error) = self.types.as_result(value.ty)?;
        let words = self.words(value)[1..].into();
        Some(self.picked(words, error))
    }

    /// From one optional or result to another.
    pub fn map_wrapper(&mut self, value: Val, to: Ty, span: Span) -> Res<Val> {
        let (holds, held, error) = (self.holds_value(&value)?, self.payload(&value), self.error_of(&value));
        let present = |checker: &mut Self| match checker.types.wrapped(to) {
            Some(inner) => checker.convert(held, inner, span).map(|held| checker.wrap(held, to)),
            None => checker.convert(held, to, span),
        };
        self.choose(self.test(holds), Some(to), present, |checker, _| match error.zip(checker.types.as_result(to)) {
            Some((error, (_, wanted))) => checker.convert(error, wanted, span).map(|error| checker.failure(error, to)),
            None if checker.types.wrapped(to).is_some() => Ok(checker.zero(to)),
            None => checker.convert(Val::null(), to, span),
        })
    }

    pub fn nil(&mut self) -> Val {
        let ty = self.types.optional(Ty::NEVER);
        self.zero(ty)
    }

    pub fn some(&mut self, operand: &'a Expr, context: Option<Ty>, loose: bool) -> Res<Val> {
        let context = context.map(|ty| self.types.as_result(ty).map_or(ty, |result| result.0));
        let value = self.element_value(operand, context.and_then(|ty| self.types.as_optional(ty)), loose)?;
        let wanted =
            context.and_then(|ty| self.types.as_optional(ty)).filter(|&ty| self.is_strict_subtype(value.ty, ty));
        let inner = wanted.unwrap_or_else(|| self.declared_form(value.ty));
        let (value, ty) = (self.convert(value, inner, operand.span)?, self.types.optional(inner));
        self.refuse_once(inner, operand.span)?;
        Ok(self.wrap(value, ty))
    }

    /// `left ?? right`
    pub fn coalesce(
        &mut self,
        left: Val,
        context: Option<Ty>,
        right: impl FnOnce(&mut Self, Option<Ty>) -> Res<Val>,
    ) -> Res<Val> {
        let (present, held) = (self.presence(&left)?, self.payload(&left));
        let hint = context.or(Some(held.ty).filter(|&ty| ty != Ty::NEVER));
        let otherwise = |checker: &mut Self, _| {
            let value = right(checker, hint)?;
            Ok(if checker.is_strict() { value } else { checker.as_machine_number(value, None) })
        };
        let held = if self.is_strict() { held } else { self.as_typescript(held, context)? };
        self.choose(present, context, |_| Ok(held), otherwise)
    }

    /// An expression that may be `nil` where it stands. If it is `x!`, and a test has already taken that level off `x`, it
    /// takes no other.
    pub fn tested_for_nil(&mut self, expr: &'a Expr) -> Res<Val> {
        let ExprKind::NonNull(inner) = &expr.kind else { return self.expr(expr, None) };
        let value = self.expr(inner, None)?;
        self.span = expr.span;
        if value.wide.and_then(|wide| self.types.wrapped(wide)) == Some(value.ty) {
            Ok(value)
        } else {
            self.unwrap(&value).map(|mut value| {
                self.assume_range(&mut value);
                value
            })
        }
    }

    /// `value!`
    pub fn unwrap(&mut self, value: &Val) -> Res<Val> {
        let holds = self.holds_value(value)?;
        self.require(ir::Fault::Null, holds);
        Ok(self.payload(value))
    }

    /// The chain's value goes into a variable that starts as `nil`, and each `?.` may leave before it is set.
    pub fn strict_optional_chain(&mut self, chain: &'a Expr, context: Option<Ty>) -> Res<Val> {
        let (block, index) = self.frame.position();
        let stored = self.block(Purpose::Chain, &[], |checker, _| {
            let value = checker.expr(chain, context.filter(|&ty| ty == Ty::VOID))?;
            if value.ty == Ty::VOID || context == Some(Ty::VOID) {
                return Ok(None);
            }
            let present = checker.types.as_optional(value.ty).unwrap_or_else(|| checker.types.non_null(value.ty));
            let present = checker.declared_form(present);
            let ty = checker.types.optional(present);
            let (result, declarations) = checker.aside(|checker| checker.temporary(ty));
            let value = checker.convert(value, ty, chain.span)?;
            checker.set(&result, &value);
            Ok(Some((result, declarations)))
        })?;
        let Some((result, declarations)) = stored else { return Ok(Val::void()) };
        self.frame.body.blocks[block].ops.splice(index..index, declarations);
        Ok(self.get(&result))
    }

    /// The value before a `?.`, which leaves the chain if it holds nothing.
    pub fn strict_short_circuit(&mut self, value: Val) -> Res<Val> {
        let chain = self.frame.targets.iter().rposition(|target| target.purpose == Purpose::Chain);
        let Some(chain) = chain.filter(|_| self.types.wrapped(value.ty).is_some()) else {
            return self.short_circuit(value);
        };
        let present = self.presence(&value)?;
        self.leave_unless(present, chain)?;
        Ok(self.payload(&value))
    }

    fn is_inferring(&self) -> bool {
        self.frame.instance.is_some_and(|instance| self.functions.instances[instance].inferring.is_some())
    }

    pub fn strict_return(&mut self, value: Option<&'a Expr>, span: Span) -> Res<()> {
        let context = Some(self.frame.result).filter(|_| !self.is_inferring());
        value.zip(context).map(|(value, ty)| self.require_parameters(value, ty)).transpose()?;
        let result = value.map_or(Ok(Val::void()), |value| self.expr(value, context))?;
        let span = value.map_or(span, |value| value.span);
        let written =
            self.frame.instance.and_then(|instance| self.functions.instances[instance].template.decl.result.as_ref());
        if !self.is_compile_time(&result) && self.asks_for(written, self.scope, false) {
            return self.fail(
                span,
                format!("the result is `const`, but `{}` is not known at compile time", self.excerpt(span)),
            );
        }
        self.return_value(result, span)
    }

    pub fn return_value(&mut self, value: Val, span: Span) -> Res<()> {
        if self.is_inferring() {
            let ty = self.declared_form(value.ty);
            self.check_opaque_result(ty, span)?;
            self.infer_result(ty, span)?;
        }
        let value = self.convert(value, self.frame.result, span)?;
        self.leave_function(&value);
        Ok(())
    }

    /// Whether the function may end without a `return`.
    pub fn may_end_without_value(&mut self) -> bool {
        let Some((value, _)) = self.types.as_result(self.frame.result) else { return false };
        value == Ty::VOID || (value == Ty::NEVER && self.is_inferring())
    }

    pub fn strict_throw(&mut self, thrown: &'a Expr, span: Span) -> Res<bool> {
        let wanted = self.types.as_result(self.frame.result).map(|result| result.1).filter(|_| !self.is_inferring());
        let ty = self.speculate(|checker| checker.expr(thrown, wanted))?.ty;
        let code = self.core_trait("ErrorCode")?;
        // An object that is no error code is an exception, as in `.ts` files.
        if self.types.as_class(ty).is_some() && wanted.is_none() && !self.is_strict_subtype(ty, code) {
            return Ok(false);
        }
        let error = self.expr(thrown, wanted)?;
        self.span = span;
        self.return_error(error, "throw", thrown.span).map(|()| true)
    }

    fn return_error(&mut self, error: Val, keyword: &str, span: Span) -> Res<()> {
        if self.is_inferring() {
            self.require_error_code(error.ty, span)?;
            let ty = self.types.strict(StrictType::Result(Ty::NEVER, error.ty));
            self.infer_result(ty, span)?;
        }
        let (result, shown) = (self.frame.result, self.types.spell(error.ty));
        let Some((_, wanted)) = self.types.as_result(result) else {
            let message =
                format!("`{keyword}` returns an error, so it can stand only in a function that returns a result");
            let help = match keyword {
                "try" => format!("return `T !! {shown}`, or handle the error here with `??` or `is`"),
                _ => format!("let the function return `T !! {shown}`"),
            };
            return self.fail_with_help(span, message, help);
        };
        if !self.is_strict_subtype(error.ty, wanted) {
            let wanted = self.types.spell(wanted);
            let message = format!("the error is `{shown}`, which does not fit `{wanted}`");
            return self.fail_with_help(span, message, format!("let the function fail with `{wanted} | {shown}`"));
        }
        let error = self.convert(error, wanted, span)?;
        let result = self.failure(error, result);
        self.leave_function(&result);
        Ok(())
    }

    pub fn try_expression(&mut self, operand: &'a Expr, span: Span) -> Res<Val> {
        let value = self.expr(operand, None)?;
        self.span = span;
        let Some(error) = self.error_of(&value) else {
            if value
                .wide
                .is_some_and(|wide| self.types.as_result(wide).is_some_and(|own| self.types.converts(value.ty, own.0)))
            {
                return Ok(value);
            }
            return self.fail(
                span,
                format!(
                    "`try` needs a result, but `{}` is `{}`",
                    self.excerpt(operand.span),
                    self.types.spell(value.ty)
                ),
            );
        };
        let holds = self.holds_value(&value)?;
        let holds = self.at_run_time(holds);
        let failed = self.negate(self.test(holds));
        self.when(failed, |checker| checker.return_error(error, "try", span))?;
        Ok(self.payload(&value))
    }

    pub fn require_error_code(&mut self, ty: Ty, span: Span) -> Res<()> {
        let code = self.core_trait("ErrorCode")?;
        if self.types.is_open(ty) || self.is_strict_subtype(ty, code) {
            return Ok(());
        }
        let shown = self.types.spell(ty);
        self.fail_with_help(
            span,
            format!("`{shown}` cannot be an error, since it does not implement `ErrorCode`"),
            format!("write `impl {shown} : ErrorCode {{ }}`"),
        )
    }
}
