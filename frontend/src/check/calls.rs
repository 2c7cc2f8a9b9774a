//! Calls of functions, methods and function values.

use crate::prelude::*;
use crate::program::{DispatchKey, Found};

/// How deeply calls of `@inline` functions are followed in search of a constant.
const MAX_FOLDING_DEPTH: usize = 4;

/// The library's methods that call an element's `toString` or its overloads.
const CALLS_ELEMENTS: [&str; 6] = ["join", "toString", "sort", "indexOf", "lastIndexOf", "includes"];

/// The library's functions that stand for `array[index]`.
const READS_ELEMENTS: [&str; 2] = ["__get", "__element_or_undefined"];

#[derive(Clone)]
pub enum Arg<'a> {
    Expr(&'a Expr),
    Value(Val, Span),
}

impl Arg<'_> {
    pub fn span(&self) -> Span {
        match self {
            Arg::Expr(expr) => expr.span,
            Arg::Value(_, span) => *span,
        }
    }
}

#[derive(Clone)]
pub struct CallSite<'a> {
    pub type_args: &'a [TypeExpr],
    pub args: Vec<Arg<'a>>,
    pub context: Option<Ty>,
    pub span: Span,
}

impl<'a> CallSite<'a> {
    pub fn written(type_args: &'a [TypeExpr], args: &'a [Expr], context: Option<Ty>, span: Span) -> Self {
        CallSite { type_args, args: args.iter().map(Arg::Expr).collect(), context, span }
    }

    pub fn of(args: Vec<Arg<'a>>, span: Span) -> Self {
        CallSite { type_args: &[], args, context: None, span }
    }
}

impl<'a> Checker<'a> {
    pub fn call_expression(&mut self, callee: &'a Expr, site: CallSite<'a>, optional: bool) -> Res<Val> {
        if matches!(callee.kind, ExprKind::Super) {
            return self.super_call(site);
        }
        if let ExprKind::Member { object, name, .. } = &callee.kind
            && matches!(&object.kind, ExprKind::Name(object) if object == "Array" && name.name == "from")
            && matches!(self.entity(object)?, Entity::Element(class) if Some(class) == self.standard_global("Array"))
        {
            return self.array_from(site);
        }
        let entity = match self.object_entity(callee, optional)? {
            Entity::Element(element) => match self.elements[element].value.clone() {
                Meaning::Function(template) if let Some(result) = self.variadic_library_call(template, &site)? => {
                    return Ok(result);
                }
                Meaning::Function(template) => return self.call_template(template, None, None, site),
                Meaning::Builtin(name) => return self.call_builtin(&name, site),
                Meaning::Class => {
                    // As in JavaScript, the built-in errors need no `new`.
                    if let Some(class) = self.class_template(element)
                        && self.source_of(class.scope).standard
                        && class.decl.name.name.ends_with("Error")
                    {
                        let class = self.instantiate_class(&class, Vec::new(), callee.span)?;
                        let ty = self.types.class(class);
                        return self.new_instance(ty, site);
                    }
                    let Some(conversion) = self.conversion_function(element) else {
                        return self.fail_with_help(
                            callee.span,
                            "a class cannot be called",
                            "write `new` in front of it",
                        );
                    };
                    return conversion(self, site);
                }
                _ => return self.fail(callee.span, format!("`{}` cannot be called", self.excerpt(callee.span))),
            },
            Entity::Place(Place::Member { object, name, direct })
                if !optional || self.has_method(object.ty, &name)? =>
            {
                return self.call_member(&object, &name, direct, site);
            }
            entity => entity,
        };
        let function = self.object_of(entity, optional, callee.span)?;
        let function = if optional { self.short_circuit(function)? } else { function };
        self.refuse_type_arguments(&site)?;
        self.call_value(function, None, site.args, site.span)
    }

    pub fn refuse_type_arguments(&mut self, site: &CallSite<'a>) -> Res<()> {
        site.type_args.first().map_or(Ok(()), |first| self.fail(first.span, "this function takes no type arguments"))
    }

