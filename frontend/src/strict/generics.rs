//! Bounds of type parameters, and what strict mode adds to the inference of type arguments.

use super::resolve::word_of;
use crate::prelude::*;
use crate::types::Types;
use crate::types::strict::StrictType;

/// The types that a written type of strict mode is made of.
pub fn written_parts(written: &TypeExpr) -> Vec<&TypeExpr> {
    match &written.kind {
        TypeKind::Optional(inner) | TypeKind::Mut(inner) | TypeKind::Const(inner) | TypeKind::Dyn(Some(inner)) => {
            vec![inner]
        }
        TypeKind::Reference { target, .. } => vec![target],
        TypeKind::Dictionary { value, key: other } | TypeKind::Result { value, error: other } => vec![value, other],
        TypeKind::Struct(members) => members.iter().map(|member| &member.ty).collect(),
        TypeKind::Intersection(members) => members.iter().collect(),
        _ => Vec::new(),
    }
}

/// Whether a value still fits the type when its parts are replaced by supertypes.
pub fn is_covariant(written: &TypeExpr) -> bool {
    matches!(
        written.kind,
        TypeKind::Array(_)
            | TypeKind::Dictionary { .. }
            | TypeKind::Optional(_)
            | TypeKind::Result { .. }
            | TypeKind::Struct(_)
    )
}

pub fn names(written: &TypeExpr, name: &str) -> bool {
    contains(written, &|part| word_of(part) == Some(name))
}

/// Whether the type, or any within it, passes `test`.
pub fn contains(written: &TypeExpr, test: &dyn Fn(&TypeExpr) -> bool) -> bool {
    let parts = match &written.kind {
        TypeKind::Named { args: parts, .. } | TypeKind::Union(parts) | TypeKind::Tuple(parts) => parts.iter().collect(),
        TypeKind::Array(element) => vec![&**element],
        TypeKind::Function(function) => {
            function.params.iter().flat_map(|param| &param.ty).chain([&function.result]).collect()
        }
        _ => written_parts(written),
    };
    test(written) || parts.into_iter().any(|part| contains(part, test))
}

impl<'a> Checker<'a> {
    /// Each type argument that has a bound, with the bound.
    pub fn bounds(&mut self, params: &'a [ast::TypeParam], home: ScopeId, args: &[Ty]) -> Res<Vec<(Ty, Ty)>> {
        if self.source_of(home).mode != asx_syntax::Mode::Strict || params.iter().all(|param| param.bound.is_none()) {
            return Ok(Vec::new());
        }
        let scope = self.generic_scope(home, params, args);
        let bounded = params.iter().zip(args).filter_map(|(param, &arg)| Some((arg, param.bound.as_ref()?)));
        bounded
            .map(|(arg, bound)| Ok((arg, self.on_demand(scope, bound.span, |checker| checker.resolve_type(bound))?)))
            .collect()
    }

    pub fn require_bound(&mut self, ty: Ty, bound: Ty, span: Span) -> Res<()> {
        if self.is_strict_subtype(ty, bound) {
            return Ok(());
        }
        let shown = self.types.spell(ty);
        match self.missing_trait(ty, bound) {
            Some(missing) => self.fail(span, format!("`{shown}` does not implement `{missing}`")),
            None => self.fail(span, format!("`{shown}` is not a subtype of `{}`", self.types.spell(bound))),
        }
    }

    pub fn check_bounds(&mut self, template: Template<'a>, args: &[Ty], span: Span) -> Res<()> {
        self.bounds(&template.decl.type_params, template.scope, args)?
            .into_iter()
            .try_for_each(|(arg, bound)| self.require_bound(arg, bound, span))
    }

    /// The parts of a written type of strict mode, each with the part of `ty` that it stands for.
    pub fn strict_pairs(&mut self, written: &'a TypeExpr, ty: Ty) -> Vec<(&'a TypeExpr, Ty)> {
        let strict = self.types.as_strict(ty).cloned();
        match (&written.kind, strict) {
            (TypeKind::Optional(inner), Some(StrictType::Optional(own))) => vec![(inner, own)],
            (TypeKind::Optional(inner), _) => vec![(inner, self.types.non_null(ty))],
            (TypeKind::Result { value, error }, Some(StrictType::Result(own, own_error))) => {
                vec![(value, own), (error, own_error)]
            }
            (
                TypeKind::Result { value: inner, .. }
                | TypeKind::Mut(inner)
                | TypeKind::Const(inner)
                | TypeKind::Dyn(Some(inner)),
                _,
            ) => vec![(inner, ty)],
            (TypeKind::Reference { target, .. }, Some(StrictType::Reference { target: own, .. })) => {
                vec![(target, own)]
            }
            (TypeKind::Dictionary { value, key }, _) => [&**key, &**value]
                .into_iter()
                .zip(self.types.collection(ty, "Map").unwrap_or_default().iter().copied())
                .collect(),
            (TypeKind::Intersection(members), _) => members.iter().map(|member| (member, ty)).collect(),
            (TypeKind::Struct(members), Some(StrictType::Struct(_))) => {
                let own = |(index, member): (usize, &'a ast::StructMember)| {
                    let name = member.name.as_ref().map_or(index.to_string(), |name| name.name.clone());
                    Some((&member.ty, self.member_index(ty, &name)?.1.ty))
                };
                members.iter().enumerate().filter_map(own).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The type arguments with which a struct or trait describes `ty`.
    pub fn strict_arguments_within(&mut self, statement: &'a Stmt, ty: Ty) -> Vec<Ty> {
        let StmtKind::Trait(decl) = &statement.kind else {
            return self.arguments_of_struct(statement, ty).unwrap_or_default();
        };
        self.discover(ty);
        let traits = self.types.strict.traits.iter().enumerate();
        let mut own = traits.filter(|(index, each)| each.name == decl.name.name && self.types.implements(ty, *index));
        own.next().map(|(_, each)| each.args.clone()).unwrap_or_default()
    }

    /// The type that a literal argument gives the type parameter `param`, which is `known` so far. It is open unless
    /// something asks for less. `wanted` is the context of a call that returns the parameter.
    pub fn literal_argument(
        &mut self,
        ty: Ty,
        param: Option<&'a ast::TypeParam>,
        scope: ScopeId,
        known: Option<Ty>,
        wanted: Option<Ty>,
    ) -> Ty {
        let is_simple = |types: &Types, ty: Ty| {
            types.integer(ty).is_some()
                || types.float_bits(ty).is_some()
                || matches!(types.as_strict(ty), Some(StrictType::Symbols(_)))
        };
        let is_declared = self.types.integer(ty).is_some_and(|own| own.ranges.sole().is_none())
            || matches!(self.types.as_strict(ty), Some(StrictType::Symbols(Some(names))) if names.len() > 1);
        if is_declared || !is_simple(&self.types, ty) {
            return ty;
        }
        let bound = param
            .and_then(|param| param.bound.as_ref())
            .and_then(|bound| self.in_scope(scope, |checker| checker.attempt(|checker| checker.resolve_type(bound))));

        if let Some(fitting) = known
            .into_iter()
            .chain(self.wanted(wanted))
            .find(|&other| is_simple(&self.types, other) && self.types.converts(ty, other))
        {
            return fitting;
        }
        let loose = self.loosened(ty);
        if bound.is_some_and(|bound| !self.is_strict_subtype(loose, bound)) { ty } else { loose }
    }
}
