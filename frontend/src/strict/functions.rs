//! Signatures, and converting one function to the type of another.

use super::resolve::{manner_of, word_of};
use crate::prelude::*;
use crate::program::Instance;
use crate::types::strict::{Manner, StrictType};

/// `mut this` is passed as a reference, so that a method can change what it is called on.
pub fn changes_receiver(this: &ast::ThisParam) -> bool {
    this.mutable || matches!(this.ty, Some(TypeExpr { kind: TypeKind::Mut(_), .. }))
}

impl<'a> Checker<'a> {
    pub fn strict_signature(&mut self, instance: FnId) -> Res<Option<Signature>> {
        if !self.is_strict() {
            return Ok(None);
        }
        let decl = self.functions.instances[instance].template.decl;
        let mut written = decl.params.iter().flat_map(|param| &param.ty).chain(&decl.result);
        if !written.any(|ty| super::generics::contains(ty, &|part| matches!(part.kind, TypeKind::TypeOf(_)))) {
            return self.written_signature(instance, None).map(Some);
        }
        let scope = self.child_scope(self.scope);
        self.in_scope(scope, |checker| checker.speculate(|checker| checker.written_signature(instance, Some(scope))))
            .map(Some)
    }

    /// Each parameter is declared in `scope`, for the `typeof`s after it.
    fn written_signature(&mut self, instance: FnId, scope: Option<ScopeId>) -> Res<Signature> {
        let Instance { template: Template { decl, class, .. }, expected, .. } = &self.functions.instances[instance];
        let (decl, class, expected) = (*decl, *class, expected.clone());
        let inherited =
            class.map(|class| self.types.class(class)).or(expected.as_ref().and_then(|expected| expected.this));
        let this = decl.this.as_ref().map_or(Ok(inherited), |this| self.receiver_type(this, inherited).map(Some))?;
        let given = expected.as_ref().map(|expected| self.types.parameters(expected)).unwrap_or_default();
        let (mut params, mut labels) = (Vec::new(), Vec::<Rc<str>>::new());
        for (index, param) in decl.params.iter().enumerate() {
            if param.optional {
                return self.fail_with_help(
                    param.span,
                    "a parameter that may be left out needs a default value in strict mode",
                    "write `: T? = nil`",
                );
            }
            let source = match &param.label {
                Some(label) if labels.iter().any(|other| **other == label.name) => {
                    return Err(self.duplicate(label, None));
                }
                Some(label) => given.iter().find(|other| other.label.as_deref() == Some(&label.name)),
                None => given.get(index),
            };
            // A function expression may leave it to its context to name a parameter.
            let label = param
                .label
                .as_ref()
                .map(|label| label.name.as_str().into())
                .or(source.and_then(|source| source.label.clone()));
            labels.extend(label);
            let ty = self.parameter_type(param, source.map(|source| &source.ty))?;
            params.push((ty, param.default.is_some()));
            if let (Some(scope), ast::Pattern::Name(name)) = (scope, &param.pattern) {
                let words = self
                    .types
                    .slots(ty)
                    .into_iter()
                    .map(|slot| self.emit(OpKind::Const(Const::zero(slot)), &[], slot))
                    .collect();
                self.scopes[scope].names.insert(&name.name, Binding::Constant(Val::new(ty, words)));
            }
        }
        let rest = decl.params.iter().find(|param| param.rest).map(|param| param.span);
        // A function expression takes, and ignores, the further arguments that its context passes.
        let further = given.get(params.len()..).filter(|_| labels.is_empty() && rest.is_none()).unwrap_or_default();
        if further.iter().all(|param| !self.types.is_open(param.ty) && !param.optional && param.label.is_none()) {
            params.extend(further.iter().map(|param| (param.ty, false)));
        }
        let result = match (&decl.result, &decl.qualifiers.throws) {
            (Some(TypeExpr { kind: TypeKind::Impl(_), .. }), None) if decl.body.is_some() => Ty::OPEN,
            (Some(TypeExpr { kind: TypeKind::Dyn(Some(bound)), .. }), None)
                if word_of(bound) == Some("_") && decl.body.is_some() =>
            {
                Ty::OPEN
            }
            (written, Some(error)) => {
                let value = match written {
                    None if self.usages.of_function(decl).returns_value => {
                        return self.fail(error.span, "a function with `throw(…)` must spell out its result");
                    }
                    written => written.as_ref().map_or(Ok(Ty::VOID), |ty| self.resolve_type(ty))?,
                };
                self.result_type(value, error)?
            }
            (None, None)
                if expected.is_none()
                    && decl.kind != ast::FunctionKind::Constructor
                    && self.usages.of_function(decl).fails =>
            {
                Ty::OPEN
            }
            _ => self.declared_result(decl, class, expected.map(|expected| expected.result))?,
        };
        self.assemble_signature(this, params, rest, result, manner_of(&decl.qualifiers, labels))
    }

