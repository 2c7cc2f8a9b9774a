//! Enters declarations into scopes. Nothing is resolved or checked here but that names are distinct.

use super::{ClassTemplate, Export, Initializer, Member};
use crate::check::bound_names;
use crate::prelude::*;
use ast::{ClassMember, FunctionKind, Modifiers};
use indexmap::IndexMap;

/// The decorators that mean something, and what each may stand on. Others are left for other tools.
const DECORATORS: &[(&str, &[&str])] = &[
    ("global", &["variable", "function", "class", "interface", "enum", "namespace", "type"]),
    ("lazy", &["variable", "function", "field", "enum"]),
    ("inline", &["variable", "function", "method", "field", "enum"]),
    ("external", &["variable", "function", "method", "field", "namespace", "class"]),
    ("unsafe", &["function", "method", "field"]),
    ("unmanaged", &["class"]),
    ("final", &["class"]),
    ("operator", &["method"]),
];

impl<'a> Checker<'a> {
    /// Binds a statement of a file or namespace, or a type declaration in a function.
    pub fn bind(&mut self, statement: &'a Stmt) {
        let (scope, file) = (self.scope, self.scopes[self.scope].file);
        match &statement.kind {
            StmtKind::Variable(decl) => self.bind_variables(decl),
            StmtKind::Function(decl) => self.bind_function(&decl.name, decl, &decl.modifiers),
            StmtKind::Class(decl) => self.bind_class(decl),
            StmtKind::Enum(decl) => self.bind_enum(decl),
            StmtKind::Namespace(decl) => {
                let element = self.declare(&decl.name, &decl.modifiers, "namespace");
                let inner = self.member_scope(&decl.name.name, decl.modifiers.declare);
                self.scopes[inner].owner = Some(element);
                self.start.namespaces.insert(decl, inner);
                self.in_scope(inner, |checker| decl.body.iter().for_each(|statement| checker.bind(statement)));
            }
            StmtKind::TypeAlias(decl) => {
                let element = self.declare(&decl.name, &decl.modifiers, "type");
                self.define_type(element, &decl.name, TypeMeaning::Alias(decl, scope));
            }
            StmtKind::Import(import) => {
                let names = import.names.iter().map(|renaming| (&renaming.alias, Some(&renaming.name)));
                for (alias, name) in names.chain(import.namespace.iter().map(|alias| (alias, None))) {
                    if self.scopes[scope].names.insert(&alias.name, Binding::Import(&import.from, name)).is_some() {
                        self.duplicate(alias, None);
                    }
                }
            }
            StmtKind::Export(ast::Export::Names { names, from }) => {
                for ast::Renaming { name, alias } in names {
                    self.export(
                        alias,
                        from.as_ref().map_or(Export::Local(name), |from| Export::Import(from, Some(name))),
                    );
                }
            }
            StmtKind::Export(ast::Export::All { alias: Some(alias), from }) => {
                self.export(alias, Export::Import(from, None))
            }
            StmtKind::Export(ast::Export::All { alias: None, from }) => self.files[file].stars.push(from),
            StmtKind::Module(name) => self.files[file].modules.push((statement.span.start, name)),
            StmtKind::Struct(_) | StmtKind::Trait(_) | StmtKind::Impl(_) => self.bind_strict(statement),
            _ => {}
        }
    }

    fn export(&mut self, name: &'a ast::Ident, export: Export<'a>) {
        match (self.files[self.scopes[self.scope].file].exports.insert(&name.name, export), export) {
            (None, _) => {}
            (Some(Export::Element(old)), Export::Element(new)) if old == new => {}
            _ => drop(self.error(name.span, format!("`{}` is exported twice", name.name))),
        }
    }