    pub fn has_method(&mut self, ty: Ty, name: &str) -> Res<bool> {
        let Some(class) = self.class_of(ty)? else { return Ok(false) };
        Ok(matches!(self.find_member(class, name)?, Some(Found::Method(_))))
    }

    pub fn call_member(&mut self, object: &Val, name: &Rc<str>, direct: bool, mut site: CallSite<'a>) -> Res<Val> {
        if let Some(result) = self.strict_call_member(object, name, &site)? {
            return Ok(result);
        }
        let (object, span) = (self.shared_base(object, name)?, site.span);
        if self.types.is_union(object.ty) || object.ty == Ty::NEVER {
            return self.each_member(&object, site.context, &|checker, member| {
                checker.call_member(&member, name, direct, site.clone())
            });
        }
        if let Some(signature) =
            self.types.as_function(object.ty).filter(|_| &**name == "call" && !site.args.is_empty())
        {
            let this = self.argument(site.args.remove(0), signature.this)?;
            return self.call_value(object, signature.this.map(|_| this), site.args, span);
        }
        if &**name == "toString" && self.tuple_members(object.ty).is_some() {
            return self.text_of(object, span);
        }
        if let Some(result) = self.undeclared_method(&object, name, &site)? {
            return Ok(result);
        }
        if let (this, _, Found::Method(method)) = self.lookup_member(&object, name, span)? {
            if self.source_of(method.scope).standard {
                if let Some(twin) = self.lookup_twin(&this, name, span)? {
                    return self.call_member(&this, &twin, true, site);
                }
                if let Some(result) = self.library_method(&this, method, &site)? {
                    return Ok(result);
                }
                if &**name == "sort" {
                    self.frame.comparator = site.args.first().map(Arg::span);
                }
            }
            let result = self.call_template(method, Some(this), (!direct).then_some(Role::Call), site)?;
            return self.as_receiver(result, method, &object, span);
        }
        let function = self.read_member(&object, name, direct, span)?;
        let takes_this =
            self.types.as_function(self.types.sole(function.ty)).is_some_and(|signature| signature.this.is_some());
        self.refuse_type_arguments(&site)?;
        self.call_value(function, takes_this.then_some(object), site.args, span)
    }

    /// A method that is declared to return `this`, and does, gives an object of the receiver's class.
    fn as_receiver(&mut self, result: Val, method: Template<'a>, object: &Val, span: Span) -> Res<Val> {
        let written = method.decl.result.as_ref().map(|result| &result.kind);
        let is_this = matches!(written, Some(TypeKind::Named { path, .. }) if path[0].name == "this");
        if !is_this || result.ty == object.ty || self.in_library() || self.usages.of_function(method.decl).returns_other
        {
            return Ok(result);
        }
        Ok(Val { wide: Some(result.ty), ..self.cast(result, object.ty, span)? })
    }

    /// `object.name(args)`, in code that the checker writes.
    pub fn call_method(&mut self, object: &Val, name: &str, args: Vec<Val>) -> Res<Val> {
        let site = CallSite::of(args.into_iter().map(|arg| Arg::Value(arg, self.span)).collect(), self.span);
        self.call_member(object, &name.into(), false, site)
    }

