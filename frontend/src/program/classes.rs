//! Instantiating classes, and finding their members.

use super::dispatch::Dispatch;
use super::{Field, Fields};
use crate::prelude::*;
use crate::types::{Nominal, Notation, OBJECT, VIEW};
use cranelift_entity::PrimaryMap;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

/// How deeply type arguments may nest. Only runaway recursion gets there.
pub const MAX_GENERIC_DEPTH: usize = 64;

/// How many bases a class may have above it.
pub const MAX_INHERITANCE_DEPTH: usize = 500;

/// A class or interface as it is declared.
pub struct ClassTemplate<'a> {
    pub decl: &'a ast::ClassDecl,
    pub element: ElementId,
    pub scope: ScopeId,
    /// The scope of the static members.
    pub statics: ScopeId,
    pub members: IndexMap<&'a str, Member<'a>>,
    pub constructor: Option<&'a ast::FunctionDecl>,
    /// By symbol, which for a unary operator follows `prefix` or `postfix`.
    pub operators: Vec<(String, &'a ast::FunctionDecl)>,
}

#[derive(Clone, Copy)]
pub enum Member<'a> {
    Field(&'a ast::FieldDecl),
    /// A parameter of the constructor that is also a field.
    Parameter(&'a ast::Param),
    Method(&'a ast::FunctionDecl),
    Property(Option<&'a ast::FunctionDecl>, Option<&'a ast::FunctionDecl>),
}

impl<'a> Member<'a> {
    pub fn span(self) -> Span {
        match self {
            Member::Field(field) => field.name.span,
            Member::Parameter(param) => param.pattern.span(),
            Member::Method(decl) => decl.name.span,
            Member::Property(getter, setter) => getter.or(setter).map_or_else(Span::default, |decl| decl.name.span),
        }
    }

    pub fn modifiers(self) -> Option<&'a ast::Modifiers> {
        match self {
            Member::Field(field) => Some(&field.modifiers),
            Member::Parameter(param) => Some(&param.modifiers),
            Member::Method(decl) => Some(&decl.modifiers),
            Member::Property(getter, setter) => getter.or(setter).map(|decl| &decl.modifiers),
        }
    }
}

/// An instance member, as a class has it.
#[derive(Clone)]
pub enum Found<'a> {
    Field(Rc<Field<'a>>),
    Method(Template<'a>),
    Property(Option<Template<'a>>, Option<Template<'a>>),
}

/// How a member is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Call,
    Get,
    Set,
}

pub struct ClassInfo<'a> {
    /// `None` for a class that the checker makes, such as a tuple's.
    pub template: Option<Rc<ClassTemplate<'a>>>,
    /// Binds the type parameters.
    pub scope: ScopeId,
    pub fields: Fields<'a>,
    /// The fields of a recursive object type, until they are resolved.
    pub written_fields: &'a [(ast::Ident, TypeExpr)],
    /// The virtual calls on this class.
    pub dispatches: Vec<Rc<Dispatch>>,
    /// It and those of its descendants that have instances.
    pub instances: Vec<ClassId>,
    pub field_initializer: Option<Option<FuncId>>,
}

/// What identifies a class that the checker makes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Synthetic {
    Tuple(Vec<Ty>),
    Record(Vec<(Rc<str>, Ty)>),
    /// The class of the object literals that implement an interface.
    Literal(ClassId),
    /// A variable that closures share, or a number that is thrown.
    Cell(ir::Type),
    Box(Ty),
}

#[derive(Default)]
pub struct Classes<'a> {
    pub info: PrimaryMap<ClassId, ClassInfo<'a>>,
    instantiations: FxHashMap<(ElementId, Vec<Ty>), Res<ClassId>>,
    pub synthetic: FxHashMap<Synthetic, ClassId>,
    next_runtime_id: u32,
    /// How many classes are having their bases resolved.
    pub resolving_bases: usize,
    /// The names of getters in derived classes. A field of such a name may be overridden.
    pub overriding_getters: FxHashSet<&'a str>,
    /// The names of the methods of derived classes.
    pub overriding: FxHashSet<&'a str>,
    /// The names of the classes that the program's own classes extend.
    pub extended: FxHashSet<&'a str>,
    /// For `instanceof` with a generic class and no type arguments: the function that tests for it.
    pub generic_tests: IndexMap<ElementId, FuncId>,
    /// The program takes the address of an instance of these.
    pub address_taken: IndexSet<ClassId>,
    /// How many classes have been laid out and checked against their bases.
    pub completed: usize,
}

impl<'a> Checker<'a> {
    /// Gives the classes with documented ids those ids.
    pub fn instantiate_core_classes(&mut self) -> Res<()> {
        for name in ["Object", "ArrayBuffer", "String", "ArrayBufferView"] {
            self.library_class(name, &[])?;
        }
        Ok(())
    }

