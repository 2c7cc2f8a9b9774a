//! The fields of classes, laid out as in C, and the classes that the checker makes itself.

use super::{Found, Member, Synthetic};
use crate::prelude::*;
use crate::types::{Nominal, Notation};
use indexmap::IndexMap;

pub struct Field<'a> {
    pub name: Rc<str>,
    pub ty: Ty,
    /// The class that has the storage, and the number there of the first slot.
    pub class: ClassId,
    pub index: u32,
    pub offset: u32,
    pub readonly: bool,
    /// `field!: T`
    pub definite: bool,
    /// The class that declares it last. That may be a subclass of `class`.
    pub owner: ClassId,
    pub member: Option<Member<'a>>,
}

impl<'a> Field<'a> {
    pub fn initializer(&self) -> Option<&'a Expr> {
        if let Some(Member::Field(decl)) = self.member { decl.init.as_ref() } else { None }
    }

    pub fn has_decorator(&self, name: &str) -> bool {
        self.member.and_then(Member::modifiers).is_some_and(|modifiers| modifiers.has(name))
    }
}

#[derive(Default)]
pub struct Fields<'a> {
    /// Inherited ones first.
    by_name: IndexMap<Rc<str>, Rc<Field<'a>>>,
    progress: Progress,
}

#[derive(Clone, Copy, Default)]
enum Progress {
    #[default]
    Waiting,
    Running,
    Done(Res<()>),
}

