//! Traits and `impl`s.
//!
//! An `impl` is entered into the lattice when something first asks about methods or traits. A generic one is entered
//! for each type that it is found to fit.

use super::declarations::Key;
use crate::prelude::*;
use crate::types::strict::{Calls, StrictType, Trait};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Traits<'a> {
    /// In the order of the lattice's table, each with the scope that binds its type parameters.
    declared: IndexMap<Key, (&'a ast::TraitDecl, ScopeId)>,
    /// The scope of a trait's functions for one `self`.
    scopes: FxHashMap<(usize, Ty), ScopeId>,
    written: Vec<(&'a ast::ImplDecl, ScopeId)>,
    /// How many of `written` have been looked at.
    settled: usize,
    /// Generic ones, by their place in `written`, and the types that they have been tried on.
    tried: FxHashSet<(usize, Ty)>,
    entered: Vec<Implementation<'a>>,
}

#[derive(Clone, Copy)]
struct Implementation<'a> {
    decl: &'a ast::ImplDecl,
    /// Binds `self` and the type parameters.
    scope: ScopeId,
    target: Ty,
    of_trait: Option<usize>,
}

fn function_named<'a>(functions: &'a [ast::FunctionDecl], name: &str) -> Option<&'a ast::FunctionDecl> {
    functions.iter().find(|function| function.name.name == name)
}

impl<'a> Checker<'a> {
    pub fn core_trait(&mut self, name: &str) -> Res<Ty> {
        let element = self.strict_library("traits", name)?;
        let TypeMeaning::Strict(statement, scope) = self.elements[element].ty else { return Err(Failed) };
        self.declared_type(statement, scope, Vec::new(), self.span)
    }

    /// As a type, a trait is the same as `dyn` of it.
    pub fn instantiate_trait(&mut self, decl: &'a ast::TraitDecl, key: Key) -> Res<Ty> {
        let index = self.strict.traits.declared.get_index_of(&key).unwrap_or(self.types.strict.traits.len());
        let ty = self.types.strict(StrictType::Dyn([index].into()));
        if index < self.types.strict.traits.len() {
            return Ok(ty);
        }
        let kinds = [("Functor", Calls::Plain), ("FunctorMut", Calls::Mut), ("FunctorOnce", Calls::Once)];
        let functions = kinds
            .into_iter()
            .find(|kind| kind.0 == decl.name.name && self.source_of(key.1).standard)
            .map(|kind| kind.1);
        self.types.strict.traits.push(Trait {
            name: decl.name.name.clone(),
            args: key.2.clone(),
            lineage: [index].into(),
            functions,
        });
        let scope = self.generic_scope(key.1, &decl.type_params, &key.2);
        self.strict.traits.declared.insert(key, (decl, scope));
        self.on_demand(scope, decl.name.span, |checker| {
            for written in &decl.bases {
                for base in checker.traits_named(written)? {
                    let inherited = checker.types.strict.traits[base].lineage.clone();
                    let is_unfinished =
                        !checker.strict.traits.declared[base].0.bases.is_empty() && inherited.len() == 1;
                    if inherited.contains(&index) || is_unfinished {
                        return checker.fail(written.span, format!("`{}` derives from itself", decl.name.name));
                    }
                    checker.types.strict.traits[index].lineage.extend(inherited);
                }
            }
            Ok(ty)
        })
    }

    fn traits_named(&mut self, written: &'a TypeExpr) -> Res<Vec<usize>> {
        let ty = self.resolve_type(written)?;
        match self.types.as_dyn(ty).filter(|traits| !traits.is_empty()) {
            Some(traits) => Ok(traits.iter().copied().collect()),
            None => self.fail(written.span, format!("`{}` is not a trait", self.types.spell(ty))),
        }
    }

