//! Calls: constructing a struct, and finding a method or a function of a type.

use super::arguments::{is_spread, named};
use super::places::{Located, Site, Target};
use super::resolve::word_of;
use crate::prelude::*;
use crate::types::strict::StrictType;

/// `a.b.c` as names.
fn dotted(expr: &Expr) -> Option<Vec<ast::Ident>> {
    match &expr.kind {
        ExprKind::Name(name) => Some(vec![ast::Ident { name: name.clone(), span: expr.span }]),
        ExprKind::Member { object, name, optional: false } => Some([dotted(object)?, vec![name.clone()]].concat()),
        _ => None,
    }
}

/// What an expression stands for, if it names a type and no value.
enum NamedType {
    /// A type parameter, or a type that the language provides.
    Known(Ty),
    Declared(ElementId, Vec<ast::Ident>),
}

impl<'a> Checker<'a> {
    fn type_named_by(&mut self, expr: &Expr) -> Res<Option<NamedType>> {
        let Some(path) = dotted(expr) else { return Ok(None) };
        match (self.lookup_value(&path[0].name), &path[..]) {
            (None, [name]) if let Some(ty) = self.type_parameter(&name.name) => {
                return Ok(Some(NamedType::Known(ty)));
            }
            (None, [name])
                if let Some(ty) =
                    self.attempt(|checker| checker.strict_builtin_type(&name.name, &[], name.span)).flatten() =>
            {
                return Ok(Some(NamedType::Known(ty)));
            }
            (None | Some(Binding::Element(_)), _) => {}
            _ => return Ok(None),
        }
        let Some(element) = self.type_element(&path)? else { return Ok(None) };
        let is_type = matches!(
            (&self.elements[element].value, &self.elements[element].ty),
            (Meaning::None, TypeMeaning::Strict(..) | TypeMeaning::Alias(..))
        );
        Ok(is_type.then_some(NamedType::Declared(element, path)))
    }

    /// `T.MIN_VALUE` or `T.MAX_VALUE`
    pub fn limit_of_type(&mut self, object: &Expr, name: &ast::Ident) -> Res<Option<Val>> {
        let ty = match name.name.ends_with("_VALUE").then(|| self.type_named_by(object)).transpose()?.flatten() {
            None => return Ok(None),
            Some(NamedType::Declared(_, path)) => self.named_type(&path, &[], object.span)?,
            Some(NamedType::Known(ty)) => ty,
        };
        Ok(self.integer_limit(ty, &name.name))
    }

