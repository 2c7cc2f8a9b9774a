//! `new`, `super(…)` and object literals.

use super::infer::Inference;
use super::object_spread::spread_of;
use crate::prelude::*;
use crate::program::{Found, Member, Synthetic};
use crate::types::Notation;

/// `null` or `undefined`, under any casts.
fn is_nothing(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Cast { operand, .. } | ExprKind::Paren(operand) | ExprKind::NonNull(operand) => is_nothing(operand),
        kind => matches!(kind, ExprKind::Null) || super::absence::is_undefined(expr),
    }
}

impl<'a> Checker<'a> {
    pub fn new_expression(&mut self, written: &'a TypeExpr, mut site: CallSite<'a>) -> Res<Val> {
        let bare = matches!(&written.kind, TypeKind::Named { path, args } if args.is_empty()
            && matches!(self.type_element(path), Ok(Some(element)) if matches!(self.elements[element].ty, TypeMeaning::Class(_))));
        if let [Arg::Expr(source)] = site.args[..]
            && let Some(class) = self.named_class(written).filter(|class| self.source_of(class.scope).standard)
            && let name @ ("Map" | "Set") = class.decl.name.name.as_str()
        {
            let wanted = site.context.map(|ty| self.types.sole(ty));
            let wanted = wanted.filter(|&ty| self.library_arguments(ty, name).is_some() && !self.types.is_open(ty));
            let ty = if bare { wanted } else { Some(self.resolve_type(written)?) };
            return self.table_of_elements(name, ty, source);
        }
        let Some(template) = self.named_class(written).filter(|template| bare && !template.decl.type_params.is_empty())
        else {
            let ty = self.resolve_type(written)?;
            return self.new_instance(ty, site);
        };
        let context = site.context.filter(|&ty| !self.types.is_open(ty)).unwrap_or(Ty::NEVER);
        let is_exact = |&member: &Ty| {
            let class = self.types.as_class(member).and_then(|class| self.classes.info[class].template.as_ref());
            class.is_some_and(|class| class.element == template.element)
        };
        if let Some(ty) = self.types.members(context).into_iter().find(is_exact) {
            return self.new_instance(ty, site);
        }
        let mut inference = Inference::new(&template.decl.type_params, template.scope);
        self.infer_from_bases(&mut inference, template.decl, context);
        if template.decl.type_params.iter().any(|param| param.default.is_none()) {
            self.infer_from_constructor(&mut inference, &template, &mut site)?;
        }
        let args = self.inferred(inference, &template.decl.name.name, written.span)?;
        let class = self.instantiate_class(&template, args, written.span)?;
        let ty = self.types.class(class);
        self.new_instance(ty, site)
    }

    pub fn new_instance(&mut self, ty: Ty, site: CallSite<'a>) -> Res<Val> {
        let class = self.instantiable(ty, site.span)?;
        let args = self.constructor_arguments(class, site)?;
        self.construct(class, args)
    }

    fn instantiable(&mut self, ty: Ty, span: Span) -> Res<ClassId> {
        let class = self.types.as_class(ty);
        let problem = match class.map(|class| (class, self.classes.info[class].template.as_ref())) {
            None => "is not a class",
            Some((_, Some(template))) if template.decl.is_interface => {
                "is an interface, so it has no instances of its own"
            }
            Some((_, Some(template))) if template.decl.modifiers.is_abstract => {
                "is abstract, so it has no instances of its own"
            }
            Some((class, _)) if self.types.classes[class].unmanaged => {
                return self.unsafe_operation(span).map(|()| class);
            }
            Some((class, _)) => return Ok(class),
        };
        self.fail(span, format!("`{}` {problem}", self.types.show(ty)))
    }

    fn constructor_arguments(&mut self, class: ClassId, site: CallSite<'a>) -> Res<Vec<Val>> {
        self.span = site.span;
        let signature = match self.constructor_of(class) {
            Some(constructor) => {
                self.instantiate(constructor, Vec::new(), site.span).and_then(|instance| self.signature(instance))?
            }
            None => Rc::new(Signature::plain(Vec::new(), Ty::VOID)),
        };
        self.strict.callee = self.constructor_of(class);
        self.arguments(&signature, site.args, site.span)
    }

    pub fn super_call(&mut self, site: CallSite<'a>) -> Res<Val> {
        let span = site.span;
        let constructed = self.constructed().filter(|&(class, _)| self.has_written_base(class));
        let Some(((class, this), base)) = constructed.and_then(|own| Some((own, self.types.classes[own.0].base?)))
        else {
            return self.fail(span, "`super(…)` can stand only in the constructor of a derived class");
        };
        let args = self.constructor_arguments(base, site);
        let super::Local { path, ty, .. } = self.locals[this];
        self.assigned(path, ty, ty);
        let object = self.read_local(this, span)?;
        let object = self.run_constructor(base, object, args?)?;
        if self.has_factory(base) {
            self.write_local(this, &object)?;
        }
        self.initialize_own_part(class).map(|()| Val::void())
    }