    /// With a `role`, the call goes to an override if there is one.
    pub fn call_template(
        &mut self,
        template: Template<'a>,
        this: Option<Val>,
        role: Option<Role>,
        mut site: CallSite<'a>,
    ) -> Res<Val> {
        let (decl, span) = (template.decl, site.span);
        if decl.modifiers.has("unsafe") {
            self.unsafe_operation(span)?;
        }
        let type_args = if site.type_args.is_empty() && !decl.type_params.is_empty() {
            self.infer_call(template, this.as_ref().map(|this| this.ty), &mut site)?
        } else {
            let written = self.resolve_types(site.type_args)?;
            self.complete_type_arguments(&decl.name.name, &decl.type_params, template.scope, written, span)?
        };
        self.span = span;
        self.check_bounds(template, &type_args, span)?;
        let instance = self.instantiate(template, type_args.clone(), span)?;
        let signature = self.signature(instance)?;
        self.strict.callee = Some(template);
        let args = self.arguments(&signature, site.args, span)?;
        if decl.name.name == "isArray"
            && self.source_of(template.scope).standard
            && let [value] = &args[..]
            && !self.is_plain(value.ty)
        {
            return self.is_array_test(value);
        }
        let class =
            this.as_ref().and_then(|this| self.types.as_class(this.ty)).filter(|&class| self.may_be_overridden(class));
        let (Some(class), Some(role), Some(this)) = (class, role, &this) else {
            if self.is_abstract(template) {
                return self.fail(span, format!("`{}` is abstract and cannot be called here", decl.name.name));
            }
            let this = match (this, signature.this) {
                (Some(this), Some(ty)) => Some(Val { path: this.path, ..self.convert(this, ty, span)? }),
                (None, Some(_)) => {
                    Some(self.this(span).and_then(|this| self.convert(this, signature.inputs()[0], span))?)
                }
                (_, None) => None,
            };
            return self.call_instance(instance, this, args);
        };
        let is_extended = self
            .types
            .lineage(class)
            .any(|base| self.classes.extended.contains(self.types.classes[base].name.as_str()));
        let rest = signature.rest && args.len() == signature.params.len();
        let key = DispatchKey {
            name: decl.name.name.as_str().into(),
            role,
            type_args,
            params: self.passed_types(&signature, &args),
            rest,
        };
        let args: Vec<Val> = std::iter::once(this.clone()).chain(args).collect();
        self.note_call(template, &args, is_extended);
        let result = self.call_virtual(class, key, &args, signature.result)?;
        self.apply_predicate(instance, args.first(), &args[1..], result)
    }

    /// The types of the parameters that get arguments, with `undefined` where that asks for the default.
    fn passed_types(&self, signature: &Signature, args: &[Val]) -> Vec<Ty> {
        let passed = |(arg, &ty): (&Val, &Ty)| if self.types.has_undefined(arg.ty) { arg.ty } else { ty };
        args.iter().zip(&signature.params).map(passed).collect()
    }

    pub fn argument(&mut self, arg: Arg<'a>, context: Option<Ty>) -> Res<Val> {
        match arg {
            Arg::Expr(expr) => self.expr(expr, context),
            Arg::Value(value, _) => Ok(value),
        }
    }

    pub fn argument_as(&mut self, arg: Arg<'a>, ty: Ty) -> Res<Val> {
        let (span, value) = (arg.span(), self.argument(arg, Some(ty))?);
        // A type guard narrows what its argument was read from.
        let (path, refinement) = (value.path.filter(|_| !value.short_circuits), value.refinement.clone());
        Ok(Val { path, refinement, ..self.convert(value, ty, span)? })
    }

    /// The arguments in the types of their parameters. Those that are left out stay so.
    pub fn arguments(&mut self, signature: &Signature, args: Vec<Arg<'a>>, span: Span) -> Res<Vec<Val>> {
        let (mut values, mut failed) = (Vec::new(), false);
        let mut args: std::collections::VecDeque<Arg<'a>> = self.strict_arguments(signature, args, span)?.into();
        while values.len() < signature.fixed()
            && let Some(arg) = args.pop_front()
        {
            if let Arg::Expr(Expr { kind: ExprKind::Spread(inner), span }) = arg {
                let tuple = self.expr(inner, None)?;
                let Some(parts) = self.tuple_parts(&tuple)? else {
                    return self.fail(
                        *span,
                        "only a tuple can be spread here, since the function takes a fixed number of arguments",
                    );
                };
                parts.into_iter().rev().for_each(|part| args.push_front(Arg::Value(part, *span)));
                continue;
            }
            let (ty, at) = (signature.params[values.len()], arg.span());
            let value = match values.len() < signature.required || self.is_strict() {
                true => self.argument_as(arg, ty),
                false => self.argument(arg, Some(ty)).and_then(|value| self.optional_argument(value, ty, at)),
            };
            failed |= value.is_err();
            values.push(value.unwrap_or_else(|Failed| Val::never()));
        }
        let given = values.len() + args.len();
        if given < signature.required || (!args.is_empty() && !signature.rest) {
            let most = if signature.rest { usize::MAX } else { signature.fixed() };
            return self.wrong_argument_count(signature.required, most, given, span);
        }
        if signature.rest && values.len() == signature.fixed() {
            values.push(self.array_of_arguments(signature.params[signature.fixed()], args.into())?);
        }
        self.span = span;
        if failed { Err(Failed) } else { Ok(values) }
    }

