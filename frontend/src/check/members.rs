//! Fields, properties and methods of values.

use crate::prelude::*;
use crate::program::{DispatchKey, Field, Found};

impl<'a> Checker<'a> {
    pub fn member_entity(&mut self, object: &'a Expr, name: &ast::Ident, optional: bool) -> Res<Entity<'a>> {
        let direct = matches!(object.kind, ExprKind::Super);
        let entity = if direct { self.super_entity(object.span)? } else { self.object_entity(object, optional)? };
        if let Entity::Element(element) = entity {
            if let Some(member) = self.member_of(element, &name.name) {
                if let Meaning::Variable(variable) = self.elements[member].value
                    && self.enum_text(variable).is_some()
                {
                    let wide = Some(self.enum_type(element));
                    return Ok(Entity::Value(Val { wide, ..self.read_variable(variable, name.span)? }));
                }
                return Ok(self.element_entity(member));
            }
            let is_value = match &self.elements[element].value {
                Meaning::Builtin(builtin) => crate::builtins::is_constant(builtin),
                meaning => matches!(meaning, Meaning::Function(_)),
            };
            if !is_value {
                return self.fail(name.span, format!("`{}` has no member `{}`", self.excerpt(object.span), name.name));
            }
        }
        let value = self.object_of(entity, optional, object.span)?;
        let value = self.as_typescript(value, None)?;
        let value = if optional { self.strict_short_circuit(value)? } else { value };
        let object = self.receiver(value, object.span)?;
        Ok(Entity::Place(Place::Member { object, name: name.name.as_str().into(), direct }))
    }

    fn super_entity(&mut self, span: Span) -> Res<Entity<'a>> {
        let class = self.scopes[self.scope].class.filter(|&class| self.has_written_base(class));
        if let Some(base) = class.and_then(|class| self.types.classes[class].base) {
            return Ok(Entity::Value(self.this(span)?.retyped(self.types.class(base))));
        }
        let base = match self.lookup_value("this") {
            Some(Binding::Element(class)) => self.base_element(class),
            _ => None,
        };
        base.map_or_else(
            || self.fail(span, "`super` can stand only in a derived class"),
            |base| Ok(Entity::Element(base)),
        )
    }

    /// A value whose members are about to be used.
    pub fn receiver(&mut self, value: Val, span: Span) -> Res<Val> {
        match value.ty {
            // What is caught is nearly always an error.
            Ty::UNKNOWN => self.library_type("Error", &[]).and_then(|error| self.cast(value, error, span)),
            _ if self.frame.ignores_null => self.without_null(value),
            ty if self.types.is_nullable(ty) => {
                let absent = if self.types.has_null(ty) { "null" } else { "undefined" };
                let message = format!("`{}` may be {absent}", self.excerpt(span));
                self.fail_with_help(span, message, "test it first, use `?.`, or write `!` after it")
            }
            _ => Ok(value),
        }
    }

    /// The member of a value that is no union, and the value as an instance of the class that has it.
    pub fn lookup_member(&mut self, object: &Val, name: &str, span: Span) -> Res<(Val, ClassId, Found<'a>)> {
        let wide = object.wide.map(|wide| self.types.non_null(wide)).filter(|&wide| self.is_plain(wide));
        for ty in [self.types.widened(object.ty)].into_iter().chain(wide) {
            if let Some(class) = self.class_of(ty)?
                && let Some(found) = self.find_member(class, name)?
            {
                return Ok((Val { ty, ..object.clone() }, class, found));
            }
        }
        if self.member_index(object.ty, name).is_some() {
            return self.fail(
                span,
                format!("`{}` is a struct, whose members only a `.x` file can change", self.types.show(object.ty)),
            );
        }
        self.fail(span, format!("`{}` has no member `{name}`", self.types.show(object.ty)))
    }