    /// An instance of a class that the checker makes, with a value for each field.
    pub fn synthetic_object(&mut self, key: Synthetic, values: Vec<Val>) -> Res<Val> {
        let names: Vec<Rc<str>> = if let Synthetic::Record(fields) = &key {
            fields.iter().map(|field| field.0.clone()).collect()
        } else {
            Vec::new()
        };
        let class = self.synthetic_class(key)?;
        let (object, mut fields) = (self.allocate(class)?, self.fields(class)?);
        fields.sort_by_key(|field| names.iter().position(|name| *name == field.name));
        fields.iter().zip(&values).for_each(|(field, value)| self.set_field(&object, field, value));
        Ok(object)
    }

    pub fn object_literal(&mut self, properties: &'a [ast::Property], context: Option<Ty>, span: Span) -> Res<Val> {
        for (index, property) in properties.iter().enumerate().filter(|entry| spread_of(entry.1).is_none()) {
            if let Some(first) = properties[..index].iter().find(|other| other.name.name == property.name.name) {
                return Err(self.duplicate(&property.name, Some(self.site(first.name.span))));
            }
        }
        let mut ty = self.literal_class(properties, context)?;
        let mut spread = None;
        if properties.iter().any(|property| spread_of(property).is_some()) {
            ty = if ty.is_some() { ty } else { self.spread_context(properties)? };
            spread = Some(self.spread_members(properties, ty)?);
        }
        let ty = match (ty, &spread) {
            (Some(ty), _) => ty,
            (None, Some(members)) => {
                return self.record_of(members.iter().map(|(name, it)| (name.clone(), it.0.clone())));
            }
            (None, None) => return self.record_literal(properties, context),
        };
        let class = match self.types.as_class(ty).filter(|&class| self.types.classes[class].is_interface) {
            Some(interface) => self.synthetic_class(Synthetic::Literal(interface))?,
            None => self.instantiable(ty, span)?,
        };
        if self.constructor_of(class).is_some() {
            let message = format!("`{}` has a constructor, so an object literal cannot make one", self.types.show(ty));
            return self.fail_with_help(span, message, "use `new`");
        }
        self.span = span;
        let (object, mut result) = (self.allocate(class)?, Ok(()));
        for field in self.fields(class)? {
            let access = field.member.and_then(Member::modifiers).and_then(|modifiers| modifiers.access);
            if access.is_some_and(|access| access != ast::Access::Public) {
                result = self.fail(
                    span,
                    format!(
                        "`{}` is not public, so an object literal cannot make a `{}`",
                        field.name,
                        self.types.show(ty)
                    ),
                );
            } else if let Some((value, span)) = spread.as_ref().and_then(|members| members.get(&field.name)).cloned() {
                let value = self.convert(value, field.ty, span);
                result = result.and(value.map(|value| self.set_field(&object, &field, &value)));
            } else if !properties.iter().any(|property| property.name.name == *field.name) {
                // `asc` lets a number of a class start as zero.
                let is_needed = match field.member {
                    Some(_) => self.needs_initializer(field.ty) && !self.is_step(ty),
                    None => !self.types.is_nullable(field.ty),
                };
                let is_missing = field.initializer().is_none() && is_needed && !field.definite;
                let omitted = if is_missing {
                    self.fail(span, format!("the field `{}` is missing", field.name))
                } else {
                    self.initialize_field(&field, &object)
                };
                result = result.and(omitted);
            }
        }
        let written = properties.iter().filter(|_| spread.is_none());
        written.fold(result, |result, property| result.and(self.literal_property(&object, property)))?;
        Ok(object.retyped(ty))
    }

    /// Whether it is an `IteratorResult`, which needs no value once it is done.
    fn is_step(&self, ty: Ty) -> bool {
        self.library_arguments(ty, "IteratorResult").is_some()
    }

    fn literal_property(&mut self, object: &Val, property: &'a ast::Property) -> Res<()> {
        let ast::Ident { name, span } = &property.name;
        let (_, _, found) = self.lookup_member(object, name, *span)?;
        let ty = self.member_type(&found, Role::Set, *span)?;
        if self.is_step(object.ty) && is_nothing(&property.value) && !self.types.is_nullable(ty) {
            return Ok(());
        }
        let value = self.expr_as(&property.value, ty)?;
        match found {
            Found::Field(field) => self.set_field(object, &field, &value),
            _ => drop(self.write_member(object, &name.as_str().into(), true, &value, *span)?),
        }
        Ok(())
    }