    pub fn wrong_argument_count<T>(&mut self, least: usize, most: usize, given: usize, span: Span) -> Res<T> {
        let (wanted, last) = match most {
            usize::MAX => (format!("at least {least}"), least),
            _ if least == most => (least.to_string(), least),
            _ => (format!("{least} to {most}"), most),
        };
        self.fail(span, format!("this takes {wanted} argument{}, not {given}", if last == 1 { "" } else { "s" }))
    }

    /// Ends the narrowing of what the call may write. With `overridden`, a method of the library may be the program's.
    fn note_call(&mut self, callee: Template<'a>, args: &[Val], overridden: bool) {
        if overridden && self.source_of(callee.scope).standard {
            self.anything_written();
        } else if !self.is_harmless(callee, args) {
            let is_constructor = callee.decl.kind == ast::FunctionKind::Constructor;
            self.call_may_write(if is_constructor { super::writers::NEW } else { &callee.decl.name.name });
        } else if callee.decl.kind != ast::FunctionKind::Getter
            && !READS_ELEMENTS.contains(&callee.decl.name.name.as_str())
            && args.iter().any(|arg| self.array_element(arg.ty).is_some())
        {
            self.element_written();
        }
    }

    /// Whether a call cannot run any of the program's own code.
    fn is_harmless(&self, callee: Template<'a>, args: &[Val]) -> bool {
        let calls_elements = CALLS_ELEMENTS.contains(&callee.decl.name.name.as_str());
        let is_code = |ty: Ty| match *self.types.kind(ty) {
            Kind::Class(class) => calls_elements && !self.is_library_class(class),
            ref kind => matches!(kind, Kind::Function(_) | Kind::Unknown),
        };
        let needless = self.frame.flow.narrowed.is_empty() && self.frame.handlers.is_empty();
        needless
            || (self.source_of(callee.scope).standard && !args.iter().any(|arg| self.types.mentions(arg.ty, is_code)))
    }

    /// Calls exactly this function. The arguments have the types of its parameters.
    pub fn call_instance(&mut self, instance: FnId, this: Option<Val>, args: Vec<Val>) -> Res<Val> {
        let (signature, template) = (self.signature(instance)?, self.functions.instances[instance].template);
        if this.is_none()
            && let Some(constant) = self.fold_call(instance, &signature, &args)
        {
            return Ok(constant);
        }
        let function = self.callee(instance, &self.passed_types(&signature, &args))?;
        let args: Vec<Val> = this.into_iter().chain(args).collect();
        self.note_call(template, &args, false);
        let result = self.emit_call(OpKind::Call(function), &args, signature.result);
        // The host may return any `i32` for a narrow integer.
        let result = if template.decl.body.is_none() {
            self.check_imported(result).map(|result| self.normalized(result))?
        } else {
            result
        };
        let (this, args) = args.split_at(usize::from(signature.this.is_some()));
        self.apply_predicate(instance, this.first(), args, result)
    }

    /// The result of an `@inline` function that is one constant expression, as code that `asc` inlines relies on.
    fn fold_call(&mut self, instance: FnId, signature: &Signature, args: &[Val]) -> Option<Val> {
        let crate::program::Instance { template: Template { decl, .. }, scope, .. } =
            self.functions.instances[instance];
        let Some(ast::FunctionBody::Block(body)) = &decl.body else { return None };
        let [Stmt { kind: StmtKind::Return(Some(result)), .. }] = &body[..] else { return None };
        let is_number = |arg: &Val| arg.ty.is_number() && arg.is_constant();
        let suits = decl.modifiers.has("inline")
            && signature.result.is_number()
            && args.len() == decl.params.len()
            && args.iter().all(is_number);
        if !suits || self.functions.folding >= MAX_FOLDING_DEPTH {
            return None;
        }
        let scope = self.child_scope(scope);
        for (param, arg) in decl.params.iter().zip(args) {
            let ast::Pattern::Name(name) = &param.pattern else { return None };
            self.scopes[scope].names.insert(&name.name, Binding::Constant(arg.clone().plain()));
        }
        self.functions.folding += 1;
        let value = self.attempt(|checker| {
            let (value, ops) =
                checker.in_scope(scope, |checker| checker.aside(|checker| checker.expr_as(result, signature.result)));
            if ops.is_empty() { value } else { Err(Failed) }
        });
        self.functions.folding -= 1;
        value.filter(Val::is_constant)
    }