    fn receiver_type(&mut self, this: &'a ast::ThisParam, inherited: Option<Ty>) -> Res<Ty> {
        let target = match (&this.ty, inherited.or(self.type_parameter("self"))) {
            (Some(written), _) => self.resolve_type(written)?,
            (None, Some(ty)) => ty,
            (None, None) => return self.fail(this.span, "outside a `trait` or an `impl`, `this` needs a type"),
        };
        Ok(if changes_receiver(this) {
            self.types.strict(StrictType::Reference { target, mutable: true })
        } else {
            target
        })
    }

    /// Each parameter comes with whether it has a default. With named parameters any such may be left out, so each
    /// carries a flag. Without them only the last ones may, and the caller says how many it passes.
    pub fn assemble_signature(
        &mut self,
        this: Option<Ty>,
        params: Vec<(Ty, bool)>,
        rest: Option<Span>,
        result: Ty,
        manner: Manner,
    ) -> Res<Signature> {
        let is_flagged = !manner.labels.is_empty();
        if let Some(span) = rest
            .filter(|_| is_flagged || params.last().is_none_or(|last| self.types.collection(last.0, "Array").is_none()))
        {
            return self.fail(span, "a rest parameter must be an array, and there can be no named parameter beside it");
        }
        let fixed = &params[..params.len() - usize::from(rest.is_some())];
        let required = fixed.iter().rposition(|param| is_flagged || !param.1).map_or(0, |last| last + 1);
        let params = params.into_iter().map(|(ty, optional)| {
            if optional && is_flagged { self.types.strict(StrictType::Omissible(ty)) } else { ty }
        });
        Ok(Signature { this, params: params.collect(), required, rest: rest.is_some(), result, manner })
    }

    /// A function that returns `impl T` returns one subtype of `T`.
    pub fn check_opaque_result(&mut self, returned: Ty, span: Span) -> Res<()> {
        let written =
            self.frame.instance.and_then(|instance| self.functions.instances[instance].template.decl.result.as_ref());
        let Some(TypeExpr { kind: TypeKind::Impl(bound), .. }) = written else { return Ok(()) };
        let bound = if word_of(bound) == Some("_") { Ty::VOID } else { self.resolve_type(bound)? };
        self.require_bound(returned, bound, span)?;
        let all = if self.frame.result == Ty::OPEN {
            returned
        } else {
            self.strict_common_type(vec![self.frame.result, returned])
        };
        if self.types.as_dyn(bound).is_some() && self.types.is_union(all) {
            let message = format!("`impl` stands for one type, but this function returns `{}`", self.types.spell(all));
            return self.fail_with_help(span, message, format!("return `{}`", self.types.spell(bound)));
        }
        Ok(())
    }

    /// A function of the type `ty`. `body` gets the captures as the function sees them, and the arguments.
    pub fn make_function(
        &mut self,
        name: &str,
        ty: Ty,
        mut captures: Vec<Val>,
        body: impl FnOnce(&mut Self, Vec<Val>, Vec<Val>) -> Res<Val>,
    ) -> Res<Val> {
        let signature = self.types.as_function(ty).ok_or(Failed)?;
        let stored: Vec<usize> = (0..captures.len()).filter(|&index| !captures[index].is_constant()).collect();
        let mut inputs = signature.inputs();
        inputs.extend((!stored.is_empty()).then_some(Ty::OBJECT));
        let function = self.add_function(name.into(), &inputs, signature.result);
        self.module.functions[function].attributes.inline = true;
        let mut fields = Vec::new();
        let word = if stored.is_empty() {
            let class = self.library_class("Function", &[ty])?;
            self.mark_instantiated(class);
            let slot = self.module.table.push(ir::TableEntry { function: Some(function), class });
            self.emit(OpKind::FuncValue(slot), &[], ir::Type::Ref)
        } else {
            let (class, _) = self.closure_class(function);
            self.finish_closure_class(class, ty)?;
            fields = stored
                .iter()
                .map(|&index| self.add_field(class, format!("capture~{index}").into(), captures[index].ty))
                .collect::<Res<_>>()?;
            let operands: Vec<Word> = stored.iter().flat_map(|&index| self.words(&captures[index])).collect();
            self.emit(OpKind::Closure(class), &operands, ir::Type::Object(class))
        };
        self.later(|checker| {
            checker.build(function, checker.scope, checker.span, &inputs, |checker, mut args| {
                if let Some(closure) = args.pop_if(|_| !stored.is_empty()) {
                    stored
                        .iter()
                        .zip(&fields)
                        .for_each(|(&index, field)| captures[index] = checker.get_field(&closure, field));
                }
                body(checker, captures, args)
            });
        });
        Ok(Val::word(ty, word))
    }