    /// The element of this name in the current scope, which is made if it is new.
    pub fn declare(&mut self, name: &'a ast::Ident, modifiers: &'a Modifiers, what: &str) -> ElementId {
        self.check_decorators(modifiers, what);
        let text = if name.name.is_empty() { "default" } else { name.name.as_str() };
        let owner = self.scopes[self.scope].owner;
        let existing = match owner {
            Some(owner) => self.elements[owner].members.get(text).copied().map(Binding::Element),
            None => self.scopes[self.scope].names.get(text).cloned(),
        };
        let element = match existing {
            Some(Binding::Element(element)) => element,
            other => {
                if other.is_some() {
                    self.duplicate(name, None);
                }
                let element = self.new_element(text, Meaning::None);
                self.elements[element].site = Some(self.site(name.span));
                element
            }
        };
        if let Some(owner) = owner {
            self.elements[owner].members.insert(text, element);
        } else {
            self.scopes[self.scope].names.insert(text, Binding::Element(element));
            if modifiers.default {
                let exports = &mut self.files[self.scopes[self.scope].file].exports;
                if exports.insert("default", Export::Element(element)).is_some() {
                    self.error(name.span, "a file can have only one default export");
                }
            } else if modifiers.export {
                self.export(name, Export::Element(element));
            }
        }
        if modifiers.has("global") {
            self.declare_global(text, element);
            self.start.global_declarers.insert(self.scopes[self.scope].file);
        }
        element
    }

    fn check_decorators(&mut self, modifiers: &Modifiers, what: &str) {
        for decorator in &modifiers.decorators {
            let name = decorator.name.split('.').next().unwrap_or_default();
            if DECORATORS.iter().any(|(known, places)| *known == name && !places.contains(&what)) {
                self.error(decorator.span, format!("`@{}` cannot stand on this {what}", decorator.name));
            }
        }
    }

    fn define_value(&mut self, element: ElementId, name: &ast::Ident, value: Meaning<'a>) {
        match self.elements[element].value {
            Meaning::None => self.elements[element].value = value,
            _ => drop(self.duplicate(name, self.elements[element].site)),
        }
    }

    pub fn define_type(&mut self, element: ElementId, name: &ast::Ident, ty: TypeMeaning<'a>) {
        match self.elements[element].ty {
            TypeMeaning::None => self.elements[element].ty = ty,
            _ => drop(self.duplicate(name, self.elements[element].site)),
        }
    }

    /// A scope for the members of a namespace, enum or class.
    fn member_scope(&mut self, name: &str, declare: bool) -> ScopeId {
        let inner = self.child_scope(self.scope);
        let scope = &mut self.scopes[inner];
        scope.prefix = format!("{}{name}.", scope.prefix).into();
        if declare || scope.ambient.is_some() {
            scope.ambient = Some(format!("{}{name}.", scope.ambient.as_deref().unwrap_or_default()).into());
        }
        inner
    }

