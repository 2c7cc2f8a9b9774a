//! Type arguments that a call leaves out.
//!
//! Arguments are worked out once, in order. Number literals and function expressions have no effects, so they wait
//! until the others have said what they can.

use super::literals::is_number_literal;
use crate::prelude::*;
use crate::program::{ClassTemplate, Member};
use crate::types::Notation;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Strength {
    /// From a literal, which could as well have another type.
    Weak,
    /// From the type that the call's result is wanted in.
    Context,
    /// From a value. A later one may widen it.
    Value,
    /// From a type argument or a parameter.
    Exact,
}

pub struct Inference<'a> {
    params: &'a [ast::TypeParam],
    scope: ScopeId,
    found: Vec<Option<(Ty, Strength)>>,
    /// In strict mode: what the context of the call makes of each parameter.
    wanted: Vec<Option<(Ty, Strength)>>,
}

impl<'a> Inference<'a> {
    pub fn new(params: &'a [ast::TypeParam], scope: ScopeId) -> Self {
        Inference { params, scope, found: vec![None; params.len()], wanted: vec![None; params.len()] }
    }

    fn position(&self, written: &TypeExpr) -> Option<usize> {
        let TypeKind::Named { path, args } = &written.kind else { return None };
        self.params.iter().position(|param| args.is_empty() && path.len() == 1 && param.name.name == path[0].name)
    }

    /// Whether the type names a parameter whose binding passes `test`.
    fn mentions(&self, written: &TypeExpr, test: &dyn Fn(Option<(Ty, Strength)>) -> bool) -> bool {
        let any = |parts: &[TypeExpr]| parts.iter().any(|part| self.mentions(part, test));
        match &written.kind {
            _ if let Some(index) = self.position(written) => test(self.found[index]),
            TypeKind::Named { args: parts, .. } | TypeKind::Tuple(parts) | TypeKind::Union(parts) => any(parts),
            TypeKind::Array(part) | TypeKind::KeyOf(part) => self.mentions(part, test),
            TypeKind::Indexed { object, key } => self.mentions(object, test) || self.mentions(key, test),
            TypeKind::Object(fields) => fields.iter().any(|field| self.mentions(&field.1, test)),
            TypeKind::Function(function) => function
                .params
                .iter()
                .flat_map(|param| &param.ty)
                .chain([&function.result])
                .chain(function.qualifiers.throws.as_deref())
                .any(|part| self.mentions(part, test)),
            _ => crate::strict::written_parts(written).into_iter().any(|part| self.mentions(part, test)),
        }
    }

    fn is_unknown(&self, written: &TypeExpr) -> bool {
        self.mentions(written, &|found| found.is_none())
    }
}

fn function_in<'a>(arg: &Arg<'a>) -> Option<&'a ast::FunctionDecl> {
    match arg {
        Arg::Expr(Expr { kind: ExprKind::Function(decl), .. }) => Some(decl),
        _ => None,
    }
}

/// The written type of the argument at `index`.
fn written_type(params: &[ast::Param], index: usize) -> Option<&TypeExpr> {
    match params.last() {
        Some(last) if last.rest && index + 1 >= params.len() => match &last.ty.as_ref()?.kind {
            TypeKind::Array(element) => Some(element),
            TypeKind::Named { args, .. } => args.first(),
            _ => None,
        },
        _ => params.get(index)?.ty.as_ref(),
    }
}

impl<'a> Checker<'a> {
    pub fn infer_call(&mut self, template: Template<'a>, this: Option<Ty>, site: &mut CallSite<'a>) -> Res<Vec<Ty>> {
        let decl = template.decl;
        let mut inference = Inference::new(&decl.type_params, template.scope);
        if let Some((result, context)) = decl.result.as_ref().zip(site.context) {
            self.infer_from_context(&mut inference, result, context, site);
        }
        if let Some(wanted) = decl.result.as_ref().zip(site.context).filter(|_| self.is_strict()) {
            inference.wanted = self.inference_from(&decl.type_params, template.scope, &[wanted]).found;
        }
        if let Some((written, ty)) = decl.this.as_ref().and_then(|this| this.ty.as_ref()).zip(this) {
            let ty = self.opened(&inference, written, ty);
            self.unify(&mut inference, written, ty, Strength::Value);
        }
        self.infer_from_arguments(&mut inference, &decl.params, site)?;
        if let (Some(result), Some(context)) =
            (&decl.result, site.context.filter(|&ty| ty != Ty::VOID && !self.types.is_open(ty)))
            && inference.is_unknown(result)
            && decl.type_params.iter().all(|param| param.default.is_none())
        {
            self.unify(&mut inference, result, context, Strength::Weak);
        }
        self.inferred(inference, &decl.name.name, site.span)
    }