impl<'a> Checker<'a> {
    /// While a class is laid out, the initializer of a field whose type is inferred may use the fields before it.
    pub fn field(&mut self, class: ClassId, name: &str) -> Res<Option<Rc<Field<'a>>>> {
        let fields = &self.classes.info[class].fields;
        if !matches!(fields.progress, Progress::Running) || !fields.by_name.contains_key(name) {
            self.lay_out(class)?;
        }
        Ok(self.classes.info[class].fields.by_name.get(name).cloned())
    }

    pub fn fields(&mut self, class: ClassId) -> Res<Vec<Rc<Field<'a>>>> {
        self.lay_out(class)?;
        Ok(self.classes.info[class].fields.by_name.values().cloned().collect())
    }

    pub fn lay_out(&mut self, class: ClassId) -> Res<()> {
        let info = &mut self.classes.info[class];
        let Some(template) = info.template.clone() else {
            let (scope, written) = (info.scope, std::mem::take(&mut info.written_fields));
            return written.iter().try_for_each(|(name, ty)| {
                self.on_demand(scope, name.span, |checker| {
                    checker
                        .value_type(ty)
                        .and_then(|ty| checker.add_field(class, name.name.as_str().into(), ty))
                        .map(drop)
                })
            });
        };
        match info.fields.progress {
            Progress::Done(result) => return result,
            Progress::Running => {
                let message = format!("the type of a field of `{}` depends on itself", template.decl.name.name);
                return self.fail_with_help(self.span, message, "give the field a type");
            }
            Progress::Waiting => info.fields.progress = Progress::Running,
        }
        let scope = info.scope;
        let result = self.on_demand(scope, template.decl.name.span, |checker| {
            if let Some(base) = checker.types.classes[class].base {
                checker.lay_out(base)?;
                checker.classes.info[class].fields.by_name = checker.classes.info[base].fields.by_name.clone();
                checker.module.classes[class].size = checker.module.classes[base].size;
            }
            let parameters = template.members.iter().filter(|entry| matches!(entry.1, Member::Parameter(_)));
            let fields = template.members.iter().filter(|entry| matches!(entry.1, Member::Field(_)));
            let mut members: Vec<_> = parameters.chain(fields).collect();
            members.sort_by_key(|entry| entry.1.span().start);
            let results: Vec<_> =
                members.into_iter().map(|(name, &member)| checker.declare_field(class, name, member)).collect();
            results.into_iter().collect()
        });
        self.classes.info[class].fields.progress = Progress::Done(result);
        result
    }

    fn declare_field(&mut self, class: ClassId, name: &str, member: Member<'a>) -> Res<()> {
        let span = member.span();
        self.span = span;
        let (written, init, optional, definite, readonly) = match member {
            Member::Field(decl) => (&decl.ty, &decl.init, decl.optional, decl.definite, decl.modifiers.readonly),
            Member::Parameter(decl) => (&decl.ty, &decl.default, decl.optional, false, decl.modifiers.readonly),
            _ => return Ok(()),
        };
        let inherited = self.classes.info[class].fields.by_name.get(name).cloned();
        let mut ty = match (written, init) {
            (Some(ty), _) => self.value_type(ty)?,
            (None, Some(init)) if inherited.is_none() || readonly || matches!(init.kind, ExprKind::AsConst(_)) => {
                self.inferred_field_type(class, init, readonly && matches!(member, Member::Field(_)))?
            }
            _ => match &inherited {
                Some(inherited) => inherited.ty,
                None => return self.fail(span, format!("`{name}` needs a type")),
            },
        };
        if optional {
            ty = self.types.or_undefined(ty);
        }
        let (storage, index, offset) = match inherited {
            Some(base) if self.types.is_same_form(ty, base.ty) => (base.class, base.index, base.offset),
            Some(base) => {
                let (new, old) = (self.types.show(ty), self.types.show(base.ty));
                return self.fail(span, format!("`{name}` is `{new}` here, but `{old}` in the base class"));
            }
            None if self.types.classes[class].is_interface => (class, 0, 0),
            None => self.add_storage(class, name, ty, span).map(|(index, offset)| (class, index, offset))?,
        };
        let name: Rc<str> = name.into();
        let member = Some(member);
        let field =
            Field { name: name.clone(), ty, class: storage, index, offset, readonly, definite, owner: class, member };
        self.classes.info[class].fields.by_name.insert(name, Rc::new(field));
        Ok(())
    }

    fn inferred_field_type(&mut self, class: ClassId, init: &'a Expr, readonly: bool) -> Res<Ty> {
        if readonly && matches!(init.kind, ExprKind::String(_) | ExprKind::Bool(_)) {
            return self.literal_type(init);
        }
        let scope = self.child_scope(self.scope);
        let this = Val::constant(self.types.class(class), Const::NULL);
        self.scopes[scope].names.insert("this", Binding::Constant(this));
        match self.in_scope(scope, |checker| checker.foreseen_type(init, false))? {
            Some(ty) => Ok(ty),
            None => self.fail(init.span, "this field needs a type"),
        }
    }

    /// Appends room for a value to the class. Gives the number of its first slot, and its offset.
    pub fn add_storage(&mut self, class: ClassId, name: &str, ty: Ty, span: Span) -> Res<(u32, u32)> {
        let layout = self.memory_layout(ty, span)?;
        let source_type = self.source_type(ty);
        let class = &mut self.module.classes[class];
        let (index, start) = (class.fields.len() as u32, class.size.next_multiple_of(layout.alignment));
        for (slot, &(offset, access)) in layout.slots.iter().enumerate() {
            let (name, ty) = match source_type.filter(|_| layout.slots.len() == 1) {
                Some(ty) => (name.into(), ty),
                None => (format!("{name}.{slot}"), super::host::slot_type(access)),
            };
            class.fields.push(ir::Field { name, offset: start + offset, access, ty });
        }
        class.size = start + layout.size;
        Ok((index, start))
    }

    pub fn memory_layout(&mut self, ty: Ty, span: Span) -> Res<crate::types::Layout> {
        match self.types.layout(ty) {
            Some(layout) => Ok(layout),
            None => self.fail(span, format!("`{}` cannot be stored in memory", self.types.show(ty))),
        }
    }

    /// Adds a field to a class that the checker makes.
    pub fn add_field(&mut self, class: ClassId, name: Rc<str>, ty: Ty) -> Res<Rc<Field<'a>>> {
        let (index, offset) = self.add_storage(class, &name, ty, self.span)?;
        let (readonly, definite, member) = (false, false, None);
        let field =
            Rc::new(Field { name: name.clone(), ty, class, index, offset, readonly, definite, owner: class, member });
        self.classes.info[class].fields.by_name.insert(name, field.clone());
        Ok(field)
    }

    pub fn synthetic_class(&mut self, mut key: Synthetic) -> Res<ClassId> {
        // The order in which an object type lists its fields does not matter. The first one seen sets the layout.
        let written = key.clone();
        if let Synthetic::Record(fields) = &mut key {
            fields.sort();
        }
        if let Some(&class) = self.classes.synthetic.get(&key) {
            return Ok(class);
        }
        let mut nominal = Nominal::default();
        let fields: Vec<(Rc<str>, Ty)> = match written {
            Synthetic::Tuple(members) => {
                (nominal.notation, nominal.args) = (Notation::Tuple, members.clone());
                members.into_iter().enumerate().map(|(index, ty)| (index.to_string().into(), ty)).collect()
            }
            Synthetic::Record(fields) => {
                let (names, types) = fields.iter().cloned().unzip();
                (nominal.notation, nominal.args) = (Notation::Record(names), types);
                fields
            }
            Synthetic::Literal(interface) => {
                let declared = &self.types.classes[interface];
                (nominal.name, nominal.args) = (declared.name.clone(), declared.args.clone());
                nominal.interfaces.push(interface);
                self.interface_fields(interface)?
            }
            Synthetic::Cell(slot) => {
                nominal.name = "~cell".into();
                let carriers = [Ty::I32, Ty::I64, Ty::F32, Ty::F64, Ty::V128];
                let ty = carriers.into_iter().find(|&ty| self.types.slots(ty)[0] == slot);
                vec![("value".into(), ty.unwrap_or_else(|| self.types.nullable(Ty::OBJECT)))]
            }
            Synthetic::Box(ty) => {
                (nominal.name, nominal.args) = ("~box".into(), vec![ty]);
                vec![("value".into(), ty)]
            }
        };
        self.check_generic_depth(&nominal.args, self.span)?;
        let class = self.add_class(String::new(), nominal);
        let ty = self.types.class(class);
        let literal = if matches!(key, Synthetic::Literal(_)) { "~literal" } else { "" };
        self.module.classes[class].name = self.unique_name(self.types.show(ty) + literal);
        if !self.types.is_open(ty) {
            for (name, ty) in fields {
                self.add_field(class, name, ty)?;
            }
        }
        self.classes.synthetic.insert(key, class);
        Ok(class)
    }

    pub fn synthetic_type(&mut self, key: Synthetic) -> Res<Ty> {
        let class = self.synthetic_class(key)?;
        Ok(self.types.class(class))
    }

    /// What an object literal must hold to implement an interface. A method becomes a field with a function.
    pub fn interface_fields(&mut self, interface: ClassId) -> Res<Vec<(Rc<str>, Ty)>> {
        let mut fields: IndexMap<Rc<str>, Ty> = IndexMap::new();
        let owners =
            self.types.ancestors(interface).into_iter().filter(|&owner| self.types.classes[owner].is_interface);
        let templates: Vec<_> = owners.rev().filter_map(|owner| self.classes.info[owner].template.clone()).collect();
        for &name in templates.iter().flat_map(|template| template.members.keys()) {
            let ty = match self.find_member(interface, name)? {
                Some(Found::Method(method)) => {
                    let instance = self.instantiate(method, Vec::new(), self.span)?;
                    let signature = Signature { this: None, ..(*self.signature(instance)?).clone() };
                    self.types.function(signature)
                }
                Some(found) => self.member_type(&found, Role::Get, self.span)?,
                None => continue,
            };
            fields.insert(name.into(), ty);
        }
        Ok(fields.into_iter().collect())
    }

    /// The type of what a field or property gives or takes.
    pub fn member_type(&mut self, found: &Found<'a>, role: Role, span: Span) -> Res<Ty> {
        let accessor = match (found, role) {
            (Found::Field(field), _) => return Ok(field.ty),
            (&Found::Property(getter, _), Role::Get) => getter,
            (&Found::Property(_, setter), _) => setter,
            (Found::Method(method), _) => return self.fail(span, format!("`{}` is a method", method.decl.name.name)),
        };
        let Some(accessor) = accessor else {
            let missing = if role == Role::Get { "getter" } else { "setter" };
            return self.fail(span, format!("`{}` has no {missing}", self.excerpt(span)));
        };
        let instance = self.instantiate(accessor, Vec::new(), span)?;
        let signature = self.signature(instance)?;
        match (role, &signature.params[..]) {
            (Role::Get, []) => Ok(signature.result),
            (Role::Set, &[ty]) => Ok(ty),
            _ => Err(self.error_in(
                accessor.scope,
                accessor.decl.name.span,
                "a getter takes no parameter, and a setter one",
            )),
        }
    }
}
