//! Type aliases, which may be recursive through an object type, a function type or a type argument.

use crate::prelude::*;
use crate::types::Nominal;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

type Key = (*const ast::TypeAliasDecl, ScopeId, Vec<Ty>);

#[derive(Clone, Copy)]
enum State {
    /// With the number of classes whose bases were being resolved when it began.
    Expanding(usize),
    Done(Res<Ty>),
}

#[derive(Default)]
pub struct Aliases<'a> {
    states: FxHashMap<Key, State>,
    /// Those being expanded, outermost first, with their type arguments.
    open: Vec<(&'a ast::TypeAliasDecl, Vec<Ty>)>,
    /// Types that stand for an alias until it has been expanded.
    placeholders: IndexMap<Key, (Ty, &'a ast::TypeAliasDecl)>,
    /// The type argument that is being resolved. Nothing looks into one yet, so it may be a placeholder.
    argument: Option<Span>,
    /// Those that inference is matching a type against.
    pub unifying: Vec<*const ast::TypeAliasDecl>,
}

/// The types that are written directly in `written`.
fn parts(written: &TypeExpr) -> Vec<&TypeExpr> {
    match &written.kind {
        TypeKind::Named { args: parts, .. } | TypeKind::Tuple(parts) | TypeKind::Union(parts) => parts.iter().collect(),
        TypeKind::Array(element) => vec![element],
        TypeKind::Object(fields) => fields.iter().map(|field| &field.1).collect(),
        TypeKind::Function(function) => {
            function.params.iter().flat_map(|param| &param.ty).chain([&function.result]).collect()
        }
        _ => crate::strict::written_parts(written),
    }
}

impl<'a> Checker<'a> {
    pub fn as_argument(&mut self, written: &'a TypeExpr, resolve: fn(&mut Self, &'a TypeExpr) -> Res<Ty>) -> Res<Ty> {
        let outer = self.aliases.argument.replace(written.span);
        let ty = resolve(self, written);
        self.aliases.argument = outer;
        ty
    }

    /// A member of the union at `whole`. An alias of a function type may be a placeholder there, since it is no union.
    pub(super) fn union_member(&mut self, written: &'a TypeExpr, whole: Span) -> Res<Ty> {
        if let TypeKind::Named { path, .. } = &written.kind
            && self.aliases.argument == Some(whole)
            && let Some(element) = self.type_element(path)?
            && matches!(self.elements[element].ty, TypeMeaning::Alias(decl, _) if matches!(decl.ty.kind, TypeKind::Function(_)))
        {
            return self.as_argument(written, Self::value_type);
        }
        self.value_type(written)
    }

    /// Whether `written`, in `scope`, leads to the alias through other aliases.
    fn leads_to(&mut self, written: &'a TypeExpr, scope: ScopeId, alias: &ast::TypeAliasDecl) -> bool {
        let (mut pending, mut seen) = (vec![(written, scope)], Vec::new());
        while let Some((written, scope)) = pending.pop() {
            pending.extend(parts(written).into_iter().map(|part| (part, scope)));
            if let TypeKind::Named { path, .. } = &written.kind
                && let Ok(Some(element)) = self.in_scope(scope, |checker| checker.type_element(path))
                && let TypeMeaning::Alias(decl, home) = self.elements[element].ty
                && !seen.contains(&element)
            {
                if std::ptr::eq(decl, alias) {
                    return true;
                }
                seen.push(element);
                pending.push((&decl.ty, home));
            }
        }
        false
    }

    /// An object type that contains its own alias is a class of its own, whose fields are resolved on demand.
    pub(super) fn recursive_record(
        &mut self,
        written: &'a TypeExpr,
        fields: &'a [(ast::Ident, TypeExpr)],
    ) -> Option<Ty> {
        let (alias, args) = self.aliases.open.last().cloned()?;
        let is_inside = alias.ty.span.start <= written.span.start && written.span.end <= alias.ty.span.end;
        if !is_inside || !self.leads_to(written, self.scope, alias) {
            return None;
        }
        let name = format!("{}{}", self.scopes[self.scope].prefix, alias.name.name);
        let class = self.add_class(name, Nominal { name: alias.name.name.clone(), args, ..Nominal::default() });
        self.classes.info[class].written_fields = fields;
        Some(self.types.class(class))
    }

    pub(super) fn expand_alias(
        &mut self,
        decl: &'a ast::TypeAliasDecl,
        scope: ScopeId,
        args: &[Ty],
        span: Span,
    ) -> Res<Ty> {
        let key = (std::ptr::from_ref(decl), scope, args.to_vec());
        let classes = self.classes.resolving_bases;
        match self.aliases.states.get(&key).copied() {
            Some(State::Done(ty)) => return ty,
            _ if self.aliases.argument == Some(span)
                && !self.aliases.open.is_empty()
                && self.leads_to(&decl.ty, scope, decl) =>
            {
                return Ok(self.aliases.placeholders.entry(key).or_insert_with(|| (self.types.placeholder(), decl)).0);
            }
            // A class that the alias names may name the alias again in its bases. That ends at the class.
            Some(State::Expanding(then)) if then == classes => {
                let message = format!("the type `{}` is defined by itself", decl.name.name);
                return self.on_demand(scope, decl.name.span, |checker| {
                    checker.fail_with_help(
                        decl.name.span,
                        message,
                        "a type can contain itself in an array, an object type, a function type or a class",
                    )
                });
            }
            _ => self.check_generic_depth(args, self.span)?,
        }
        self.aliases.states.insert(key.clone(), State::Expanding(classes));
        self.aliases.open.push((decl, args.to_vec()));
        let inner = self.generic_scope(scope, &decl.type_params, args);
        let mut ty = self.on_demand(inner, decl.name.span, |checker| checker.resolve_type(&decl.ty));
        self.aliases.open.pop();
        if let Some((placeholder, _)) = self.aliases.placeholders.shift_remove(&key) {
            ty = ty.map(|ty| self.types.settle(placeholder, ty));
        }
        self.aliases.states.insert(key, State::Done(ty));
        while let Some((key, &(_, decl))) = self.aliases.placeholders.first().filter(|_| self.aliases.open.is_empty()) {
            let key = key.clone();
            let result = self
                .on_demand(key.1, decl.name.span, |checker| checker.expand_alias(decl, key.1, &key.2, decl.name.span));
            self.aliases.placeholders.shift_remove(&key);
            ty = result.and(ty);
        }
        ty
    }
}