    /// An `Array<U>` suits a context only if `U` is exactly its argument there, so the context speaks first.
    fn infer_from_context(
        &mut self,
        inference: &mut Inference<'a>,
        result: &'a TypeExpr,
        context: Ty,
        site: &CallSite<'a>,
    ) {
        if self.is_strict() || self.in_library() || self.types.is_open(context) || self.mentions_foreign(context) {
            return;
        }
        let present = self.types.non_null(context);
        let is_empty =
            |arg: &Arg<'a>| matches!(arg, Arg::Expr(Expr { kind: ExprKind::Array(all), .. }) if all.is_empty());
        let decides = match &result.kind {
            _ if inference.position(result).is_some() => {
                self.array_element(present).is_some() && site.args.iter().any(is_empty)
            }
            TypeKind::Named { .. }
                if self.in_scope(inference.scope, |checker| checker.named_class(result)).is_none() =>
            {
                self.types.members(present).iter().all(|&ty| self.is_made_by_checker(ty))
            }
            TypeKind::Named { .. } | TypeKind::Array(_) | TypeKind::Tuple(_) | TypeKind::Object(_) => {
                !self.types.is_union(present)
            }
            _ => false,
        };
        if decides {
            self.unify(inference, result, present, Strength::Exact);
            inference.found.iter_mut().flatten().for_each(|found| found.1 = Strength::Context);
        }
    }

    fn is_made_by_checker(&self, ty: Ty) -> bool {
        self.types
            .as_class(ty)
            .is_some_and(|class| self.classes.info[class].template.as_ref().is_none_or(|it| it.decl.is_interface))
    }

