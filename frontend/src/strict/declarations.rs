//! Named structs and opaque types, and checking every declaration whether or not it is reached.

use crate::prelude::*;
use crate::program::Member as ClassMember;
use crate::types::strict::{Named, Opaque, StrictType};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

/// A declaration, the scope that it stands in, and its type arguments.
pub type Key = (*const Stmt, ScopeId, Vec<Ty>);

#[derive(Default)]
pub struct Declared<'a> {
    /// In the order of the lattice's table.
    pub structs: IndexMap<Key, Res<Ty>>,
    opaque: FxHashMap<(*const TypeExpr, Vec<Ty>), Ty>,
    /// The default values of members, each with its scope and its member's type.
    defaults: IndexMap<(*const Expr, ScopeId), (&'a Expr, Ty)>,
    /// A type, what it must be a subtype of if that is not `ErrorCode`, and where that was asked for.
    obligations: IndexSet<(Ty, Option<Ty>, ScopeId, Span)>,
}

impl<'a> Checker<'a> {
    pub fn bind_strict(&mut self, statement: &'a Stmt) {
        let (name, modifiers) = match &statement.kind {
            StmtKind::Struct(decl) => (&decl.name, &decl.modifiers),
            StmtKind::Trait(decl) => (&decl.name, &decl.modifiers),
            StmtKind::Impl(decl) => return self.add_impl(decl),
            _ => return,
        };
        let element = self.declare(name, modifiers, "type");
        self.define_type(element, name, TypeMeaning::Strict(statement, self.scope));
    }

    pub fn strict_named_type(
        &mut self,
        statement: &'a Stmt,
        scope: ScopeId,
        args: &'a [TypeExpr],
        span: Span,
    ) -> Res<Ty> {
        let args = self.resolve_types(args)?;
        self.declared_type(statement, scope, args, span)
    }

    /// A struct or trait with these type arguments.
    pub fn declared_type(&mut self, statement: &'a Stmt, scope: ScopeId, args: Vec<Ty>, span: Span) -> Res<Ty> {
        let (name, params) = match &statement.kind {
            StmtKind::Struct(decl) => (&decl.name, &decl.type_params),
            StmtKind::Trait(decl) => (&decl.name, &decl.type_params),
            _ => return Err(Failed),
        };
        let args = self.complete_type_arguments(&name.name, params, scope, args, span)?;
        self.check_generic_depth(&args, span)?;
        let key = (std::ptr::from_ref(statement), scope, args.clone());
        let ty = match (&statement.kind, self.strict.declared.structs.get(&key)) {
            (_, Some(&known)) => return known,
            (StmtKind::Struct(decl), _) => self.instantiate_struct(decl, key)?,
            (StmtKind::Trait(decl), _) => return self.instantiate_trait(decl, key),
            _ => return Err(Failed),
        };
        for (arg, bound) in self.bounds(params, scope, &args)? {
            self.oblige(arg, Some(bound), span);
        }
        Ok(ty)
    }

    fn instantiate_struct(&mut self, decl: &'a ast::StructDecl, key: Key) -> Res<Ty> {
        let index = self.types.strict.named.len();
        self.types.strict.named.push(Named { name: decl.name.name.clone(), args: key.2.clone(), members: [].into() });
        let (ty, scope) =
            (self.types.strict(StrictType::Named(index)), self.generic_scope(key.1, &decl.type_params, &key.2));
        self.strict.declared.structs.insert(key, Ok(ty));
        let result = self.on_demand(scope, decl.name.span, |checker| {
            // An alias that names the struct may be named again by its members. That ends at the struct.
            checker.classes.resolving_bases += 1;
            let members = checker.resolve_members(&decl.members);
            checker.classes.resolving_bases -= 1;
            let members = members?;
            if let Some(at) = members.iter().position(|member| checker.holds_in_place(member.ty, ty)) {
                let message = format!("`{}` contains itself, so it would have no end", decl.name.name);
                return checker.fail_with_help(
                    decl.members[at].span,
                    message,
                    format!("hold it in an array, or by reference: `{}&`", decl.name.name),
                );
            }
            checker.types.strict.named[index].members = members;
            Ok(ty)
        });
        self.strict.declared.structs[index] = result;
        result
    }