    /// The class or interface that the context asks for. Among several, the names and the constants decide.
    fn literal_class(&mut self, properties: &'a [ast::Property], context: Option<Ty>) -> Res<Option<Ty>> {
        let mut candidates = self.types.members(context.unwrap_or(Ty::NEVER));
        candidates.retain(|ty| {
            let class = self.types.as_class(*ty).filter(|&class| self.types.classes[class].notation != Notation::Tuple);
            class.is_some()
                && self.array_element(*ty).is_none()
                && ![Ty::OBJECT, Ty::STRING].contains(ty)
                && !self.types.is_open(*ty)
        });
        let mut best = None;
        for &ty in candidates.iter().filter(|_| candidates.len() > 1) {
            let mut fits = true;
            for property in properties {
                if let Some(source) = spread_of(property) {
                    let from = self.speculate(|checker| checker.expr(source, None))?.ty;
                    for name in self.spread_names(from, source.span)? {
                        let types = self.property_type(from, &name)?.zip(self.property_type(ty, &name)?);
                        fits &= types.is_none_or(|(given, wanted)| self.types.is_assignable(given, wanted))
                            || properties.iter().any(|other| other.name.name == *name);
                    }
                    continue;
                }
                fits = fits
                    && match self.property_type(ty, &property.name.name)? {
                        Some(field) if !self.is_plain(field) => {
                            self.attempt(|checker| checker.expr_as(&property.value, field)).is_some()
                        }
                        Some(field) => self.may_be_field(&property.value, field),
                        None => self.has_member(ty, &property.name.name)?,
                    };
            }
            let size =
                self.types.as_class(ty).map(|class| self.fields(class)).transpose()?.map_or(0, |fields| fields.len());
            if fits && best.is_none_or(|(smallest, _)| size < smallest) {
                best = Some((size, ty));
            }
        }
        Ok(best.map(|best| best.1).or(candidates.first().copied()))
    }

    /// Whether the value suits a field of the type. Literals that nest are not looked into, which would take too long.
    fn may_be_field(&mut self, value: &'a Expr, ty: Ty) -> bool {
        let nests = matches!(value.kind, ExprKind::Object(_) | ExprKind::Array(_) | ExprKind::Function(_));
        let is_cheap = matches!(
            value.kind,
            ExprKind::Name(_) | ExprKind::String(_) | ExprKind::Template { .. } | ExprKind::Member { .. }
        ) || super::literals::is_number_literal(value);
        if nests {
            !ty.is_number() && ty != Ty::STRING
        } else {
            !is_cheap || self.attempt(|checker| checker.expr_as(value, ty)).is_some()
        }
    }

    /// The type of a member in a context whose type arguments are still being inferred.
    fn open_member(&mut self, context: Option<Ty>, name: &str) -> Option<Ty> {
        let class = self.types.as_class(self.types.sole(context?))?;
        if let Notation::Record(names) = &self.types.classes[class].notation {
            return Some(self.types.classes[class].args[names.iter().position(|own| **own == *name)?]);
        }
        let scope = self.classes.info[class].scope;
        match self.declared_member(class, name)? {
            Member::Field(field) => self.in_scope(scope, |checker| {
                checker.attempt(|checker| checker.resolve_type(field.ty.as_ref().ok_or(Failed)?))
            }),
            Member::Method(decl) if decl.type_params.is_empty() => {
                let instance = self.add_instance(Template { decl, scope, class: None }, Vec::new(), None);
                let signature =
                    self.in_scope(scope, |checker| checker.attempt(|checker| checker.declared_signature(instance)))?;
                Some(self.types.function(signature))
            }
            _ => None,
        }
    }

    /// With no class to go by, the literal has an object type of its own.
    fn record_literal(&mut self, properties: &'a [ast::Property], context: Option<Ty>) -> Res<Val> {
        let (span, mut fields, mut values) = (self.span, Vec::new(), Vec::new());
        for ast::Property { name, value } in properties {
            let constant = matches!(value.kind, ExprKind::AsConst(_));
            let (ty, value) = match value.kind {
                ExprKind::Null => (Ty::NULL, Val::null()),
                ExprKind::Function(_) if let Some(open) = self.open_member(context, &name.name) => {
                    let function = self.expr(value, Some(open))?;
                    (function.ty, function)
                }
                _ => self.initializer(None, value, constant)?,
            };
            fields.push((name.name.as_str().into(), ty));
            values.push(self.convert(value, ty, name.span)?);
        }
        self.span = span;
        self.synthetic_object(Synthetic::Record(fields), values)
    }
}