    /// What follows if each written type is to describe the type beside it.
    pub fn inference_from(
        &mut self,
        params: &'a [ast::TypeParam],
        scope: ScopeId,
        pairs: &[(&'a TypeExpr, Ty)],
    ) -> Inference<'a> {
        let mut inference = Inference::new(params, scope);
        pairs.iter().for_each(|&(written, ty)| self.unify(&mut inference, written, ty, Strength::Value));
        inference
    }

    /// For a generic function that is used as a value.
    pub fn arguments_for_value(&mut self, template: Template<'a>, context: Option<Ty>, span: Span) -> Res<Vec<Ty>> {
        let decl = template.decl;
        let mut inference = Inference::new(&decl.type_params, template.scope);
        if let Some(wanted) = context.and_then(|ty| self.types.as_function(self.types.sole(ty))) {
            let written = decl.params.iter().map(|param| param.ty.as_ref()).zip(wanted.params.iter().copied());
            for (written, ty) in written.chain([(decl.result.as_ref(), wanted.result)]) {
                written.into_iter().for_each(|written| self.unify(&mut inference, written, ty, Strength::Exact));
            }
        }
        self.inferred(inference, &decl.name.name, span)
    }

    pub fn inferred(&mut self, inference: Inference<'a>, name: &str, span: Span) -> Res<Vec<Ty>> {
        let mut args = Vec::new();
        for (param, found) in inference.params.iter().zip(inference.found) {
            args.push(match (found, &param.default) {
                (Some((ty, _)), _) => ty,
                (None, Some(default)) => {
                    let scope = self.generic_scope(inference.scope, inference.params, &args);
                    self.in_scope(scope, |checker| checker.resolve_type(default))?
                }
                (None, None) => {
                    let message = format!("the type argument `{}` of `{name}` cannot be inferred", param.name.name);
                    return self.fail_with_help(span, message, format!("write it out: `{name}<…>`"));
                }
            });
        }
        Ok(args)
    }

    /// Replaces the arguments that it has worked out by their values.
    pub fn infer_from_arguments(
        &mut self,
        inference: &mut Inference<'a>,
        params: &'a [ast::Param],
        site: &mut CallSite<'a>,
    ) -> Res<()> {
        let mut waiting = Vec::new();
        for index in 0.. {
            if let Some(&Arg::Expr(Expr { kind: ExprKind::Spread(inner), span })) = site.args.get(index)
                && self.attempt(|checker| checker.type_of(inner)).is_some_and(|ty| self.tuple_members(ty).is_some())
            {
                let tuple = self.expr(inner, None)?;
                let parts = self.tuple_parts(&tuple)?.unwrap_or_default();
                site.args.splice(index..=index, parts.into_iter().map(|part| Arg::Value(part, *span)));
            }
            let Some(arg) = site.args.get_mut(index) else { break };
            if let Arg::Expr(expr) = arg {
                *expr = super::equality::unparenthesized(expr);
            }
            let written = written_type(params, index);
            match (arg.clone(), written) {
                (Arg::Expr(Expr { kind: ExprKind::Spread(inner), .. }), Some(written)) => {
                    let element = self.spread_type(inner)?;
                    self.unify(inference, written, element, Strength::Value);
                    break;
                }
                (Arg::Expr(Expr { kind: ExprKind::Named { name, value }, .. }), _) => {
                    let param =
                        params.iter().find(|param| param.label.as_ref().is_some_and(|label| label.name == name.name));
                    if let Some(written) = param.and_then(|param| param.ty.as_ref()) {
                        self.speculate(|checker| checker.infer_from(inference, &mut Arg::Expr(value), written))?;
                    }
                }
                (Arg::Expr(expr), Some(written)) if self.can_wait(expr) => waiting.push((index, expr, written)),
                (_, Some(written)) => self.infer_from(inference, arg, written)?,
                (_, None) => *arg = Arg::Value(self.argument(arg.clone(), None)?, arg.span()),
            }
        }
        let (functions, literals): (Vec<_>, Vec<_>) =
            waiting.into_iter().partition(|entry| !is_number_literal(entry.1));
        for &(index, _, written) in &functions {
            self.unify_annotations(inference, written, function_in(&site.args[index]));
        }
        for &(_, expr, written) in &literals {
            let ty = self.type_of(expr)?;
            let ty = self.opened(inference, written, ty);
            self.unify(inference, written, ty, Strength::Weak);
        }
        for (index, expr, written) in functions {
            let is_weak = |found: Option<(Ty, Strength)>| found.is_some_and(|found| found.1 == Strength::Weak);
            if function_in(&site.args[index]).is_some() && inference.mentions(written, &is_weak) {
                self.widen_by_result(inference, expr, written);
            }
            if inference.is_unknown(written) && !matches!(&expr.kind, ExprKind::Array(_) | ExprKind::Null) {
                self.infer_from(inference, &mut site.args[index], written)?;
            }
        }
        let unknown = inference
            .found
            .iter()
            .zip(inference.params)
            .any(|(found, param)| found.is_none() && param.default.is_none());
        for param in params.iter().skip(site.args.len()).filter(|_| unknown) {
            if let (Some(written), Some(default)) = (&param.ty, &param.default)
                && let Some(ty) =
                    self.in_scope(inference.scope, |checker| checker.attempt(|checker| checker.type_of(default)))
            {
                self.unify(inference, written, ty, Strength::Weak);
            }
        }
        Ok(())
    }

    fn can_wait(&mut self, expr: &'a Expr) -> bool {
        match &expr.kind {
            ExprKind::Function(_) | ExprKind::Null => true,
            ExprKind::Array(elements) => elements.is_empty(),
            ExprKind::Name(name)
                if let Some(Binding::Element(element)) = self.lookup_value(name)
                    && !is_number_literal(expr) =>
            {
                matches!(&self.elements[element].value, Meaning::Function(function) if !function.decl.type_params.is_empty())
            }
            _ => is_number_literal(expr),
        }
    }

    /// The written type with what is known so far. The rest is [`Ty::OPEN`].
    fn partial_type(&mut self, inference: &Inference<'a>, written: &'a TypeExpr) -> Option<Ty> {
        let args: Vec<Ty> = inference.found.iter().map(|found| found.map_or(Ty::OPEN, |found| found.0)).collect();
        let scope = self.generic_scope(inference.scope, inference.params, &args);
        self.in_scope(scope, |checker| checker.attempt(|checker| checker.resolve_type(written)))
            .filter(|&ty| ty != Ty::OPEN)
    }

    fn infer_from(&mut self, inference: &mut Inference<'a>, arg: &mut Arg<'a>, written: &'a TypeExpr) -> Res<()> {
        // An object literal says what it can, and is then made in the type that follows.
        if let Arg::Expr(literal @ Expr { kind: ExprKind::Object(_), .. }) = *arg
            && inference.position(written).is_none()
            && inference.is_unknown(written)
        {
            let open = self.partial_type(inference, written);
            if let Some(value) = self.attempt(|checker| checker.expr(literal, open)) {
                self.unify(inference, written, value.ty, Strength::Value);
            }
        }
        let takes_shape =
            matches!(arg, Arg::Expr(Expr { kind: ExprKind::Function(_) | ExprKind::Array(_) | ExprKind::Name(_), .. }));
        let is_useful = matches!(arg, Arg::Expr(_)) && (takes_shape || !inference.is_unknown(written));
        let is_plain_name = matches!(arg, Arg::Expr(Expr { kind: ExprKind::Name(_), .. }))
            && !matches!(written.kind, TypeKind::Function(_));
        let context = if is_useful && !is_plain_name { self.partial_type(inference, written) } else { None };
        // An object literal is an instance of the parameter's default, if that has one.
        let is_object = matches!(arg, Arg::Expr(Expr { kind: ExprKind::Object(_), .. }));
        let default = inference.position(written).and_then(|index| inference.params[index].default.as_ref());
        let context = context.or_else(|| self.partial_type(inference, default.filter(|_| is_object)?));
        let value = match arg {
            Arg::Expr(
                expr @ Expr {
                    kind:
                        ExprKind::Array(_)
                        | ExprKind::Dictionary(_)
                        | ExprKind::Struct(_)
                        | ExprKind::Unary { op: ast::UnaryOp::Some, .. },
                    ..
                },
            ) if self.is_strict() => {
                let context = self.hint_for(expr, context);
                self.element_value(expr, context, true)?
            }
            _ => self.argument(arg.clone(), context)?,
        };
        let bound = inference.position(written).and_then(|index| inference.params[index].bound.as_ref());
        let is_key = bound.is_some_and(|bound| matches!(bound.kind, TypeKind::KeyOf(_)));
        let ty = match self.literal_of(&value).filter(|_| is_key) {
            Some(literal) => self.types.intern(Kind::Literal(literal)),
            None => self.inferred_type(&value),
        };
        let ty = self.opened(inference, written, ty);
        self.unify(inference, written, ty, Strength::Value);
        *arg = Arg::Value(value, arg.span());
        Ok(())
    }

    /// In strict mode a constant has a type of its own, which is seldom the type argument that is meant.
    fn opened(&mut self, inference: &Inference<'a>, written: &'a TypeExpr, ty: Ty) -> Ty {
        if !self.is_strict() {
            return ty;
        }
        let index = inference.position(written);
        let known = index.and_then(|index| inference.found[index]).map(|found| found.0);
        let wanted = index.and_then(|index| inference.wanted[index]).map(|wanted| wanted.0);
        self.literal_argument(ty, index.map(|index| &inference.params[index]), inference.scope, known, wanted)
    }

    /// What a function expression spells out of its own type.
    fn unify_annotations(
        &mut self,
        inference: &mut Inference<'a>,
        written: &'a TypeExpr,
        decl: Option<&'a ast::FunctionDecl>,
    ) {
        let (TypeKind::Function(wanted), Some(decl)) = (&written.kind, decl) else { return };
        let params =
            wanted.params.iter().map(|param| param.ty.as_ref()).zip(decl.params.iter().map(|param| param.ty.as_ref()));
        for (wanted, own) in params.chain([(Some(&wanted.result), decl.result.as_ref())]) {
            if let (Some(wanted), Some(own)) = (wanted, own)
                && let Some(ty) = self.attempt(|checker| checker.resolve_type(own))
            {
                self.unify(inference, wanted, ty, Strength::Exact);
            }
        }
    }

    /// In `values.reduce((sum, x) => sum + x, 0)`, the function's result decides what `0` is.
    fn widen_by_result(&mut self, inference: &mut Inference<'a>, function: &'a Expr, written: &'a TypeExpr) {
        let TypeKind::Function(wanted) = &written.kind else { return };
        let Some(signature) = self.partial_type(inference, written).and_then(|ty| self.types.as_function(ty)) else {
            return;
        };
        let open = self.types.function(Signature { result: Ty::OPEN, ..(*signature).clone() });
        let own = self
            .attempt(|checker| checker.expr(function, Some(open)))
            .and_then(|value| self.types.as_function(value.ty));
        if let Some(own) = own.filter(|own| !self.types.is_assignable(own.result, signature.result)) {
            self.unify(inference, &wanted.result, own.result, Strength::Value);
        }
    }

    fn bind_type(&mut self, inference: &mut Inference<'a>, index: usize, ty: Ty, strength: Strength) {
        if self.types.is_open(ty) || ty == Ty::NEVER || (ty.is_nullish() && inference.found[index].is_none()) {
            return;
        }
        let ty = if self.is_strict() { self.declared_form(ty) } else { ty };
        inference.found[index] = Some(match inference.found[index] {
            None => (ty, strength),
            Some((known, Strength::Exact)) => (known, Strength::Exact),
            Some(_) if strength == Strength::Exact => (ty, strength),
            Some((known, Strength::Context))
                if strength == Strength::Weak && !(ty.is_float() && known.is_integer()) =>
            {
                (known, Strength::Context)
            }
            Some((known, before)) if self.is_strict() => {
                (self.strict_common_type(vec![known, ty]), if before > strength { before } else { strength })
            }
            Some((known, before))
                if self.types.is_assignable(known, ty) && (known != Ty::U32 || strength != Strength::Weak) =>
            {
                (ty, if before > strength { before } else { strength })
            }
            Some((known, before)) if known.is_number() && ty.is_number() => {
                if before == Strength::Weak && strength > before && !known.is_float() {
                    (ty, strength)
                } else {
                    (known, before)
                }
            }
            Some((known, before)) => {
                let met = self.types.meeting_type(known, ty, None);
                (if self.is_plain(met) { met } else { known }, before)
            }
        });
    }

    fn unify(&mut self, inference: &mut Inference<'a>, written: &'a TypeExpr, ty: Ty, strength: Strength) {
        if let Some(index) = inference.position(written) {
            return self.bind_type(inference, index, ty, strength);
        }
        if !inference.mentions(written, &|_| true) {
            return;
        }
        let sole = self.types.sole(ty);
        let is_covariant = self.is_strict() && crate::strict::is_covariant(written);
        let inner = if strength == Strength::Weak || is_covariant { strength } else { Strength::Exact };
        let pairs: Vec<(&'a TypeExpr, Ty)> = match &written.kind {
            TypeKind::Array(element) => self.array_element(sole).map(|ty| (&**element, ty)).into_iter().collect(),
            TypeKind::Tuple(parts) => parts.iter().zip(self.tuple_members(sole).unwrap_or_default()).collect(),
            TypeKind::Object(fields) => fields
                .iter()
                .filter_map(|(name, field)| Some((field, self.property_type(sole, &name.name).ok()??)))
                .collect(),
            TypeKind::Function(function) => {
                let Some(signature) = self.types.as_function(sole) else { return };
                let failing = function.qualifiers.throws.as_deref().zip(self.types.as_result(signature.result));
                failing
                    .into_iter()
                    .for_each(|(written, (_, error))| self.unify(inference, written, error, Strength::Value));
                self.unify(
                    inference,
                    &function.result,
                    failing.map_or(signature.result, |(_, (value, _))| value),
                    Strength::Value,
                );
                for (param, &ty) in function.params.iter().zip(&signature.params) {
                    if let Some(written) = param.ty.as_ref().filter(|written| inference.is_unknown(written)) {
                        self.unify(inference, written, ty, Strength::Value);
                    }
                }
                return;
            }
            TypeKind::Union(parts) => return self.unify_union(inference, parts, ty, strength),
            TypeKind::Named { path, args } => args
                .iter()
                .zip(self.arguments_within(inference.scope, path, ty))
                .filter_map(|(arg, ty)| Some((arg, ty?)))
                .collect(),
            _ => self.strict_pairs(written, ty),
        };
        pairs.into_iter().for_each(|(written, ty)| self.unify(inference, written, ty, inner));
    }

    /// A bare type parameter takes the members that no other part of the union accounts for.
    fn unify_union(&mut self, inference: &mut Inference<'a>, parts: &'a [TypeExpr], mut ty: Ty, strength: Strength) {
        let (bare, others): (Vec<_>, Vec<_>) = parts.iter().partition(|part| inference.position(part).is_some());
        for part in others {
            self.types.members(ty).into_iter().for_each(|member| self.unify(inference, part, member, strength));
            if let Some(taken) = self.partial_type(inference, part).filter(|_| !inference.is_unknown(part)) {
                ty = self.types.filter(ty, |types, member| !types.is_subtype(member, taken));
            }
        }
        bare.into_iter().take(1).for_each(|part| self.unify(inference, part, ty, strength));
    }

    /// The type arguments with which the class or alias at `path` would describe `ty`.
    fn arguments_within(&mut self, scope: ScopeId, path: &'a [ast::Ident], ty: Ty) -> Vec<Option<Ty>> {
        let Ok(Some(element)) = self.in_scope(scope, |checker| checker.type_element(path)) else { return Vec::new() };
        if let TypeMeaning::Strict(statement, _) = self.elements[element].ty {
            return self.strict_arguments_within(statement, ty).into_iter().map(Some).collect();
        }
        if let TypeMeaning::Alias(decl, home) = self.elements[element].ty {
            if self.aliases.unifying.contains(&std::ptr::from_ref(decl)) {
                return Vec::new();
            }
            self.aliases.unifying.push(decl);
            let mut inner = Inference::new(&decl.type_params, home);
            self.unify(&mut inner, &decl.ty, ty, Strength::Value);
            self.aliases.unifying.pop();
            return inner.found.into_iter().map(|found| Some(found?.0)).collect();
        }
        let is_protocol = ["Iterable", "Iterator", "IterableIterator"].contains(&&*self.elements[element].name);
        if is_protocol && let Some(given) = self.collection_element(self.types.sole(ty)) {
            return vec![Some(given)];
        }
        let is_record = self
            .types
            .as_class(ty)
            .is_some_and(|class| matches!(self.types.classes[class].notation, Notation::Record(_)));
        if let Some(template) = self.class_template(element).filter(|_| is_record) {
            return self.arguments_from_members(&template, ty);
        }
        self.arguments_of_class(element, ty).unwrap_or_default().into_iter().map(Some).collect()
    }

    /// The type arguments with which a class or interface has the members of the object type `record`.
    fn arguments_from_members(&mut self, template: &ClassTemplate<'a>, record: Ty) -> Vec<Option<Ty>> {
        let mut inner = Inference::new(&template.decl.type_params, template.scope);
        for (&name, &member) in &template.members {
            let Ok(Some(given)) = self.property_type(record, name) else { continue };
            let pair = match member {
                Member::Field(field) => field.ty.as_ref().map(|written| (written, given)),
                Member::Method(decl) => decl.result.as_ref().zip(self.types.as_function(given).map(|own| own.result)),
                _ => None,
            };
            pair.into_iter().for_each(|(written, ty)| self.unify(&mut inner, written, ty, Strength::Value));
        }
        inner.found.into_iter().map(|found| Some(found?.0)).collect()
    }

    /// The type arguments of the generic class `element`, if a member of `ty` is or derives from it.
    pub fn arguments_of_class(&self, element: ElementId, ty: Ty) -> Option<Vec<Ty>> {
        let classes = self.types.members(ty).into_iter().filter_map(|member| self.types.as_class(member));
        let is_it = |class: &ClassId| {
            self.classes.info[*class].template.as_ref().is_some_and(|template| template.element == element)
        };
        classes
            .flat_map(|class| self.types.ancestors(class))
            .find(is_it)
            .map(|class| self.types.classes[class].args.clone())
    }

    /// What `new C(…)` learns from its arguments. The constructor may be that of a base class.
    pub fn infer_from_constructor(
        &mut self,
        inference: &mut Inference<'a>,
        class: &ClassTemplate<'a>,
        site: &mut CallSite<'a>,
    ) -> Res<()> {
        if let Some(constructor) = class.constructor {
            return self.infer_from_arguments(inference, &constructor.params, site);
        }
        let Some(written @ TypeExpr { kind: TypeKind::Named { args, .. }, .. }) = &class.decl.extends else {
            return Ok(());
        };
        let base = self.in_scope(class.scope, |checker| checker.named_class(written));
        let Some(base) = base.filter(|base| !self.base_elements(base.element).contains(&base.element)) else {
            return Ok(());
        };
        let mut inherited = Inference::new(&base.decl.type_params, base.scope);
        self.infer_from_constructor(&mut inherited, &base, site)?;
        for (written, found) in args.iter().zip(inherited.found) {
            found.into_iter().for_each(|(ty, strength)| self.unify(inference, written, ty, strength));
        }
        Ok(())
    }

    /// What `new C(…)` learns from a context that `C` extends or implements.
    pub fn infer_from_bases(&mut self, inference: &mut Inference<'a>, decl: &'a ast::ClassDecl, context: Ty) {
        decl.extends
            .iter()
            .chain(&decl.implements)
            .for_each(|base| self.unify(inference, base, context, Strength::Exact));
    }
}