    /// Whether the slots of `ty` include those of `other`.
    fn holds_in_place(&self, ty: Ty, other: Ty) -> bool {
        let (mut seen, mut next) = (IndexSet::from([ty]), 0);
        while let Some(&ty) = seen.get_index(next) {
            match (self.types.struct_members(ty), self.types.kind(ty)) {
                (Some(members), _) => seen.extend(members.iter().map(|member| member.ty)),
                (_, Kind::Strict(_) | Kind::Union(_)) if !self.types.spares_null(ty) => {
                    seen.extend(self.types.parts(ty))
                }
                _ => {}
            }
            next += 1;
        }
        seen.contains(&other)
    }

    /// Each `class T` in the source is a type of its own, for each set of type arguments around it.
    pub fn opaque_type(&mut self, written: &'a TypeExpr, base: &'a TypeExpr) -> Res<Ty> {
        let mut around: Vec<(&str, Ty)> =
            self.scope_chain().flat_map(|scope| &self.scopes[scope].types).map(|(&name, &ty)| (name, ty)).collect();
        around.sort();
        let key = (std::ptr::from_ref(written), around.into_iter().map(|entry| entry.1).collect::<Vec<_>>());
        if let Some(&known) = self.strict.declared.opaque.get(&key) {
            return Ok(known);
        }
        let alias = self.scope_chain().find_map(|scope| {
            self.scopes[scope].names.values().find_map(|binding| match binding {
                &Binding::Element(element) if let TypeMeaning::Alias(decl, _) = self.elements[element].ty => {
                    std::ptr::eq(&decl.ty, written).then_some(decl)
                }
                _ => None,
            })
        });
        let name = alias.map(|decl| {
            let args: Vec<Ty> =
                decl.type_params.iter().filter_map(|param| self.type_parameter(&param.name.name)).collect();
            format!("{}{}", decl.name.name, self.types.show_arguments(&args))
        });
        let base = self.resolve_type(base)?;
        self.refuse_once(base, written.span)?;
        self.types.strict.opaque.push(Opaque { name, base });
        let ty = self.types.strict(StrictType::Opaque(self.types.strict.opaque.len() - 1));
        self.strict.declared.opaque.insert(key, ty);
        Ok(ty)
    }

    pub fn add_default(&mut self, default: &'a Expr, ty: Ty) -> usize {
        self.strict.declared.defaults.insert_full((default, self.scope), (default, ty)).0
    }

    /// Works out the default value of a member, in the scope of its declaration.
    pub fn default_value(&mut self, index: usize) -> Res<Val> {
        let Some((&(_, scope), &(default, ty))) = self.strict.declared.defaults.get_index(index) else {
            return Err(Failed);
        };
        self.on_demand(scope, default.span, |checker| checker.expr_as(default, ty))
    }

    /// Notes that `ty` must be a subtype of `bound`, or with none an error code. That is checked once every `impl`
    /// can be looked at.
    pub fn oblige(&mut self, ty: Ty, bound: Option<Ty>, span: Span) {
        if !self.types.is_open(ty) {
            self.strict.declared.obligations.insert((ty, bound, self.scope, span));
        }
    }

    pub fn check_strict_declarations(&mut self) {
        if !self.types.strict.in_use {
            return;
        }
        let is_checked =
            |file: &&crate::program::File<'a>| file.source.mode == asx_syntax::Mode::Strict && !file.source.standard;
        for (source, scope) in
            self.files.values().filter(is_checked).map(|file| (file.source, file.scope)).collect::<Vec<_>>()
        {
            self.in_scope(scope, |checker| {
                source.statements().iter().for_each(|statement| checker.check_declaration(statement))
            });
        }
        let (mut impls, mut defaults, mut obligations) = (0, 0, 0);
        while !self.start_over && !self.functions.is_abandoned() {
            self.drain();
            if self.check_implementation(impls) {
                impls += 1;
            } else if let Some((&(_, scope), &(_, ty))) = self.strict.declared.defaults.get_index(defaults) {
                // One that is generic, or may name a local variable, is checked where it is used.
                if !self.types.is_open(ty) && self.is_top_level(scope) {
                    let _ = self.speculate(|checker| checker.default_value(defaults));
                }
                defaults += 1;
            } else if let Some(&(ty, bound, scope, span)) = self.strict.declared.obligations.get_index(obligations) {
                let _ = self.in_scope(scope, |checker| match bound {
                    Some(bound) => checker.require_bound(ty, bound, span),
                    None => checker.require_error_code(ty, span),
                });
                obligations += 1;
            } else {
                break;
            }
        }
    }

