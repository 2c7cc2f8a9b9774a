//! Arguments: named ones, what qualifiers ask of a caller, and what the library takes beyond its types.

use super::resolve::word_of;
use crate::prelude::*;
use crate::types::strict::{Calls, Manner, StrictType};

pub fn named<'a>(arg: &Arg<'a>) -> Option<(&'a ast::Ident, &'a Expr)> {
    if let Arg::Expr(Expr { kind: ExprKind::Named { name, value }, .. }) = arg { Some((name, value)) } else { None }
}

pub fn is_spread(arg: &Arg<'_>) -> bool {
    matches!(arg, Arg::Expr(Expr { kind: ExprKind::Spread(_), .. }))
}

impl<'a> Checker<'a> {
    fn check_manner(&mut self, manner: &Manner, span: Span) -> Res<()> {
        if manner.is_async {
            return self.unsupported(span, "calling an `async` function is");
        }
        // A function inside one that is `unsafe` is so too.
        let around =
            self.functions.instances.values().filter(|own| manner.is_unsafe && own.template.decl.qualifiers.is_unsafe);
        if manner.is_unsafe && !around.map(|own| own.scope).any(|own| self.scope_chain().any(|scope| scope == own)) {
            return self.fail_with_help(
                span,
                "this calls an `unsafe` function",
                "only a function that is declared `unsafe` may do so",
            );
        }
        Ok(())
    }

    /// Puts named arguments in their places, and checks what qualifiers ask for. Arguments are worked out in the
    /// order in which they are written.
    pub fn strict_arguments(&mut self, signature: &Signature, args: Vec<Arg<'a>>, span: Span) -> Res<Vec<Arg<'a>>> {
        let callee = self.strict.callee.take();
        if !self.is_strict() && signature.manner == Manner::default() {
            return Ok(args);
        }
        self.check_manner(&signature.manner, span)?;
        let params = self.types.parameters(signature);
        let positional = signature.fixed() - signature.manner.labels.len();
        let (mut placed, mut further, mut result) = (vec![None; signature.fixed()], Vec::new(), Ok(()));
        for (index, arg) in args.iter().enumerate() {
            let (at, arg) = match named(arg) {
                Some((name, value)) => match params.iter().position(|param| param.label.as_deref() == Some(&name.name))
                {
                    Some(at) if placed[at].is_some() => {
                        return self.fail(name.span, format!("`{}` is given twice", name.name));
                    }
                    Some(at) => (at, Arg::Expr(value)),
                    None => {
                        return self.fail(name.span, format!("this function has no named parameter `{}`", name.name));
                    }
                },
                None if args[..index].iter().any(|arg| named(arg).is_some()) => {
                    return self.fail(arg.span(), "positional arguments must come before named ones");
                }
                None if index >= signature.fixed() || args[..=index].iter().any(is_spread) => {
                    further.push(arg.clone());
                    continue;
                }
                // A `.ts` file cannot name an argument.
                None if index >= positional && self.is_strict() && matches!(arg, Arg::Expr(_)) => {
                    let label = &signature.manner.labels[index - positional];
                    return self.fail_with_help(
                        arg.span(),
                        format!("the parameter `{label}` is passed by name"),
                        format!("write `{label}: {}`", self.excerpt(arg.span())),
                    );
                }
                None => (index, arg.clone()),
            };
            let value = self.checked_argument(arg.clone(), params[at].ty, callee.map(|callee| (callee, at)));
            let value = value.and_then(|value| self.passed_as(value, signature.params[at], arg.span()));
            result = result.and(value.as_ref().map(drop).map_err(|&failed| failed));
            placed[at] = Some(Arg::Value(value.unwrap_or_else(|Failed| Val::never()), arg.span()));
        }
        result?;
        if signature.manner.labels.is_empty() {
            return Ok(placed.into_iter().flatten().chain(further).collect());
        }
        if !further.is_empty() {
            return self.fail(
                further[0].span(),
                "this function has named parameters, and takes no further or spread arguments",
            );
        }
        let complete = |(index, arg): (usize, Option<Arg<'a>>)| match (arg, &params[index].label) {
            (Some(arg), _) => Ok(arg),
            (None, _) if params[index].optional => Ok(Arg::Value(self.zero(signature.params[index]), span)),
            (None, Some(label)) => self.fail(span, format!("this call needs the argument `{label}`")),
            (None, None) => self.fail(span, format!("this call needs an argument for its parameter {}", index + 1)),
        };
        placed.into_iter().enumerate().map(complete).collect()
    }

    fn passed_as(&mut self, value: Val, ty: Ty, span: Span) -> Res<Val> {
        match (self.types.as_strict(ty), self.types.as_strict(value.ty)) {
            (Some(&StrictType::Omissible(inner)), own) if !matches!(own, Some(StrictType::Omissible(_))) => {
                self.convert(value, inner, span).map(|value| self.wrap(value, ty))
            }
            _ => self.convert(value, ty, span),
        }
    }

    /// `param` is the function and the number of the parameter, if the function is known.
    fn checked_argument(&mut self, arg: Arg<'a>, ty: Ty, param: Option<(Template<'a>, usize)>) -> Res<Val> {
        let span = arg.span();
        let written = param.and_then(|(callee, at)| callee.decl.params.get(at)?.ty.as_ref());
        let [mutable, constant] =
            [true, false].map(|mutable| param.is_some_and(|(callee, _)| self.asks_for(written, callee.scope, mutable)));
        if let (Arg::Expr(expr), Some((callee, _))) = (&arg, param)
            && self.source_of(callee.scope).mode == asx_syntax::Mode::Strict
        {
            self.require_parameters(expr, ty)?;
        }
        let value = match arg {
            Arg::Expr(
                expr @ Expr {
                    kind: ExprKind::Name(_) | ExprKind::Member { .. } | ExprKind::Index { .. } | ExprKind::This,
                    ..
                },
            ) if mutable && self.is_strict() => {
                let mut target = self.target(expr)?;
                self.require_mutable(&target, "pass as `mut`", span)?;
                self.read_target(&mut target, span)?
            }
            Arg::Expr(expr)
                if param.is_some_and(|(callee, _)| {
                    callee.decl.name.name == "sort" && self.source_of(callee.scope).standard
                }) =>
            {
                self.comparator(expr, ty)?
            }
            arg => self.argument(arg, Some(ty))?,
        };
        if constant && !self.is_compile_time(&value) {
            return self.fail(
                span,
                format!("this parameter is `const`, but `{}` is not known at compile time", self.excerpt(span)),
            );
        }
        let Some(source) =
            param.map(|param| self.source_of(param.0.scope)).filter(|source| source.mode != asx_syntax::Mode::Strict)
        else {
            return Ok(value);
        };
        // The library counts with `i32`, and takes any integer for that.
        if source.standard && written.and_then(word_of) == Some("i32") && self.types.integer(value.ty).is_some() {
            return self.forced_cast(value, Ty::I32, span);
        }
        self.as_callback(value, ty)
    }