    pub fn convert_strict_function(&mut self, value: Val, to: Ty) -> Res<Val> {
        let (Some(own), Some(wanted)) = (self.types.as_function(value.ty), self.types.as_function(to)) else {
            return Err(Failed);
        };
        let relabelled = Signature {
            manner: Manner { labels: own.manner.labels.clone(), ..wanted.manner.clone() },
            ..(*own).clone()
        };
        if relabelled == *wanted {
            return Ok(value.retyped(to));
        }
        let span = self.span;
        // Whoever calls the adapter answers for what the qualifiers ask.
        let plain =
            Signature { manner: Manner { labels: own.manner.labels.clone(), ..Manner::default() }, ..(*own).clone() };
        let value = value.retyped(self.types.function(plain));
        self.make_function("~adapter", to, vec![value], |checker, inner, mut args| {
            let this = wanted.this.map(|_| args.remove(0));
            checker.for_each_count(wanted.required, wanted.fixed(), &|checker, count| {
                let is_passed = |source: &usize| *source < count || *source == wanted.fixed();
                let mut passed = Vec::new();
                for (index, &ty) in own.params.iter().enumerate() {
                    match checker.types.argument_for(&own, &wanted, index).filter(is_passed) {
                        Some(source) if index == own.fixed() => {
                            passed.push(Arg::Value(checker.convert(args[source].clone(), ty, span)?, span))
                        }
                        Some(source) => passed.push(Arg::Value(args[source].clone(), span)),
                        None if own.manner.labels.is_empty() => break,
                        None => passed.push(Arg::Value(checker.zero(ty), span)),
                    }
                }
                // The array of a rest parameter is passed on as it is.
                let spread =
                    Signature { rest: false, ..(*checker.types.as_function(inner[0].ty).ok_or(Failed)?).clone() };
                let callee = inner[0].clone().retyped(checker.types.function(if passed.len() > own.fixed() {
                    spread
                } else {
                    Signature { rest: own.rest, ..spread }
                }));
                checker
                    .call_value(callee, this.clone(), passed, span)
                    .and_then(|result| checker.convert(result, wanted.result, span))
            })
        })
    }

    /// Runs `work` for the number of arguments that the caller has passed, from `least` to `most`.
    pub fn for_each_count(
        &mut self,
        least: usize,
        most: usize,
        work: &dyn Fn(&mut Self, usize) -> Res<Val>,
    ) -> Res<Val> {
        if least >= most {
            return work(self, most);
        }
        self.functions.reads_arguments_length = true;
        let global = self.arguments_length();
        let count = self.emit(OpKind::GlobalGet(global), &[], ir::Type::I32);
        let ends = self.compare(ir::Compare::LeS, count, Word::i32(least as i32));
        self.choose(
            self.test(ends),
            None,
            |checker| work(checker, least),
            |checker, _| checker.for_each_count(least + 1, most, work),
        )
    }

    /// Only a callback of a `.ts` file may ignore arguments. Where strict mode has written the type `ty`, a function
    /// expression must take them all.
    pub fn require_parameters(&mut self, expr: &Expr, ty: Ty) -> Res<()> {
        let ExprKind::Function(decl) = &expr.kind else { return Ok(()) };
        let [wanted] = self.wanted(Some(ty))[..] else { return Ok(()) };
        let count = self.types.as_function(wanted).map_or(0, |signature| signature.params.len());
        if decl.params.len() >= count || decl.params.iter().any(|param| param.rest) || !self.is_strict() {
            return Ok(());
        }
        let message = format!("this function has fewer parameters than `{}`", self.types.spell(wanted));
        self.fail_with_help(expr.span, message, "name each of them, even those that it does not use")
    }
}