    /// `P.name`, for a function of an `impl`.
    pub fn function_of_type(&mut self, object: &Expr, name: &ast::Ident) -> Res<Option<Template<'a>>> {
        let ty = match self.type_named_by(object)? {
            None => return Ok(None),
            Some(NamedType::Declared(element, _))
                if self.elements[element].members.contains_key(name.name.as_str()) =>
            {
                return Ok(None);
            }
            Some(NamedType::Declared(_, path)) => self.named_type(&path, &[], object.span)?,
            Some(NamedType::Known(ty)) => ty,
        };
        let mut bases =
            std::iter::successors(Some(ty), |&ty| self.types.opaque_base(ty)).collect::<Vec<_>>().into_iter();
        match bases.find_map(|ty| self.find_method(ty, &name.name, None).transpose()) {
            Some(method) => Ok(Some(method?.0)),
            None => self.fail(name.span, format!("`{}` has no function `{}`", self.types.spell(ty), name.name)),
        }
    }

    pub fn strict_call(&mut self, callee: &'a Expr, mut site: CallSite<'a>, optional: bool) -> Res<Val> {
        let span = site.span;
        if let Some(named_type) = self.type_named_by(callee)? {
            let exprs = site
                .args
                .iter()
                .filter_map(|arg| if let Arg::Expr(expr) = arg { Some(std::slice::from_ref(*expr)) } else { None });
            let given = exprs.flat_map(super::structs::given_by).collect();
            let ty = match named_type {
                NamedType::Known(ty) => ty,
                NamedType::Declared(element, path) => match self.elements[element].ty {
                    TypeMeaning::Strict(statement, scope) => {
                        return self.construct_declared(statement, scope, site.type_args, given, site.context, span);
                    }
                    _ => self.named_type(&path, site.type_args, callee.span)?,
                },
            };
            return self.fill_struct(ty, &given, None, span);
        }
        if let ExprKind::Member { object, name, .. } = &callee.kind
            && let Some(NamedType::Declared(element, _)) = self.type_named_by(object)?
            && let Some(ty) = self.infer_owner(element, &name.name, &mut site)?
            && let Some((template, _)) = self.find_method(ty, &name.name, None)?
        {
            return self.call_function(template, site);
        }
        let located = match &callee.kind {
            ExprKind::Super => return self.call_expression(callee, site, optional),
            ExprKind::Member { object, .. } if matches!(object.kind, ExprKind::Super) => {
                return self.call_expression(callee, site, optional);
            }
            ExprKind::Member { object, name, optional: chained }
                if !optional && self.function_of_type(object, name)?.is_none() =>
            {
                match self.locate(object)? {
                    Located::Target(base) => {
                        let (base, value) = self.container(base, *chained, object.span)?;
                        let value = self.part_with(value, &name.name)?;
                        if self.changes_collection(value.ty, &name.name) {
                            self.require_mutable(&base, &format!("call `{}` on", name.name), object.span)?;
                            self.field_written(super::places::REFERENT);
                        }
                        let (name, receiver) = (name.name.as_str().into(), (&base, object.span));
                        self.span = span;
                        let result = self.call_strict_method(receiver, &value, &name, &site)?;
                        return result.map_or_else(|| self.call_class_method(&value, &name, site), Ok);
                    }
                    Located::Element(_) => self.locate(callee)?,
                }
            }
            _ => self.locate(callee)?,
        };
        let function = match located {
            Located::Element(element) => match self.elements[element].value {
                Meaning::Function(template) => return self.call_function(template, site),
                _ => return self.call_expression(callee, site, optional),
            },
            Located::Target(target) => self.container(target, optional, callee.span)?.1,
        };
        self.call_function_value(function, site)
    }

    /// Calls a function by its name. If it has `this`, that is the first argument.
    fn call_function(&mut self, template: Template<'a>, mut site: CallSite<'a>) -> Res<Val> {
        if template.decl.this.is_some() && !site.args.is_empty() {
            let first = site.args.remove(0);
            let mut target = match &first {
                Arg::Expr(first) => self.target(first)?,
                Arg::Value(first, _) => Target::of(Site::Value(first.clone())),
            };
            let value = self.read_target(&mut target, first.span())?;
            return self.call_on((&target, first.span()), value, template, site);
        }
        let result = self.call_template(template, None, None, site)?;
        if template.decl.name.name == "abort" && self.source_of(template.scope).standard {
            self.terminate(OpKind::Trap, &[]);
            return Ok(Val::never());
        }
        Ok(result)
    }

    fn call_function_value(&mut self, function: Val, mut site: CallSite<'a>) -> Res<Val> {
        self.refuse_absent(&function, site.span)?;
        self.refuse_type_arguments(&site)?;
        let function = Val { ty: self.types.transparent(function.ty), ..function };
        let this =
            self.types.as_function(function.ty).and_then(|signature| signature.this).filter(|_| !site.args.is_empty());
        let this = this.map(|ty| self.argument_as(site.args.remove(0), ty)).transpose()?;
        self.call_value(function, this, site.args, site.span)
    }

    /// Calls a function with `this`. The receiver is where `value` was read from.
    pub fn call_on(
        &mut self,
        receiver: (&Target<'a>, Span),
        value: Val,
        template: Template<'a>,
        site: CallSite<'a>,
    ) -> Res<Val> {
        let Some(this) = &template.decl.this else {
            let name = &template.decl.name.name;
            return self.fail_with_help(
                site.span,
                format!("`{name}` has no `this`, so it is not a method"),
                format!("call it on the type: `{}.{name}(…)`", self.types.spell(value.ty)),
            );
        };
        let by_reference = match this.ty.as_ref().map(|ty| &ty.kind) {
            _ if self.types.as_reference(value.ty).is_some() => None,
            Some(&TypeKind::Reference { mutable, .. }) => Some(mutable),
            _ => super::functions::changes_receiver(this).then_some(true),
        };
        let this = match by_reference {
            Some(true) => {
                // It may have been narrowed, or be of an opaque type whose base has the method.
                let mut target = receiver.0.clone();
                if !matches!(target.site, Site::Value(_))
                    && self.site_type(&target.site, receiver.1).map(|ty| self.types.transparent(ty))?
                        != self.types.transparent(value.ty)
                {
                    target.site = Site::Part { base: Box::new(target.site), whole: value.ty, index: None };
                }
                let reference = self.borrow_mutably(&target, receiver.1)?;
                reference.retyped(self.types.strict(StrictType::Reference { target: value.ty, mutable: true }))
            }
            Some(false) => {
                let is_shared = self.types.has_mutable_member(value.ty) && self.types.opaque_base(value.ty).is_none();
                let mut target = if is_shared { receiver.0.clone() } else { Target::of(Site::Value(value.clone())) };
                if is_shared && !matches!(target.site, Site::Value(_)) {
                    target.site = Site::Part { base: Box::new(target.site), whole: value.ty, index: None };
                }
                self.borrow_immutably(target, value, None, receiver.1)?
            }
            None => value,
        };
        self.call_template(template, Some(this), None, site)
    }

    /// The hook for calls that the shared checker makes.
    pub fn strict_call_member(&mut self, object: &Val, name: &Rc<str>, site: &CallSite<'a>) -> Res<Option<Val>> {
        if !self.types.has_foreign_member(object.ty) && !self.is_strict() {
            return Ok(None);
        }
        let (target, value) = self.container(Target::of(Site::Value(object.clone())), false, site.span)?;
        match self.call_strict_method((&target, site.span), &value, name, site)? {
            None if value.ty != object.ty => self.call_member(&value, name, false, site.clone()).map(Some),
            result => Ok(result),
        }
    }

    /// A method that an `impl` or a trait gives the value.
    pub fn call_declared_method(&mut self, value: &Val, name: &str, span: Span) -> Res<Option<Val>> {
        let target = Target::of(Site::Value(value.clone()));
        self.call_implemented((&target, span), value, name, None, &CallSite::of(Vec::new(), span))
    }

    pub fn call_implemented(
        &mut self,
        receiver: (&Target<'a>, Span),
        value: &Val,
        name: &str,
        of_trait: Option<usize>,
        site: &CallSite<'a>,
    ) -> Res<Option<Val>> {
        let found = self.find_method(value.ty, name, of_trait)?;
        let is_own = found.is_some_and(|found| found.1 == value.ty);
        if let Some(base) = self.types.opaque_base(value.ty).filter(|_| !is_own)
            && let Some(result) = self.call_inherited(receiver, value, base, name, of_trait, site)?
        {
            return Ok(Some(result));
        }
        if self.types.as_dyn(value.ty).is_some()
            && let Some(result) = self.call_dynamic(receiver, value, name, site)?
        {
            return Ok(Some(result));
        }
        if found.is_none()
            && let Some(mut rest) = self.types.symbols_in(value.ty).filter(|names| names.len() > 1).cloned()
        {
            // Each symbol of a union may have its own `impl`.
            let first = self.symbol_type(&rest.pop_first().ok_or(Failed)?);
            if self.find_method(first, name, of_trait)?.is_some() {
                let (rest, is_first) =
                    (self.types.strict(StrictType::Symbols(Some(rest))), self.belongs_to(value, first)?);
                let call = |checker: &mut Self, ty: Ty| {
                    let result =
                        checker.call_implemented(receiver, &value.clone().retyped(ty), name, of_trait, site)?;
                    result.map_or_else(
                        || checker.fail(site.span, format!("`{}` has no method `{name}`", checker.types.spell(ty))),
                        Ok,
                    )
                };
                return self
                    .choose(
                        self.test(is_first),
                        site.context,
                        |checker| call(checker, first),
                        |checker, _| call(checker, rest),
                    )
                    .map(Some);
            }
        }
        found.map(|(template, _)| self.call_on(receiver, value.clone(), template, site.clone())).transpose()
    }

    /// An opaque type has the methods of its base, in which `self` stands for the opaque type.
    fn call_inherited(
        &mut self,
        receiver: (&Target<'a>, Span),
        value: &Val,
        base: Ty,
        name: &str,
        of_trait: Option<usize>,
        site: &CallSite<'a>,
    ) -> Res<Option<Val>> {
        let (mut site, opaque) = (site.clone(), value.ty);
        let decl = self.find_method(base, name, of_trait)?.map(|found| found.0.decl);
        let is_self = |written: Option<&TypeExpr>| written.and_then(word_of) == Some("self");
        if let Some(decl) = decl.filter(|decl| decl.type_params.is_empty()) {
            let instance = self
                .find_method(base, name, of_trait)?
                .map(|found| self.instantiate(found.0, Vec::new(), site.span))
                .ok_or(Failed)??;
            let params = self.signature(instance)?.params.clone();
            let last = params.iter().rposition(|&ty| ty == base).map_or(0, |last| last + 1);
            for ((arg, &ty), param) in site
                .args
                .iter_mut()
                .take_while(|arg| named(arg).is_none() && !is_spread(arg))
                .zip(&params[..last])
                .zip(&decl.params)
            {
                let (span, given) = (arg.span(), self.argument(arg.clone(), Some(ty))?);
                let crosses = ty == base && (given.ty == opaque || (is_self(param.ty.as_ref()) && of_trait.is_none()));
                *arg = Arg::Value(if crosses { self.convert(given, opaque, span)?.retyped(base) } else { given }, span);
            }
        }
        let result = self.call_implemented(receiver, &value.clone().retyped(base), name, of_trait, &site)?;
        let returns_self = decl.is_some_and(|decl| is_self(decl.result.as_ref()));
        Ok(result.map(|result| if returns_self && result.ty == base { result.retyped(opaque) } else { result }))
    }

    /// `None` leaves the call to the value's class.
    fn call_strict_method(
        &mut self,
        receiver: (&Target<'a>, Span),
        value: &Val,
        name: &Rc<str>,
        site: &CallSite<'a>,
    ) -> Res<Option<Val>> {
        let (base, span) = (self.types.transparent(value.ty), site.span);
        if self.types.strict.text == Some(base) && &**name == "chars" && site.args.is_empty() {
            return self.collect(value.clone(), None, span).map(Some);
        }
        if self.types.as_class(value.ty).is_some() && self.has_member(value.ty, name)? {
            return Ok(None);
        }
        if let Some(result) = self.call_implemented(receiver, value, name, None, site)? {
            return Ok(Some(result));
        }
        if let Some((index, member)) = self.member_index(value.ty, name) {
            let function = self.read_part(value, index, span)?;
            if self.types.as_function(member.ty).is_some_and(|signature| signature.this.is_some()) {
                return self.call_value(function, Some(value.clone()), site.args.clone(), span).map(Some);
            }
            return self.call_function_value(function, site.clone()).map(Some);
        }
        if let Some(result) = self.call_in_scope(receiver, value, name, site)? {
            return Ok(Some(result));
        }
        if self.types.is_union(value.ty) && self.types.has_foreign_member(value.ty) {
            return self
                .each_member(value, site.context, &|checker, member| {
                    checker.call_member(&member, name, false, site.clone())
                })
                .map(Some);
        }
        if self.types.as_strict(value.ty).is_none() {
            return Ok(None);
        }
        match (&**name, &site.args[..]) {
            _ if self.types.as_strict(base).is_none() => {
                self.call_member(&value.clone().retyped(base), name, false, site.clone()).map(Some)
            }
            ("toString", []) if self.is_strict() => self.as_utf8(value.clone(), span).map(Some),
            ("toString", []) => self.text_of(value.clone(), span).map(Some),
            ("toString", [radix]) if self.types.integer(base).is_some() => {
                let radix = self.argument_as(radix.clone(), Ty::I32)?;
                self.integer_text(&value.clone().retyped(base), Some(radix)).map(Some)
            }
            _ => {
                self.refuse_absent(value, span)?;
                self.fail(span, format!("`{}` has no method `{name}`", self.types.spell(value.ty)))
            }
        }
    }

    /// Any function in scope whose first parameter is `this` is a method.
    fn call_in_scope(
        &mut self,
        receiver: (&Target<'a>, Span),
        value: &Val,
        name: &str,
        site: &CallSite<'a>,
    ) -> Res<Option<Val>> {
        let is_declared =
            self.is_strict() && self.scope_chain().any(|scope| self.scopes[scope].names.contains_key(name));
        let Some(binding) = is_declared.then(|| self.lookup_value(name)).flatten() else { return Ok(None) };
        if let Binding::Element(element) = binding
            && let Meaning::Function(template) = self.elements[element].value
        {
            return template
                .decl
                .this
                .as_ref()
                .map(|_| self.call_on(receiver, value.clone(), template, site.clone()))
                .transpose();
        }
        let function = self.attempt(|checker| checker.read_name(name, site.span));
        if function
            .and_then(|function| self.types.as_function(function.ty))
            .is_none_or(|signature| signature.this.is_none())
        {
            return Ok(None);
        }
        let Entity::Place(place) = self.named(name, site.span)? else {
            return self
                .read_name(name, site.span)
                .and_then(|function| self.call_value(function, Some(value.clone()), site.args.clone(), site.span))
                .map(Some);
        };
        self.read_binding(&place, site.span)
            .and_then(|function| self.call_value(function, Some(value.clone()), site.args.clone(), site.span))
            .map(Some)
    }
}