    pub fn class_template(&self, element: ElementId) -> Option<Rc<ClassTemplate<'a>>> {
        if let TypeMeaning::Class(template) = &self.elements[element].ty { Some(template.clone()) } else { None }
    }

    pub fn library_class(&mut self, name: &str, args: &[Ty]) -> Res<ClassId> {
        match self.standard_global(name).and_then(|element| self.class_template(element)) {
            Some(template) => self.instantiate_class(&template, args.to_vec(), self.span),
            None => self.fail(self.span, format!("the standard library has no class `{name}`")),
        }
    }

    pub fn library_type(&mut self, name: &str, args: &[Ty]) -> Res<Ty> {
        let class = self.library_class(name, args)?;
        Ok(self.types.class(class))
    }

    pub fn is_library_class(&self, class: ClassId) -> bool {
        self.classes.info[class].template.as_ref().is_some_and(|template| self.source_of(template.scope).standard)
    }

    /// The standard library's class of this name among `class` and its bases.
    pub fn library_base(&self, class: ClassId, name: &str) -> Option<ClassId> {
        self.types.lineage(class).find(|&base| self.types.classes[base].name == name && self.is_library_class(base))
    }

    /// The type arguments of the standard library's class `name`, if `ty` derives from it.
    pub fn library_arguments(&self, ty: Ty, name: &str) -> Option<Vec<Ty>> {
        let base = self.library_base(self.types.as_class(ty)?, name)?;
        Some(self.types.classes[base].args.clone())
    }

    /// The element type of an `Array` or `StaticArray`.
    pub fn array_element(&self, ty: Ty) -> Option<Ty> {
        self.library_arguments(ty, "Array").or_else(|| self.library_arguments(ty, "StaticArray"))?.first().copied()
    }

    pub fn tuple_members(&self, ty: Ty) -> Option<Vec<Ty>> {
        let class = &self.types.classes[self.types.as_class(ty)?];
        (class.notation == Notation::Tuple).then(|| class.args.clone())
    }

    /// The class whose members a value of the type has.
    pub fn class_of(&mut self, ty: Ty) -> Res<Option<ClassId>> {
        let ty = self.types.widened(ty);
        match *self.types.kind(ty) {
            Kind::Class(class) => Ok(Some(class)),
            Kind::Function(_) => self.library_class("Function", &[ty]).map(Some),
            Kind::Bool | Kind::Int(_) | Kind::Float(_) => {
                let name = self.types.show(ty);
                self.library_class(&(name[..1].to_uppercase() + &name[1..]), &[]).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Adds a class with no fields yet. A managed one derives from `Object`.
    pub fn add_class(&mut self, name: String, mut nominal: Nominal) -> ClassId {
        let is_root = self.module.classes.is_empty();
        nominal.base = (!nominal.unmanaged && !is_root).then(|| ClassId::from_u32(OBJECT));
        let runtime_id = (!nominal.unmanaged).then_some(self.classes.next_runtime_id);
        self.classes.next_runtime_id += u32::from(runtime_id.is_some());
        let name = self.unique_name(name);
        let class = self.module.classes.push(ir::Class {
            name,
            runtime_id,
            base: nominal.base,
            interfaces: Vec::new(),
            size: 0,
            fields: Vec::new(),
            shape: ir::Shape::Opaque,
            aliasing: ir::Aliasing::Private,
            instantiated: false,
            visitor: None,
            type_flags: 0,
        });
        self.types.classes[class] = nominal;
        self.classes.info.push(ClassInfo {
            template: None,
            scope: self.scope,
            fields: Fields::default(),
            written_fields: &[],
            dispatches: Vec::new(),
            instances: Vec::new(),
            field_initializer: None,
        })
    }

    pub fn check_generic_depth(&mut self, args: &[Ty], span: Span) -> Res<()> {
        if args.iter().any(|&ty| self.types.is_deeper_than(ty, MAX_GENERIC_DEPTH)) {
            self.functions.abandon();
            return self.fail(span, format!("generic instantiation is more than {MAX_GENERIC_DEPTH} levels deep"));
        }
        Ok(())
    }

    pub fn instantiate_class(&mut self, template: &Rc<ClassTemplate<'a>>, args: Vec<Ty>, span: Span) -> Res<ClassId> {
        let key = (template.element, args);
        if let Some(&known) = self.classes.instantiations.get(&key) {
            return known;
        }
        let (decl, args) = (template.decl, &key.1);
        self.check_generic_depth(args, span)?;
        let name =
            format!("{}{}{}", self.scopes[template.scope].prefix, decl.name.name, self.types.show_arguments(args));
        let nominal = Nominal {
            name: decl.name.name.clone(),
            args: args.clone(),
            is_interface: decl.is_interface,
            unmanaged: decl.modifiers.has("unmanaged"),
            standard: self.source_of(template.scope).standard,
            ..Nominal::default()
        };
        let class = self.add_class(name, nominal);
        let ty = self.types.class(class);
        let scope = self.generic_scope(template.scope, &decl.type_params, args);
        let ambient =
            self.scopes[template.statics].ambient.as_deref().map(|name| format!("{}#", name.trim_end_matches('.')));
        let members = &mut self.scopes[scope];
        members.types.insert("this", ty);
        members.names.insert("this", Binding::Absent);
        members.class = Some(class);
        members.prefix = format!("{}#", self.module.classes[class].name).into();
        members.ambient = ambient.map(Rc::from);
        let info = &mut self.classes.info[class];
        (info.template, info.scope) = (Some(template.clone()), scope);
        self.classes.instantiations.insert(key.clone(), Ok(class));
        self.classes.resolving_bases += 1;
        let result =
            self.on_demand(scope, decl.name.span, |checker| checker.resolve_bases(class, decl)).map(|()| class);
        self.classes.resolving_bases -= 1;
        self.classes.instantiations.insert(key, result);
        result
    }

    fn resolve_bases(&mut self, class: ClassId, decl: &'a ast::ClassDecl) -> Res<()> {
        let written = decl.extends.iter().map(|ty| (ty, false)).chain(decl.implements.iter().map(|ty| (ty, true)));
        for (written, interface) in written {
            let ty = self.resolve_type(written)?;
            let Some(base) = self.types.as_class(ty).filter(|&base| self.types.classes[base].is_interface == interface)
            else {
                let wanted = if interface { "an interface" } else { "a class" };
                return self.fail(written.span, format!("`{}` is not {wanted}", self.types.show(ty)));
            };
            if self.types.ancestors(base).contains(&class) {
                return self.fail(written.span, format!("`{}` derives from itself", decl.name.name));
            }
            if self.types.classes[base].unmanaged != self.types.classes[class].unmanaged {
                return self.fail(written.span, "managed and unmanaged classes cannot derive from each other");
            }
            if interface {
                self.types.classes[class].interfaces.push(base);
            } else {
                self.set_base(class, base);
            }
        }
        Ok(())
    }

    pub fn set_base(&mut self, class: ClassId, base: ClassId) {
        self.types.classes[class].base = Some(base);
        self.module.classes[class].base = Some(base);
    }

    /// The class that a class declaration extends, whatever its type arguments.
    pub fn base_element(&mut self, element: ElementId) -> Option<ElementId> {
        let template = self.class_template(element)?;
        self.in_scope(template.scope, |checker| checker.named_class(template.decl.extends.as_ref()?))
            .map(|base| base.element)
    }

    /// The bases of a class declaration, nearest first. In a cycle it is the last of them itself.
    pub fn base_elements(&mut self, element: ElementId) -> Vec<ElementId> {
        let mut bases = Vec::new();
        while let Some(base) = self
            .base_element(bases.last().copied().unwrap_or(element))
            .filter(|base| bases.len() <= MAX_INHERITANCE_DEPTH && !bases.contains(base))
        {
            bases.push(base);
        }
        bases
    }

    pub fn declared_member(&self, class: ClassId, name: &str) -> Option<Member<'a>> {
        self.classes.info[class].template.as_ref()?.members.get(name).copied()
    }

    pub fn method_template(&self, class: ClassId, decl: &'a ast::FunctionDecl) -> Template<'a> {
        Template { decl, scope: self.classes.info[class].scope, class: Some(class) }
    }

    /// The instance member `name` of a class, its bases or its interfaces.
    pub fn find_member(&mut self, class: ClassId, name: &str) -> Res<Option<Found<'a>>> {
        let (mut getter, mut setter) = (None, None);
        for owner in self.types.ancestors(class) {
            let is_interface = self.types.classes[owner].is_interface;
            let partial = getter.is_some() || setter.is_some();
            if partial && is_interface != self.types.classes[class].is_interface {
                continue;
            }
            let made_by_checker = self.classes.info[owner].template.is_none();
            match self.declared_member(owner, name) {
                Some(Member::Property(get, set)) => {
                    getter = getter.or(get.map(|decl| self.method_template(owner, decl)));
                    setter = setter.or(set.map(|decl| self.method_template(owner, decl)));
                }
                Some(_) if partial => break,
                Some(Member::Method(decl)) => return Ok(Some(Found::Method(self.method_template(owner, decl)))),
                None if !made_by_checker => {}
                _ => {
                    if let Some(field) = self.field(owner, name)? {
                        return Ok(Some(Found::Field(field)));
                    }
                }
            }
        }
        Ok((getter.is_some() || setter.is_some()).then_some(Found::Property(getter, setter)))
    }

    /// The overload of an operator that `ty` has or inherits.
    pub fn find_operator(&mut self, ty: Ty, operator: &str) -> Option<Template<'a>> {
        let class = self.types.as_class(self.types.widened(self.types.sole(ty)))?;
        let (owner, template, decl) = self.types.ancestors(class).into_iter().find_map(|owner| {
            let template = self.classes.info[owner].template.as_ref()?;
            Some((owner, template, template.operators.iter().find(|entry| entry.0 == operator)?.1))
        })?;
        let method = self.method_template(owner, decl);
        Some(match (decl.modifiers.is_static, template.decl.type_params.is_empty()) {
            (false, _) => method,
            (true, true) => Template { decl, scope: template.statics, class: None },
            (true, false) => Template { class: None, ..method },
        })
    }

    pub fn is_view(&self, class: ClassId) -> bool {
        self.types.is_subclass(class, ClassId::from_u32(VIEW))
    }
}