    /// What a declaration with `@builtin` stands for.
    fn declared_builtin(&mut self, name: &ast::Ident, modifiers: &Modifiers) -> Option<Meaning<'a>> {
        let element = self.builtin(modifiers.decorator("builtin").map(|_| name.name.as_str())?)?;
        Some(self.elements[element].value.clone())
    }

    pub fn bind_function(&mut self, name: &'a ast::Ident, decl: &'a ast::FunctionDecl, modifiers: &'a Modifiers) {
        let _ = self.refuse_suspension(decl);
        let element = self.declare(name, modifiers, "function");
        let function = Meaning::Function(Template { decl, scope: self.scope, class: None });
        let value = self.declared_builtin(name, modifiers).unwrap_or(function);
        self.define_value(element, name, value);
    }

    fn bind_variables(&mut self, decl: &'a ast::VariableDecl) {
        let constant =
            !matches!(decl.kind, ast::VariableKind::Let | ast::VariableKind::Var | ast::VariableKind::LetMut)
                || (self.is_strict() && decl.kind == ast::VariableKind::Let);
        for declarator in &decl.declarators {
            let (ty, init) = match (&declarator.pattern, &declarator.init) {
                (ast::Pattern::Name(name), Some(Expr { kind: ExprKind::Function(function), .. }))
                    if constant && !function.type_params.is_empty() =>
                {
                    self.bind_function(name, function, &decl.modifiers);
                    continue;
                }
                (ast::Pattern::Name(_), init) => {
                    (declarator.ty.as_ref(), init.as_ref().map_or(Initializer::None, Initializer::Expr))
                }
                _ => (None, Initializer::Pattern),
            };
            for name in bound_names(&declarator.pattern) {
                let element = self.declare(name, &decl.modifiers, "variable");
                let variable = self.add_variable(name, &decl.modifiers, ty, init, constant);
                self.variables[variable].definite = declarator.definite;
                let kind = self.qualified_kind(decl.kind, ty);
                self.note_strict_variable(variable, kind);
                let value = self.declared_builtin(name, &decl.modifiers).unwrap_or(Meaning::Variable(variable));
                self.define_value(element, name, value);
            }
        }
    }

    fn bind_enum(&mut self, decl: &'a ast::EnumDecl) {
        let element = self.declare(&decl.name, &decl.modifiers, "enum");
        self.define_value(element, &decl.name, Meaning::Enum { is_const: decl.is_const });
        self.elements[element].ty = TypeMeaning::Enum;
        let inner = self.member_scope(&decl.name.name, false);
        self.scopes[inner].owner = Some(element);
        self.scopes[inner].ambient = None;
        self.in_scope(inner, |checker| {
            let mut previous = None;
            for (name, value) in &decl.members {
                let init = Initializer::Enum { value: value.as_ref(), previous, is_const: decl.is_const };
                let variable = checker.add_variable(name, &decl.modifiers, None, init, true);
                let member = checker.member_element(element, name);
                checker.define_value(member, name, Meaning::Variable(variable));
                previous = Some(variable);
            }
        });
    }

    fn member_element(&mut self, owner: ElementId, name: &'a ast::Ident) -> ElementId {
        if let Some(&member) = self.elements[owner].members.get(name.name.as_str()) {
            return member;
        }
        let member = self.new_element(&name.name, Meaning::None);
        self.elements[member].site = Some(self.site(name.span));
        self.elements[owner].members.insert(&name.name, member);
        member
    }

    fn bind_class(&mut self, decl: &'a ast::ClassDecl) {
        let element = self.declare(&decl.name, &decl.modifiers, if decl.is_interface { "interface" } else { "class" });
        let statics = self.member_scope(&decl.name.name, decl.modifiers.declare);
        self.scopes[statics].names.insert("this", Binding::Element(element));
        self.scopes[statics].class = None;
        let mut class = ClassTemplate {
            decl,
            element,
            scope: self.scope,
            statics,
            members: IndexMap::new(),
            constructor: None,
            operators: Vec::new(),
        };
        self.in_scope(statics, |checker| {
            decl.members.iter().for_each(|member| checker.bind_member(&mut class, member))
        });
        if let Some(TypeExpr { kind: TypeKind::Named { path, .. }, .. }) =
            decl.extends.as_ref().filter(|_| !self.in_library())
        {
            self.classes.extended.extend(path.last().map(|base| base.name.as_str()));
        }
        if !decl.is_interface {
            self.define_value(element, &decl.name, Meaning::Class);
        }
        self.define_type(element, &decl.name, TypeMeaning::Class(Rc::new(class)));
    }

    fn bind_member(&mut self, class: &mut ClassTemplate<'a>, member: &'a ClassMember) {
        match member {
            ClassMember::Field(field) => {
                self.check_decorators(&field.modifiers, "field");
                if field.modifiers.is_static {
                    let init = field.init.as_ref().map_or(Initializer::None, Initializer::Expr);
                    let readonly = field.modifiers.readonly;
                    let variable = self.add_variable(&field.name, &field.modifiers, field.ty.as_ref(), init, readonly);
                    self.variables[variable].definite = field.definite;
                    let member = self.member_element(class.element, &field.name);
                    self.define_value(member, &field.name, Meaning::Variable(variable));
                } else {
                    self.add_member(class, &field.name, Member::Field(field));
                }
            }
            ClassMember::Method(method) => {
                self.check_decorators(&method.modifiers, "method");
                let _ = self.refuse_suspension(method);
                self.bind_operators(class, method);
                match method.kind {
                    FunctionKind::Constructor => self.bind_constructor(class, method),
                    _ if method.modifiers.is_static => self.bind_static_method(class.element, method),
                    FunctionKind::Getter => self.add_member(class, &method.name, Member::Property(Some(method), None)),
                    FunctionKind::Setter => self.add_member(class, &method.name, Member::Property(None, Some(method))),
                    _ => self.add_member(class, &method.name, Member::Method(method)),
                }
                if class.decl.extends.is_some() && !self.in_library() {
                    self.classes.overriding.insert(&method.name.name);
                    self.classes
                        .overriding_getters
                        .extend((method.kind == FunctionKind::Getter).then_some(&*method.name.name));
                }
            }
            ClassMember::IndexSignature { .. } => {}
        }
    }

    fn bind_constructor(&mut self, class: &mut ClassTemplate<'a>, method: &'a ast::FunctionDecl) {
        if class.constructor.replace(method).is_some() {
            self.error(method.name.span, "a class can have only one constructor");
        }
        for param in method.params.iter().filter(|param| param.modifiers.access.is_some() || param.modifiers.readonly) {
            match &param.pattern {
                ast::Pattern::Name(name) => self.add_member(class, name, Member::Parameter(param)),
                _ => drop(self.error(param.span, "a parameter that is a field cannot be destructured")),
            }
        }
    }

    fn bind_static_method(&mut self, owner: ElementId, decl: &'a ast::FunctionDecl) {
        let template = Template { decl, scope: self.scope, class: None };
        let member = self.member_element(owner, &decl.name);
        let value = match (decl.kind, &mut self.elements[member].value) {
            (FunctionKind::Getter, Meaning::Property(free @ None, _))
            | (FunctionKind::Setter, Meaning::Property(_, free @ None)) => return *free = Some(template),
            (FunctionKind::Getter, _) => Meaning::Property(Some(template), None),
            (FunctionKind::Setter, _) => Meaning::Property(None, Some(template)),
            _ => Meaning::Function(template),
        };
        self.define_value(member, &decl.name, value);
    }

    fn add_member(&mut self, class: &mut ClassTemplate<'a>, name: &'a ast::Ident, member: Member<'a>) {
        match (class.members.get_mut(name.name.as_str()), member) {
            (None, _) => drop(class.members.insert(&name.name, member)),
            (Some(Member::Property(free @ None, _)), Member::Property(new @ Some(_), _))
            | (Some(Member::Property(_, free @ None)), Member::Property(_, new @ Some(_))) => *free = new,
            (Some(first), _) => drop(self.duplicate(name, Some(self.site(first.span())))),
        }
    }

    fn bind_operators(&mut self, class: &mut ClassTemplate<'a>, method: &'a ast::FunctionDecl) {
        for decorator in method.modifiers.decorators.iter().filter(|decorator| decorator.name.starts_with("operator")) {
            let [Expr { kind: ExprKind::String(symbol), .. }] = &decorator.args[..] else {
                self.error(decorator.span, "`@operator` takes one string, the operator");
                continue;
            };
            let symbol = String::from_utf16_lossy(symbol);
            let (position, known) = match decorator.name.as_str() {
                "operator" | "operator.binary" => ("", "[] []= {} {}= + - * / % ** & | ^ << >> >>> == != < <= > >="),
                "operator.prefix" => ("prefix", "+ - ! ~ ++ --"),
                "operator.postfix" => ("postfix", "++ --"),
                _ => continue,
            };
            let operator = format!("{position}{symbol}");
            if !known.split(' ').any(|known| known == symbol) {
                self.error(decorator.span, format!("`{symbol}` is not an operator that can be overloaded here"));
            } else if class.operators.iter().any(|other| other.0 == operator) {
                self.error(decorator.span, format!("the operator `{symbol}` is overloaded twice"));
            } else {
                class.operators.push((operator, method));
            }
        }
    }
}