    /// Only the sign of a comparator's result counts, so that may be any number.
    fn comparator(&mut self, expr: &'a Expr, ty: Ty) -> Res<Val> {
        let Some(wanted) = self.types.as_function(ty).filter(|_| self.is_strict()) else {
            return self.expr(expr, Some(ty));
        };
        let open = self.types.function(Signature { result: Ty::OPEN, ..(*wanted).clone() });
        let value = self.expr(expr, Some(open))?;
        let own = self.types.as_function(value.ty).filter(|own| own.manner.calls != Calls::Once);
        if own.is_none_or(|own| !self.is_arithmetic(own.result) || self.types.converts(own.result, Ty::I32)) {
            return Ok(value);
        }
        self.make_function("~comparator", ty, vec![value], |checker, inner, args| {
            let args = args.into_iter().map(|arg| Arg::Value(arg, expr.span)).collect();
            let (order, zero) =
                (checker.call_value(inner[0].clone(), None, args, expr.span)?, checker.integer_constant(0.into()));
            let [above, below] = [ast::BinaryOp::Gt, ast::BinaryOp::Lt].map(|op| {
                checker.strict_operation(op, order.clone(), zero.clone(), expr.span).map(|holds| checker.word(&holds))
            });
            Ok(Val::word(Ty::I32, checker.binary(ir::BinaryOp::Sub, above?, below?)))
        })
    }

    /// A `.ts` file knows nothing of `mut` functions, and lets a callback ignore its last arguments.
    fn as_callback(&mut self, value: Val, to: Ty) -> Res<Val> {
        let wanted = self.types.as_function(self.types.sole(to));
        let Some((own, wanted)) =
            self.types.as_function(value.ty).zip(wanted).filter(|(own, _)| own.manner.calls != Calls::Once)
        else {
            return Ok(value);
        };
        let value =
            value.retyped(self.types.function(Signature {
                manner: Manner { calls: Calls::Plain, ..own.manner.clone() },
                ..(*own).clone()
            }));
        let count = own.params.len();
        if count >= wanted.params.len() || wanted.rest || own.this.is_some() || wanted.this.is_some() {
            return Ok(value);
        }
        let (shorter, span) =
            (self.types.function(Signature::plain(wanted.params[..count].to_vec(), wanted.result)), self.span);
        if !self.is_strict_subtype(value.ty, shorter) {
            return Ok(value);
        }
        let value = self.convert(value, shorter, span)?;
        self.make_function("~adapter", self.types.sole(to), vec![value], |checker, inner, args| {
            checker.call_value(
                inner[0].clone(),
                None,
                args.into_iter().take(count).map(|arg| Arg::Value(arg, span)).collect(),
                span,
            )
        })
    }
}