    /// A union as the base class of all its members, if that has the member and none of them narrows its type.
    pub fn shared_base(&mut self, object: &Val, name: &str) -> Res<Val> {
        let object = Val { path: object.path, wide: object.wide, ..self.widen_members(object.clone()) };
        let members = self.types.members(object.ty);
        let Some((&first, rest @ [_, ..])) = members.split_first() else { return Ok(object) };
        let base = rest.iter().try_fold(first, |base, &member| self.types.common_base(base, member));
        let Some((base, class)) = base.and_then(|base| Some((base, self.types.as_class(base)?))) else {
            return Ok(object);
        };
        let declared = self.property_type(base, name)?;
        for member in members {
            if self.property_type(member, name)? != declared {
                return Ok(object);
            }
        }
        Ok(if self.find_member(class, name)?.is_some() { Val { ty: base, ..object } } else { object })
    }

    pub fn has_member(&mut self, ty: Ty, name: &str) -> Res<bool> {
        let Some(class) = self.class_of(ty)? else { return Ok(false) };
        Ok(self.find_member(class, name)?.is_some())
    }

    pub fn read_member(&mut self, object: &Val, name: &Rc<str>, direct: bool, span: Span) -> Res<Val> {
        if let Some(value) = self.strict_read_member(object, name, span)? {
            return Ok(value);
        }
        let object = self.shared_base(object, name)?;
        if self.types.is_union(object.ty) || object.ty == Ty::NEVER {
            let value =
                self.each_member(&object, None, &|checker, member| checker.read_member(&member, name, direct, span))?;
            let mut stored = Some(true);
            for member in self.types.members(object.ty) {
                stored = match self.lookup_member(&self.zero(member), name, span) {
                    Ok((_, _, Found::Field(field))) => stored.map(|readonly| readonly && field.readonly),
                    _ => Some(false).filter(|_| stored.is_some() && !self.is_plain(value.ty)),
                };
            }
            let path = stored.and_then(|readonly| self.member_path(&object, name, readonly));
            return path.map_or(Ok(value.clone()), |path| self.at_path(value, path));
        }
        if let Some(members) = self.tuple_members(object.ty).filter(|_| &**name == "length") {
            return Ok(Val::i32(members.len() as i32));
        }
        let (object, class, found) = self.lookup_member(&object, name, span)?;
        let field = match &found {
            Found::Field(field) => field.clone(),
            &Found::Property(Some(getter), _) => {
                return self.call_template(
                    getter,
                    Some(object),
                    (!direct).then_some(Role::Get),
                    CallSite::of(Vec::new(), span),
                );
            }
            Found::Property(None, _) => return self.fail(span, format!("`{name}` has no getter")),
            &Found::Method(method) => {
                let instance = self.instantiate(method, Vec::new(), span)?;
                return self.function_value(instance);
            }
        };
        self.use_field(&object, &field, span)?;
        let value = match self.is_virtual_field(class, &field, direct) {
            true => self.access_virtually(class, &field, Role::Get, vec![object.clone()])?,
            false => self.get_field(&object, &field),
        };
        let path = self.member_path(&object, name, field.readonly);
        if field.definite || path.is_some_and(|path| self.frame.flow.unassigned.contains(&path)) {
            self.check_assigned(&value);
        }
        path.map_or(Ok(value.clone()), |path| self.at_path(value, path))
    }

    fn is_virtual_field(&self, class: ClassId, field: &Field<'a>, direct: bool) -> bool {
        let overridden =
            !direct && self.may_be_overridden(class) && self.classes.overriding_getters.contains(&*field.name);
        overridden || self.types.classes[field.class].is_interface
    }

    fn access_virtually(&mut self, class: ClassId, field: &Field<'a>, role: Role, args: Vec<Val>) -> Res<Val> {
        let (params, result) = if role == Role::Get { (Vec::new(), field.ty) } else { (vec![field.ty], Ty::VOID) };
        let key = DispatchKey { name: field.name.clone(), role, type_args: Vec::new(), params, rest: false };
        self.call_virtual(class, key, &args, result)
    }