    /// The function of a trait, where `self` is `target`.
    pub fn trait_function(&mut self, index: usize, target: Ty, name: &str) -> Option<Template<'a>> {
        let (decl, home) = self.strict.traits.declared[index];
        let decl = function_named(&decl.functions, name)?;
        let known = self.strict.traits.scopes.get(&(index, target)).copied();
        let scope = known.unwrap_or_else(|| self.self_scope(home, target));
        self.strict.traits.scopes.insert((index, target), scope);
        Some(Template { decl, scope, class: None })
    }

    fn self_scope(&mut self, parent: ScopeId, target: Ty) -> ScopeId {
        let scope = self.child_scope(parent);
        self.scopes[scope].types.insert("self", target);
        self.scopes[scope].prefix = format!("{}{}#", self.scopes[scope].prefix, self.types.spell(target)).into();
        scope
    }

    pub fn add_impl(&mut self, decl: &'a ast::ImplDecl) {
        self.strict.traits.written.push((decl, self.scope));
    }

    /// Enters all `impl`s that concern `ty` or a type within it.
    pub fn discover(&mut self, ty: Ty) {
        while let Some(&(decl, scope)) = self.strict.traits.written.get(self.strict.traits.settled) {
            self.strict.traits.settled += 1;
            if decl.type_params.is_empty() {
                let _ = self.on_demand(scope, decl.target.span, |checker| checker.enter(decl, scope));
            }
        }
        let written = self.strict.traits.written.iter().enumerate();
        let generic: Vec<_> =
            written.filter(|entry| !entry.1.0.type_params.is_empty()).map(|(index, &entry)| (index, entry)).collect();
        for (index, (decl, scope)) in generic {
            let mut pending = vec![ty];
            while let Some(ty) = pending.pop() {
                if !self.types.is_open(ty) && self.strict.traits.tried.insert((index, ty)) {
                    pending.extend(self.types.parts(ty));
                    let _ = self.on_demand(scope, decl.target.span, |checker| checker.try_generic(decl, scope, ty));
                }
            }
        }
    }

    fn try_generic(&mut self, decl: &'a ast::ImplDecl, home: ScopeId, ty: Ty) -> Res<()> {
        let inference = self.inference_from(&decl.type_params, home, &[(&decl.target, ty)]);
        let Some(args) = self.attempt(|checker| checker.inferred(inference, "", decl.target.span)) else {
            return Ok(());
        };
        let scope = self.generic_scope(home, &decl.type_params, &args);
        let target = self.in_scope(scope, |checker| checker.resolve_type(&decl.target))?;
        let is_known =
            self.strict.traits.entered.iter().any(|other| std::ptr::eq(other.decl, decl) && other.target == target);
        let bounds = self.bounds(&decl.type_params, home, &args)?;
        if is_known
            || target != self.declared_form(ty)
            || !bounds.into_iter().all(|(arg, bound)| self.is_strict_subtype(arg, bound))
        {
            return Ok(());
        }
        self.in_scope(scope, |checker| checker.enter(decl, scope))
    }

    fn enter(&mut self, decl: &'a ast::ImplDecl, home: ScopeId) -> Res<()> {
        let target = self.resolve_type(&decl.target)?;
        let scope = self.self_scope(home, target);
        let traits = decl
            .of_trait
            .as_ref()
            .map(|written| self.in_scope(scope, |checker| checker.traits_named(written)))
            .transpose()?;
        let of_trait = match traits.as_deref() {
            Some(&[only]) => Some(only),
            Some(_) => return self.fail(decl.target.span, "an `impl` implements one trait"),
            None => None,
        };
        if of_trait.is_some() && self.types.as_dyn(target).is_some() {
            return self.fail_with_help(
                decl.target.span,
                "a trait cannot be implemented for `dyn`",
                "write `impl<T: Trait> T : Other`",
            );
        }
        let shown = self.types.spell(target);
        for other in self
            .strict
            .traits
            .entered
            .clone()
            .into_iter()
            .filter(|other| other.target == target && other.of_trait == of_trait)
        {
            let twice = decl
                .functions
                .iter()
                .find(|function| function_named(&other.decl.functions, &function.name.name).is_some());
            match (twice, of_trait) {
                _ if std::ptr::eq(other.decl, decl) => return Ok(()),
                (_, Some(index)) => {
                    return self.fail(
                        decl.target.span,
                        format!("`{shown}` implements `{}` twice", self.types.strict.traits[index].name),
                    );
                }
                (Some(function), None) if function.name.name != "as" => {
                    return Err(self.duplicate(&function.name, None));
                }
                _ => {}
            }
        }
        self.strict.traits.entered.push(Implementation { decl, scope, target, of_trait });
        self.types.strict.implementations.extend(of_trait.map(|index| (target, index)));
        for function in decl.functions.iter().filter(|function| function.name.name == "as") {
            let is_nominal = matches!(self.types.as_strict(target), Some(StrictType::Opaque(_) | StrictType::Named(_)));
            let is_simple = function.this.is_some() && function.params.is_empty() && function.type_params.is_empty();
            let Some(result) = function.result.as_ref().filter(|_| is_nominal && is_simple) else {
                return self.fail(
                    function.name.span,
                    "a conversion is written `function as(this): U`, for an opaque type or a named struct",
                );
            };
            let result = self.in_scope(scope, |checker| checker.resolve_type(result))?;
            self.types.strict.conversions.push((target, result));
        }
        Ok(())
    }

    /// Calls the `function as` that gives `result`.
    pub fn call_conversion(&mut self, value: Val, result: Ty) -> Res<Val> {
        for Implementation { decl, scope, .. } in
            self.strict.traits.entered.clone().into_iter().filter(|own| own.target == value.ty)
        {
            for decl in decl.functions.iter().filter(|function| function.name.name == "as") {
                let instance = self.instantiate(Template { decl, scope, class: None }, Vec::new(), self.span)?;
                if self.signature(instance)?.result == result {
                    return self.call_instance(instance, Some(value), Vec::new());
                }
            }
        }
        Err(Failed)
    }

    fn function_in(&mut self, own: Implementation<'a>, name: &str) -> Option<Template<'a>> {
        match function_named(&own.decl.functions, name) {
            Some(decl) => Some(Template { decl, scope: own.scope, class: None }),
            None => {
                self.trait_function(own.of_trait?, own.target, name).filter(|template| template.decl.body.is_some())
            }
        }
    }

    /// The function `name` of the nearest supertype that has one, and that type. A type's own comes before a trait's.
    pub fn find_method(&mut self, ty: Ty, name: &str, of_trait: Option<usize>) -> Res<Option<(Template<'a>, Ty)>> {
        self.discover(ty);
        let mut found = Vec::new();
        for own in self
            .strict
            .traits
            .entered
            .clone()
            .into_iter()
            .filter(|own| of_trait.is_none_or(|index| own.of_trait == Some(index)))
        {
            if let Some(template) = self.function_in(own, name).filter(|_| self.types.converts(ty, own.target)) {
                found.push((template, own));
            }
        }
        let exact = self.declared_form(ty);
        let is_nearer = |own: &Implementation<'a>, other: &Implementation<'a>| {
            let (up, down) =
                (self.types.converts(own.target, other.target), self.types.converts(other.target, own.target));
            (own.target != exact, down && !up, own.of_trait.is_some())
                < (other.target != exact, up && !down, other.of_trait.is_some())
        };
        let nearest: Vec<_> =
            found.iter().filter(|(_, own)| !found.iter().any(|(_, other)| is_nearer(other, own))).collect();
        match nearest[..] {
            [(_, first), (_, second), ..] if first.target == second.target => {
                let [first, second] = [first, second]
                    .map(|own| own.of_trait.map_or("", |index| self.types.strict.traits[index].name.as_str()));
                self.fail(self.span, format!("`{name}` is ambiguous, since both `{first}` and `{second}` have it"))
            }
            _ => Ok(nearest.first().map(|(template, own)| (*template, own.target))),
        }
    }

    /// What can be checked of a trait without a type that implements it.
    pub fn check_trait(&mut self, ty: Ty) {
        for index in self.types.as_dyn(ty).cloned().unwrap_or_default() {
            let functions = &self.strict.traits.declared[index].0.functions;
            self.check_distinct(functions);
            for function in functions {
                let Some(template) = self.trait_function(index, ty, &function.name.name) else { continue };
                // A default body is generic in `self`. With no other value of that type, `dyn` can stand for it.
                let names_self = |function: &ast::FunctionDecl| {
                    self.source().file.text[function.span.start as usize..function.span.end as usize].contains("self")
                };
                let is_simple = functions
                    .iter()
                    .all(|other| !names_self(other) && other.type_params.is_empty() && other.this.is_some());
                if function.body.is_none() || (is_simple && self.types.strict.traits[index].lineage.len() == 1) {
                    self.check_function(template);
                }
            }
        }
    }

    fn check_distinct(&mut self, functions: &'a [ast::FunctionDecl]) {
        for (index, function) in functions.iter().enumerate().filter(|entry| entry.1.name.name != "as") {
            if let Some(first) = function_named(&functions[..index], &function.name.name) {
                self.duplicate(&function.name, Some(self.site(first.name.span)));
            }
        }
    }

    /// Checks the `impl` of this number. `false` if there is none.
    pub fn check_implementation(&mut self, index: usize) -> bool {
        self.discover(Ty::VOID);
        let Some(&own) = self.strict.traits.entered.get(index) else { return false };
        self.in_scope(own.scope, |checker| {
            checker.check_distinct(&own.decl.functions);
            for decl in own.decl.functions.iter().filter(|_| own.decl.type_params.is_empty()) {
                checker.check_function(Template { decl, scope: own.scope, class: None });
            }
            own.of_trait.into_iter().for_each(|index| checker.check_conformance(own, index));
        });
        true
    }

    fn check_conformance(&mut self, own: Implementation<'a>, index: usize) {
        let (shown, span) = (self.types.spell(own.target), own.decl.target.span);
        let declared = self.strict.traits.declared[index].0;
        let name = &declared.name.name;
        if self.types.strict.traits[index].functions.is_some() {
            self.error(span, format!("only functions implement `{name}`"));
        }
        for base in self.types.strict.traits[index].lineage.clone() {
            if !self.types.implements(own.target, base) {
                self.error(
                    span,
                    format!(
                        "`{shown}` must implement `{}`, since `{name}` derives from it",
                        self.types.strict.traits[base].name
                    ),
                );
            }
        }
        for extra in own
            .decl
            .functions
            .iter()
            .filter(|function| function_named(&declared.functions, &function.name.name).is_none())
        {
            let message = format!("`{name}` has no function `{}`", extra.name.name);
            let _ = self.fail_with_help::<()>(extra.name.span, message, format!("put it in `impl {shown} {{ … }}`"));
        }
        for function in &declared.functions {
            let method = &function.name.name;
            match (self.function_in(own, method), self.trait_function(index, own.target, method)) {
                (None, _) => drop(self.error(span, format!("`{shown}` does not implement `{method}` of `{name}`"))),
                (Some(default), _) if std::ptr::eq(default.decl, function) && !own.decl.type_params.is_empty() => {}
                (Some(default), _) if std::ptr::eq(default.decl, function) => self.check_function(default),
                (Some(given), Some(wanted)) => drop(self.later(|checker| checker.check_signature(given, wanted, name))),
                _ => {}
            }
        }
    }

    fn check_signature(&mut self, given: Template<'a>, wanted: Template<'a>, of_trait: &str) -> Res<()> {
        let ast::Ident { name, span } = &given.decl.name;
        if given.decl.type_params.len() != wanted.decl.type_params.len() {
            return self.fail(*span, format!("`{name}` must have as many type parameters as in `{of_trait}`"));
        }
        if !given.decl.type_params.is_empty() {
            return Ok(());
        }
        let [given, wanted] = [given, wanted].map(|template| {
            self.instantiate(template, Vec::new(), *span).and_then(|instance| self.function_type(instance))
        });
        let (given, wanted) = (given?, wanted?);
        let labels =
            [given, wanted].map(|ty| self.types.as_function(ty).map(|signature| signature.manner.labels.clone()));
        if labels[0] != labels[1] || !self.is_strict_subtype(given, wanted) {
            return self.fail(
                *span,
                format!(
                    "`{name}` is `{}`, but `{of_trait}` asks for `{}`",
                    self.types.spell(given),
                    self.types.spell(wanted)
                ),
            );
        }
        Ok(())
    }

    /// The `G<T>` that `G.name(…)` means, if `element` is a generic struct. The context decides, or else the arguments.
    pub fn infer_owner(&mut self, element: ElementId, name: &str, site: &mut CallSite<'a>) -> Res<Option<Ty>> {
        let TypeMeaning::Strict(statement @ Stmt { kind: StmtKind::Struct(owner), .. }, _) = self.elements[element].ty
        else {
            return Ok(None);
        };
        for (decl, scope) in self.strict.traits.written.clone().into_iter().filter(|_| !owner.type_params.is_empty()) {
            let (TypeKind::Named { path, .. }, Some(function)) =
                (&decl.target.kind, function_named(&decl.functions, name))
            else {
                continue;
            };
            if self.in_scope(scope, |checker| checker.type_element(path))? != Some(element) {
                continue;
            }
            let wanted =
                self.wanted(site.context).into_iter().find(|&ty| self.arguments_of_struct(statement, ty).is_some());
            if let Some(ty) = wanted.filter(|&ty| !self.types.is_open(ty)) {
                return Ok(Some(ty));
            }
            let mut inference = self.inference_from(&decl.type_params, scope, &[]);
            self.infer_from_arguments(&mut inference, &function.params, site)?;
            let Some(args) = self.attempt(|checker| checker.inferred(inference, "", site.span)) else {
                let owner = &owner.name.name;
                return self.fail_with_help(
                    site.span,
                    format!("the type arguments of `{owner}` cannot be inferred"),
                    format!("write the type of the result: `{owner}<…>`"),
                );
            };
            let scope = self.generic_scope(scope, &decl.type_params, &args);
            return self.in_scope(scope, |checker| checker.resolve_type(&decl.target)).map(Some);
        }
        Ok(None)
    }
}