    pub fn call_with(&mut self, template: Template<'a>, this: Option<Val>, args: Vec<Val>) -> Res<Val> {
        self.call_generic(template, &[], this, args)
    }

    pub fn call_library(&mut self, path: &str, type_args: &[Ty], args: Vec<Val>) -> Res<Val> {
        let template = self.library_function(path)?;
        self.call_generic(template, type_args, None, args)
    }

    pub fn call_generic(
        &mut self,
        template: Template<'a>,
        type_args: &[Ty],
        this: Option<Val>,
        args: Vec<Val>,
    ) -> Res<Val> {
        let span = self.span;
        let instance = self.instantiate(template, type_args.to_vec(), span)?;
        let signature = self.signature(instance)?;
        let args = self.arguments(&signature, args.into_iter().map(|arg| Arg::Value(arg, span)).collect(), span)?;
        self.call_instance(instance, this, args)
    }

    pub fn call_value(&mut self, function: Val, this: Option<Val>, args: Vec<Arg<'a>>, span: Span) -> Res<Val> {
        let function = self.assert_not_null(function)?;
        if self.types.is_union(function.ty) || function.ty == Ty::NEVER {
            return self.each_member(&function, None, &|checker, member| {
                checker.call_value(member, this.clone(), args.clone(), span)
            });
        }
        let wrapped = self.library_arguments(function.ty, "Function").map(|args| args[0]);
        let Some(signature) = self.types.as_function(wrapped.unwrap_or(function.ty)) else {
            return self.fail(span, format!("`{}` cannot be called", self.types.show(function.ty)));
        };
        let this = match (this, signature.this) {
            (Some(this), Some(ty)) => Some(self.convert(this, ty, span)?),
            (None, Some(_)) => {
                return self.fail_with_help(span, "this function needs a `this`", "pass one with `.call(…)`");
            }
            (_, None) => None,
        };
        let mut args = self.arguments(&signature, args, span)?;
        if let Form::Function(instance) = function.form {
            return Ok(Val { ty: signature.result, ..self.call_instance(instance, this, args)? });
        }
        if let Some((arg, &ty)) =
            args.iter().zip(&signature.params).find(|(arg, ty)| arg.ty != **ty && self.types.has_undefined(arg.ty))
        {
            return self.mismatch(arg.ty, ty, span);
        }
        let count = args.len().min(signature.fixed());
        for (index, &ty) in signature.params.iter().enumerate().skip(args.len()) {
            args.push(if index < signature.fixed() { self.zero(ty) } else { self.array_of_values(ty, Vec::new())? });
        }
        let global = self.arguments_length();
        self.effect(OpKind::GlobalSet(global), &[Word::i32(count as i32)]);
        self.call_may_write("");
        let mut operands: Vec<Val> = this.into_iter().chain(args).collect();
        if let Form::Closure(instance, _) = function.form
            && let Some(callee) = self.functions.instances[instance].function
        {
            operands.push(function);
            let result = self.emit_call(OpKind::Call(callee), &operands, signature.result);
            return self.apply_predicate(instance, None, &operands[usize::from(signature.this.is_some())..], result);
        }
        operands.insert(0, function);
        Ok(self.emit_call(OpKind::CallValue, &operands, signature.result))
    }

    pub fn emit_call(&mut self, kind: OpKind, args: &[Val], result: Ty) -> Val {
        let operands: Vec<Word> = args.iter().flat_map(|arg| self.words(arg)).collect();
        let op = self.op(kind, &operands, &self.types.slots(result));
        if result == Ty::NEVER {
            self.terminate(OpKind::Trap, &[]);
        }
        Val::new(result, self.results(op))
    }
}