    /// The program may reach an array's storage through two of its fields.
    fn use_field(&mut self, object: &Val, field: &Field<'a>, span: Span) -> Res<()> {
        if field.has_decorator("unsafe") {
            self.unsafe_operation(span)?;
        }
        if !self.in_library() && self.is_library_class(field.class) && matches!(&*field.name, "dataStart" | "buffer") {
            self.note_address_taken(object.ty);
            if field.ty == Ty::USIZE {
                self.hold(object);
            }
        }
        Ok(())
    }

    pub fn assigned_member_type(&mut self, object: &Val, name: &str, span: Span) -> Res<Ty> {
        let object = self.shared_base(object, name)?;
        let mut common = None;
        for member in self.types.members(object.ty) {
            let (_, _, found) = self.lookup_member(&Val { ty: member, ..object.clone() }, name, span)?;
            let template = self.frame.instance.map(|instance| self.functions.instances[instance].template);
            let constructed = template
                .filter(|template| template.decl.kind == ast::FunctionKind::Constructor)
                .and_then(|template| template.class);
            let is_own = |owner: ClassId| constructed.is_some_and(|class| self.types.is_subclass(class, owner));
            if matches!(&found, Found::Field(field) if field.readonly && !is_own(field.class)) && !self.in_library() {
                return self.fail(span, format!("`{name}` is read-only"));
            }
            let ty = self.member_type(&found, Role::Set, span)?;
            common = Some(common.map_or(ty, |common| self.overlap(common, ty)));
        }
        Ok(common.unwrap_or(Ty::NEVER))
    }

    /// Gives the path that now holds the value, if there is one.
    pub fn write_member(
        &mut self,
        object: &Val,
        name: &Rc<str>,
        direct: bool,
        value: &Val,
        span: Span,
    ) -> Res<Option<PathId>> {
        let object = self.shared_base(object, name)?;
        if self.types.is_union(object.ty) || object.ty == Ty::NEVER {
            let write = |checker: &mut Self, member: Val| {
                checker.write_member(&member, name, direct, value, span).map(|_| Val::void())
            };
            return self.each_member(&object, Some(Ty::VOID), &write).map(|_| None);
        }
        let (object, class, found) = self.lookup_member(&object, name, span)?;
        let field = match found {
            Found::Field(field) => field,
            Found::Property(_, Some(setter)) => {
                let site = CallSite::of(vec![Arg::Value(value.clone(), span)], span);
                return self.call_template(setter, Some(object), (!direct).then_some(Role::Set), site).map(|_| None);
            }
            _ => return self.fail(span, format!("`{name}` cannot be assigned")),
        };
        self.use_field(&object, &field, span)?;
        let value = self.convert(value.clone(), field.ty, span)?;
        if self.is_virtual_field(class, &field, direct) {
            self.access_virtually(class, &field, Role::Set, vec![object.clone(), value])?;
        } else {
            self.set_field(&object, &field, &value);
        }
        self.field_written(name);
        if self.is_library_class(field.class) {
            self.element_written();
        }
        Ok(self.member_path(&object, name, field.readonly))
    }

    pub fn get_field(&mut self, object: &Val, field: &Field<'a>) -> Val {
        let object = self.word(object);
        let slots = self.types.slots(field.ty).into_iter().zip(field.index..);
        Val::new(
            field.ty,
            slots
                .map(|(slot, index)| self.emit(OpKind::GetField { class: field.class, field: index }, &[object], slot))
                .collect(),
        )
    }

    pub fn set_field(&mut self, object: &Val, field: &Field<'a>, value: &Val) {
        let object = self.word(object);
        for (word, index) in self.words(value).into_iter().zip(field.index..) {
            self.effect(OpKind::SetField { class: field.class, field: index }, &[object, word]);
        }
    }

    /// Keeps an object alive while the function uses its address. Top-level code never ends, so it keeps only what
    /// its variables hold.
    pub fn hold(&mut self, object: &Val) {
        let is_local = object.path.is_some_and(|path| matches!(self.paths.root(path), super::flow::Step::Local(_)));
        if self.types.is_managed(object.ty) && !object.is_constant() && (!self.frame.is_start || is_local) {
            let word = self.word(object);
            self.effect(OpKind::Hold, &[word]);
        }
    }
}