    fn is_top_level(&self, scope: ScopeId) -> bool {
        let mut chain =
            std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent).map(|scope| &self.scopes[scope]);
        chain.all(|scope| scope.types.is_empty() && (scope.parent.is_none() || scope.names.is_empty()))
    }

    pub fn check_declaration(&mut self, statement: &'a Stmt) {
        self.span = statement.span;
        let (name, params) = match &statement.kind {
            StmtKind::Namespace(decl) => {
                let scope = self.start.namespaces[&std::ptr::from_ref(decl)];
                return self.in_scope(scope, |checker| {
                    decl.body.iter().for_each(|statement| checker.check_declaration(statement))
                });
            }
            StmtKind::Variable(decl) => {
                let names =
                    decl.declarators.iter().flat_map(|declarator| crate::check::bound_names(&declarator.pattern));
                return names.for_each(|name| self.check_value_named(name));
            }
            StmtKind::Function(decl) => return self.check_value_named(&decl.name),
            StmtKind::Struct(decl) => (&decl.name, &decl.type_params),
            StmtKind::Trait(decl) => (&decl.name, &decl.type_params),
            StmtKind::TypeAlias(decl) => (&decl.name, &decl.type_params),
            StmtKind::Class(decl) if !decl.name.name.is_empty() => (&decl.name, &decl.type_params),
            _ => return,
        };
        if params.is_empty()
            && let Ok(ty) = self.named_type(std::slice::from_ref(name), &[], name.span)
        {
            match &statement.kind {
                StmtKind::Trait(_) => self.check_trait(ty),
                StmtKind::Class(_) => self.types.as_class(ty).into_iter().for_each(|class| self.check_methods(class)),
                _ => {}
            }
        }
    }

    fn check_value_named(&mut self, name: &ast::Ident) {
        if let Some(Binding::Element(element)) =
            self.binding_in(self.scope, if name.name.is_empty() { "default" } else { &name.name })
        {
            self.check_element(element, name.span);
        }
    }

    fn check_element(&mut self, element: ElementId, span: Span) {
        match self.elements[element].value {
            Meaning::Function(template) => self.check_function(template),
            Meaning::Variable(variable) if self.is_strict_constant(variable) => drop(self.storage(variable, span)),
            _ => {}
        }
    }

    /// Checks a function that is not generic, and its default arguments.
    pub fn check_function(&mut self, template: Template<'a>) {
        if template.decl.type_params.is_empty()
            && let Ok(instance) = self.instantiate(template, Vec::new(), template.decl.span)
            && let Ok(signature) = self.later(|checker| checker.signature(instance))
            && template.decl.body.is_some()
        {
            let _ = self.later(|checker| checker.callee(instance, &signature.params[..signature.required]));
        }
    }

    fn check_methods(&mut self, class: ClassId) {
        let Some(template) = self.classes.info[class].template.clone() else { return };
        let methods = template.members.values().flat_map(|member| match *member {
            ClassMember::Method(decl) => [Some(decl), None],
            ClassMember::Property(getter, setter) => [getter, setter],
            _ => [None, None],
        });
        for decl in methods.flatten().chain(template.constructor) {
            self.check_function(self.method_template(class, decl));
        }
        for element in self.elements[template.element].members.values().copied().collect::<Vec<_>>() {
            self.check_element(element, template.decl.name.span);
        }
    }
}
